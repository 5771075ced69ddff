"""A matplotlib artist for very many ellipses, which stays sharp at any zoom and resolution."""

from __future__ import annotations

import math
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from matplotlib import colormaps, units
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import Colormap, ListedColormap, Normalize
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from . import _native, _scale, _series
from ._artist import EllipseArtist, as_colors
from ._columns import ANY, Array, Column, as_number, as_numbers, check_choice, check_length
from ._jobs import picture_method
from ._scale import Limit
from ._shapes import Falloff, Invalid, Placement, Shapes, describe
from ._units import unit_of

__all__ = ["EllipseArtist", "ellipses"]

# The keywords of `scatter` that have other names here.
_OTHER_NAMES = {
    "c": "fill= or values=",
    "s": 'rx= with radius_units="points"',
    "marker": "rx= and ry=",
}
_PALETTES = ("tableau10", "paired")


def ellipses(
    ax: Axes,
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    *,
    fill: Any | EllipsisType = ...,
    stroke: Any = None,
    stroke_width: ArrayLike = 1,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    values: ArrayLike | None = None,
    cmap: str | Colormap | None = None,
    norm: str | Normalize | None = None,
    vmin: Limit = None,
    vmax: Limit = None,
    rim: Any = None,
    falloff: Falloff = "linear",
    dash: ArrayLike | None = None,
    dash_offset: float = 0,
    smooth: bool = True,
    blend: str = "over",
    radius_units: Literal["data", "points"] = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
    **properties: Any,
) -> EllipseArtist:
    """Add ellipses to matplotlib axes, and return their artist.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes, whose limits grow to take the ellipses in.
    x, y, rx, ry, angle, start, end
        As in `ellipse_raster.draw`, in data coordinates. Angles go from +x towards +y. The centres
        may be dates or names too.
    fill, stroke, rim : colour, array of colours or None
        Colours as matplotlib takes them, or arrays of uint8. The default is a fill of the next
        colour in the cycle, unless there is a stroke.
    stroke_width, dash, dash_offset
        As in `ellipse_raster.draw`, in points.
    values, cmap, norm, vmin, vmax
        Numbers that colour the fills, or with ``fill=None`` the strokes, as in ``Axes.scatter``.
        Names or a categorical get a colour and a legend entry each. A limit may be a percentile
        such as ``"p99"``.
    falloff, smooth, blend, invalid, min_radius
        As in `ellipse_raster.draw`. Ellipses blend with each other, and then lie over the axes.
    radius_units : {"data", "points"}
        With ``"points"``, ellipses keep their size and their anticlockwise angle on the page, as
        markers do. Logarithmic and other axes that are not linear need that.
    **properties
        Properties of a collection, such as `alpha`, `label`, `linestyle`, `picker` and `transform`.

    Examples
    --------
    >>> import numpy as np
    >>> from matplotlib.figure import Figure
    >>> from ellipse_raster.matplotlib import ellipses
    >>> x, y = np.random.default_rng(1).normal(size=(2, 100_000))
    >>> figure = Figure()
    >>> artist = ellipses(figure.add_subplot(), x, y, 0.02, values=x * y, alpha=0.5)
    >>> _ = figure.colorbar(artist)
    >>> figure.savefig("cloud.pdf", dpi=300)
    """
    if not isinstance(ax, Axes):
        raise TypeError(f"ax must be matplotlib axes, not {type(ax).__name__}")
    check_choice("radius_units", radius_units, ("data", "points"))
    for name in properties.keys() & _OTHER_NAMES:
        raise TypeError(f"ellipses take no {name}=; use {_OTHER_NAMES[name]}")
    if values is not None and fill is not ... and (fill is not None or stroke is not None):
        raise ValueError("values has nothing to colour: leave fill out, or pass only fill=None")
    is_filled = fill is not None and (fill is not ... or stroke is None or values is not None)
    fills, strokes, rims = (
        None if color is None or color is ... else as_colors(name, color)
        for name, color in (("fill", fill), ("stroke", stroke), ("rim", rim))
    )
    style: dict[str, Any] = {"rim": _for_each(rims), "falloff": falloff, "dash": dash}
    style |= {"dash_offset": as_number("dash_offset", dash_offset), "min_radius": min_radius}

    # Check everything now, because an error while the figure is drawn would be far from its cause.
    check_length("values", values)
    named = None if values is None else _series.categories(values)
    numbers = None if values is None else named.codes if named else as_numbers("values", values)
    is_in_points = radius_units == "points"
    shapes = describe(
        _on_axis("x", x, ax.xaxis),
        _on_axis("y", y, ax.yaxis),
        _as_length(rx),
        _as_length(ry),
        angle,
        **style,
        fill=_for_each(fills),
        stroke="white" if strokes is None or not len(strokes) else _for_each(strokes),
        stroke_width=stroke_width,
        start=start,
        end=end,
        invalid=invalid,
        _placement=Placement((0.0,) * 6, not is_in_points),
        _value=None if numbers is None else ("values", numbers, ANY),
    )
    is_valid = _check(shapes, blend)

    artist = EllipseArtist(shapes, is_in_points, {**style, "blend": blend})
    artist.set_antialiased(smooth)
    if numbers is not None:
        numbers = np.broadcast_to(shapes.columns[-1].data, shapes.rows)
        is_scaled = not named and (vmin, vmax, norm) != (None, None, None)
        keywords = None if is_scaled else _palette(cmap, named, values)
        colors = None if keywords is None else _categories(artist, named, numbers, keywords)
        if colors is not None:
            fills, strokes = (colors, strokes) if is_filled else (None, colors)
            numbers = None
    if is_filled and fills is None and numbers is None:
        has_own = properties.keys() & {"color", "facecolor", "facecolors", "fc"}
        fills = as_colors("fill", "C0" if has_own else ax._get_patches_for_fill.get_next_color())  # type: ignore[attr-defined]
    artist.set_facecolor(fills if is_filled else "none")
    artist.set_edgecolor(
        strokes if strokes is not None or (numbers is not None and not is_filled) else "none"
    )
    if numbers is not None:
        artist.set_array(numbers if is_valid is None else np.ma.array(numbers, mask=~is_valid))
        artist.set_cmap(_as_matplotlib(cmap))
        artist.set_norm(norm)
        artist.set_clim(*_limits(artist, vmin, vmax))
        artist.autoscale_None()
    artist.update(properties)
    ax.add_collection(artist)
    try:
        artist.check_transform()
    except ValueError:
        artist.categories.clear()
        artist.remove()
        raise
    for handle in artist.categories:
        ax.add_line(handle)
    ax.autoscale_view()
    return artist


