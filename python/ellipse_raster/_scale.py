"""The keywords for colour by value. The library's colour scale does the work."""

import functools
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _colors, _native, _series
from ._colors import ColorLike, Packed
from ._columns import (
    ANY,
    FINITE,
    Array,
    Column,
    Columns,
    as_number,
    as_numbers,
    check_choice,
    check_length,
    flattened,
)

ColormapLike: TypeAlias = str | Callable[[Array], ArrayLike] | ColorLike
Norm: TypeAlias = Literal["linear", "log"]
Limit: TypeAlias = float | str | None

_table = functools.cache(_native.colormap)

_GREY = 0xFF808080
# A map of more colours than this is no palette.
_MOST_IN_PALETTE = 20
# A named map takes longer to work out than a small ellipse takes to draw. So more values than this
# look their colours up in a table of it, which may be off by a level.
_MOST_EXACT = 1 << 16


class Coloring(NamedTuple):
    """The keywords, checked. A map is a name, or RGBA bytes and the colour of a missing value."""

    cmap: str | tuple[bytes, int]
    norm: str
    limits: tuple[Limit, ...]
    declared: list[str]
    is_distinct: bool = False


class Mapped(NamedTuple):
    """A column of numbers, and a scale whose limits are known."""

    values: int
    coloring: Coloring
    has_gaps: bool


def coloring(
    cmap: ColormapLike, norm: str | None, vmin: Limit, vmax: Limit, values: Any = None
) -> Coloring:
    """Check the keywords. The first of the `values` tell whether they are categories."""
    check_choice("norm", norm or "linear", ("linear", "log"))
    limits = tuple(
        end if end is None or isinstance(end, str) else as_number(name, end)
        for name, end in (("vmin", vmin), ("vmax", vmax))
    )
    if vmin is not None and limits[0] == limits[1]:
        raise ValueError(f"vmin and vmax are both {limits[0]}, but must differ")
    colors = _map(cmap)
    is_plain_list = not (cmap is None or isinstance(cmap, str) or callable(cmap))
    if is_plain_list and isinstance(colors, tuple) and not _are_names(values):
        # Numbers are spread over a plain list, so it must not look like a palette.
        words = np.frombuffer(colors[0], np.uint32)
        colors = np.repeat(words, _MOST_IN_PALETTE // len(words) + 1).tobytes(), colors[1]
    return Coloring(colors, norm or "linear", limits, _series.declared(values))


def _are_names(values: Any) -> bool:
    is_column = hasattr(values, "__len__") and getattr(values, "ndim", 1) > 0
    first = getattr(values, "iloc", values)[:1000] if is_column else values
    return _series.categories(first) is not None


def _map(cmap: ColormapLike) -> str | tuple[bytes, int]:
    if cmap is None or isinstance(cmap, str):
        return _named_map("viridis" if cmap is None else cmap)
    if not callable(cmap):
        return _colors.listed("cmap", cmap), _GREY
    steps = getattr(cmap, "N", 256)
    colors = _colors.listed("cmap", cmap((np.arange(steps) + 0.5) / steps))
    return colors, _colors.one_color("cmap", cmap.get_bad()) if hasattr(cmap, "get_bad") else _GREY


@functools.cache
def _named_map(name: str) -> str | tuple[bytes, int]:
    try:
        words = np.frombuffer(_table(name.removesuffix("_r")), np.uint32)[::-1]
    except ValueError as unknown:
        try:
            import matplotlib

            return _map(matplotlib.colormaps[name])
        except (ImportError, KeyError):
            raise ValueError(f"{unknown}, or a colour map of matplotlib's") from None
    if not name.endswith("_r"):
        return name
    distinct = words[np.diff(words, prepend=0) != 0]
    return (distinct if len(distinct) <= _MOST_IN_PALETTE else words).tobytes(), _GREY


def of_categories(
    named: _series.Categories, keywords: Coloring
) -> tuple[Array, list[tuple[str, int]]]:
    """Return each row's packed colour, and the first categories with theirs."""
    count = len(named.names)
    # The index -1 of a missing value picks the last of these.
    codes = np.append(np.arange(count, dtype=np.uint32), np.uint32(2**32 - 1))
    colors, entries = _native.category_colors(_series.Categories(codes, named.names), keywords)
    return colors[named.codes], entries


def mapped(columns: Columns, values: Any, keywords: Coloring, skips: bool) -> Mapped | Packed:
    """Add the column of values that go through a colour map, and describe it."""
    check_length("values", values)
    if (named := _series.categories(values)) is not None:
        colors = of_categories(named, keywords)[0]
        if skips:
            is_missing = np.array([name == "" for name in named.names] + [True])[named.codes]
            colors = np.where(is_missing, np.nan, colors)
        return Packed(columns.add("values", colors, FINITE))
    array = fitted = as_numbers("values", values)
    if skips:
        is_valid = columns.valid_rows(array.shape if _broadcasts(columns, array) else ())
        if is_valid.shape == array.shape and not is_valid.all():
            fitted = np.where(is_valid, array, np.nan)
    column = flattened(Column("values", np.atleast_1d(fitted), ANY), fitted.shape or (1,))
    fit = _native.fit(column, fitted.size, keywords)
    if fit["are_categories"]:
        numbers = np.require(column.data, np.float64, ["C", "A"])
        colors = _native.category_colors(numbers, keywords)[0].reshape(array.shape)
        colors = np.where(np.isfinite(array), colors, np.nan) if skips else colors
        return Packed(columns.add("values", colors, FINITE))
    keywords = keywords._replace(limits=tuple(fit["limits"] or (None, None)))
    if array.size > _MOST_EXACT and isinstance(keywords.cmap, str):
        keywords = keywords._replace(cmap=(_table(keywords.cmap), _GREY))
    return Mapped(columns.add("values", array, FINITE if skips else ANY), keywords, fit["has_gaps"])


def _broadcasts(columns: Columns, array: Array) -> bool:
    return array.shape == columns.shape or not columns.shape
