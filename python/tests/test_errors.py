"""Bad input names its argument and its first bad index, and changes nothing."""

import re

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import ellipse_raster as er

GOOD = {"x": [2, 4, 6], "y": 4, "rx": 2}
BAD_ROWS = [
    ({"x": [2, np.nan, 6]}, "x[1] is NaN"),
    ({"y": [4, np.inf, 4]}, "y[1] is inf"),
    ({"x": [2, None, 6]}, "x[1] is NaN"),
    ({"x": [2, 10**400, 6]}, "x[1] is inf"),
    ({"x": pd.Series([2, pd.NA, 6], dtype="Int64")}, "x[1] is NaN"),
    ({"x": pl.Series([2, None, 6])}, "x[1] is NaN"),
    ({"x": np.ma.array([2, 4, 6], mask=[0, 1, 0])}, "x[1] is NaN"),
    ({"rx": [2, -1, 2]}, "rx[1] is -1.0"),
    ({"ry": [2, 1e7, 2]}, "ry[1] gives a radius of"),
    ({"angle": [0, 1e39, 0]}, "angle[1] is 1e39"),
    ({"stroke_width": [1, -2, 1]}, "stroke_width[1] is -2.0"),
    ({"end": [360, np.nan, 360]}, "end[1] is NaN"),
    ({"alpha": [1, 255, 1]}, "alpha[1] is 255.0"),
    ({"fill": ["white", "whitish", "white"]}, "fill[1] is 'whitish'"),
    ({"fill": [(255,) * 3, (0, 256, 0), (255,) * 3]}, "fill[1] is 256.0"),
    ({"fill": [(1.0,) * 3, (0, 2.0, 0), (1.0,) * 3]}, "fill[1] is 2.0"),
]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        *BAD_ROWS,
        ({"rx": -1}, "rx is -1.0"),
        ({"y": [1, 2]}, "y has the shape (2,), which does not broadcast with x (3,)"),
        ({"x": [[1], [1, 2]]}, "x has rows of different lengths"),
        ({"x": [1, "2", 3]}, "x[1] is '2'"),
        ({"x": 1j}, "x is 1j"),
        ({"x": None}, "x must be numbers"),
        ({"x": np.arange(3).astype("M8[s]")}, "x must be numbers"),
        ({"x": np.zeros((10**4, 1)), "y": np.zeros(10**4)}, "past the limit of 50000000"),
        ({"fill": "whitish"}, "fill is 'whitish'"),
        ({"fill": (255.0, 0, 0)}, "fill has 255.0"),
        ({"fill": [1, 2]}, "fill has the shape (2,)"),
        ({"stroke": np.ones((2, 3))}, "stroke has the shape (2,)"),
        ({"values": 1, "fill": "red"}, "values has nothing to colour"),
        ({"values": 1, "cmap": "nope"}, 'cmap is "nope"'),
        ({"values": 1, "vmin": 1, "vmax": 1}, "vmin and vmax"),
        ({"dash": [1, 2]}, "dash needs a stroke"),
        ({"dash": [1, -2], "stroke": "red"}, "dash: a dash length is -2"),
        ({"rim": "red", "falloff": "steep"}, 'falloff is "steep"'),
        ({"blend": "mix"}, 'blend is "mix"'),
        ({"smooth": "no"}, "smooth must be True or False"),
        ({"blend": 3}, "blend must be a string"),
        ({"rule": "mine"}, 'rule is "mine"'),
        ({"invalid": "ignore"}, "invalid is 'ignore'"),
        ({"background": np.zeros((2, 3))}, "background must be one colour"),
        ({"extent": (0, 0, 0, 1)}, "extent is"),
        ({"extent": (0, np.inf, 0, 1)}, "extent is"),
        ({"extent": (0, 1)}, "extent is"),
        ({"finishes": [1]}, "finishes must come from"),
    ],
)
def test_a_bad_argument_is_named(keywords, message):
    image = np.full((9, 9, 3), 7, np.uint8)
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        er.draw(image, **{**GOOD, "background": "red", **keywords})
    assert (image == 7).all()


@pytest.mark.parametrize("keywords", [keywords for keywords, _ in BAD_ROWS])
def test_a_bad_row_can_be_skipped(keywords):
    image = er.draw((9, 9), **{**GOOD, **keywords}, invalid="skip")
    assert_array_equal(image, er.draw((9, 9), [2, 6], 4, 2))


