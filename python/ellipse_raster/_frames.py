"""Data frames, whose columns the compiled module asks for a part at a time."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from . import _series
from ._units import unit_of


class Frame(NamedTuple):
    """Named columns of one length."""

    names: list[str]
    columns: list[Any]
    rows: int

    @property
    def headings(self) -> list[tuple[str, str | None]]:
        """The name and the unit of each column."""
        units = (unit_of(column) for column in self.columns)
        pairs = zip(self.names, units, strict=True)
        return [(name, None if unit is None else str(unit)) for name, unit in pairs]

    def fetch(self, column: int, start: int, stop: int) -> _series.Cells:
        """Return some cells of the column at an index."""
        whole = self.columns[column]
        return _series.cells(getattr(whole, "iloc", whole)[start:stop])

    def column(self, argument: str, name: str) -> Any:
        """Return the column that an argument names."""
        if name not in self.names:
            known = ", ".join(self.names)
            raise ValueError(f"{argument} is {name!r:.60}, but the table has only {known:.300}")
        return self.columns[self.names.index(name)]


def is_table(value: Any) -> bool:
    """Return whether a value has named columns."""
    has_records = getattr(getattr(value, "dtype", None), "names", None) is not None
    is_lazy = type(value).__name__ == "LazyFrame"
    return not is_lazy and (isinstance(value, Mapping) or has_records or hasattr(value, "columns"))


def as_frame(name: str, table: Any) -> Frame:
    """Return a table of pandas, polars, Arrow or astropy, or a dict of columns."""
    if not is_table(table):
        raise TypeError(f"{name} must be a data frame or a dict, not {type(table).__name__}")
    names, columns = _series.columns_of(table)
    for own, column in zip(names, columns, strict=True):
        if isinstance(column, str) or not hasattr(column, "__len__"):
            raise TypeError(f"{name}[{own!r}] must be a column, not {type(column).__name__}")
        if len(column) != len(columns[0]):
            lengths = f"{len(column)} rows, but {names[0]!r} has {len(columns[0])}"
            raise ValueError(f"{name}[{own!r}] has {lengths}")
    columns = [np.asarray(each) if isinstance(each, range) else each for each in columns]
    return Frame(list(names), columns, len(columns[0]) if columns else 0)


def as_filters(where: str | Sequence[str] | None) -> list[str]:
    """Return the conditions of the argument `where`."""
    filters = [] if where is None else where if isinstance(where, list | tuple) else [where]
    if not all(isinstance(text, str) for text in filters):
        raise TypeError(f"where is {where!r:.60}, but must be conditions such as 'kind=Tumour'")
    return [str(text) for text in filters]
