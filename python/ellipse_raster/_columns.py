"""From whatever the caller has to columns of numbers that the compiled module can read."""

import decimal
import math
import numbers
import operator
import sys
from collections.abc import Sequence, Sized
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native

Array: TypeAlias = NDArray[Any]

# The compiled module reads arrays of these types where they are.
_READ_IN_PLACE = frozenset(map(np.dtype, (np.float64, np.float32, np.int64, np.int32, np.uint8)))
_SINGLE = float(np.finfo(np.float32).max)


class Limits(NamedTuple):
    """The range that a column's values must be in, and the words for it in an error."""

    low: float
    high: float
    expected: str


FINITE = Limits(-sys.float_info.max, sys.float_info.max, "a finite number")
SINGLE = Limits(-_SINGLE, _SINGLE, "a finite number that fits float32")
ANY = Limits(-math.inf, math.inf, "a number, or missing")
LENGTH = Limits(0.0, sys.float_info.max, "finite and not negative")
WIDTH = Limits(0.0, _native.MAX_LENGTH, f"from 0 to {_native.MAX_LENGTH:.0f}")
SHARE = Limits(0.0, 1.0, "from 0 to 1")


class Column(NamedTuple):
    """One argument. The compiled module checks its values, because it reads them anyway."""

    name: str
    data: float | Array
    limits: Limits


def check_length(name: str, value: Any) -> None:
    """Refuse an argument that has too many rows, before anything copies it."""
    shape = getattr(value, "shape", None)
    if not isinstance(shape, tuple):
        shape = (len(value),) if isinstance(value, Sized) else ()
    # The last axis of colours holds their channels.
    if shape and math.prod(shape[:-1] if shape[-1] in (3, 4) else shape) > _native.MAX_SHAPES:
        raise ValueError(
            f"{name} has the shape {shape}, past the limit of {_native.MAX_SHAPES} ellipses"
        )


def as_numbers(name: str, value: object, *, is_picture: bool = False) -> Array:
    """Return an argument as an array of real numbers, in which a missing value is NaN."""
    if not is_picture:
        check_length(name, value)
    if type(value) is np.ndarray:
        array = value
    elif np.ma.isMaskedArray(value) and np.ma.is_masked(value):
        return np.where(
            np.ma.getmaskarray(value), np.nan, as_numbers(name, np.asarray(value), is_picture=True)
        )
    else:
        try:
            array = np.asarray(value)
        except ValueError as error:
            raise ValueError(f"{name} has rows of different lengths") from error
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind in "mM" or (array.ndim == 0 and value is None):
        raise TypeError(f"{name} must be numbers, not {'None' if value is None else array.dtype}")
    if (
        array.dtype == object
        and array.size > 0
        and isinstance(array.flat[0], list | tuple | np.ndarray)
    ):
        # A column of a data frame may hold a short list in each row.
        return as_numbers(name, array.tolist())
    # NumPy turns a whole list into text if one item is, so look at the items as they were given.
    items = np.asarray(value, dtype=object)
    where = "{}[{}]" if items.ndim else "{}"
    floats = [_as_float(where, name, index, item) for index, item in enumerate(items.flat)]
    return np.array(floats, dtype=np.float64).reshape(items.shape)


def _as_float(where: str, name: str, index: int, item: object) -> float:
    if isinstance(item, numbers.Real | decimal.Decimal | np.bool_):
        try:
            return float(item)
        except OverflowError:
            return math.inf
    if item is None or type(item).__name__ == "NAType":
        return math.nan
    raise TypeError(f"{where.format(name, index)} is {item!r:.60}, but must be a real number")


def as_number(name: str, value: object) -> float:
    """Return an argument that must be one finite number."""
    array = as_numbers(name, value)
    if array.ndim > 0:
        raise TypeError(f"{name} must be one number, not an array of the shape {array.shape}")
    if not math.isfinite(array):
        raise ValueError(f"{name} is {array}, but must be a finite number")
    return float(array)


def as_size(name: str, value: Any) -> tuple[int, ...]:
    """Return the shape of a new array, which starts with its height and its width."""
    try:
        size = (
            tuple(int(operator.index(n)) for n in value) if isinstance(value, tuple | list) else ()
        )
    except TypeError:
        size = ()
    if len(size) not in (2, 3):
        raise TypeError(f"{name} must be (height, width) in whole numbers, not {value!r:.60}")
    if min(size) < 0 or max(size) > _native.MAX_SIDE:
        raise ValueError(f"{name} is {size}, but a side must be from 0 to {_native.MAX_SIDE:.0f}")
    return size


def check_choice(name: str, value: object, choices: Sequence[str]) -> None:
    """Refuse an argument that is not one of the choices."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} is {value!r:.60}, but must be one of {', '.join(choices)}")


def as_flag(name: str, value: object) -> bool:
    """Return an argument that must be true or false for the whole call."""
    if not isinstance(value, int | np.bool_ | np.integer):
        raise TypeError(f"{name} must be True or False, not {type(value).__name__}")
    return bool(value)


def as_text(name: str, value: object) -> str:
    """Return an argument that must be a string."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a string, not {type(value).__name__}")
    return value


class Columns:
    """Collects the arguments of one call, and broadcasts them against each other."""

    def __init__(self) -> None:
        self._columns: list[Column] = []
        self.shape: tuple[int, ...] = ()

    def add(self, name: str, value: Any, limits: Limits) -> int:
        """Add an argument, and return the index of its column."""
        data: float | Array
        if type(value) is float or (type(value) is int and abs(value) < 2**63):
            data = float(value)
        else:
            array = as_numbers(name, value)
            data = array if array.ndim else float(array)
            if array.ndim and array.shape != self.shape:
                self._widen(name, array.shape)
        self._columns.append(Column(name, data, limits))
        return len(self._columns) - 1

    def _widen(self, name: str, shape: tuple[int, ...]) -> None:
        try:
            self.shape = np.broadcast_shapes(self.shape, shape) if self.shape else shape
        except ValueError:
            others = dict.fromkeys(
                f"{other.name} {other.data.shape}"
                for other in self._columns
                if not isinstance(other.data, float)
            )
            raise ValueError(
                f"{name} has the shape {shape}, which does not broadcast with {', '.join(others)}"
            ) from None
        if math.prod(self.shape) > _native.MAX_SHAPES:
            raise ValueError(
                f"the arguments broadcast to the shape {self.shape}, "
                f"which is past the limit of {_native.MAX_SHAPES} ellipses"
            )

    def valid_rows(self, shape: tuple[int, ...]) -> Array:
        """Return whether each row is within all limits so far, broadcast against a shape."""
        is_valid = np.ones(np.broadcast_shapes(self.shape, shape), bool)
        for _, data, (low, high, _) in self._columns:
            is_valid &= (data >= np.float64(low)) & (data <= np.float64(high))
        return is_valid

    def finish(self) -> tuple[int, list[Column]]:
        """Return the number of rows, and the columns as numbers or flat arrays of that length."""
        return math.prod(self.shape), [flattened(column, self.shape) for column in self._columns]


def flattened(column: Column, shape: tuple[int, ...]) -> Column:
    """Return a column as the compiled module reads it, with a row for each item of a shape."""
    data = column.data
    if isinstance(data, float):
        return column
    if data.shape != shape:
        data = np.broadcast_to(data, shape)
    data = data.reshape(-1)
    if data.dtype not in _READ_IN_PLACE:
        with np.errstate(over="ignore"):
            data = data.astype(np.float64)
    return Column(column.name, data, column.limits)