def test_the_first_of_many_bad_rows_is_named_and_the_earlier_ones_are_not_drawn():
    x, rx, image = np.zeros(400_000), np.ones(400_000), np.full((9, 9), 7, np.uint8)
    x[[299_001, 350_000]], rx[299_000::7] = np.nan, -1
    with pytest.raises(ValueError, match=re.escape("rx[299000]")):
        er.draw(image, x, 0, rx)
    assert (image == 7).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: er.draw(np.zeros((3, 3), "i4"), 1, 1, 1), "image has the type int32"),
        (lambda: er.draw((3, 3), range(10**12), 1, 1), "past the limit"),
        (lambda: er.draw((3, 3), 1, 1, 1, fill=np.broadcast_to("red", 10**12)), "past the limit"),
        (lambda: er.labels((3, 3), 1, 1, 1, ids=np.broadcast_to(1.0, 10**12)), "past the limit"),
        (lambda: er.view(1, 1, 1, image=np.broadcast_to(0.0, (10**6,) * 2)), "larger than"),
        (lambda: er.draw((3, 3), 1, 1, 1, values=1, norm="cubic"), "norm is 'cubic'"),
        (lambda: er.draw((3, 3), 1, 1, 1, values=1, vmin="p200"), "p200"),
        (lambda: er.draw(np.zeros((3, 3, 2), "u1"), 1, 1, 1), "image has the shape (3, 3, 2)"),
        (lambda: er.draw(np.zeros(3, "u1"), 1, 1, 1), "image has the shape (3,)"),
        (lambda: er.draw(np.broadcast_to(np.uint8(0), (3, 3)), 1, 1, 1), "image is read-only"),
        (lambda: er.draw("a.png", 1, 1, 1), "image must be a NumPy array"),
        (lambda: er.draw((3.5, 3), 1, 1, 1), "image must be (height, width)"),
        (lambda: er.draw((-3, 3), 1, 1, 1), "image is (-3, 3)"),
        (lambda: er.labels((3, 10**9), 1, 1, 1), "target is (3, 1000000000)"),
        (lambda: er.labels((3, 3, 3), 1, 1, 1), "target has the shape"),
        (lambda: er.labels(np.zeros((3, 3)), 1, 1, 1), "target has the type float64"),
        (lambda: er.labels((3, 3), 1, 1, 1, ids=[1, 2.5]), "ids[1] is 2.5"),
        (lambda: er.labels((3, 3), 1, 1, 1, ids=[1, 2**31]), "ids[1] is 2147483648"),
        (lambda: er.labels(np.zeros((3, 3), "u1"), range(256), 1, 1), "ids[255] is 256"),
        (lambda: er.density((3, 3), 1, 1, 1, weights=[1, np.nan]), "weights[1] is NaN"),
        (lambda: er.gaussians((3, 3), 1, 1, 1, [1, -1]), "sy[1] is -1"),
        (lambda: er.gaussians((3, 3), 1, 1, 1, reduce="min"), "reduce is 'min'"),
        (lambda: er.from_opencv([((1, 2), (3, 4), 5), (1, 2)]), "boxes[1]"),
        (lambda: er.from_regionprops({"centroid-0": [1]}), "no column 'centroid-1'"),
        (lambda: er.from_regionprops([3]), "regions[0]"),
        (lambda: er.from_covariance([0, 0], [np.eye(2), [[1, 2], [2, 1]]]), "covariance[1]"),
        (lambda: er.from_covariance(np.zeros((3, 2)), [np.eye(2)] * 2), "same number"),
    ],
)
def test_other_bad_calls(call, message):
    with pytest.raises((ValueError, TypeError), match=re.escape(message)):
        call()


def test_no_mix_of_extreme_numbers_panics(rng):
    extremes = [0, -0.0, 5e-324, 1e-40, 0.5, 3, 360, 4e6, 2**22, 1e20, 3e38, 1e308, np.inf, np.nan]
    drawn = 0
    for _ in range(300):
        numbers = rng.choice(extremes, (13, 20)) * rng.choice([1, 1, 1, -1], (13, 20))
        extent = numbers[12, :4] if rng.random() < 0.5 else None
        shared = {"extent": extent, "invalid": "skip"}
        sector = {"start": numbers[5], "end": numbers[6], "smooth": rng.random() < 0.5, **shared}
        paint = {"stroke": "red", "stroke_width": numbers[7], "values": numbers[8]}
        try:
            er.draw((8, 8), *numbers[:5], **sector, **paint, dash=[2, 1], rim="blue")
        except ValueError as error:
            assert str(error).startswith("extent is")
            continue
        er.density((8, 8), *numbers[:5], numbers[9], **sector)
        er.gaussians((8, 8), *numbers[:5], numbers[9], **shared)
        drawn += 1
    assert drawn > 150
