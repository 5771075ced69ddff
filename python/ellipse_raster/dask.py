"""Lazy, chunked pictures that may be larger than the memory of any one machine.

Each function takes the arguments of its namesake in `ellipse_raster`, with a size in place of the
target, and returns a dask array. The ellipses are checked and shared out at once, so that the task
for a chunk carries only those that reach it. The chunks join to exactly the picture that one call
would have drawn.
"""

from __future__ import annotations

import functools
import itertools
import uuid
from collections.abc import Iterator
from typing import Any, Literal, TypeAlias

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from numpy.typing import ArrayLike

from . import _jobs, _native
from ._columns import Array, Column, as_flag, as_size
from ._jobs import Job
from ._shapes import KEYWORDS, Extent, Invalid, RadiusUnits

__all__ = ["density", "draw", "gaussians", "labels"]

Chunks: TypeAlias = int | tuple[int | tuple[int, ...], int | tuple[int, ...]]

# A Gaussian ends at this many standard deviations.
_GAUSSIAN_REACH = 5.0
# Crisp shapes snap to pixels, and a box is rounded to single precision.
_MARGIN = 2.0


def draw(
    size: tuple[int, ...],
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    *,
    chunks: Chunks = 4096,
    **style: Any,
) -> da.Array:
    """Return a lazy RGBA picture, or an RGB one for the size ``(height, width, 3)``.

    It takes every keyword of `ellipse_raster.draw` but `finishes`. `chunks` is the side of a
    chunk in pixels, or its height and width, as in dask.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> picture = er.dask.draw((100_000, 100_000), 70_000, 60_000, 50, fill="red")
    >>> picture[60_000, 70_000].compute().tolist()
    [255, 0, 0, 255]
    """
    shape = as_size("size", size)
    shape = shape if len(shape) == 3 else (*shape, 4)
    for name in style.keys() - (KEYWORDS | _jobs.PICTURE_KEYWORDS) | style.keys() & {"finishes"}:
        raise TypeError(f"{name!r} is not a keyword of a chunked picture")
    lazy = _chunked("draw", _jobs.picture(shape, x, y, rx, ry, angle, **style), shape, chunks)
    return lazy[..., None] if shape[2] == 1 else lazy


def labels(
    size: tuple[int, int],
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    ids: ArrayLike | None = None,
    *,
    chunks: Chunks = 4096,
    smooth: bool = True,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
) -> da.Array:
    """Return a lazy instance mask of int32, as `ellipse_raster.labels` would draw it.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> mask = er.dask.labels((2000, 2000), [500, 1000], 1000, 30, chunks=1000)
    >>> mask.to_zarr("mask.zarr") and None
    >>> int(mask[1000, 1000])
    2
    """
    shape = as_size("size", size)
    job = _jobs.measure(
        shape,
        _jobs.Method("labels", as_flag("smooth", smooth)),
        *(x, y, rx, ry, angle),
        value=ids,
        start=start,
        end=end,
        extent=extent,
        radius_units=radius_units,
        invalid=invalid,
        min_radius=min_radius,
    )
    if ids is None:
        # A chunk cannot count the ellipses that it does not get.
        rows, columns, recipe = job.shapes
        numbers = Column("ids", np.arange(1, rows + 1, dtype=np.int32), _jobs.INT32)
        recipe = recipe._replace(value=len(columns))
        job = Job(job.shapes._replace(columns=[*columns, numbers], recipe=recipe), job.method)
    return _chunked("labels", job, shape, chunks)


def density(
    size: tuple[int, int],
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    weights: ArrayLike | None = None,
    *,
    chunks: Chunks = 4096,
    smooth: bool = True,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
) -> da.Array:
    """Return lazy sums of coverage in float32, as `ellipse_raster.density` would draw them.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> round(float(er.dask.density((200, 200), 100, 100, 10, chunks=100).sum()))
    314
    """
    shape = as_size("size", size)
    job = _jobs.measure(
        shape,
        _jobs.Method("density", as_flag("smooth", smooth)),
        *(x, y, rx, ry, angle),
        value=weights,
        start=start,
        end=end,
        extent=extent,
        radius_units=radius_units,
        invalid=invalid,
        min_radius=min_radius,
    )
    return _chunked("density", job, shape, chunks)


def gaussians(
    size: tuple[int, int],
    x: ArrayLike,
    y: ArrayLike,
    sx: ArrayLike,
    sy: ArrayLike | None = None,
    angle: ArrayLike = 0,
    weights: ArrayLike | None = None,
    reduce: Literal["sum", "max"] = "sum",
    *,
    chunks: Chunks = 4096,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
) -> da.Array:
    """Return a lazy heat map of float32, as `ellipse_raster.gaussians` would draw it.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> float(er.dask.gaussians((200, 200), 100, 100, 10, chunks=100).max())
    1.0
    """
    shape = as_size("size", size)
    job = _jobs.measure(
        shape,
        _jobs.gaussian_method(reduce),
        *(x, y, sx, sy, angle),
        value=weights,
        extent=extent,
        radius_units=radius_units,
        invalid=invalid,
    )
    return _chunked("gaussians", job, shape, chunks)


def _chunked(kind: str, job: Job, size: tuple[int, ...], chunks: Chunks) -> da.Array:
    """Return the dask array in which each task draws one chunk with its own part of a job."""
    meta = job.blank((0, 0))
    try:
        heights, widths = normalize_chunks(chunks, size[:2], dtype=meta.dtype)
    except (ValueError, TypeError, ZeroDivisionError) as error:
        raise ValueError(f"chunks is {chunks!r:.60}, which does not divide {size[:2]}") from error
    tops, lefts = (np.cumsum((0, *lengths)) for lengths in (heights, widths))
    reach = 1.0 if job.method.reduce is None else _GAUSSIAN_REACH
    sides, messages = _native.boxes(job.shapes, job.method, reach, (size[0], size[1]))
    boxes = sides.reshape(-1, 4)
    _jobs.warn(messages)

    name, graph = f"ellipse-{kind}-{uuid.uuid4().hex}", {}
    for row, in_row in enumerate(_share_out(boxes[:, 1], boxes[:, 3], tops)):
        for column, picked in enumerate(_share_out(boxes[in_row, 0], boxes[in_row, 2], lefts)):
            part = Job(job.shapes.take(in_row[picked]), job.method)
            offset = int(tops[row]), int(lefts[column])
            # A partial function keeps dask from searching the arguments for keys.
            task = functools.partial(part.render, (heights[row], widths[column]), offset)
            graph[(name, row, column, *(0,) * (meta.ndim - 2))] = (task,)
    channels = [(length,) for length in meta.shape[2:]]
    return da.Array(graph, name, (heights, widths, *channels), meta=meta)


def _share_out(lows: Array, highs: Array, edges: Array) -> Iterator[Array]:
    """For each stretch between two edges, yield the rising indices of the spans that reach it."""
    first = np.searchsorted(edges[1:], lows - _MARGIN)
    counts = np.searchsorted(edges[:-1], highs + _MARGIN, side="right") - first
    counts = np.maximum(counts, 0, out=counts)
    # List each span once for every stretch from its first on, and sort that list by stretch.
    spans = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    first -= np.cumsum(counts) - counts
    stretches = (first[spans] + np.arange(len(spans))).astype(np.min_scalar_type(len(edges)))
    spans = spans[np.argsort(stretches, kind="stable")]
    ends = np.cumsum(np.bincount(stretches, minlength=len(edges) - 1))
    del first, counts, stretches
    for start, end in itertools.pairwise((0, *ends)):
        yield spans[start:end]
