"""The functions that draw on an array."""

from __future__ import annotations

from types import EllipsisType
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _jobs, _native
from ._colors import ColorLike
from ._columns import Array, as_flag
from ._jobs import Job
from ._scale import ColormapLike, Limit, Norm
from ._shapes import Extent, Falloff, Invalid, RadiusUnits
from ._targets import Target, add_floats, paint_deep, put_labels, size_of


def draw(
    image: Target,
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    *,
    fill: ColorLike | EllipsisType = ...,
    stroke: ColorLike = None,
    stroke_width: ArrayLike = 1,
    alpha: ArrayLike = 1,
    smooth: bool = True,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    values: ArrayLike | None = None,
    cmap: ColormapLike = "viridis",
    norm: Norm | None = None,
    vmin: Limit = None,
    vmax: Limit = None,
    rim: ColorLike = None,
    falloff: Falloff = "linear",
    dash: ArrayLike | None = None,
    dash_offset: float = 0,
    finishes: _native.Finishes | None = None,
    blend: str = "over",
    rule: Literal["exact", "textbook"] = "exact",
    background: ColorLike = None,
    bgr: bool = False,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
) -> Array:
    """Draw ellipses on a picture, with later ones over earlier ones.

    Parameters
    ----------
    image : ndarray of uint8, uint16 or floats, or tuple
        A grey, RGB or RGBA picture to draw on in place. White is 255, 65535 or 1.0, and alpha is
        straight, not premultiplied.
        ``(height, width)`` makes a new, transparent RGBA picture, and ``(height, width, 3)`` a
        black RGB one.
    x, y : array_like
        The column and the row of each centre.
    rx, ry : array_like
        The radii along the ellipse's own axes. Without `ry` the ellipses are circles.
    angle : array_like
        The rotation in degrees from +x towards +y, which in pixels is clockwise.
    fill, stroke : colour, array of colours or None
        A colour is a CSS name such as ``"teal"`` or ``"#00808080"``, a grey level, or RGB or RGBA
        numbers. Integers go from 0 to 255, and floats from 0 to 1. On a grey picture, an array
        may have one level for each ellipse. The default is a white fill, unless there is a stroke.
    stroke_width : array_like
        The width of the stroke in pixels. It is centred on the curve.
    alpha : array_like
        An opacity from 0 to 1, which multiplies that of every colour. Smooth piles have true
        colours down to 0.001.
    smooth : bool
        Whether a pixel is painted by the share of it that is covered. If not, the pixels are
        those of the midpoint algorithm.
    start, end : array_like
        The rays between which a sector lies, in degrees from the ellipse's own x axis. The fill
        is then a pie, and the stroke an arc.
    values : array_like, optional
        Numbers, names or a categorical that colour the fills through `cmap`, or with ``fill=None``
        the strokes. A missing value is grey, or has the bad colour of matplotlib's map.
    cmap : str, list of colours or callable
        The name of one of the command's colour maps or of matplotlib's, or such a map itself. Under
        a palette such as ``"tableau10"``, whole numbers are categories.
    norm : {"linear", "log"}, optional
        How numbers are spread over the colour map.
    vmin, vmax : float or str, optional
        The values at the ends of the colour map, or percentiles such as ``"p99"``. The default is
        the least and the greatest.
    rim : colour or array of colours, optional
        The colour that the fill fades to on the curve. ``"transparent"`` makes a glow.
    falloff : {"linear", "gaussian"}
        How the fill fades to `rim`.
    dash : array_like, optional
        The lengths of the stroke's dashes and gaps in turn, in pixels.
    dash_offset : float
        How many pixels into that pattern the stroke starts.
    finishes : optional
        The gradients and dashes of a file, from `Table.style`.
    blend : str
        ``"over"``, ``"add"``, ``"replace"``, ``"erase"``, or a separable mode of CSS such as
        ``"multiply"``. ``"average"`` gives a pixel the mean of the colours on it, in any order.
    rule : {"exact", "textbook"}
        The rule for crisp, unrotated ellipses with whole centres and radii.
    background : colour, optional
        The colour to clear the picture to first.
    bgr : bool
        Whether the picture has blue first, as OpenCV's do. Colours still have red first.
    extent : (left, right, bottom, top), optional
        The data coordinates of the picture's outer edges, as in matplotlib's ``imshow``.
    radius_units : {"data", "pixels"}
        Whether `extent` applies to radii and angles too. ``"pixels"`` suits a scatter plot.
    invalid : {"raise", "skip"}
        What to do with an ellipse that has a missing, infinite or otherwise bad value.
    min_radius : float
        Enlarge each radius to at least this many pixels, so that sparse ellipses stay visible.

    Returns
    -------
    ndarray
        `image` itself, or the new picture.

    Raises
    ------
    ValueError, TypeError
        If an argument is bad. The message names it and its first bad index, and the picture is
        left untouched.

    Warns
    -----
    UserWarning
        If ellipses are too small to leave a mark, or too faint to be drawn crisp.

    Examples
    --------
    >>> import numpy as np
    >>> import ellipse_raster as er
    >>> er.draw(np.zeros((3, 7), np.uint8), 3, 1, 3, 1, stroke=9, smooth=False)
    array([[0, 9, 9, 9, 9, 9, 0],
           [9, 0, 0, 0, 0, 0, 9],
           [0, 9, 9, 9, 9, 9, 0]], dtype=uint8)
    >>> image = er.draw((90, 160), [1, 3], 2, 0.8, fill=["red", "blue"], extent=(0, 4, 0, 4))
    >>> image[45, 120].tolist()
    [0, 0, 255, 255]
    """
    size, array = size_of("image", image, "BHf", "uint8, uint16 or floats"), image
    if not isinstance(array, np.ndarray):
        size = size if len(size) == 3 else (*size, 4)
    elif size[2:] == (3,) and array.strides[2] < 0:
        # Reversing the channels again gives the view's own memory, which needs no copy.
        array, bgr = array[..., ::-1], not bgr
    job = _jobs.picture(
        size,
        *(x, y, rx, ry, angle),
        fill=fill,
        stroke=stroke,
        stroke_width=stroke_width,
        alpha=alpha,
        smooth=smooth,
        start=start,
        end=end,
        values=values,
        cmap=cmap,
        norm=norm,
        vmin=vmin,
        vmax=vmax,
        rim=rim,
        falloff=falloff,
        dash=dash,
        dash_offset=dash_offset,
        finishes=finishes,
        blend=blend,
        rule=rule,
        background=background,
        bgr=bgr,
        extent=extent,
        radius_units=radius_units,
        invalid=invalid,
        min_radius=min_radius,
    )
    if isinstance(image, np.ndarray) and isinstance(array, np.ndarray):
        (Job.paint if array.dtype == np.uint8 else paint_deep)(job, array)
        return image
    return job.render(size).reshape(size)


