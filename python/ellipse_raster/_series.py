"""One column of NumPy, pandas, polars, Arrow or astropy, as numbers or as categories.

None of those libraries is imported here: a column shows whose it is.
"""

import numbers
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ._columns import Array, as_numbers

# Up to this size, a double holds every whole number.
_EXACT = 2**53


class Categories(NamedTuple):
    """The index of each row's name. Any other number is a missing value."""

    codes: Array
    names: list[str]


Cells: TypeAlias = Array | Categories | list[int | None]


def library_of(value: object) -> str:
    """Return the name of the package that defines a value's type."""
    return type(value).__module__.partition(".")[0]


def _is_missing(item: object) -> bool:
    return item is None or type(item).__name__ in ("NAType", "NaTType") or item != item


def integers(value: Any) -> Any:
    """Return whole numbers, of which some may be missing, as a masked array. Else return None."""
    library = library_of(value)
    if library == "polars" and hasattr(value, "dtype"):
        if not value.dtype.is_integer():
            return None
        return np.ma.array(value.fill_null(0).to_numpy(), mask=value.is_null().to_numpy())
    if library == "pyarrow" and hasattr(value, "type"):
        if not str(value.type).startswith(("int", "uint")):
            return None
        return np.ma.array(np.asarray(value.fill_null(0)), mask=np.asarray(value.is_null()))
    if library in ("pandas", "polars", "pyarrow") and len(getattr(value, "shape", ())) == 2:
        parts = [integers(column) for column in columns_of(value)[1]]
        return None if not parts or any(part is None for part in parts) else np.ma.stack(parts, -1)
    if library == "pandas" and value.dtype.kind in "iu":
        whole = value.to_numpy(f"{value.dtype.kind}8", na_value=0)
        return np.ma.array(whole, mask=np.asarray(value.isna()))
    array = value if isinstance(value, np.ndarray) else np.asarray(value)
    if array.dtype.kind in "iu":
        return np.ma.asarray(array)
    if array.dtype != object and not isinstance(value, list | tuple):
        return None
    items = np.asarray(value, dtype=object)
    if not all(isinstance(item, numbers.Integral) or _is_missing(item) for item in items.flat):
        return None
    whole = [0 if _is_missing(item) else int(item) for item in items.flat]
    if not whole or not -(2**63) <= min(whole) <= max(whole) < 2 ** (63 + (min(whole) >= 0)):
        return None
    data = np.array(whole, np.int64 if max(whole) < 2**63 else np.uint64).reshape(items.shape)
    return np.ma.array(data, mask=[_is_missing(item) for item in items.flat])


def declared(value: Any) -> list[str]:
    """Return the categories that a column's type lists, which need not all have a row."""
    dtype: Any = getattr(value, "dtype", None)
    is_listed = type(dtype).__name__ in ("CategoricalDtype", "Enum")
    return [str(name) for name in dtype.categories] if is_listed else []


def categories(value: Any) -> Categories | None:
    """Return a column of names or a categorical as categories, and None for any other."""
    library = library_of(value)
    if library == "pandas" and hasattr(value, "factorize"):
        if value.dtype.kind != "O" or (value.dtype == object and not _has_text(value.to_numpy())):
            return None
        codes, names = value.factorize()
        return Categories(codes, [str(name) for name in names])
    if library == "polars" and hasattr(value, "dtype"):
        if type(value.dtype).__name__ not in ("String", "Categorical", "Enum"):
            return None
        texts = value.cast(str)
        names = texts.unique().drop_nulls()
        codes = texts.replace_strict(names, range(len(names)), default=-1, return_dtype=int)
        return Categories(codes.fill_null(-1).to_numpy(), names.to_list())
    if library == "pyarrow" and hasattr(value, "type"):
        if "string" not in str(value.type) and not str(value.type).startswith("dictionary"):
            return None
        whole = value.combine_chunks() if hasattr(value, "chunks") else value
        if not str(value.type).startswith(("string", "large_string", "dictionary")):
            return None
        coded = whole.dictionary_encode()
        codes = np.asarray(coded.indices.cast("int64").fill_null(-1))
        return Categories(codes, [_text(name) for name in coded.dictionary.to_pylist()])
    try:
        array = np.asanyarray(value)
    except ValueError:
        return None
    if array.dtype.kind not in "SUT" and not (array.dtype == object and _has_text(array)):
        return None
    # NumPy turns a whole list into text if one item is, so look at the items as they were given.
    return _coded(array if isinstance(value, np.ndarray) else np.asarray(value, dtype=object))


def _has_text(array: Array) -> bool:
    return any(isinstance(item, str | bytes) for item in array.flat)


def _text(item: object) -> str:
    if isinstance(item, bytes):
        return item.decode(errors="replace").rstrip()
    if isinstance(item, bool):
        return str(item).lower()
    return str(item) if isinstance(item, list | dict) or not _is_missing(item) else ""


def _coded(array: Array) -> Categories:
    index: dict[object, int] = {}
    items = np.ma.array(np.asarray(array), mask=np.ma.getmask(array)).ravel().tolist()
    codes = [index.setdefault(item, len(index)) for item in items]
    return Categories(np.reshape(np.array(codes, np.int64), array.shape), list(map(_text, index)))


def cells(column: Any) -> Cells:
    """Return a column as the compiled module takes it. What is no number becomes text."""
    if (named := categories(column)) is None:
        array = np.asanyarray(column)
        if array.ndim == 1 and array.dtype.kind in "iuf" + "O" * _has_numbers(array):
            floats = np.require(as_numbers("a column", column), np.float64, ["C", "A", "E"])
            whole = integers(column) if (abs(floats) >= _EXACT).any() else None
            return floats if whole is None else list(whole.tolist())
        items = array.astype(str) if array.dtype.kind in "mM" else array
        texts = [
            _text(item.tolist() if hasattr(item, "shape") else item) for item in items.tolist()
        ]
        named = _coded(np.array(["" if text == "NaT" else text for text in texts], object))
    return Categories(named.codes.astype(np.uint32), named.names)


def _has_numbers(array: Array) -> bool:
    def is_number(item: object) -> bool:
        if isinstance(item, bool | np.ndarray):
            return False
        return isinstance(item, numbers.Number) or _is_missing(item)

    return array.dtype == object and all(map(is_number, array))


def columns_of(table: Any) -> tuple[list[str], list[Any]]:
    """Return the names and the columns of a data frame, a mapping or an array of records."""
    library = library_of(table)
    if library == "polars" and hasattr(table, "get_columns"):
        return table.columns, table.get_columns()
    if library == "pyarrow" and hasattr(table, "column_names"):
        return table.column_names, table.columns
    if hasattr(table, "items"):
        pairs = list(table.items())
    else:
        pairs = [(name, table[name]) for name in table.dtype.names]
    return [str(name) for name, _ in pairs], [column for _, column in pairs]
