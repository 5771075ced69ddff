"""From the ways in which other libraries describe an ellipse to this package's."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._columns import Array, as_numbers
from ._frames import as_frame, is_table
from ._units import in_unit, unit_of


class Ellipses(NamedTuple):
    """Centres, radii, and angles in degrees clockwise, in the order in which `draw` takes them."""

    x: NDArray[np.float64]
    y: NDArray[np.float64]
    rx: NDArray[np.float64]
    ry: NDArray[np.float64]
    angle: NDArray[np.float64]


def _floats(name: str, value: object) -> Array:
    return as_numbers(name, value).astype(np.float64)


def from_opencv(boxes: Any) -> Ellipses:
    """Convert the rotated boxes of ``cv2.fitEllipse``, which have diameters.

    Parameters
    ----------
    boxes : box, sequence of boxes, or array or data frame of the shape (n, 5)
        A box is ``((x, y), (width, height), degrees)``, a ``cv2.RotatedRect``, or those five
        numbers in a row.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> er.from_opencv([((40, 30), (10, 24), 60)])
    Ellipses(x=array([40.]), y=array([30.]), rx=array([5.]), ry=array([12.]), angle=array([60.]))
    """
    if is_table(boxes):
        frame = as_frame("boxes", boxes)
        columns = [_floats(f"boxes[{name!r}]", frame.column("boxes", name)) for name in frame.names]
        boxes = np.stack(columns, -1) if columns else np.empty((0, 0))
    if isinstance(boxes, np.ndarray) and boxes.dtype != object:
        if boxes.shape[-1:] != (5,):
            raise ValueError(f"boxes has the shape {boxes.shape}, but must have 5 columns")
        rows = _floats("boxes", boxes)
    elif (single := _box(boxes)) is not None:
        rows = _floats("boxes", single)
    elif hasattr(boxes, "__iter__"):
        flat = [_box(box) for box in boxes]
        if None in flat:
            raise ValueError(f"boxes[{flat.index(None)}] is not ((x, y), (width, height), angle)")
        rows = _floats("boxes", flat)
    else:
        raise TypeError(f"boxes must be a sequence of boxes, not {type(boxes).__name__}")
    x, y, width, height, angle = rows.reshape(-1, 5).T
    return Ellipses(x, y, width / 2, height / 2, angle)


def _box(box: Any) -> tuple[Any, ...] | None:
    """Return the five numbers of a box, or None if it is not one."""
    if hasattr(box, "center"):
        box = (box.center, box.size, box.angle)
    try:
        if len(box) == 5:
            numbers = tuple(box)
        else:
            (x, y), (width, height), angle = box
            numbers = (x, y, width, height, angle)
    except (TypeError, ValueError):
        return None
    return numbers if all(map(np.isscalar, numbers)) else None


def from_regionprops(regions: Any) -> Ellipses:
    """Convert what scikit-image measures of the regions of a two-dimensional mask.

    Parameters
    ----------
    regions : list of regions, dict or data frame
        The result of ``regionprops``, or that of ``regionprops_table`` with the properties
        ``centroid``, ``axis_major_length``, ``axis_minor_length`` and ``orientation``.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> from skimage.measure import regionprops
    >>> found = er.from_regionprops(regionprops(er.labels((90, 90), 40, 50, 30, 10, 20)))
    >>> [round(column[0]) for column in found]
    [40, 50, 30, 10, 20]
    """
    if hasattr(regions, "keys") or hasattr(regions, "columns"):
        if "centroid-2" in regions:
            raise ValueError("regions has three dimensions, but an ellipse has two")
        y, x, major, minor, orientation = (_column(regions, names) for names in _PROPERTIES)
    else:
        regions = [regions] if hasattr(regions, "centroid") else regions
        if not hasattr(regions, "__iter__"):
            raise TypeError(f"regions must be a list or a table, not {type(regions).__name__}")
        rows = [_region(index, region) for index, region in enumerate(regions)]
        y, x, major, minor, orientation = _floats("regions", rows).reshape(-1, 5).T
    # The orientation is in radians, anticlockwise from the direction in which rows are counted.
    return Ellipses(x, y, major / 2, minor / 2, 90 - np.degrees(orientation))


_PROPERTIES = (
    ("centroid-0",),
    ("centroid-1",),
    ("axis_major_length", "major_axis_length"),
    ("axis_minor_length", "minor_axis_length"),
    ("orientation",),
)


def _column(table: Any, names: tuple[str, ...]) -> Array:
    for name in names:
        if name in table:
            return _floats(f"regions[{name!r}]", table[name])
    raise ValueError(f"regions has no column {names[0]!r}; ask regionprops_table for it")


def _region(index: int, region: Any) -> tuple[float, ...]:
    if not hasattr(region, "centroid"):
        raise TypeError(f"regions[{index}] is not a region of regionprops")
    if len(region.centroid) != 2:
        raise ValueError(f"regions[{index}] has three dimensions, but an ellipse has two")
    lengths = region.axis_major_length, region.axis_minor_length
    return (*region.centroid, *lengths, region.orientation)


def from_covariance(mean: ArrayLike, covariance: ArrayLike, deviations: ArrayLike = 1) -> Ellipses:
    """Return the confidence ellipses of two-dimensional normal distributions.

    Parameters
    ----------
    mean : array_like of the shape (..., 2)
        The x and the y of each centre.
    covariance : array_like of the shape (..., 2, 2)
        Symmetric matrices without a negative eigenvalue. One with NaN gives radii of NaN.
    deviations : array_like
        The radii in standard deviations. With 1 they are the sigmas that `gaussians` takes, and
        with 2.448 an ellipse encloses 95% of its distribution.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> er.from_covariance([7, 8], [[5, 4], [4, 5]], deviations=2)
    Ellipses(x=array([7.]), y=array([8.]), rx=array([6.]), ry=array([2.]), angle=array([45.]))
    """
    if (unit := unit_of(mean)) is not None:
        mean, covariance = in_unit("mean", mean, unit), in_unit("covariance", covariance, unit**2)
    means, matrices = _floats("mean", mean), _floats("covariance", covariance)
    scale = _floats("deviations", deviations)
    if means.shape[-1:] != (2,):
        raise ValueError(f"mean has the shape {means.shape}, but must end in 2")
    if matrices.shape[-2:] != (2, 2):
        raise ValueError(f"covariance has the shape {matrices.shape}, but must end in 2, 2")
    for index in np.flatnonzero(scale < 0)[:1]:
        raise ValueError(f"deviations[{index}] is {scale.flat[index]}, but must not be negative")
    xx, xy, yx, yy = (matrices[..., row, column] for row in (0, 1) for column in (0, 1))
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        middle, spread = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
        # Rounding may leave a matrix slightly asymmetric, or a flat one's eigenvalue below zero.
        slack = 1e-5 * middle
        for index in np.flatnonzero((abs(xy - yx) > slack) | (middle - spread < -slack))[:1]:
            raise ValueError(
                f"covariance[{index}] is {matrices.reshape(-1, 2, 2)[index].tolist()}, "
                "but must be symmetric, with no negative eigenvalue"
            )
        # Taking the lesser eigenvalue from the determinant keeps the digits of a thin ellipse.
        major = middle + spread
        minor = np.where(major == 0, 0, np.maximum(xx * yy - xy * xy, 0) / major)
        angle = np.degrees(np.arctan2(2 * xy, xx - yy)) / 2
    try:
        x, y, major, minor, angle, scale = np.broadcast_arrays(
            *np.atleast_1d(means[..., 0], means[..., 1], major, minor, angle, scale)
        )
    except ValueError:
        raise ValueError(
            f"mean {means.shape}, covariance {matrices.shape} and deviations {scale.shape} "
            "are not for the same number of ellipses"
        ) from None
    return Ellipses(x.copy(), y.copy(), scale * major**0.5, scale * minor**0.5, angle.copy())
