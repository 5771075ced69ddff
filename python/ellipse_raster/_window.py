"""Exploring ellipses that stand still, in a window or in a notebook."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._files import Path
from ._viewing import prepare, show, still

if TYPE_CHECKING:
    from ._notebook import Widget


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
    table: Any = None,
    where: str | Sequence[str] | None = None,
    **style: Any,
) -> NDArray[np.int64]:
    """Show ellipses in a window with pan, zoom, hover and selection, until it is closed.

    The ellipses may be in any units, and are fitted to the window with y going down. One
    `stroke_width` for all is in pixels, and an array of them in those units. ``?`` lists the keys.

    Parameters
    ----------
    x, y, rx, ry, angle
        As in `draw`. With a `table`, these and `values` may be the names of its columns.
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
    table : data frame or dict, optional
        Further columns with a row for each ellipse, for hovering, colouring and filtering.
    where : str or list of str, optional
        Conditions on the columns, such as ``"kind=Tumour"``, which a row must all meet to show.
    **style
        Any keyword of `draw` but `bgr`. With `extent`, those data coordinates fill the picture,
        or else the window.

    Returns
    -------
    ndarray of int64
        The indices of the rows that were selected, from 0.

    Raises
    ------
    RuntimeError
        If there is no display, or this is not the main thread.

    Examples
    --------
    >>> import numpy as np
    >>> import ellipse_raster as er
    >>> x, y = np.random.default_rng(1).normal(size=(2, 100_000))
    >>> selected = er.view(x, y, 0.01, values=np.hypot(x, y), frames=2)
    """
    prepared = prepare(image, size, title, hud, frames, style)
    geometry = {"x": x, "y": y, "rx": rx, "ry": ry, "angle": angle}
    arguments = still(prepared, geometry, table, where, style)
    return show(lambda: _native.view(*arguments)).astype(np.int64)


def widget(
    x: ArrayLike | Callable[..., Any],
    y: ArrayLike | None = None,
    rx: ArrayLike | None = None,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    **keywords: Any,
) -> Widget:
    """Show the same viewer as `view` does, in a cell of JupyterLab or marimo.

    It draws in the kernel, and needs no display. Install it with
    ``pip install "ellipse-raster[notebook]"``.

    Parameters
    ----------
    x, y, rx, ry, angle, **keywords
        As in `view`. A function in place of all five is an animation, as in `animate`.

    Returns
    -------
    Widget
        Its ``selection`` holds the indices of the selected rows, and can be set and observed.
        ``update`` changes its data or style, and ``picture`` returns what it shows.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> cells = {"x": [1, 4, 8], "y": [2, 2, 5], "kind": ["T", "B", "T"]}
    >>> shown = er.widget("x", "y", 1, table=cells, values="kind", size=(200, 300))
    >>> shown.selection = [2, 0]
    >>> shown.selection.tolist(), shown.picture().shape
    ([0, 2], (200, 300, 3))
    """
    try:
        from ._notebook import Widget
    except ModuleNotFoundError as error:
        advice = 'a widget needs more packages: pip install "ellipse-raster[notebook]"'
        raise ModuleNotFoundError(advice, name=error.name) from error
    return Widget({"x": x, "y": y, "rx": rx, "ry": ry, "angle": angle, **keywords})