def _for_each(colors: Array | None) -> Array | None:
    if colors is None or len(colors) > 1:
        return colors
    return colors[0] if len(colors) else np.zeros(4)


def _on_axis(name: str, value: Any, axis: Axis) -> Any:
    """Return dates, names or quantities as the numbers that an axis places them at."""
    check_length(name, value)
    if unit_of(value) is not None:
        is_known = axis.have_units() or units.registry.get_converter(value) is not None
        items = value
    else:
        named = _series.categories(value)
        items = np.asarray(value) if named is None else np.array([*named.names, ""])[named.codes]
        is_known = items.dtype.kind in "MUO" and units.registry.get_converter(items) is not None
    if not is_known:
        return value
    axis.update_units(items)
    converted = axis.convert_units(items)
    return getattr(converted, "value", converted)


def _as_length(radius: Any) -> Any:
    """Return a span of time in days, which is what an axis of dates counts."""
    if type(radius).__name__.lower() == "timedelta":
        radius = np.timedelta64(radius)
    is_span = getattr(getattr(radius, "dtype", None), "kind", None) == "m"
    return np.asarray(radius) / np.timedelta64(1, "D") if is_span else radius


def _check(shapes: Shapes, blend: str) -> Array | None:
    """Raise the error of the first bad row, or return which rows are not skipped, if any is."""

    def is_within(column: Column) -> bool:
        _, data, (low, high, _) = column
        return (
            low == -math.inf
            or not np.size(data)
            or bool(low <= float(np.min(data)) <= float(np.max(data)) <= high)
        )

    # The extremes of the columns are far quicker to check than each ellipse.
    bad = [column for column in shapes.columns if not is_within(column)]
    is_skipped = shapes.recipe.skips_invalid
    checked = shapes if bad and not is_skipped else shapes.take(np.arange(min(shapes.rows, 1)))
    _native.boxes(checked, picture_method("rgba", blend=blend), 1.0, (0, 0))
    if not bad:
        return None
    is_valid = np.ones(shapes.rows, bool)
    for _, data, (low, high, _) in bad:
        is_valid &= (data >= np.float64(low)) & (data <= np.float64(high))
    return is_valid


def _palette(cmap: Any, named: _series.Categories | None, values: Any) -> _scale.Coloring | None:
    """Return the keywords for categories, if the values are names or the map is a palette."""
    if named is None and not (isinstance(cmap, str) and cmap in _PALETTES):
        return None
    own = colormaps[cmap] if isinstance(cmap, str) and cmap in colormaps else cmap
    return _scale.coloring(own, None, None, None, values)._replace(is_distinct=cmap is None)


def _categories(
    artist: EllipseArtist,
    named: _series.Categories | None,
    numbers: Array,
    keywords: _scale.Coloring,
) -> Array | None:
    """Return each row's RGBA bytes if the values are categories, and make their legend entries."""
    if named is not None:
        codes = numbers.astype(np.int64, copy=False)
        colors, entries = _scale.of_categories(named._replace(codes=codes), keywords)
    else:
        numbers = np.require(numbers, np.float64, ["C", "A"])
        scale = _native.fit(Column("values", numbers, ANY), len(numbers), keywords)
        if not scale["are_categories"]:
            return None
        colors, entries = _native.category_colors(numbers, keywords)
    for name, color in entries:
        # A name stays text, where matplotlib would take it for mathematics or hide it.
        label = "\u200b" * name.startswith("_") + name.replace("$", r"\$")
        rgba = tuple(level / 255 for level in color.to_bytes(4, "little", signed=True))
        artist.categories.append(Line2D([], [], linestyle="", marker="o", color=rgba, label=label))  # type: ignore[arg-type]
    return colors.astype("<i4", copy=False).view(np.uint8).reshape(-1, 4)


def _as_matplotlib(cmap: Any) -> Any:
    """Return a colour map that matplotlib takes, also for a name that only the command has."""
    if not isinstance(cmap, str) or cmap in colormaps:
        return cmap
    return ListedColormap(
        np.frombuffer(_native.colormap(cmap), np.uint8).reshape(-1, 4) / 255, cmap
    )


def _limits(artist: EllipseArtist, vmin: Limit, vmax: Limit) -> list[float | None]:
    """Return the limits of the colour map, with each percentile worked out."""
    limits: list[Any] = [vmin, vmax]
    if any(isinstance(limit, str) for limit in limits):
        numbers = np.ma.filled(np.ma.asarray(artist.get_array(), np.float64), np.nan)
        keywords = _scale.coloring(None, None, vmin, vmax)
        found = _native.fit(Column("values", numbers, ANY), len(numbers), keywords)["limits"]
        pairs = zip(limits, found or (None, None), strict=True)
        limits = [number if isinstance(limit, str) else limit for limit, number in pairs]
    return limits
