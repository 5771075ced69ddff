"""Animations that a function computes, in a window or in a file."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._columns import as_number
from ._files import Path, as_path
from ._jobs import warn
from ._shapes import Placement, Shapes
from ._viewing import Window, describe_for, prepare, show

Frame: TypeAlias = Sequence[ArrayLike] | Mapping[str, Any] | None

# A frame is computed while the one before it is drawn, for a time that is this much later.
_LEAD = 1 / 60
_DESCRIBED = ("x", "y", "rx", "ry", "angle", "values")


class Controls:
    """The pointer and the keys, for one frame of `animate`.

    A key is a character or a name: space, left, right, up, down, home, end, tab, enter, backspace.
    Once the function has asked about a key or the button, the viewer no longer reacts to it.

    Attributes
    ----------
    pointer : (x, y) or None
        Where the pointer is in the ellipses' coordinates, if it is over the picture.
    """

    def __init__(self, lent: _native.Controls, placement: Placement | None) -> None:
        self._lent, self._has_quit, at = lent, False, lent.pointer()
        across, _, _, down, left, top = placement.matrix if placement else (1, 0, 0, 1, 0, 0)
        self.pointer = None if at is None else ((at[0] - left) / across, (at[1] - top) / down)

    def is_down(self, key: str) -> bool:
        """Return whether a key is held down."""
        return self._lent.is_down(key)

    def was_pressed(self, key: str) -> bool:
        """Return whether a key went down since the last frame."""
        return self._lent.was_pressed(key)

    def is_button_down(self) -> bool:
        """Return whether the main mouse button is held down."""
        return self._lent.is_button_down()

    def was_clicked(self) -> bool:
        """Return whether the main mouse button went down since the last frame."""
        return self._lent.was_clicked()

    def quit(self) -> None:
        """End the animation after this frame."""
        self._has_quit = True


def animate(
    step: Callable[..., Frame],
    *,
    image: ArrayLike | Path | None = None,
    size: tuple[int, int] | None = None,
    title: str = "animation",
    hud: bool = True,
    frames: int | None = None,
    output: Path | None = None,
    fps: float | None = None,
    **style: Any,
) -> None:
    """Show the ellipses that a function returns for each frame, or save them in a file.

    The function computes the next frame while the last is being drawn, and is not called while
    the window is paused. An exception in it, or Ctrl-C, closes the window and is raised here.

    Parameters
    ----------
    step : callable
        It takes nothing, or the time in seconds, or that and the `Controls`. It returns
        ``(x, y, rx)`` with `ry` and `angle` if needed, or a dict of those and other keywords of
        `draw`. Returning None is the end. Coordinates are pixels, unless there is an `extent`.
    image, size, title, hud, frames
        As in `view`. The window's usual size is 720 by 1280, or less to suit an `extent`.
    output : path, optional
        A .gif, .apng, .tif or .y4m file to save the frames in, without a window or a display. A
        .png, .svg or .csv name with ``%04d`` in it gets a file for each frame.
    fps : float, optional
        The frames a second of the `output`. The default is 30.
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
    >>> er.animate(step, fill="gold", frames=25, fps=25, output="knot.gif")
    """
    if output is None and fps is not None:
        raise TypeError("fps is for an output; a window shows a frame for each refresh")
    window, placement = prepare(image, size, title, hud, frames, style)
    player = Player(step, window, placement, style)
    if output is None:
        show(lambda: _native.animate(player, window))
        return
    picture = window.image if isinstance(window.image, str) else None
    rate = 30.0 if fps is None else as_number("fps", fps)
    warn(_native.save(player, window, as_path("output", output), rate, picture))


class Player:
    """Calls an animation's function once for each frame, and ahead of time where it can."""

    def __init__(
        self,
        step: Callable[..., Frame],
        window: Window,
        placement: Placement | None,
        style: Mapping[str, Any],
    ) -> None:
        if not callable(step):
            raise TypeError(f"step must be a function, not {type(step).__name__}")
        self._step, self._window, self._placement, self._style = step, window, placement, style
        self._arguments = _count_arguments(step)
        self.is_interactive = self._arguments == 2
        self._frames_left = window.frames
        self._time: float | None = None
        self._goes_back = False
        self._shown: Shapes | None = None
        self._ahead: list[Shapes | None] = []

    def _call(self, time: float, controls: Controls | None = None) -> Shapes | None:
        if self._frames_left is not None:
            self._frames_left -= 1
        frame = self._step(*(time, controls)[: self._arguments])
        if controls is not None and controls._has_quit:
            self._ahead.append(None)
        if frame is None:
            return None
        return describe_for(self._window, self._placement, _as_keywords(frame), self._style)

    def frame(self, time: float, lent: _native.Controls) -> Shapes | None:
        """Return the ellipses to show. A paused viewer asks for the same time again."""
        before, self._time = self._time, time
        if before is not None and time != before:
            self._goes_back = time < before
        if self.is_interactive and not self._ahead:
            self._shown = self._call(time, Controls(lent, self._placement))
        elif self._goes_back and self._arguments == 1 and time != before:
            self._ahead.clear()
            self._shown = self._call(time)
        elif self.is_interactive or (time != before and not self._goes_back):
            # A function that takes no time cannot go back, so its last frame stays.
            self._shown = self._ahead.pop() if self._ahead else self._call(time)
        return self._shown

    def prepare(self) -> None:
        """Compute the next frame, if one is still to come and can be foreseen."""
        is_wanted = self._frames_left is None or self._frames_left > 0
        is_foreseen = not (self.is_interactive or self._goes_back)
        if is_wanted and is_foreseen and not self._ahead and self._time is not None:
            self._ahead.append(self._call(self._time + _LEAD))

    def cells(self, index: int) -> list[tuple[str, str]]:
        """Describe one ellipse of the last frame in the function's own numbers."""
        columns = self._shown.columns if self._shown else []
        own = {name: data for name, data, _ in columns if name in _DESCRIBED}
        cells = (
            (name, data if isinstance(data, float) else data[index]) for name, data in own.items()
        )
        return [("index", str(index)), *((name, f"{number:.7g}") for name, number in cells)]


def _count_arguments(step: Callable[..., Frame]) -> int:
    """Return how many of the time and the controls a function takes."""
    try:
        signature = inspect.signature(step)
    except ValueError:
        # Some compiled functions do not tell their signature.
        return 1
    # A second parameter with a default is the function's own business, unless its name says so.
    if list(signature.parameters)[1:2] == ["controls"]:
        return 2
    for count in (1, 2):
        try:
            signature.bind(*[None] * count)
        except TypeError:
            continue
        return count
    return 0


def _as_keywords(frame: object) -> Mapping[str, Any]:
    if isinstance(frame, Mapping):
        return frame
    if isinstance(frame, tuple | list | np.ndarray) and 3 <= len(frame) <= 5:
        return dict(zip(("x", "y", "rx", "ry", "angle"), frame, strict=False))
    raise TypeError(
        f"step returned {frame!r:.60}, but must return (x, y, rx), with ry and angle if needed, "
        "or a dict, or None"
    )
