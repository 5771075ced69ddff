"""The live window."""

import inspect
import operator
import os
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._colors import ColorLike
from ._columns import Array, as_flag, as_number, as_numbers, as_size, as_text
from ._files import Path, as_path
from ._jobs import Method, picture_method
from ._shapes import KEYWORDS, Extent, Placement, Shapes, as_min_radius, describe, place

Frame: TypeAlias = Sequence[ArrayLike] | Mapping[str, Any] | None

_USUAL_SIZE = (720, 1280)
# A frame is computed while the one before it is drawn, for a time that is this much later.
_LEAD = 1 / 60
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


def view(
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    *,
    image: ArrayLike | Path | None = None,
    size: tuple[int, int] | None = None,
    title: str = "arrays",
    hud: bool = True,
    frames: int | None = None,
    **style: Any,
) -> None:
    """Show ellipses in a window with pan, zoom and hover, and return when it is closed.

    The ellipses may be in any units, and are fitted to the window with y going down. One
    `stroke_width` for all is in pixels, and an array of them in those units. ``?`` lists the keys.

    Parameters
    ----------
    x, y, rx, ry, angle
        As in `draw`.
    image : array_like or path, optional
        A grey, RGB or RGBA picture to show behind the ellipses, which are then outlined unless
        they have paint. The contrast of a grey one is stretched unless its type is uint8.
    size : (height, width), optional
        The size of the window in pixels.
    title : str
        The name in the window's title.
    hud : bool
        Whether the overlay with the count and the frame times shows at the start.
    frames : int, optional
        Close the window after this many frames.
    **style
        Any keyword of `draw` but `bgr`. With `extent`, those data coordinates fill the picture,
        or else the window.

    Raises
    ------
    RuntimeError
        If there is no display, or this is not the main thread.

    Examples
    --------
    >>> import numpy as np
    >>> import ellipse_raster as er
    >>> x, y = np.random.default_rng(1).normal(size=(2, 100_000))
    >>> er.view(x, y, 0.01, values=np.hypot(x, y), frames=2)
    """
    window, placement = _prepare(image, size, title, hud, frames, style)
    if as_numbers("stroke_width", style.get("stroke_width", ())).ndim == 0:
        # The window applies this width itself, so that zooming does not change it.
        window = window._replace(stroke_width=as_number("stroke_width", style.pop("stroke_width")))
    shapes = _describe(
        window, placement, {"x": x, "y": y, "rx": rx, "ry": ry, "angle": angle}, style
    )
    _show(lambda: _native.view(shapes, window))


def animate(
    step: Callable[[float], Frame] | Callable[[], Frame],
    *,
    image: ArrayLike | Path | None = None,
    size: tuple[int, int] | None = None,
    title: str = "animation",
    hud: bool = True,
    frames: int | None = None,
    **style: Any,
) -> None:
    """Show the ellipses that a function returns for each frame, until the window is closed.

    The function computes the next frame while the last is being drawn, and is not called while
    the window is paused. An exception in it, or Ctrl-C, closes the window and is raised here.

    Parameters
    ----------
    step : callable
        It takes the time in seconds, or nothing. It returns ``(x, y, rx)`` with `ry` and `angle`
        if needed, or a dict of those and other keywords of `draw`. Returning None closes the
        window. Coordinates are pixels, unless there is an `extent`.
    image, size, title, hud, frames
        As in `view`. The window's usual size is 720 by 1280.
    **style
        Keywords of `draw` that hold for every frame, as in `view`.

    Examples
    --------
    >>> import numpy as np
    >>> import ellipse_raster as er
    >>> phase = np.linspace(0, 2 * np.pi, 1000)
    >>> def step(time):
    ...     return 640 + 300 * np.cos(3 * phase + time), 360 + 300 * np.sin(2 * phase), 4
    >>> er.animate(step, fill="gold", frames=5)
    """
    if not callable(step):
        raise TypeError(f"step must be a function, not {type(step).__name__}")
    window, placement = _prepare(image, size, title, hud, frames, style)

    def shapes_of(frame: object) -> Shapes | None:
        return None if frame is None else _describe(window, placement, _as_keywords(frame), style)

    player = _Player(step, shapes_of, window.frames)
    _show(lambda: _native.animate(player.frame, player.prepare, window))


