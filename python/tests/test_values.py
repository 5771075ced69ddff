"""Colour by value is the command's, from any library's columns."""

from functools import partial

import astropy.units as u
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from astropy.table import MaskedColumn
from matplotlib import colormaps
from numpy.testing import assert_allclose, assert_array_equal
from skimage.io import imread

import ellipse_raster as er

NAMES = ["t10", "t9", None, "B", "t9"]


def row(values, **keywords):
    x = np.arange(len(values))
    return er.draw((1, len(x), 3), x, 0, 0, values=values, smooth=False, **keywords)[0]


@pytest.mark.parametrize(
    ("values", "keywords", "flags"),
    [
        ([3, 3, 3], {}, []),
        ([1, np.nan, 2.5, 4], {"cmap": "magma"}, ["--colormap", "magma"]),
        ([0, 1, 30, 1000], {"norm": "log"}, ["--color-scale", "log"]),
        (list(range(50)), {"vmin": "p10", "vmax": 30}, ["--color-range", "p10..30"]),
        (NAMES, {}, []),
        (NAMES, {"cmap": "tableau10"}, ["--colormap", "tableau10"]),
        ([7, 100, -2, 7], {"cmap": "paired"}, ["--colormap", "paired"]),
    ],
)
def test_values_get_the_colours_of_the_command(command, tmp_path, values, keywords, flags):
    path, output = tmp_path / "a.csv", tmp_path / "a.png"
    frame = pd.DataFrame({"x": range(len(values)), "y": 0, "r": 0, "v": values})
    frame.to_csv(path, index=False)
    command("render", path, "--size", f"{len(values)}x1", "--color-by", "v", *flags, "-o", output)
    assert_array_equal(row(values, **keywords), imread(output)[0, :, :3])


@pytest.mark.parametrize(
    "column",
    [
        pd.Series(NAMES),
        pd.Series(NAMES, dtype=object),
        pd.Categorical(NAMES),
        pl.Series(NAMES),
        pl.Series(NAMES, dtype=pl.Categorical),
        pl.Series(NAMES, dtype=pl.Enum(["t9", "t10", "B"])),
        pa.array(NAMES),
        pa.array(NAMES, pa.string_view()),
        pa.chunked_array([NAMES[:2], NAMES[2:]]).dictionary_encode(),
        np.array(NAMES, object),
        MaskedColumn([b"t10", b"t9", b"?", b"B", b"t9"], mask=[0, 0, 1, 0, 0]),
    ],
    ids=lambda column: type(column).__name__,
)
def test_any_column_of_names_gives_the_same_categories(column):
    assert_array_equal(row(column, cmap="tableau10"), row(NAMES, cmap="tableau10"))


def test_a_categorical_keeps_its_colours_when_rows_are_dropped():
    kinds = pd.Series(["a", "b", "c"], dtype="category")
    assert_array_equal(row(kinds[1:], cmap="tab10"), row(kinds, cmap="tab10")[1:])


def test_a_missing_value_is_grey_or_bad_and_a_skipped_row_sets_no_limit():
    bad = colormaps["viridis"].with_extremes(bad="red")
    assert row([1, np.nan, 2])[1].tolist() == [128] * 3
    assert row([1, None, 2], cmap=bad)[1].tolist() == [255, 0, 0]
    skipped = er.draw(
        (1, 2, 3), [0, 1, np.nan], 0, 0, values=[1, 2, 99], smooth=False, invalid="skip"
    )
    assert_array_equal(skipped[0], row([1, 2]))


def test_units_are_converted_or_refused():
    plain = er.labels((48, 64), 32, 24, 20, 4, 30, start=10, end=200)
    angles = {"start": 600 * u.arcmin, "end": 200 * u.deg}
    assert_array_equal(
        er.labels((48, 64), 32 * u.pix, 24, 20, 4, [np.pi / 6 * u.rad], **angles), plain
    )
    extent = (-0.5, 63.5, 47.5, -0.5)
    lengths = 32 * u.um, 0.024 * u.mm, 20_000 * u.nm, 4 * u.um
    assert_array_equal(er.labels((48, 64), *lengths, 30, **angles, extent=extent), plain)
    for arguments in [(1, 1, 2 * u.arcsec), (1 * u.um, 1, 2), (1, 1, 2, 2, 3 * u.m)]:
        with pytest.raises(ValueError, match=" is in "):
            er.draw((9, 9), *arguments)
    assert_allclose(er.from_covariance([1, 2] * u.mm, np.eye(2) * 4e6 * u.um**2).rx, 2)


@pytest.mark.parametrize("make", [partial(pd.DataFrame, dtype="Int64"), pl.DataFrame, pa.table])
def test_whole_numbers_beside_a_gap_stay_whole(make):
    colors = make({"r": [1, None], "g": [128, 1], "b": [0, 1]})
    image = er.draw((1, 2, 3), [0, 1], 0, 0, fill=colors, smooth=False, invalid="skip")
    assert image.tolist() == [[[1, 128, 0], [0, 0, 0]]]
    ids = make({"id": [2**60 + 1, None]})["id"]
    mask = er.labels(
        np.zeros((1, 2), np.int64), [0, 1], 0, 0, ids=ids, smooth=False, invalid="skip"
    )
    assert mask.tolist() == [[2**60 + 1, 0]]


def test_a_data_frame_of_five_boxes_is_not_one_box():
    boxes = np.arange(25.0).reshape(5, 5)
    for frame in (pd.DataFrame(boxes), pl.DataFrame(boxes, orient="row")):
        assert_array_equal(er.from_opencv(frame), er.from_opencv(boxes))
