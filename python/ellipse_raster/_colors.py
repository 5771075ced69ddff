"""From names, tuples and arrays to the paints that the compiled module reads."""

import functools
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._columns import FINITE, Array, Columns, Limits, as_numbers, check_length
from ._series import integers

ColorLike: TypeAlias = str | Sequence[str] | ArrayLike | None

WHITE = 0xFFFFFFFF
_STRONG_ALPHA = 0.25
_BYTE = Limits(0.0, 255.0, "from 0 to 255")
_FRACTION = Limits(0.0, 1.0, "from 0 to 1 as a float, or from 0 to 255 as an integer")
_NOT_A_COLOR = "which is not a CSS colour such as 'teal', '#008080' or '#00808080'"


class Channels(NamedTuple):
    """The columns of red, green, blue and alpha, and the factor that makes each a byte."""

    channels: tuple[int, ...]
    scale: float


class Packed(NamedTuple):
    """A column of whole colours, with red in the lowest byte."""

    packed: int


def _is_text(color: Any) -> bool:
    """Return whether a sequence of colours holds names."""
    if isinstance(color, list | tuple):
        return any(
            isinstance(item, str) or (isinstance(item, list) and _is_text(item)) for item in color
        )
    array = np.asarray(color)
    return array.dtype.kind in "OUT" and any(isinstance(item, str) for item in array.flat)


def _is_plain(color: object) -> TypeGuard[tuple[int, ...]]:
    """Return whether a colour is a tuple of bytes, which is quicker to convert without NumPy."""
    if type(color) is not tuple or len(color) not in (3, 4):
        return False
    return all(type(level) is int and 0 <= level < 256 for level in color)


def _parse(name: str, text: str) -> int:
    word = _native.parse_color(text)
    if word is None:
        raise ValueError(f"{name} is {text!r:.60}, {_NOT_A_COLOR}")
    return word


def _parse_all(name: str, names: Any, skips_invalid: bool) -> Array:
    """Return the packed colour of each name, or NaN for a bad one that is to be skipped."""
    items = np.asarray(names, dtype=object)
    parse = functools.cache(_native.parse_color)
    words = [parse(item) if isinstance(item, str) else None for item in items.flat]
    if not skips_invalid and None in words:
        index = words.index(None)
        raise ValueError(f"{name}[{index}] is {items.flat[index]!r:.60}, {_NOT_A_COLOR}")
    return np.array(words, dtype=np.float64).reshape(items.shape)


def _limits(color: object, array: Array) -> Limits:
    # Integers that may have gaps have become floats by now.
    return _BYTE if array.dtype.kind in "iu" or integers(color) is not None else _FRACTION


def _as_bytes(name: str, array: Array, limits: Limits) -> Array:
    """Return RGB or RGBA colours along the last axis as RGBA bytes."""
    is_bad = ~((array >= 0) & (array <= limits.high))
    if is_bad.any():
        raise ValueError(f"{name} has {array[is_bad][0]}, but must be {limits.expected}")
    colors = np.full((*array.shape[:-1], 4), 255, np.uint8)
    colors[..., : array.shape[-1]] = np.rint(array.astype(np.float64) * (255 / limits.high))
    return colors


def one_color(name: str, color: ColorLike) -> int:
    """Return a name, a grey level, or three or four numbers as a packed colour."""
    if color is None or isinstance(color, str):
        return 0 if color is None else _parse(name, color)
    if _is_plain(color):
        return int.from_bytes(bytes(color).ljust(4, b"\xff"), "little")
    array = as_numbers(name, color)
    if array.shape not in ((), (3,), (4,)):
        raise ValueError(f"{name} must be one colour, not an array of the shape {array.shape}")
    channels = array if array.ndim else np.repeat(array, 3)
    return int.from_bytes(_as_bytes(name, channels, _limits(color, array)).tobytes(), "little")


def listed(name: str, colors: Any) -> bytes:
    """Return the RGBA bytes of a list of colours."""
    if _is_text(colors):
        return _parse_all(name, colors, False).astype("<u4").tobytes()
    array = as_numbers(name, colors)
    if array.ndim != 2 or array.shape[1] not in (3, 4) or len(array) == 0:
        raise ValueError(f"{name} has the shape {array.shape}, but must be a list of colours")
    return _as_bytes(name, array, _limits(colors, array)).tobytes()


def paint(
    columns: Columns, name: str, color: ColorLike, is_grey: bool, skips_invalid: bool
) -> int | Channels | Packed:
    """Add the columns for one colour or for a colour of each ellipse, and describe them.

    An integer is one colour for all ellipses, with red in its lowest byte.
    """
    if color is None or isinstance(color, str) or _is_plain(color):
        return one_color(name, color)
    check_length(name, color)
    if _is_text(color):
        return Packed(columns.add(name, _parse_all(name, color, skips_invalid), FINITE))
    array = as_numbers(name, color)
    if array.shape == (0,):
        array = array.reshape(0, 4)
    limits = _limits(color, array)
    has_channels = array.ndim > 0 and array.shape[-1] in (3, 4)
    is_levels = is_grey and not isinstance(color, tuple) and array.shape == columns.shape
    if array.ndim > 0 and is_grey and (is_levels or not has_channels):
        channels = [columns.add(name, array, limits)] * 3
    elif array.shape == (4,) and limits is _FRACTION and 0 < array[3] < _STRONG_ALPHA:
        # A packed colour would round so faint an alpha too much.
        one_color(name, array)
        channels = [columns.add(name, float(level), limits) for level in array]
    elif array.ndim == 0 or (has_channels and array.ndim == 1):
        return one_color(name, array)
    elif not has_channels:
        raise ValueError(
            f"{name} has the shape {array.shape}, but colours need 3 or 4 numbers along the last "
            "axis; to colour by a number for each ellipse, pass it as values"
        )
    elif array.dtype == np.uint8 and array.shape[-1] == 4 and array.flags.c_contiguous:
        return Packed(columns.add(name, array.view("<i4")[..., 0], FINITE))
    else:
        channels = [columns.add(name, array[..., at], limits) for at in range(array.shape[-1])]
    if len(channels) == 3:
        channels.append(columns.add(name, limits.high, limits))
    return Channels(tuple(channels), 255 / limits.high)
