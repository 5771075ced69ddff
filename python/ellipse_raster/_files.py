"""Reading the files that the command opens, and data frames in the same way."""

from __future__ import annotations

import operator
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _scale
from ._columns import as_flag, as_number, as_numbers, as_text
from ._conventions import Ellipses
from ._frames import as_filters, as_frame, is_table
from ._scale import ColormapLike, Limit, Norm

Path: TypeAlias = str | os.PathLike[str]


class Table(Ellipses):
    """The ellipses of a file. It unpacks to ``x, y, rx, ry, angle``, as `Ellipses` does.

    Attributes
    ----------
    style : dict
        The keywords that make `draw` or `view` paint the ellipses as the command does.
    rows : ndarray of int32
        The number of each ellipse's row in the file, from 1. Rows that were skipped count too.
    size : (height, width)
        The size of `image` or of an SVG page, and otherwise (720, 1280).
    notices : list of str
        What the command would say about the file, such as the columns that it used.
    """

    style: dict[str, Any]
    rows: NDArray[np.int32]
    size: tuple[int, int]
    notices: list[str]


def read(
    path: Path | Any,
    *,
    image: Path | None = None,
    columns: Mapping[str, str | int] | str | None = None,
    radius: float | None = None,
    radius_scale: float | None = None,
    diameters: bool = False,
    radians: bool = False,
    anticlockwise: bool = False,
    origin: float | tuple[float, float] | None = None,
    y_up: int | None = None,
    pixel_size: float | None = None,
    decimal: Literal["point", "comma"] | None = None,
    strict: bool = False,
    color_by: str | None = None,
    cmap: ColormapLike = "viridis",
    norm: Norm | None = None,
    vmin: Limit = None,
    vmax: Limit = None,
    where: str | Sequence[str] | None = None,
) -> Table:
    """Read a table as text, Parquet, FITS or a workbook, or DS9 regions, SVG or a data frame.

    The tables of ImageJ, scikit-image, MATLAB and other tools are recognised by their headers, and
    converted to this package's conventions. What the command warns of is a `UserWarning` here.

    Parameters
    ----------
    path : path or table
        The file, whose content decides the format. Or a table of pandas, polars, Arrow or astropy,
        or a dict of columns.
    image : path, optional
        The picture that was measured. Its calibration or its WCS takes the table's units to
        pixels. Those of a FITS picture are indices of astropy's array.
    columns : dict or str, optional
        Which columns hold what, as in ``{"x": "East", "y": "North", "r": "Size"}``. A table
        without a header takes their numbers, from 1.
    radius : float, optional
        The radius of every ellipse, for a table without sizes.
    radius_scale : float, optional
        A factor for every radius.
    diameters, radians, anticlockwise : bool
        Whether sizes are diameters, angles are radians, and angles go anticlockwise.
    origin : float or (x, y), optional
        The coordinates that the table gives to the centre of the first pixel.
    y_up : int, optional
        The height of the picture in pixels, if y goes up from its bottom row.
    pixel_size : float, optional
        The side of a pixel in the table's units.
    decimal : {"point", "comma"}, optional
        The decimal mark, if the numbers leave it open.
    strict : bool
        Whether a row without a measurement is an error. If not, it is skipped with a warning.
    color_by : str, optional
        The column whose numbers or categories colour the ellipses in `Table.style`.
    cmap, norm, vmin, vmax
        As in `draw`.
    where : str or list of str, optional
        Conditions such as ``"kind=Tumour"`` or ``"Area >= 50"``, which a row must all meet. Colours
        and `Table.rows` stay those of the whole table.

    Raises
    ------
    OSError
        If the file cannot be opened.
    ValueError
        If it is not understood. The message names the line, and any keyword that would help.

    Examples
    --------
    >>> import pathlib
    >>> import ellipse_raster as er
    >>> _ = pathlib.Path("Results.csv").write_text("X,Y,Major,Minor,Angle\\n40.5,30.5,50,20,30\\n")
    >>> cells = er.read("Results.csv")
    >>> cells.notices[0]
    'recognised as ImageJ results'
    >>> mask = er.labels((60, 80), *cells, ids=cells.rows)
    >>> picture = er.draw((60, 80), *cells, **cells.style)
    """
    if isinstance(columns, Mapping):
        columns = ",".join(f"{role}={name}" for role, name in columns.items())
    frame = as_frame("path", path) if is_table(path) else None
    values = frame.column("color_by", color_by) if frame and color_by in frame.names else None
    texts = {"columns": columns, "decimal": decimal, "color_by": color_by}
    numbers = {"radius": radius, "radius_scale": radius_scale, "pixel_size": pixel_size}
    keywords = {
        **{name: None if text is None else as_text(name, text) for name, text in texts.items()},
        **{name: None if n is None else as_number(name, n) for name, n in numbers.items()},
        "coloring": _scale.coloring(cmap, norm, vmin, vmax, values),
        "filters": as_filters(where),
        "image": None if image is None else as_path("image", image),
        "origin": None if origin is None else _origin(origin),
        "y_up": None if y_up is None else _height(y_up),
        "diameters": as_flag("diameters", diameters),
        "radians": as_flag("radians", radians),
        "anticlockwise": as_flag("anticlockwise", anticlockwise),
        "strict": as_flag("strict", strict),
    }
    name = "the table" if frame else as_path("path", path)
    contents = _native.read(frame or name, keywords)

    x, y, rx, ry, angle, width, start, end = contents["numbers"].reshape(8, -1)
    fill, stroke = contents["colors"].reshape(2, -1, 4)
    table = Table(x, y, rx, ry, angle)
    table.style = {"fill": fill, "stroke": stroke, "stroke_width": width, "start": start}
    table.style |= {"end": end, "smooth": contents["smooth"], "blend": contents["blend"]}
    if contents["finishes"] is not None:
        table.style["finishes"] = contents["finishes"]
    table.rows, table.size = contents["rows"], (contents["size"][0], contents["size"][1])
    table.notices = [text for text, _ in contents["notices"]]
    for text, is_warning in contents["notices"]:
        if is_warning:
            warnings.warn(f"{name}: {text}", stacklevel=2)
    return table


def as_path(name: str, path: Any) -> str:
    """Return an argument that must be the path of a file."""
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"{name} must be a path, not {type(path).__name__}")
    return os.fsdecode(path)


def _origin(origin: object) -> list[float]:
    array = as_numbers("origin", origin)
    if array.shape not in ((), (2,)):
        raise ValueError(f"origin is {origin!r:.60}, but must be one number or (x, y)")
    return [as_number("origin", part) for part in np.broadcast_to(array, 2)]


def _height(y_up: Any) -> int:
    if isinstance(y_up, bool) or not hasattr(y_up, "__index__") or not 0 < y_up < 2**32:
        raise ValueError(f"y_up is {y_up!r:.60}, but must be the height of the picture in pixels")
    return operator.index(y_up)
