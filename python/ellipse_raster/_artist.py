"""The matplotlib artist. Each property of a collection either works here, or is refused."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib import rcParams
from matplotlib.artist import allow_rasterization
from matplotlib.backend_bases import MouseEvent, RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm, Normalize, to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox, Transform, TransformedPath
from numpy.typing import ArrayLike

from ._columns import Array, as_numbers
from ._jobs import Job, picture_method
from ._plotted import PART, Geometry, cycled
from ._shapes import GEOMETRY, Placement, Shapes, describe

_NOT_LINEAR = (
    "on axes that are not linear an ellipse is no ellipse; "
    'give its radii in points, with radius_units="points"'
)


def _refusal(name: str, advice: str, *harmless: object) -> Callable[..., None]:
    """Return a setter that takes only nothing, or one of some harmless values."""

    def refuse(self: Any, value: Any = None, *_: Any, **others: Any) -> None:
        is_nothing = value is None or (isinstance(value, list | tuple | str) and not value)
        if others or not (is_nothing or (isinstance(value, str) and value in harmless)):
            raise NotImplementedError(f"ellipses have no {name}; {advice}")
        getattr(PolyCollection, f"set_{name}")(self, value)

    return refuse


def as_colors(name: str, color: Any) -> Array:
    """Return matplotlib's colours as rows of RGBA floats, or of bytes if they are those."""
    if isinstance(color, np.ndarray) and color.ndim > 2:
        color = color.reshape(-1, color.shape[-1])
    if (
        isinstance(color, np.ndarray)
        and color.dtype == np.uint8
        and color.shape[-1:] in ((3,), (4,))
    ):
        colors = np.full((color.size // color.shape[-1], 4), 255, np.uint8)
        colors[:, : color.shape[-1]] = color
        return colors
    try:
        return to_rgba_array(color)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


class EllipseArtist(PolyCollection):
    """Ellipses that are drawn as one picture, at the resolution of the axes, each time they show.

    `ellipses` makes one and adds it to axes. It has the methods that ``scatter``'s result has, such
    as ``set_offsets``, ``set_array``, ``set_linewidth`` and ``contains``, and also `set_radii` and
    `set_angles`. It works with colour bars, legends and animations.
    """

    set_hatch = _refusal("hatch", "use fill= or rim=")
    set_path_effects = _refusal("path_effects", "use stroke= and stroke_width=")
    set_sketch_params = _refusal("sketch_params", "use dash= to vary the stroke")
    set_urls = _refusal("urls", "use url= for the whole artist")
    set_capstyle = _refusal("capstyle", "their dashes and arcs always end square", "butt")

    def __init__(self, shapes: Shapes, is_in_points: bool, style: dict[str, Any]) -> None:
        self._paints: dict[str, Any] = {}
        self._style, self._is_ready = dict(style), False
        self.categories: list[Line2D] = []
        super().__init__([])
        columns = {
            name: data if isinstance(data, float) else data.copy()
            for name, (_, data, _) in zip(GEOMETRY[:5], shapes.columns, strict=False)
            if name != "ry" or shapes.columns[3].name == "ry"
        }
        columns.setdefault("ry", columns["rx"])
        columns |= {
            name: np.copy(shapes.columns[at].data)[()] for at, name in ((6, "start"), (7, "end"))
        }
        self._geometry = Geometry(columns, shapes.rows, is_in_points)
        self.set_linewidth(shapes.columns[5].data)
        self._is_ready = True

    def set_verts(self, verts: Any, closed: bool = True) -> None:
        """Refuse outlines of other shapes."""
        if len(verts):
            raise NotImplementedError("ellipses have no vertices; use set_offsets and set_radii")

    set_paths = set_verts

    def set_verts_and_codes(self, verts: Any, codes: Any) -> None:
        """Refuse outlines of other shapes."""
        self.set_verts(verts)

    def get_paths(self) -> list[Path]:
        """Return points on some of the ellipses, which a legend keeps clear of."""
        points = self._geometry.sample(2000)
        return [Path(points, np.full(len(points), Path.MOVETO))] if len(points) else []

    def get_offsets(self) -> Array:
        """Return the centres."""
        return np.column_stack([self._geometry.column("x"), self._geometry.column("y")])

    def set_offsets(self, offsets: ArrayLike) -> None:
        """Move the centres. If their number changes, the other columns are repeated or cut."""
        centres = as_numbers("offsets", offsets)
        if centres.size and (centres.ndim > 2 or centres.shape[-1:] != (2,)):
            raise ValueError(f"offsets has the shape {centres.shape}, but must have 2 columns")
        x, y = centres.reshape(-1, 2).T.copy()
        self._geometry.rows = len(x)
        self._change(x=x, y=y)

    def get_offset_transform(self) -> Transform:
        """Return the transform of the centres, which is the artist's own."""
        return self.get_transform()

    def set_offset_transform(self, offset_transform: Transform) -> None:
        """Set the transform of the centres, which is the artist's own."""
        self.set_transform(offset_transform)

    def set_radii(self, rx: ArrayLike, ry: ArrayLike | None = None) -> None:
        """Set the radii, in the units that the ellipses were made with."""
        self._change(rx=_numbers("rx", rx, 0), ry=_numbers("ry", rx if ry is None else ry, 0))

    def set_angles(self, angles: ArrayLike) -> None:
        """Set the angles in degrees."""
        self._change(angle=_numbers("angles", angles, -math.inf))

    def get_sizes(self) -> Array:
        """Return each product of the diameters in points, as the sizes of ``scatter`` are."""
        sizes = 4 * self._geometry["rx"] * self._geometry["ry"]
        return np.atleast_1d(sizes) if self._geometry.is_in_points else np.empty(0)

    def set_sizes(self, sizes: ArrayLike | None, dpi: float = 72.0) -> None:
        """Scale ellipses whose radii are in points to the sizes of ``scatter``'s circles."""
        if sizes is None:
            super().set_sizes(None)
            return
        if not self._geometry.is_in_points:
            raise ValueError('sizes are in points; use set_radii, or radius_units="points"')
        radii = np.sqrt(cycled(_numbers("sizes", sizes, 0), self._geometry.rows)) / 2
        rx, ry = self._geometry["rx"], self._geometry["ry"]
        with np.errstate(invalid="ignore", divide="ignore"):
            stretch = np.where(rx * ry > 0, np.sqrt(np.divide(rx, ry)), 1)
        self._change(rx=radii * stretch, ry=radii / stretch)

    def _change(self, **columns: Any) -> None:
        self._geometry.columns |= columns
        self.stale = True

    def get_linewidth(self) -> Any:
        """Return the widths of the strokes in points."""
        return np.atleast_1d(self._widths)

    def set_linewidth(self, lw: Any) -> None:
        """Set the widths of the strokes in points."""
        self._widths = _numbers(
            "linewidth", rcParams["patch.linewidth"] if lw is None else lw, -math.inf
        )
        # The base class would make a dash pattern for each width.
        first = np.ravel(self._widths)[:1].sum()
        super().set_linewidth(float(first) if first >= 0 else 1.0)

    def set_linestyle(self, ls: Any) -> None:
        """Set the dashes of all strokes."""
        if isinstance(ls, list) and len({str(each) for each in ls}) > 1:
            raise NotImplementedError("all ellipses of one artist have the same linestyle or dash=")
        super().set_linestyle(ls)
        if self._is_ready:
            self._style["dash"] = None
        self.stale = True

    def set_antialiased(self, aa: Any) -> None:
        """Set whether all edges are smooth."""
        if aa is not None and np.any(aa) != np.all(aa):
            raise NotImplementedError("all ellipses of one artist are smooth= or none is")
        super().set_antialiased(aa)

    def set_facecolor(self, c: Any) -> None:
        """Set the colours of the fills."""
        super().set_facecolor(self._keep("fill", c))

    def set_edgecolor(self, c: Any) -> None:
        """Set the colours of the strokes."""
        super().set_edgecolor(self._keep("stroke", c))

    def _keep(self, name: str, color: Any) -> Any:
        """Keep some colours, and return the first of them for the base class and its legends."""
        if color is None or (isinstance(color, str) and color.lower() in ("none", "face")):
            self._paints[name] = color and color.lower()
            return color
        colors = self._paints[name] = as_colors(name, color)
        return colors[:PART] / 255 if colors.dtype == np.uint8 else colors[:PART]

    def legend_elements(self) -> tuple[list[Line2D], list[str]]:
        """Return a handle and a label for each category of the values."""
        return self.categories, [str(handle.get_label()) for handle in self.categories]

    def remove(self) -> None:
        """Take the ellipses and their categories off the axes."""
        while self.categories:
            self.categories.pop().remove()
        super().remove()

    def get_datalim(self, transData: Transform) -> Bbox:
        """Return the box around the ellipses in data coordinates."""
        transform = self.get_transform()
        if not any(transform.contains_branch_seperately(transData)):
            return Bbox.null()
        box = self._geometry.limits(transform - transData)
        for axis, is_data in enumerate(transform.contains_branch_seperately(transData)):
            if not is_data:
                box.get_points()[:, axis] = np.inf, -np.inf
        return box

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Return the box around the ellipses on the display."""
        return self._geometry.limits(self.get_transform())

    def contains(self, mouseevent: MouseEvent) -> tuple[bool, dict[str, Any]]:
        """Return whether the pointer is on any ellipse, and their indices under the key ``ind``."""
        figure = self.figure
        if not self.get_visible() or figure is None or mouseevent.canvas is not figure.canvas:
            return False, {}
        picker = self.get_picker()
        is_distance = isinstance(picker, int | float) and not isinstance(picker, bool)
        slack = float(picker) if is_distance else self.get_pickradius()  # type: ignore[arg-type]
        point = np.array([mouseevent.x, mouseevent.y], float)
        indices = self._geometry.under(point, self.get_transform(), figure.dpi / 72, slack)
        return len(indices) > 0, {"ind": indices}

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        """Draw the part of the ellipses that is within the clip box."""
        canvas = Bbox.from_bounds(0, 0, *renderer.get_canvas_width_height())
        clip = self.get_clip_box() if self.get_clip_on() else None
        box = Bbox.intersection(clip or canvas, canvas)
        if not self.get_visible() or box is None or self._geometry.rows == 0:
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
        clip_path = self.get_clip_path() if self.get_clip_on() else None
        if type(getattr(renderer, "_renderer", renderer)).__name__ == "RendererPS":
            clip_path = self._make_opaque(picture, to_pixels, clip_path)
        context.set_clip_rectangle(clip)
        context.set_clip_path(clip_path)  # type: ignore[arg-type]
        context.set_url(self.get_url())
        context.set_gid(self.get_gid())  # type: ignore[arg-type]
        if clip_path is None or len(clip_path.get_fully_transformed_path()):  # type: ignore[union-attr]
            renderer.draw_image(context, left / zoom, bottom / zoom, picture)
        context.restore()
        self.stale = False

    def _make_opaque(self, picture: Array, to_pixels: Affine2D, clip_path: Any) -> TransformedPath:
        """Blend a picture with the axes' colour, and return the outline of its painted pixels.

        PostScript has no alpha, and would show all other pixels as black.
        """
        behind = to_rgba(self.axes.get_facecolor() if self.axes else "white")
        alpha = picture[..., 3:] / np.float32(255)
        paper = 255 * (np.multiply(behind[:3], behind[3]) + 1 - behind[3])
        picture[..., :3] = np.rint(picture[..., :3] * alpha + paper * (1 - alpha))
        is_painted = picture[..., 3] > 0
        if clip_path is not None:
            outline = clip_path.get_fully_transformed_path().transformed(to_pixels)
            is_painted[is_painted] = outline.contains_points(np.argwhere(is_painted)[:, ::-1])
        picture[..., 3] = 255
        rows, ends = np.nonzero(np.diff(is_painted, prepend=False, append=False))
        y, left, right = rows[::2], ends[::2], ends[1::2]
        corners = np.stack([left, y, right, y, right, y + 1, left, y + 1], -1).reshape(-1, 4, 2)
        runs = Path.make_compound_path_from_polys(corners - 0.5)
        return TransformedPath(runs, to_pixels.inverted())

    def check_transform(self) -> None:
        """Refuse radii in data units under a transform that is not linear."""
        if not (self._geometry.is_in_points or self.get_transform().is_affine):
            raise ValueError(_NOT_LINEAR)

    def _job(self, to_pixels: Affine2D, point: float) -> Job:
        """Describe the ellipses in a picture's pixels, of which a point has `point`."""
        self.check_transform()
        geometry, transform = self._geometry, self.get_transform()
        keywords = {name: geometry[name] for name in geometry.columns} | self._style
        keywords |= {"x": geometry.column("x"), "stroke_width": cycled(self._widths, geometry.rows)}
        if not transform.is_affine:
            centres = transform.transform_non_affine(self.get_offsets())
            keywords["x"], keywords["y"] = np.ma.filled(centres, np.nan).T
        if keywords["dash"] is None:
            line_styles: Any = self.get_linestyle()
            keywords["dash_offset"], keywords["dash"] = line_styles[0]
        for name in ("stroke_width", "dash", "dash_offset", *("rx", "ry") * geometry.is_in_points):
            if keywords[name] is not None:
                keywords[name] = np.multiply(keywords[name], point)
        keywords |= self._colors()
        if keywords["stroke"] is None and keywords["fill"] is not None:
            keywords["dash"] = None
        method = picture_method("rgba", bool(np.all(self.get_antialiased())), keywords.pop("blend"))
        matrix = to_pixels.get_matrix() @ transform.get_affine().get_matrix()
        placement = Placement(tuple(matrix[:2].T.flat), not geometry.is_in_points)
        keywords |= {"invalid": "skip", "_placement": placement, "_is_exact": method.is_exact}
        return Job(describe(**keywords), method)

    def _colors(self) -> dict[str, Any]:
        """Return the keywords of `draw` for the colours, by the rules of a collection."""
        rows, alpha, values = self._geometry.rows, self.get_alpha(), self.get_array()
        fill, stroke = (self._paints[name] for name in ("fill", "stroke"))
        has_fill, follows = not isinstance(fill, str), isinstance(stroke, str) and stroke == "face"
        if values is None or len(values) <= PART:
            # A legend takes its colour from the base class.
            self.update_scalarmappable()

        def each(colors: Any) -> Any:
            if colors is None or isinstance(colors, str) or not len(colors):
                return None
            if alpha is not None:
                # An alpha takes the place of each colour's own, but "none" stays no colour.
                full = 255 if colors.dtype == np.uint8 else 1
                colors = np.hstack(
                    [colors[:, :3], colors.any(1, keepdims=True) * colors.dtype.type(full)]
                )
            return cycled(colors, rows)

        keywords: dict[str, Any] = {"alpha": 1 if alpha is None else cycled(alpha, rows)}
        if values is None or not (has_fill or stroke is None):
            fill = to_rgba_array(rcParams["patch.facecolor"]) if fill is None else fill
            stroke = (
                to_rgba_array(rcParams["patch.edgecolor"])
                if stroke is None and not has_fill
                else stroke
            )
            return keywords | {
                "fill": each(fill) if has_fill else "transparent",
                "stroke": each(fill if follows else stroke),
            }
        # A row that has no value still has its stroke, and `_scale` would leave the row out.
        has_bare_strokes = has_fill and each(stroke) is not None and np.ma.is_masked(values)
        scale = None if follows or has_bare_strokes else self._scale(values, alpha is not None)
        if scale is not None:
            return keywords | scale | {"fill": ... if has_fill else None, "stroke": each(stroke)}
        parts = (values[first : first + PART] for first in range(0, len(values), PART))
        colors = each(
            np.concatenate(
                [np.empty((0, 4), np.uint8), *(_bytes(self.to_rgba(part)) for part in parts)]
            )
        )
        if not has_fill:
            return keywords | {"fill": "transparent", "stroke": colors}
        return keywords | {"fill": colors, "stroke": colors if follows else each(stroke)}

    def _scale(self, values: Any, is_opaque: bool) -> dict[str, Any] | None:
        """Return the keywords that map the values as they are drawn, unless only matplotlib can."""
        self.autoscale_None()
        norm, cmap = self.norm, self.get_cmap()
        if type(norm) not in (Normalize, LogNorm) or not isinstance(norm, Normalize):
            return None
        table = cmap(np.arange(cmap.N))
        is_plain = np.array_equal([cmap.get_under(), cmap.get_over()], table[[0, -1]])
        is_plain &= not np.ma.is_masked(values) or not cmap.get_bad()[3]
        low, high, is_log = norm.vmin, norm.vmax, isinstance(norm, LogNorm)
        if (
            not is_plain
            or low is None
            or high is None
            or low >= high
            or (is_log and values.min() <= 0)
        ):
            return None
        if len(values) != self._geometry.rows or (is_log and low <= 0):
            return None
        # A row whose value is NaN is left out, which is what a transparent bad colour does too.
        numbers = as_numbers("values", values) if np.ma.is_masked(values) else np.ma.getdata(values)
        colors = table[:, :3] if is_opaque else table
        return {
            "values": numbers,
            "cmap": colors,
            "norm": "log" if is_log else None,
            "vmin": low,
            "vmax": high,
        }


def _bytes(colors: Any) -> Array:
    return np.rint(np.asarray(colors) * 255).astype(np.uint8)  # type: ignore[no-any-return]


def _numbers(name: str, value: Any, least: float) -> Any:
    """Return a copy of some numbers as one number or a flat array."""
    array = np.array(as_numbers(name, value))
    if (array < least).any():
        raise ValueError(f"{name} has {array[array < least][0]}, but must not be negative")
    return float(array) if array.ndim == 0 else array.ravel()
