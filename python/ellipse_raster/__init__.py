"""Draws millions of ellipses from NumPy arrays: pictures, masks, heat maps and a live viewer.

Whole coordinates are the centres of pixels. ``x`` is the column and ``y`` the row, so ``y`` goes
down. Sizes are radii, and angles are degrees, clockwise on the screen. Every argument that
describes an ellipse is a number or an array, and they broadcast against each other.

>>> import ellipse_raster as er
>>> er.labels((3, 9), x=[1, 6], y=1, rx=[1.2, 2.4], ry=1.2)
array([[0, 1, 0, 0, 0, 2, 2, 2, 0],
       [1, 1, 1, 0, 2, 2, 2, 2, 2],
       [0, 1, 0, 0, 0, 2, 2, 2, 0]], dtype=int32)

`ellipse_raster.matplotlib` has an artist for figures, and `ellipse_raster.dask` makes pictures that
are larger than memory. Each needs the library that it is named after.
"""

import importlib
import os
from types import ModuleType

from . import _native
from ._animation import Controls, animate
from ._conventions import Ellipses, from_covariance, from_opencv, from_regionprops
from ._drawing import density, draw, gaussians, labels
from ._files import Table, read
from ._window import view, widget

__all__ = [
    "Controls",
    "Ellipses",
    "Table",
    "animate",
    "density",
    "draw",
    "from_covariance",
    "from_opencv",
    "from_regionprops",
    "gaussians",
    "labels",
    "read",
    "view",
    "widget",
]
__version__ = _native.VERSION

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_native.before_fork,
        after_in_parent=lambda: _native.after_fork(False),
        after_in_child=lambda: _native.after_fork(True),
    )


def __getattr__(name: str) -> ModuleType:
    """Import the optional modules when they are first used."""
    if name in ("dask", "matplotlib"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
