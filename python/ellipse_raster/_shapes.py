"""The ellipses of one call, as the compiled module takes them."""

import inspect
import math
from collections.abc import Sequence
from types import EllipsisType
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _colors, _native, _scale
from ._colors import ColorLike
from ._columns import (
    FINITE,
    LENGTH,
    SHARE,
    SINGLE,
    WIDTH,
    Array,
    Column,
    Columns,
    Limits,
    as_number,
    as_numbers,
    as_text,
    check_choice,
)
from ._scale import ColormapLike, Limit, Norm
from ._units import unit_of, without_units

Paint: TypeAlias = int | _colors.Channels | _colors.Packed | _scale.Mapped
Extent: TypeAlias = Sequence[float]
Invalid: TypeAlias = Literal["raise", "skip"]
RadiusUnits: TypeAlias = Literal["data", "pixels"]
Falloff: TypeAlias = Literal["linear", "gaussian"]


GEOMETRY = ("x", "y", "rx", "ry", "angle", "stroke_width", "start", "end")
_LIMITS = (FINITE, FINITE, LENGTH, LENGTH, SINGLE, WIDTH, SINGLE, SINGLE)


class Placement(NamedTuple):
    """The matrix that takes (x, y) to the pixel (a x + c y + e, b x + d y + f)."""

    matrix: tuple[float, ...]
    scales_radii: bool


class Recipe(NamedTuple):
    """How the rows of the columns become ellipses."""

    fill: Paint
    stroke: Paint
    rim: Paint | None
    falloff: str
    dash: tuple[list[float], float] | None
    finishes: _native.Finishes | None
    value: int | None
    placement: Placement | None
    is_bgr: bool
    skips_invalid: bool
    min_radius: float
    is_exact: bool


class Shapes(NamedTuple):
    """The columns start with x, y, rx, ry, angle, stroke_width, start, end and alpha."""

    rows: int
    columns: list[Column]
    recipe: Recipe

    def apart_from(self, array: Array) -> "Shapes":
        """Return the shapes with a copy of each column that drawing on an array might change."""
        columns = self.columns
        for at, (name, data, limits) in enumerate(columns):
            if not isinstance(data, float) and np.may_share_memory(data, array):
                columns = [*columns[:at], Column(name, data.copy(), limits), *columns[at + 1 :]]
        return self if columns is self.columns else Shapes(self.rows, columns, self.recipe)

    def take(self, indices: Array) -> "Shapes":
        """Return a copy of some of the rows."""
        columns = [
            Column(name, data if isinstance(data, float) else data[indices], limits)
            for name, data, limits in self.columns
        ]
        return Shapes(len(indices), columns, self.recipe)


def place(size: Sequence[int], extent: Extent | None, radius_units: str) -> Placement | None:
    """Return the placement that puts the data coordinates `extent` on the edges of a picture."""
    check_choice("radius_units", radius_units, ("data", "pixels"))
    if extent is None:
        return None
    if unit_of(extent) is not None:
        raise TypeError("extent must be plain numbers, in the unit of x")
    edges = as_numbers("extent", extent)
    if edges.shape != (4,):
        raise ValueError(f"extent is {extent!r:.60}, but must be (left, right, bottom, top)")
    left, right, bottom, top = map(float, edges)
    # An empty picture takes any scale but zero.
    across = max(size[1], 1) / (right - left or math.nan)
    down = max(size[0], 1) / (bottom - top or math.nan)
    matrix = (across, 0.0, 0.0, down, -0.5 - left * across, -0.5 - top * down)
    if not all(map(math.isfinite, matrix)) or across * down == 0:
        raise ValueError(f"extent is {edges.tolist()}, but must have a finite width and height")
    return Placement(matrix, radius_units == "data")


