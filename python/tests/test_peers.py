"""Agreement with OpenCV and scikit-image, each used by its own conventions."""

import cv2
import numpy as np
import pandas as pd
import polars as pl
import pytest
import skimage
from numpy.testing import assert_allclose, assert_array_equal

import ellipse_raster as er

SIZE = (200, 240)
ANGLES = [0, 20, 75, 90, 130, -40]


def overlap(a, b):
    return ((a > 0) & (b > 0)).sum() / ((a > 0) | (b > 0)).sum()


@pytest.mark.parametrize("angle", ANGLES)
def test_a_crisp_fill_is_that_of_opencv(angle):
    theirs = cv2.ellipse(np.zeros(SIZE, np.uint8), (120, 90), (80, 35), angle, 0, 360, 255, -1)
    ours = er.draw(np.zeros(SIZE, np.uint8), 120, 90, 80, 35, angle, smooth=False)
    assert overlap(ours, theirs) > 0.98


@pytest.mark.parametrize("angle", ANGLES)
def test_what_opencv_fits_draws_the_same_ellipse(angle):
    mask = er.labels(np.zeros(SIZE, np.uint8), 120.3, 90.6, 80, 35, angle)
    (contour,), _ = cv2.findContours(mask, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    box = cv2.fitEllipse(contour)
    for boxes in (box, [box], [cv2.RotatedRect(*box)], np.array([[*box[0], *box[1], box[2]]])):
        assert overlap(er.labels(SIZE, *er.from_opencv(boxes)), mask) > 0.975
    assert not er.labels(SIZE, *er.from_opencv([])).any()


@pytest.mark.parametrize("angle", ANGLES)
def test_a_mask_is_that_of_scikit_image_and_survives_its_measuring(angle):
    theirs = np.zeros(SIZE, np.int32)
    theirs[skimage.draw.ellipse(90.6, 120.3, 35, 80, rotation=-np.radians(angle))] = 1
    assert overlap(er.labels(SIZE, 120.3, 90.6, 80, 35, angle), theirs) > 0.998

    properties = ["centroid", "axis_major_length", "axis_minor_length", "orientation"]
    table = skimage.measure.regionprops_table(theirs, properties=properties)
    regions = skimage.measure.regionprops(theirs)
    for measured in (regions, regions[0], table, pd.DataFrame(table), pl.DataFrame(table)):
        assert overlap(er.labels(SIZE, *er.from_regionprops(measured)), theirs) > 0.995


def test_a_covariance_gives_the_gaussian_of_its_density(rng):
    root = rng.normal(size=(5, 2, 2)) * 8
    covariance, mean = root @ root.swapaxes(1, 2), rng.uniform(60, 140, (5, 2))
    offsets = np.dstack(np.mgrid[:200, :240][::-1])[:, :, None] - mean
    squares = np.einsum("...ni,nij,...nj->...n", offsets, np.linalg.inv(covariance), offsets)
    heat = er.gaussians(SIZE, *er.from_covariance(mean, covariance))
    assert_allclose(heat, np.exp(-squares / 2).sum(axis=-1), atol=1e-3)
    mask = er.labels(SIZE, *er.from_covariance(mean, covariance, deviations=2.448))
    assert overlap(mask, (squares <= 2.448**2).any(axis=-1)) > 0.98
    assert_array_equal(er.from_covariance([1, 2], np.zeros((2, 2))), [[1], [2], [0], [0], [0]])
