"""Drawing a job on the caller's array, whatever its type of number."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._columns import Array, as_size
from ._jobs import Job, whole_numbers
from ._series import integers
from ._turns import Turn

Target: TypeAlias = Array | tuple[int, ...]


# The shares of red, green and blue in a grey level, as the rasteriser has them.
_LUMA = np.array([54, 183, 19]) / 256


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
        with Turn(target):
            np.maximum(target, peaks, out=target)
    else:
        sums = job.render(target.shape)
        with Turn(target):
            np.add(target, sums, out=target)
    return target


def paint_deep(job: Job, image: Array) -> None:
    """Draw on a picture of uint16 or of floats. Only the pixels that get paint are written."""
    white, method = 65535 if image.dtype.kind == "u" else 1, job.method
    pixels = image if image.ndim == 3 else image[..., None]

    def store(where: Any, shares: Array) -> None:
        pixels[where] = shares if white == 1 else np.rint(shares.clip(0, 1) * white)

    if method.blend not in ("over", "add", "average"):
        # The other modes are defined from 0 to 1, and are worked out in bytes.
        with Turn(image):
            before = np.rint(np.nan_to_num(pixels / np.float32(white)).clip(0, 1) * 255)
            after = before.astype(np.uint8)
            job.paint(after)
            is_changed = (after != before).any(-1) | (method.background is not None)
            store(is_changed, after[is_changed] / 255)
        return
    layer = Job(job.shapes, method._replace(format="rgba", background=None)).render(image.shape)
    with Turn(image):
        if method.background is not None:
            store(..., Job(job.shapes.take(np.arange(0)), method).render((1, 1)).ravel() / 255)
        # A few rows at a time keep the floats in the cache.
        for top in range(0, len(layer), 64):
            rows, columns = np.nonzero(layer[top : top + 64, :, 3])
            where = rows + top, columns
            store(
                where,
                _composite(layer[where] / 255, pixels[where] / np.float64(white), method.blend),
            )


def _composite(new: Array, old: Array, blend: str) -> Array:
    """Put RGBA pixels on grey, RGB or RGBA ones. All have straight alpha from 0 to 1."""
    color, alpha = (new[:, :3] @ _LUMA)[:, None] if old.shape[1] == 1 else new[:, :3], new[:, 3:]
    kept = (1.0 if blend == "add" else 1 - alpha) * (old[:, 3:] if old.shape[1] == 4 else 1.0)
    # Opaque paint hides even NaN.
    mixed: Array = color * alpha + np.where(kept == 0, 0, old[:, :3]) * kept
    if old.shape[1] < 4:
        return mixed
    total = np.minimum(alpha + kept, 1)
    return np.hstack([mixed / total, total])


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
        job = job_for(np.where(np.isfinite(table), positions, table))
        # Beside a gap, whole numbers have become floats.
        whole = integers(ids) if table.dtype.kind == "f" else None
        table = (table if whole is None else whole.filled(0)).ravel()
    if target.dtype != bool:
        limits = np.iinfo(target.dtype)
        is_outside = np.isfinite(table) & ((table < limits.min) | (table > limits.max))
        for index in np.flatnonzero(is_outside)[:1]:
            raise ValueError(f"ids[{index}] is {table[index]}, which does not fit {target.dtype}")
    drawn = job.render(target.shape)
    is_covered = drawn > 0
    with Turn(target):
        target[is_covered] = table[drawn[is_covered] - 1]
    return target