def describe(
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    *,
    fill: ColorLike | EllipsisType = ...,
    stroke: ColorLike = None,
    stroke_width: ArrayLike = 1,
    alpha: ArrayLike = 1,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    values: ArrayLike | None = None,
    cmap: ColormapLike = "viridis",
    norm: Norm | None = None,
    vmin: Limit = None,
    vmax: Limit = None,
    rim: ColorLike = None,
    falloff: Falloff = "linear",
    dash: ArrayLike | None = None,
    dash_offset: float = 0,
    finishes: _native.Finishes | None = None,
    invalid: Invalid = "raise",
    min_radius: float = 0,
    _placement: Placement | None = None,
    _value: tuple[str, ArrayLike, Limits] | None = None,
    _radius_names: tuple[str, str] = ("rx", "ry"),
    _is_grey: bool = False,
    _is_bgr: bool = False,
    _is_exact: bool = False,
    _is_fitted: bool = False,
    _is_colored_later: bool = False,
) -> Shapes:
    """Check the types and shapes of the arguments of `draw` that describe ellipses.

    `_value` is the column of labels or weights, with its name and its limits. `_is_exact` says
    that faint colours are drawn with all the digits of their alpha. A viewer fits the ellipses to
    its size, and colours them by their `values` itself.
    """
    check_choice("invalid", invalid, ("raise", "skip"))
    skips, columns = invalid == "skip", Columns()
    first, second = _radius_names
    given = {"x": x, "y": y, first: rx, second: ry, "angle": angle}
    given |= {"stroke_width": stroke_width, "start": start, "end": end}
    in_data = (_is_fitted,) * 2 if _placement is None else (True, _placement.scales_radii)
    given = without_units(given, _radius_names, in_data)
    names = ("x", "y", first, _radius_names[ry is not None], *list(given)[4:])
    for name, limits in zip(names, _LIMITS, strict=True):
        columns.add(name, given[name], limits)
    columns.add("alpha", alpha, SHARE)

    def paint(name: str, color: ColorLike) -> Paint:
        return _colors.paint(columns, name, color, _is_grey, skips)

    def mapped() -> Paint:
        if _is_colored_later:
            return _colors.WHITE
        return _scale.mapped(
            columns, values, _scale.coloring(cmap, norm, vmin, vmax, values), skips
        )

    fills: Paint
    strokes = paint("stroke", stroke)
    if values is None:
        fills = paint("fill", fill) if fill is not ... else _colors.WHITE if stroke is None else 0
    elif fill is ...:
        fills = mapped()
    elif fill is None and stroke is None:
        fills, strokes = 0, mapped()
    else:
        raise ValueError(
            "values has nothing to colour: leave fill out to colour the fills, "
            "or pass fill=None and no stroke to colour the strokes"
        )
    if dash is not None and strokes == 0:
        raise ValueError("dash needs a stroke")
    recipe = Recipe(
        fill=fills,
        stroke=strokes,
        rim=None if rim is None else paint("rim", rim),
        falloff=as_text("falloff", falloff),
        dash=None if dash is None else _dash(dash, dash_offset),
        finishes=finishes,
        value=None if _value is None else columns.add(*_value),
        placement=_placement,
        is_bgr=_is_bgr,
        skips_invalid=skips,
        min_radius=as_min_radius(min_radius),
        is_exact=_is_exact,
    )
    shapes = Shapes(*columns.finish(), recipe)
    if finishes is not None:
        _check_finishes(finishes, shapes)
    return shapes


KEYWORDS = frozenset(name for name in inspect.signature(describe).parameters if name[0] != "_")


def as_min_radius(value: object) -> float:
    """Return the least radius in pixels."""
    radius = 0.0 if type(value) is int and value == 0 else as_number("min_radius", value)
    if not WIDTH.low <= radius <= WIDTH.high:
        raise ValueError(f"min_radius is {radius}, but must be {WIDTH.expected}")
    return radius


def _dash(lengths: ArrayLike, offset: float) -> tuple[list[float], float]:
    array = np.atleast_1d(as_numbers("dash", lengths))
    if array.ndim > 1:
        raise ValueError(f"dash has the shape {array.shape}, but must be one list of lengths")
    return [float(length) for length in array], as_number("dash_offset", offset)


def _check_finishes(finishes: object, shapes: Shapes) -> None:
    if not isinstance(finishes, _native.Finishes):
        raise TypeError("finishes must come from the style of a file that was read")
    if len(finishes) != shapes.rows:
        raise ValueError(f"finishes is for {len(finishes)} ellipses, but there are {shapes.rows}")
    if shapes.recipe.rim is not None or shapes.recipe.dash is not None:
        raise ValueError("finishes has its own gradients and dashes, and takes no rim or dash")