class _Player:
    """Calls an animation's function once for each frame, and ahead of time where it can."""

    def __init__(
        self,
        step: Callable[..., Frame],
        shapes_of: Callable[[object], Shapes | None],
        frames: int | None,
    ) -> None:
        self._step, self._shapes_of, self._frames_left = step, shapes_of, frames
        self._takes_time = _takes_time(step)
        self._time: float | None = None
        self._shown: Shapes | None = None
        self._ahead: list[Shapes | None] = []

    def _call(self, time: float) -> Shapes | None:
        if self._frames_left is not None:
            self._frames_left -= 1
        return self._shapes_of(self._step(time) if self._takes_time else self._step())

    def frame(self, time: float) -> Shapes | None:
        """Return the ellipses to show. A paused window asks for the same time again."""
        if self._time is not None and time < self._time and self._takes_time:
            self._ahead.clear()
        if time != self._time:
            self._shown = self._ahead.pop() if self._ahead else self._call(time)
        self._time = time
        return self._shown

    def prepare(self) -> None:
        """Compute the next frame, if one is still to come."""
        is_wanted = self._frames_left is None or self._frames_left > 0
        if is_wanted and not self._ahead and self._time is not None:
            self._ahead.append(self._call(self._time + _LEAD))


def _takes_time(step: Callable[..., Frame]) -> bool:
    try:
        inspect.signature(step).bind(0.0)
    except TypeError:
        return False
    except ValueError:
        # Some compiled functions do not tell their signature.
        pass
    return True


def _as_keywords(frame: object) -> Mapping[str, Any]:
    if isinstance(frame, Mapping):
        return frame
    if isinstance(frame, tuple | list | np.ndarray) and 3 <= len(frame) <= 5:
        return dict(zip(("x", "y", "rx", "ry", "angle"), frame, strict=False))
    raise TypeError(
        f"step returned {frame!r:.60}, but must return (x, y, rx), with ry and angle if needed, "
        "or a dict, or None"
    )


def _describe(
    window: Window, placement: Placement | None, own: Mapping[str, Any], style: Mapping[str, Any]
) -> Shapes:
    keywords = {**style, **own}
    for name in keywords.keys() - KEYWORDS:
        raise TypeError(f"{name!r} is not a keyword that describes ellipses")
    for name in sorted({"x", "y", "rx"} - keywords.keys()):
        raise TypeError(f"the frame has no {name!r}")
    if window.image is not None and not keywords.keys() & {"fill", "stroke", "rim"}:
        # Fills would hide the picture, so outline the ellipses as the command does.
        keywords |= {"fill": None} if "values" in keywords else {"stroke": "#ff4060"}
    return describe(**keywords, _placement=placement, _is_exact=window.method.is_exact)


def _prepare(
    image: ArrayLike | Path | None,
    size: tuple[int, int] | None,
    title: str,
    hud: bool,
    frames: int | None,
    style: dict[str, Any],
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
        window_size = window_size or _USUAL_SIZE
    page = picture.shape if isinstance(picture, np.ndarray) else window_size or _USUAL_SIZE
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


def _backdrop(image: ArrayLike | Path) -> Array | str:
    """Return a picture as the path of a file, as RGBA bytes or as grey floats."""
    if isinstance(image, str | os.PathLike):
        return as_path("image", image)
    array = as_numbers("image", image)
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


def _show(run: Callable[[], None]) -> None:
    global _is_open
    if threading.current_thread() is not threading.main_thread():
        raise RuntimeError("a window can only be opened from the main thread")
    if _is_open:
        raise RuntimeError("a window is open already")
    _is_open = True
    try:
        run()
    finally:
        _is_open = False
