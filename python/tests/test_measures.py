"""Labels, density and Gaussians."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ellipse_raster as er

SIZE = (90, 120)


def test_labels_have_the_true_area(rng):
    rx, ry, angle = rng.uniform([6, 6, 0], [14, 14, 180], (100, 3)).T
    x, y = np.mgrid[15:300:30, 15:300:30].reshape(2, -1) + rng.uniform(-0.5, 0.5, (2, 100))
    mask = er.labels((300, 300), x, y, rx, ry, angle)
    assert mask.dtype == np.int32
    ratios = np.bincount(mask.ravel())[1:] / (np.pi * rx * ry)
    assert_allclose(ratios, 1, atol=0.04)
    assert ratios.mean() == pytest.approx(1, abs=0.004)


@pytest.mark.parametrize(
    ("dtype", "low", "high"),
    [("i4", -(2**31), 2**31), ("u2", 0, 2**16), (">i4", -9, 9), ("u8", 2**63, 2**64)],
)
def test_labels_are_the_ids_in_the_type_of_the_target(rng, cells, dtype, low, high):
    ids = rng.integers(low, high, 300, np.dtype(dtype).newbyteorder("="))
    numbers, target = er.labels(SIZE, *cells), np.full(SIZE, 5, dtype)
    assert er.labels(target, *cells, ids) is target
    assert_array_equal(target, np.where(numbers > 0, ids[numbers - 1], 5))


def test_one_id_serves_for_all_and_a_mask_may_be_boolean(cells):
    covered = er.labels(SIZE, *cells) > 0
    assert_array_equal(er.labels(SIZE, *cells, ids=3), 3 * covered)
    assert_array_equal(er.labels(np.zeros(SIZE, bool), *cells), covered)


def test_skipped_rows_keep_the_numbers_of_the_others():
    assert er.labels((1, 3), [0, np.nan, 2], 0, 0.6, invalid="skip").tolist() == [[1, 0, 3]]
    for target in ((1, 3), np.zeros((1, 3), np.uint8)):
        mask = er.labels(target, [0, 1, 2], 0, 0.6, ids=[7, None, 9], invalid="skip")
        assert mask.tolist() == [[7, 0, 9]]


@pytest.mark.parametrize("smooth", [False, True])
def test_density_is_the_weighted_sum_of_each_ellipse(rng, cells, smooth):
    weights = rng.normal(size=300)
    each = [er.density(SIZE, *cell, smooth=smooth) for cell in zip(*cells, strict=True)]
    expected = np.tensordot(weights, each, 1)
    assert_allclose(er.density(SIZE, *cells, weights, smooth=smooth), expected, atol=1e-4)
    for dtype in ("f4", "f8"):
        added = er.density(np.ones(SIZE, dtype), *cells, weights, smooth=smooth)
        assert_allclose(added, expected + 1, atol=1e-4)


@pytest.mark.parametrize("radius", [0.01, 0.3, 4])
def test_density_adds_up_to_the_area(rng, radius):
    x, y = rng.uniform(10, 80, (2, 20_000))
    total = er.density(SIZE, x, y, radius).sum(dtype=float)
    assert total == pytest.approx(20_000 * np.pi * radius**2, rel=0.005)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
def test_gaussians_follow_their_formula(rng, cells, dtype):
    x, y, sx, sy, angle, weights = (c[:40, None, None] for c in (*cells, rng.uniform(0.1, 1, 40)))
    row, column = np.mgrid[:90, :120]
    turned = (column - x + 1j * (row - y)) * np.exp(-1j * np.radians(angle))
    each = weights * np.exp(-((turned.real / sx) ** 2 + (turned.imag / sy) ** 2) / 2)
    summed = er.gaussians(np.full(SIZE, 0.1, dtype), x, y, sx, sy, angle, weights)
    assert_allclose(summed, 0.1 + each.sum(axis=0), atol=1e-4)
    peaks = er.gaussians(np.full(SIZE, 0.1, dtype), x, y, sx, sy, angle, weights, reduce="max")
    assert_allclose(peaks, np.maximum(0.1, each.max(axis=0)), atol=1e-4)


def test_the_weights_may_be_a_part_of_the_target():
    target = np.array([[1, 2, 3]], np.float32)
    er.density(target, [2, 1, 0], 0, 0, weights=target[0], smooth=False)
    assert target.tolist() == [[4, 4, 4]]
