"""Drawing a job on the caller's array, whatever its type of number."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._columns import Array, as_size
from ._jobs import Job, whole_numbers

Target: TypeAlias = Array | tuple[int, ...]


def size_of(name: str, target: Any, kinds: str, expected: str) -> tuple[int, ...]:
    """Return the shape of an array that can be drawn on, or of the one that is asked for.

    `kinds` has NumPy's letter for each kind of number that the array may hold.
    """
    if not isinstance(target, np.ndarray):
        if isinstance(target, tuple | list):
            return as_size(name, target)
        raise TypeError(
            f"{name} must be a NumPy array or (height, width), not {type(target).__name__}"
        )
    if target.dtype.kind not in kinds and target.dtype.char not in kinds:
        raise TypeError(f"{name} has the type {target.dtype}, but must have {expected}")
    if not target.flags.writeable:
        raise ValueError(f"{name} is read-only; draw on a copy of it")
    if max(target.shape, default=0) > _native.MAX_SIDE:
        as_size(name, target.shape[:2] if target.ndim > 1 else (*target.shape, 0))
    return tuple(target.shape)


def add_floats(job: Job, target: Target) -> Array:
    """Draw density or Gaussians on a new array, or on one of any floating type."""
    if not isinstance(target, np.ndarray):
        return job.render(target)
    if target.dtype == np.float32:
        job.paint(target)
    elif job.method.reduce == "max":
        peaks = np.full(target.shape, -np.inf, np.float32)
        job.paint(peaks)
        np.maximum(target, peaks, out=target)
    else:
        np.add(target, job.render(target.shape), out=target)
    return target


def put_labels(
    job_for: Callable[[ArrayLike | None], Job], ids: ArrayLike | None, target: Target
) -> Array:
    """Draw labels on a new array, or on one of any integer type. `job_for` takes the ids."""
    if not isinstance(target, np.ndarray):
        return job_for(ids).render(target)
    if target.dtype == np.int32:
        job_for(ids).paint(target)
        return target
    # Draw the positions of the ids, and look them up afterwards, so that none loses a digit.
    if ids is None:
        job = job_for(None)
        table = np.arange(1, job.shapes.rows + 1)
    else:
        table = whole_numbers(ids)
        positions = np.arange(1, table.size + 1).reshape(table.shape)
        job, table = job_for(np.where(np.isfinite(table), positions, table)), table.ravel()
    if target.dtype != bool:
        limits = np.iinfo(target.dtype)
        is_outside = np.isfinite(table) & ((table < limits.min) | (table > limits.max))
        for index in np.flatnonzero(is_outside)[:1]:
            raise ValueError(f"ids[{index}] is {table[index]}, which does not fit {target.dtype}")
    drawn = job.render(target.shape)
    is_covered = drawn > 0
    target[is_covered] = table[drawn[is_covered] - 1]
    return target
