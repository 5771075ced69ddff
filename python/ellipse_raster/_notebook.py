"""The viewer in a notebook. This only passes events in and pictures out."""

import asyncio
import base64
import contextlib
import io
import time
from typing import Any

import numpy as np
import traitlets
from IPython.display import DisplayHandle, display
from jupyter_rfb import RemoteFrameBuffer
from PIL import Image

from . import _native
from ._animation import Player
from ._columns import Array, as_flag
from ._shapes import Shapes
from ._viewing import prepare, still

_USUAL_SIZE = (540, 860)
_GEOMETRY = ("x", "y", "rx", "ry", "angle")
# The seconds between two looks at a busy viewer, and those of rest before a picture is kept.
_POLL, _REST = 0.005, 1.0
# While it is dragged, a picture of more pixels than this travels at half its size.
_MOST_PIXELS = 600_000
# How far a browser scrolls for one notch of a wheel.
_NOTCH = 100
# The CSS class of the picture that a saved notebook keeps.
_KEPT = "ellipses-kept"


class _EndlessPlayer(Player):
    """A player that keeps its last frame once the function has ended."""

    has_ended = False
    _last: Shapes | None = None

    def frame(self, time: float, lent: _native.Controls) -> Shapes | None:
        is_over = self._frames_left is not None and self._frames_left <= 0 and not self._ahead
        shapes = None if self.has_ended or is_over else super().frame(time, lent)
        self.has_ended, self._last = shapes is None, shapes or self._last
        self._shown = self._last
        return self._last

    def prepare(self) -> None:
        if not self.has_ended:
            super().prepare()


