"""A matplotlib artist for very many ellipses, which stays sharp at any zoom and resolution."""

import math
from types import EllipsisType
from typing import Any, Literal

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, Normalize, to_rgba_array
from matplotlib.transforms import Affine2D, Bbox, Transform
from numpy.typing import ArrayLike

from . import _native
from ._columns import Array, as_number, as_numbers, check_choice
from ._jobs import Job, picture_method
from ._shapes import Falloff, Invalid, Placement, Shapes, describe

__all__ = ["EllipseArtist", "ellipses"]

_GEOMETRY = ("x", "y", "rx", "ry", "angle", "stroke_width", "start", "end")


class EllipseArtist(PolyCollection):
    """Ellipses that are drawn as one picture, at the resolution of the axes, each time they show.

    `ellipses` makes one and adds it to axes. It has the methods of any collection for colours,
    such as ``set_array``, ``set_clim`` and ``set_facecolor``, and works with colour bars and
    legends.
    """

    def __init__(self, shapes: Shapes, is_in_points: bool, style: dict[str, Any]) -> None:
        super().__init__([])
        self._is_in_points, self._style = is_in_points, style
        self._rows = shapes.rows
        self._geometry = {
            name: data if isinstance(data, float) else data.astype(np.float64)
            for name, (_, data, _) in zip(_GEOMETRY, shapes.columns, strict=False)
        }

    def get_datalim(self, transData: Transform) -> Bbox:
        """Return the box around the ellipses, or around their centres if radii are in points."""
        x, y, rx, ry, angle = (self._column(name) for name in _GEOMETRY[:5])
        across: float | Array = 0.0
        down: float | Array = 0.0
        with np.errstate(invalid="ignore", over="ignore"):
            if not self._is_in_points:
                cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
                across, down = np.hypot(rx * cos, ry * sin), np.hypot(rx * sin, ry * cos)
            corners = [np.column_stack([x + s * across, y + s * down]) for s in (-1, 1)]
        box = Bbox.null()
        box.update_from_data_xy(np.concatenate(corners))
        return box

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the ellipses on the display."""
        return self.get_datalim(self.get_transform()).transformed(self.get_transform())

    def _column(self, name: str) -> Array:
        return np.broadcast_to(self._geometry[name], self._rows)

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        """Draw the part of the ellipses that is within the clip box."""
        canvas = Bbox.from_bounds(0, 0, *renderer.get_canvas_width_height())
        clip = self.get_clip_box() if self.get_clip_on() else None
        box = Bbox.intersection(clip or canvas, canvas)
        if not self.get_visible() or box is None or self._rows == 0:
            return
        # A vector format counts in points, and this is the number of pixels in each of its units.
        zoom = renderer.get_image_magnification()
        left, bottom = (math.floor(edge * zoom) for edge in box.min)
        right, top = (math.ceil(edge * zoom) for edge in box.max)
        if right == left or top == bottom:
            return
        # A renderer takes the bottom row first, so y goes up in the picture too.
        to_pixels = Affine2D().scale(zoom).translate(-left - 0.5, -bottom - 0.5)
        point = float(np.asarray(renderer.points_to_pixels(1.0))) * zoom
        picture = self._job(to_pixels, point).render((top - bottom, right - left))

        context = renderer.new_gc()
        if self.get_clip_on():
            context.set_clip_rectangle(clip)
            context.set_clip_path(self._clippath)  # type: ignore[attr-defined]
        context.set_url(self.get_url())
        context.set_gid(self.get_gid())  # type: ignore[arg-type]
        renderer.draw_image(context, left / zoom, bottom / zoom, picture)
        context.restore()
        self.stale = False

    def _job(self, to_pixels: Affine2D, point: float) -> Job:
        """Describe the ellipses in a picture's pixels, of which a point has `point`."""
        keywords: dict[str, Any] = {**self._geometry, **self._style}
        transform = self.get_transform()
        if not transform.is_affine:
            if not self._is_in_points:
                raise ValueError(
                    "on axes that are not linear an ellipse is no ellipse; "
                    'give its radii in points, with radius_units="points"'
                )
            centres = np.column_stack([self._column("x"), self._column("y")])
            keywords["x"], keywords["y"] = np.asarray(transform.transform_non_affine(centres)).T
        matrix = to_pixels.get_matrix() @ transform.get_affine().get_matrix()
        for name in ("stroke_width", "dash", "dash_offset", *("rx", "ry") * self._is_in_points):
            if keywords[name] is not None:
                keywords[name] = np.multiply(keywords[name], point)

        self.update_scalarmappable()
        for name, colors in (("fill", self.get_facecolor()), ("stroke", self.get_edgecolor())):
            keywords[name] = self._for_each(np.asarray(colors))
        if keywords["rim"] is not None and (alpha := self.get_alpha()) is not None:
            keywords["rim"] = keywords["rim"] * np.stack(np.broadcast_arrays(1, 1, 1, alpha), -1)
        if keywords["stroke"] is None:
            keywords["dash"] = None
        method = picture_method("rgba", bool(np.all(self.get_antialiased())), keywords.pop("blend"))
        placement = Placement(tuple(matrix[:2].T.flat), not self._is_in_points)
        keywords |= {"invalid": "skip", "_placement": placement, "_is_exact": method.is_exact}
        return Job(describe(**keywords), method)

    def _for_each(self, colors: Array) -> Array | None:
        """Return no colour, one colour, or one for each ellipse. A collection cycles them."""
        if len(colors) <= 1:
            return colors[0] if len(colors) else None
        return colors if len(colors) == self._rows else np.resize(colors, (self._rows, 4))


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
    vmin: float | None = None,
    vmax: float | None = None,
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
        As in `ellipse_raster.draw`, in data coordinates. Angles go from +x towards +y.
    fill, stroke, rim : colour, array of colours or None
        Colours as matplotlib takes them, or arrays of uint8. The default is a fill of ``"C0"``,
        unless there is a stroke.
    stroke_width, dash, dash_offset
        As in `ellipse_raster.draw`, in points.
    values, cmap, norm, vmin, vmax
        Numbers that colour the fills, or with ``fill=None`` the strokes, as in ``Axes.scatter``.
    falloff, smooth, blend, invalid, min_radius
        As in `ellipse_raster.draw`. Ellipses blend with each other, and then lie over the axes.
    radius_units : {"data", "points"}
        With ``"points"``, ellipses keep their size and their anticlockwise angle on the page, as
        markers do. Logarithmic and other axes that are not linear need that.
    **properties
        Properties of an artist, such as `alpha`, `label`, `zorder` and `transform`.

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
    if values is not None and fill is not ... and (fill is not None or stroke is not None):
        raise ValueError("values has nothing to colour: leave fill out, or pass only fill=None")
    if fill is ...:
        fill = "C0" if stroke is None or values is not None else None
    fills, strokes, rims = _rgba("fill", fill), _rgba("stroke", stroke), _rgba("rim", rim)
    style: dict[str, Any] = {"rim": rims, "falloff": falloff, "dash": dash}
    style["dash_offset"] = as_number("dash_offset", dash_offset)
    style["min_radius"] = min_radius

    # Check everything now, because an error while the figure is drawn would be far from its cause.
    shapes = describe(
        *(x, y, rx, ry, angle),
        **style,
        fill=fills if values is None else ...,
        stroke=strokes if values is None or fills is not None else "white",
        stroke_width=stroke_width,
        start=start,
        end=end,
        values=values,
        invalid=invalid,
        _placement=Placement((0.0,) * 6, True),
    )
    _native.boxes(shapes, picture_method("rgba", blend=blend), 1.0, (0, 0))

    artist = EllipseArtist(shapes, radius_units == "points", {**style, "blend": blend})
    artist.set_antialiased(smooth)
    artist.set_facecolor("none" if fills is None else fills)
    artist.set_linewidth(float(np.ravel(shapes.columns[5].data)[:1].sum()))
    if values is None or fills is not None:
        artist.set_edgecolor("none" if strokes is None else strokes)
    if values is not None:
        column = next(column for column in shapes.columns if column.name == "values")
        artist.set_array(np.ma.masked_invalid(np.broadcast_to(column.data, shapes.rows)))
        artist.set_cmap(cmap)  # type: ignore[arg-type]
        artist.set_norm(norm)
        artist.set_clim(vmin, vmax)
        artist.autoscale_None()
    artist.update(properties)
    ax.add_collection(artist)
    ax.autoscale_view()
    return artist


def _rgba(name: str, color: Any) -> Any:
    """Return colours as matplotlib's floats: four of them, or a row of four for each ellipse."""
    if color is None:
        return None
    if isinstance(color, np.ndarray) and color.dtype == np.uint8:
        color = as_numbers(name, color) / 255
    if isinstance(color, np.ndarray) and color.ndim > 2:
        color = color.reshape(-1, color.shape[-1])
    try:
        colors = to_rgba_array(color)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return np.zeros(4) if len(colors) == 0 else colors[0] if len(colors) == 1 else colors