def labels(
    target: Target,
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    ids: ArrayLike | None = None,
    *,
    smooth: bool = True,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
) -> Array:
    """Make an instance mask, in which each pixel has the id of the last ellipse over it.

    Parameters
    ----------
    target : ndarray of integers or bool, or (height, width)
        The mask to draw on in place, or the size of a new one of int32 whose background is 0.
    x, y, rx, ry, angle, start, end, extent, radius_units, invalid, min_radius
        As in `draw`.
    ids : array_like, optional
        A whole number for each ellipse. The default is its index plus 1.
    smooth : bool
        Whether an ellipse takes the pixels that it covers at least half of, which gives it its
        true area. If not, it takes its midpoint outline too, and is half a pixel larger all round.

    Returns
    -------
    ndarray
        `target` itself, or the new mask.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> mask = er.labels((100, 100), x=[30, 70], y=50, rx=20, ry=10, angle=[30, 75], ids=[7, 9])
    >>> mask[50, [5, 30, 70]].tolist()
    [0, 7, 9]
    """

    def job_for(ids: ArrayLike | None) -> _jobs.Job:
        return _jobs.measure(
            size_of("target", target, "biu", "integers"),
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

    return put_labels(job_for, ids, target)


def density(
    target: Target,
    x: ArrayLike,
    y: ArrayLike,
    rx: ArrayLike,
    ry: ArrayLike | None = None,
    angle: ArrayLike = 0,
    weights: ArrayLike | None = None,
    *,
    smooth: bool = True,
    start: ArrayLike = 0,
    end: ArrayLike = 360,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
    min_radius: float = 0,
) -> Array:
    """Add up, in each pixel, how much of it each ellipse covers.

    Parameters
    ----------
    target : ndarray of floats, or (height, width)
        The sums to add to in place, or the size of a new array of float32.
    x, y, rx, ry, angle, start, end, extent, radius_units, invalid, min_radius
        As in `draw`.
    weights : array_like, optional
        What each ellipse adds to a pixel that it covers whole. The default is 1.
    smooth : bool
        Whether a pixel gets the share of it that is covered, so that the total is the area. If
        not, each pixel of the midpoint algorithm gets the whole weight.

    Returns
    -------
    ndarray
        `target` itself, or the new array.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> sums = er.density((40, 40), x=[18, 22], y=20, rx=10, weights=[1, 0.5])
    >>> float(sums[20, 20]), round(float(sums.sum()))
    (1.5, 471)
    """
    job = _jobs.measure(
        size_of("target", target, "f", "floats"),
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
    return add_floats(job, target)


def gaussians(
    target: Target,
    x: ArrayLike,
    y: ArrayLike,
    sx: ArrayLike,
    sy: ArrayLike | None = None,
    angle: ArrayLike = 0,
    weights: ArrayLike | None = None,
    reduce: Literal["sum", "max"] = "sum",
    *,
    extent: Extent | None = None,
    radius_units: RadiusUnits = "data",
    invalid: Invalid = "raise",
) -> Array:
    """Make a heat map of Gaussians.

    Each is ``weight * exp(-(u**2 / sx**2 + v**2 / sy**2) / 2)`` at the centres of the pixels, with
    ``u`` and ``v`` along its own axes, to within 0.0001 of its weight. It ends at five sigma.

    Parameters
    ----------
    target : ndarray of floats, or (height, width)
        The heat map to draw on in place, or the size of a new one of float32.
    x, y, angle, extent, radius_units, invalid
        As in `draw`.
    sx, sy : array_like
        The standard deviations along the Gaussian's own axes. The default for `sy` is `sx`.
    weights : array_like, optional
        The value at each centre. The default is 1.
    reduce : {"sum", "max"}
        Whether a pixel gets the sum or the greatest of its own value and those of the Gaussians.

    Returns
    -------
    ndarray
        `target` itself, or the new heat map.

    Examples
    --------
    >>> import ellipse_raster as er
    >>> er.gaussians((1, 5), x=[0, 4], y=0, sx=1, reduce="max").round(3)
    array([[1.   , 0.607, 0.135, 0.607, 1.   ]], dtype=float32)
    """
    job = _jobs.measure(
        size_of("target", target, "f", "floats"),
        _jobs.gaussian_method(reduce),
        *(x, y, sx, sy, angle),
        value=weights,
        extent=extent,
        radius_units=radius_units,
        invalid=invalid,
    )
    return add_floats(job, target)