class Widget(RemoteFrameBuffer):  # type: ignore[misc]
    """The viewer in a cell. `ellipse_raster.widget` makes one.

    Attributes
    ----------
    selection : ndarray of int64
        The indices of the selected rows, from 0. It can be observed, and set from indices or
        a mask.
    """

    selection = traitlets.Any()
    # The kept picture is for a notebook without its kernel, so a live widget hides it.
    _css = str(RemoteFrameBuffer._css)
    _css += f"\n.jp-OutputArea:has(.renderview-view) .{_KEPT} {{ display: none }}"

    def __init__(self, arguments: dict[str, Any]) -> None:
        self._arguments: dict[str, Any] = {}
        self._player: _EndlessPlayer | None = None
        self._rows, self._ratio, self._size = 0, 1.0, (0, 0)
        self._poll: asyncio.TimerHandle | None = None
        self._rest: asyncio.TimerHandle | None = None
        self._kept: list[DisplayHandle] = []
        self._load(arguments)
        # Outside IPython, the base class would print the name of its area for messages.
        with contextlib.redirect_stdout(io.StringIO()):
            super().__init__(css_height=f"{self._size[0]}px", css_width=f"{self._size[1]}px")
        self.selection = ()

    def _load(self, arguments: dict[str, Any]) -> None:
        style = dict(arguments)
        geometry = {name: style.pop(name) for name in _GEOMETRY}
        image, size, table, where, frames = (
            style.pop(name, None) for name in ("image", "size", "table", "where", "frames")
        )
        title, hud = style.pop("title", "arrays"), style.pop("hud", True)
        window, placement = prepare(image, size, title, hud, frames, style, _USUAL_SIZE)
        if window.size is None and isinstance(window.image, np.ndarray):
            height, width = window.image.shape[:2]
            scale = min(_USUAL_SIZE[0] / height, _USUAL_SIZE[1] / width)
            window = window._replace(
                size=(max(round(height * scale), 200), max(round(width * scale), 300))
            )
        window = window._replace(size=window.size or _USUAL_SIZE)
        is_first = not self._arguments
        if callable(geometry["x"]):
            player = _EndlessPlayer(geometry["x"], window, placement, style)
            self._viewer, self._player = _native.Embedded.of_player(player, window), player
            self._rows = 0
        else:
            ellipses, window = still((window, placement), geometry, table, where, style)
            if is_first or self._player:
                self._viewer, self._player = _native.Embedded.of_still(ellipses, window), None
            else:
                is_same = (
                    arguments.get(name) is self._arguments.get(name) for name in ("extent", "size")
                )
                self._viewer.replace(ellipses, window, self._rows > 0 and all(is_same))
            self._rows = ellipses.shapes.rows
        if window.size and (is_first or size is not self._arguments.get("size")):
            self._size = window.size[0], window.size[1]
        self._viewer.resize(*(round(side * self._ratio) for side in self._size))
        self._arguments = arguments

    def update(self, **arguments: Any) -> None:
        """Change any arguments of `widget`, and keep the others and the view.

        The selection stays too, unless the number of rows changes.
        """
        rows = self._rows
        self._load({**self._arguments, **arguments})
        if "size" in arguments:
            self.css_height, self.css_width = (f"{side}px" for side in self._size)
        if self._rows != rows:
            self.selection = ()
        self._attend()

    def pause(self, paused: bool = True) -> None:
        """Pause an animation, or let it go on."""
        self._viewer.pause(as_flag("paused", paused))
        self._attend()

    def picture(self) -> Array:
        """Return the RGB pixels that the widget shows, once they are exact."""
        while True:
            self._viewer.poll()
            pixels, is_exact, _ = self._draw()
            if is_exact and not self._viewer.is_working():
                self._attend()
                self.request_draw()
                return pixels
            time.sleep(_POLL)

    @traitlets.validate("selection")
    def _check_selection(self, proposal: Any) -> Array:
        indices = np.asarray(() if proposal["value"] is None else proposal["value"])
        if indices.dtype == bool and indices.shape == (self._rows,):
            indices = np.flatnonzero(indices)
        if indices.size and indices.dtype.kind not in "iu":
            raise TypeError("selection must be whole indices, or a mask with an item for each row")
        if (
            indices.size
            and not -self._rows <= int(indices.min()) <= int(indices.max()) < self._rows
        ):
            raise IndexError(f"selection has an index outside the {self._rows} rows")
        is_selected = np.zeros(self._rows, bool)
        is_selected[indices.astype(np.int64)] = True
        indices = np.flatnonzero(is_selected).astype(np.int64, copy=False)
        indices.flags.writeable = False
        return indices

    @traitlets.observe("selection")
    def _show_selection(self, _: Any) -> None:
        self._viewer.select(self.selection)
        self._attend()

    def handle_event(self, event: dict[str, Any]) -> None:
        """Give one of the browser's events to the viewer."""
        kind, viewer, modifiers = event["event_type"], self._viewer, event.get("modifiers", ())
        if kind == "resize":
            self._ratio = event["pixel_ratio"]
            if event["height"] >= 1 and event["width"] >= 1:
                self._size = event["height"], event["width"]
                viewer.resize(*(round(side * self._ratio) for side in self._size))
        elif kind in ("pointer_move", "pointer_down", "pointer_up", "wheel"):
            viewer.point((event["x"] * self._ratio, event["y"] * self._ratio), "Shift" in modifiers)
            if kind == "wheel":
                viewer.wheel(-event["dy"] / _NOTCH)
            elif kind != "pointer_move" and event.get("button") in (1, 3):
                viewer.button(kind == "pointer_down")
        elif kind == "pointer_leave":
            viewer.point(None, False)
        elif kind == "key_up" or (kind == "key_down" and not {"Control", "Meta"} & set(modifiers)):
            viewer.key(event["key"], kind == "key_down")
        elif kind == "close":
            viewer.pause(True)
            return
        self._attend()

    def _attend(self) -> None:
        """Ask for a picture if there is a new one, or else look again soon if there will be."""
        if self._player and self._player.has_ended:
            self._viewer.pause(True)
        activity = self._viewer.poll()
        for line in self._viewer.take_lines():
            self.print(line)
        if activity == "changed":
            self.request_draw()
        elif activity == "working":
            self._poll = self._later(self._poll, _POLL, self._attend)
        if (indices := self._viewer.new_selection()) is not None:
            self.selection = indices

    @staticmethod
    def _later(
        before: asyncio.TimerHandle | None, seconds: float, call: Any
    ) -> asyncio.TimerHandle | None:
        """Call a function after some time, in place of an earlier such call."""
        if before is not None:
            before.cancel()
        try:
            return asyncio.get_running_loop().call_later(seconds, call)
        except RuntimeError:
            return None

    def _draw(self) -> tuple[Array, bool, bool]:
        pixels, size, is_exact, is_at_rest = self._viewer.draw(self._ratio)
        return pixels.reshape(*size, 4)[..., :3], is_exact, is_at_rest

    def get_frame(self) -> Array:
        """Return the picture to send. The base class sends JPEG, and PNG once all is at rest."""
        pixels, is_exact, is_at_rest = self._draw()
        self._poll = self._later(self._poll, _POLL, self._attend)
        if is_exact and is_at_rest:
            self._rest = self._later(self._rest, _REST, lambda: self._keep(pixels))
        is_halved = not is_at_rest and not self._player and pixels.size > 3 * _MOST_PIXELS
        return pixels[::2, ::2] if is_halved else pixels

    def _as_output(self, pixels: Array) -> dict[str, str]:
        file = io.BytesIO()
        Image.fromarray(pixels).save(file, "png", compress_level=1)
        data, width = base64.b64encode(file.getvalue()).decode(), round(self._size[1])
        html = f'<img class="{_KEPT}" width="{width}" src="data:image/png;base64,{data}">'
        return {"text/html": html}

    def _keep(self, pixels: Array) -> None:
        for handle in self._kept:
            handle.update(self._as_output(pixels), raw=True)

    def _ipython_display_(self) -> None:
        """Show the widget, and below it the picture that a saved notebook keeps."""
        bundle, metadata = self._repr_mimebundle_()
        display({**bundle, "text/plain": repr(self)}, metadata=metadata, raw=True)
        self._kept.append(display(self._as_output(self.picture()), raw=True, display_id=True))

    def __repr__(self) -> str:
        return f"<ellipse_raster widget of {self._rows:,} rows>"
