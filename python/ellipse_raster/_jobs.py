"""A checked call, which can be drawn on a whole picture or on any part of one."""

import inspect
import warnings
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _colors, _native
from ._colors import ColorLike
from ._columns import SINGLE, Array, Limits, as_flag, as_numbers, as_text, check_choice
from ._shapes import Extent, Shapes, describe, place
from ._turns import Turn

Format = Literal["grey", "rgb", "rgba", "labels", "density"]

_LAYOUTS: dict[Format, tuple[type[np.generic], tuple[int, ...]]] = {
    "grey": (np.uint8, ()),
    "rgb": (np.uint8, (3,)),
    "rgba": (np.uint8, (4,)),
    "labels": (np.int32, ()),
    "density": (np.float32, ()),
}
_FORMATS: dict[tuple[int, ...], Format] = {(): "grey", (1,): "grey", (3,): "rgb", (4,): "rgba"}
INT32 = Limits(-(2.0**31), 2.0**31 - 1, "a whole number that fits int32")


class Method(NamedTuple):
    """What kind of picture to draw, and how. With `reduce`, the shapes are Gaussians."""

    format: Format
    smooth: bool = True
    blend: str = "over"
    rule: str = "exact"
    background: int | None = None
    reduce: str | None = None

    @property
    def is_exact(self) -> bool:
        """Whether faint colours are drawn with all the digits of their alpha."""
        return self.smooth and self.blend in ("over", "add", "average")


class Job(NamedTuple):
    """Ellipses, and the method to draw them by."""

    shapes: Shapes
    method: Method

    def blank(self, size: Sequence[int]) -> Array:
        """Return an array of zeros that `paint` takes."""
        dtype, channels = _LAYOUTS[self.method.format]
        return np.zeros((size[0], size[1], *channels), dtype)

    def paint(self, array: Array, offset: tuple[int, int] | None = None) -> None:
        """Draw on an array of the format's type.

        If it is a part of a picture, `offset` is its first pixel's row and column. Only a whole
        picture warns of what it does not show well.
        """
        with Turn(array):
            # Drawing on a copy keeps a view from touching the pixels between its own.
            packed = np.require(array, requirements=["C", "A"])
            bytes = packed.reshape(-1).view(np.uint8)
            shapes = self.shapes.apart_from(packed)
            messages = _native.draw(bytes, array.shape[:2], offset or (0, 0), shapes, self.method)
            if packed is not array:
                array[...] = packed
        if offset is None:
            warn(messages)

    def render(self, size: Sequence[int], offset: tuple[int, int] | None = None) -> Array:
        """Draw on a new array."""
        array = self.blank(size)
        if self.method.format in ("rgb", "rgba", "density") and self.method.background is None:
            # Clearing is faster than reading the zeros that are there.
            self._replace(method=self.method._replace(background=0)).paint(array, offset)
        else:
            self.paint(array, offset)
        return array


def warn(messages: list[str]) -> None:
    """Give each message as a warning about the nearest caller outside this package."""
    for message in messages:
        frame, level = inspect.currentframe(), 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(message, stacklevel=level)


def picture_method(
    format: Format,
    smooth: bool = True,
    blend: str = "over",
    rule: str = "exact",
    background: ColorLike = None,
) -> Method:
    """Check the arguments of `draw` that apply to the picture as a whole."""
    word = None if background is None else _colors.one_color("background", background)
    return Method(
        format, as_flag("smooth", smooth), as_text("blend", blend), as_text("rule", rule), word
    )


def picture(
    size: tuple[int, ...],
    *geometry: Any,
    smooth: bool = True,
    blend: str = "over",
    rule: str = "exact",
    background: ColorLike = None,
    bgr: bool = False,
    extent: Extent | None = None,
    radius_units: str = "data",
    **style: Any,
) -> Job:
    """Check the arguments of `draw`, for an array of the shape `size`."""
    if len(size) < 2 or size[2:] not in _FORMATS:
        raise ValueError(
            f"image has the shape {size}, but must be (height, width), or that with 3 or 4 channels"
        )
    method = picture_method(_FORMATS[size[2:]], smooth, blend, rule, background)
    is_grey = method.format == "grey"
    is_bgr = as_flag("bgr", bgr) and not is_grey
    if is_bgr and method.background is not None:
        red, green, blue, alpha = method.background.to_bytes(4, "little")
        method = method._replace(background=int.from_bytes((blue, green, red, alpha), "little"))
    placement = place(size, extent, radius_units)
    style |= {"_is_grey": is_grey, "_is_bgr": is_bgr, "_is_exact": method.is_exact}
    return Job(describe(*geometry, **style, _placement=placement), method)


PICTURE_KEYWORDS = frozenset(picture.__kwdefaults__ or ())


def whole_numbers(ids: ArrayLike) -> Array:
    """Return the ids as numbers, of which each is whole or is not finite."""
    array = as_numbers("ids", ids)
    if array.dtype.kind == "f":
        for index in np.flatnonzero(np.isfinite(array) & (array != np.rint(array)))[:1]:
            raise ValueError(f"ids[{index}] is {array.flat[index]}, but must be a whole number")
    return array


def measure(
    size: tuple[int, ...],
    method: Method,
    *geometry: Any,
    value: ArrayLike | None,
    extent: Extent | None,
    radius_units: str,
    **style: Any,
) -> Job:
    """Check the arguments of `labels`, `density` or `gaussians`. `value` is the ids or weights."""
    if len(size) != 2:
        raise ValueError(f"target has the shape {size}, but must be (height, width)")
    column = None
    if value is not None:
        is_labels = method.format == "labels"
        column = ("ids", whole_numbers(value), INT32) if is_labels else ("weights", value, SINGLE)
    if method.reduce is not None:
        style["_radius_names"] = ("sx", "sy")
    placement = place(size, extent, radius_units)
    return Job(describe(*geometry, **style, _placement=placement, _value=column), method)


def gaussian_method(reduce: str) -> Method:
    """Check how Gaussians are to be combined."""
    check_choice("reduce", reduce, ("sum", "max"))
    return Method("density", reduce=reduce)
