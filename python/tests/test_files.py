"""Reading files, and the pixels of the command."""

import gzip
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skimage.io import imread

import ellipse_raster as er

SIZE = (90, 120)
SVG = """<svg xmlns="http://www.w3.org/2000/svg" width="120" height="90">
<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="teal"/></linearGradient>
<ellipse cx="50" cy="40" rx="40" ry="20" fill="url(#g)" transform="rotate(20 50 40)"/>
<circle cx="80" cy="50" r="25" fill="#0000ff80" stroke="gold" stroke-width="4"
  stroke-dasharray="9 4"/>
</svg>"""


@pytest.fixture
def table(tmp_path, cells):
    frame = pd.DataFrame(dict(zip(["x", "y", "rx", "ry", "angle"], cells, strict=True)))
    return frame, tmp_path / "cells.csv"


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize("blend", ["over", "add", "difference"])
def test_draw_gives_the_pixels_of_the_command(command, table, cells, rng, smooth, blend):
    colors = [[f"#{word:08x}" for word in row] for row in rng.integers(0, 2**32, (3, 300))]
    style = {"fill": colors[0], "stroke": colors[1], "stroke_width": rng.integers(1, 5, 300)}
    style |= {"start": rng.integers(0, 90, 300), "end": rng.integers(90, 500, 300)}
    frame, path = table
    frame.assign(**style, fill_rim=colors[2], stroke_dash="5 2").to_csv(path, index=False)
    flags = ["--size", "120x90", "--blend", blend, "--smooth" if smooth else "--crisp"]
    command("render", path, *flags, "-o", path.with_suffix(".png"))
    ours = er.draw(
        (*SIZE, 3), *cells, **style, rim=colors[2], dash=(5, 2), smooth=smooth, blend=blend
    )
    assert_array_equal(ours, imread(path.with_suffix(".png"))[..., :3])


def test_labels_are_those_of_the_command(command, table):
    frame, path = table
    frame.loc[5, "rx"] = np.nan
    frame.to_csv(path, index=False)
    output = path.with_suffix(".tif")
    command("render", path, "--size", "120x90", "--labels", "--smooth", "-o", output)
    with pytest.warns(UserWarning, match="skipped 1 row"):
        cells = er.read(path)
    assert_array_equal(er.labels(SIZE, *cells, ids=cells.rows), imread(output))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("art.svg", SVG.encode()),
        ("art.svgz", gzip.compress(SVG.encode())),
        ("Results.csv", b"X;Y;Major;Minor;Angle\n40,5;30,5;50;20;30\n"),
        ("stars.reg", b"# Region file format: DS9\nimage\nellipse(40,30,20,9,25) # color=red\n"),
    ],
)
def test_a_file_is_drawn_as_the_command_draws_it(command, tmp_path, name, content):
    path, output = tmp_path / name, tmp_path / "out.png"
    path.write_bytes(content)
    command("render", path, "--size", "120x90", "--background", "black", "-o", output)
    found, expected = er.read(path), imread(output)[..., :3]
    assert expected.any()
    assert_array_equal(er.draw((*SIZE, 3), *found, **found.style), expected)
    assert_array_equal(er.draw((*SIZE, 3), *found, **found.style, bgr=True), expected[..., ::-1])


def test_keywords_say_what_the_columns_mean(tmp_path):
    path = tmp_path / "odd.csv"
    path.write_text("East,North,Long,Short,Turn\n500000.125,4000000.0625,8,4,1\n")
    columns = {"x": "East", "y": "North", "rx": "Long", "ry": "Short", "angle": "Turn"}
    found = er.read(path, columns=columns, diameters=True, radians=True, anticlockwise=True)
    assert (found.x[0], found.y[0]) == (500000.125, 4000000.0625)
    assert_allclose(np.ravel(found[2:]), [4, 2, -np.degrees(1)], rtol=1e-6)
    assert pickle.loads(pickle.dumps(found)).rows.tolist() == [1]
    path.write_text("x,y\n4,6\n")
    moved = er.read(path, radius=3, radius_scale=2, origin=1, pixel_size=0.5, y_up=20)
    assert np.ravel(moved[:3]).tolist() == [7, 8, 12]


def test_errors_name_the_cause_and_advise_keywords(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"none\.csv"):
        er.read(tmp_path / "none.csv")
    path = tmp_path / "bad.csv"
    for content, message in [
        ("x,y,r\n1,2,3\n1,2,-3\n", "line 3"),
        ("x,y\n1,2\n", "radius=R"),
        ("East,North,Size\n1,2,3\n", "columns='x="),
    ]:
        path.write_text(content)
        with pytest.raises(ValueError, match=message) as caught:
            er.read(path)
        assert " --" not in str(caught.value)
