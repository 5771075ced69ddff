"""What the window, the widget and a recording share: their settings, and a still scene."""

import operator
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native, _scale
from ._colors import ColorLike
from ._columns import Array, as_flag, as_number, as_numbers, as_size, as_text
from ._files import Path, as_path
from ._frames import Frame, as_filters, as_frame
from ._jobs import Method, picture_method
from ._shapes import GEOMETRY, KEYWORDS, Extent, Placement, Shapes, as_min_radius, describe, place

_T = TypeVar("_T")
_is_open = False


class Window(NamedTuple):
    """The settings of a window. `is_placed` says that the ellipses are in its pixels."""

    title: str
    size: tuple[int, ...] | None
    image: Array | str | None
    method: Method
    is_placed: bool
    hud: bool
    frames: int | None
    min_radius: float
    stroke_width: float | None = None


class Still(NamedTuple):
    """Ellipses, and the columns that they are hovered, coloured and filtered by."""

    shapes: Shapes
    frame: Frame
    color_by: str | None
    coloring: _scale.Coloring
    filters: list[str]


def still(
    prepared: tuple[Window, Placement | None],
    geometry: dict[str, Any],
    table: Any,
    where: str | Sequence[str] | None,
    style: dict[str, Any],
) -> tuple[Still, Window]:
    """Check the arguments of `view`. With a table, a string stands for one of its columns."""
    window, placement = prepared
    frame = Frame([], [], 0) if table is None else as_frame("table", table)
    given = {name: value for name, value in geometry.items() if value is not None}
    given |= {"values": style.pop("values")} if style.get("values") is not None else {}
    style.pop("values", None)
    names = {name: value for name, value in given.items() if isinstance(value, str) and frame.names}
    given |= {name: frame.column(name, column) for name, column in names.items()}
    if as_numbers("stroke_width", style.get("stroke_width", ())).ndim == 0:
        # The viewer applies this width itself, so that zooming does not change it.
        window = window._replace(stroke_width=as_number("stroke_width", style.pop("stroke_width")))
    cmap, norm, vmin, vmax = (style.pop(name, None) for name in ("cmap", "norm", "vmin", "vmax"))
    coloring = _scale.coloring(cmap, norm, vmin, vmax, given.get("values"))
    coloring = coloring._replace(is_distinct=cmap is None)

    # The ellipses need as many rows as the values and the table, even if all else is one number.
    shape = (frame.rows,) if frame.names else _shape_of(given.get("values"))
    alpha = style.get("alpha", 1)
    if shape and not any(_shape_of(value) == shape for value in (*map(given.get, GEOMETRY), alpha)):
        style["alpha"] = np.broadcast_to(alpha, np.broadcast_shapes(_shape_of(alpha), shape))
    is_fitted = placement is None and window.image is None
    shapes = describe_for(
        window, placement, given, style, _is_fitted=is_fitted, _is_colored_later=True
    )
    if frame.names and frame.rows != shapes.rows:
        raise ValueError(f"table has {frame.rows} rows, but there are {shapes.rows} ellipses")

    whole = np.broadcast_shapes(*map(_shape_of, (*given.values(), style.get("alpha"))))
    titles, columns = [], []
    for name, value in given.items():
        if name in names or (name == "angle" and np.ndim(value) == 0 and not np.any(value)):
            continue
        title = name if name != "values" else str(getattr(value, "name", None) or name)
        while title in titles or (name == "values" and title in frame.names):
            title += "_"
        names[name] = title
        if title not in frame.names:
            titles.append(title)
            columns.append(_as_column(name, value, whole, shapes.rows))
    frame = Frame(titles + frame.names, columns + frame.columns, shapes.rows)
    return Still(shapes, frame, names.get("values"), coloring, as_filters(where)), window


def _shape_of(value: Any) -> tuple[int, ...]:
    is_arrow = hasattr(value, "null_count") and not hasattr(value, "shape")
    return (len(value),) if is_arrow else np.shape(value)


def _as_column(name: str, value: Any, shape: tuple[int, ...], rows: int) -> Any:
    """Return an argument with one item for each row, and without a copy if it has that already."""
    if _shape_of(value) == (rows,):
        return value
    array = np.asanyarray(value)
    if array.size == 1:
        return np.broadcast_to(array.reshape(1), rows, subok=True)
    if np.prod(shape) != rows:
        raise ValueError(f"{name} has the shape {array.shape}, but there are {rows} ellipses")
    return np.broadcast_to(array, shape, subok=True).reshape(-1)


def describe_for(
    window: Window,
    placement: Placement | None,
    own: Mapping[str, Any],
    style: Mapping[str, Any],
    **private: Any,
) -> Shapes:
    """Check the keywords of one frame, which override those of the `style`."""
    keywords = {**style, **own}
    for name in keywords.keys() - KEYWORDS:
        raise TypeError(f"{name!r} is not a keyword that describes ellipses")
    for name in sorted({"x", "y", "rx"} - keywords.keys()):
        raise TypeError(f"the frame has no {name!r}")
    if window.image is not None and not keywords.keys() & {"fill", "stroke", "rim"}:
        # Fills would hide the picture, so outline the ellipses as the command does.
        keywords |= {"fill": None} if "values" in keywords else {"stroke": "#ff4060"}
    return describe(**keywords, **private, _placement=placement, _is_exact=window.method.is_exact)


def prepare(
    image: ArrayLike | Path | None,
    size: tuple[int, int] | None,
    title: str,
    hud: bool,
    frames: int | None,
    style: dict[str, Any],
    usual: tuple[int, int] = (720, 1280),
) -> tuple[Window, Placement | None]:
    """Check the settings of a window, and take those that apply to all of it out of `style`."""
    if frames is not None and (not hasattr(frames, "__index__") or not 0 < frames < 2**63):
        raise ValueError(f"frames is {frames!r:.60}, but must be a whole number above 0")
    window_size = None if size is None else as_size("size", size)
    if window_size is not None and (len(window_size) != 2 or 0 in window_size):
        raise ValueError(f"size is {size}, but must be a height and a width above 0")
    picture = None if image is None else _backdrop(image)
    extent: Extent | None = style.pop("extent", None)
    if extent is not None and isinstance(picture, str):
        raise TypeError("with an extent, image must be an array")
    if extent is not None and picture is None:
        window_size = window_size or _size_for(extent, style.get("radius_units", "data"), usual)
    page = picture.shape if isinstance(picture, np.ndarray) else window_size or usual
    placement = place(page, extent, style.pop("radius_units", "data"))
    background: ColorLike = style.pop("background", None)
    options = {name: style.pop(name) for name in ("smooth", "blend", "rule") if name in style}
    window = Window(
        title=as_text("title", title),
        size=window_size,
        image=picture,
        method=picture_method("rgba", background=background, **options),
        is_placed=extent is not None and picture is None,
        hud=as_flag("hud", hud),
        frames=None if frames is None else operator.index(frames),
        min_radius=as_min_radius(style.pop("min_radius", 0)),
    )
    return window, placement


def _size_for(extent: Extent, radius_units: str, usual: tuple[int, int]) -> tuple[int, ...]:
    """Return the largest size up to the usual one in which an extent keeps circles round."""
    placement = place(usual, extent, radius_units)
    if placement is None or not placement.scales_radii:
        return usual
    ratio = abs(placement.matrix[0] / placement.matrix[3])
    # Axes whose scales differ this much measure different things.
    if not 1 / 16 <= ratio <= 16:
        return usual
    return round(usual[0] * min(ratio, 1)), round(usual[1] / max(ratio, 1))


def _backdrop(image: ArrayLike | Path) -> Array | str:
    """Return a picture as the path of a file, as RGBA bytes or as grey floats."""
    if isinstance(image, str | os.PathLike):
        return as_path("image", image)
    if len(shape := getattr(image, "shape", ())) >= 2 and not _fits(*shape[:2]):
        raise ValueError(f"image has the shape {shape}, which is larger than a window can show")
    array = as_numbers("image", image, is_picture=True)
    if array.ndim < 2 or array.shape[2:] not in ((), (1,), (3,), (4,)) or array.size == 0:
        raise ValueError(f"image has the shape {array.shape}, but must be grey, RGB or RGBA")
    array = array.reshape(*array.shape[:2], -1)
    if array.dtype != np.uint8:
        if array.shape[2] == 1:
            return np.require(array[..., 0], np.float32, ["C", "A"])
        # Floats go up to 1 and integers to 255, unless the picture has greater values.
        array = np.nan_to_num(array, posinf=0).clip(0)
        white = max(float(array.max()), 255 if array.dtype.kind in "iu" else 1)
        array = np.rint(array * (255 / white))
    rgba = np.full((*array.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(array.shape[2], 3)] = array
    return rgba


def _fits(height: int, width: int) -> bool:
    return max(height, width) <= _native.MAX_CANVAS[0] and height * width <= _native.MAX_CANVAS[1]


def show(run: Callable[[], _T]) -> _T:
    """Open a window by calling `run`, if one may open now."""
    global _is_open
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError("a window can only be opened from the main thread")
    if _is_open:
        raise RuntimeError("a window is open already")
    _is_open = True
    try:
        return run()
    finally:
        _is_open = False
