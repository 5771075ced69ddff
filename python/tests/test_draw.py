"""Pictures: their layouts, colours, paints and coordinates."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import ellipse_raster as er

SIZE = (90, 120)


@pytest.fixture
def colors(rng):
    return rng.integers(0, 256, (300, 4), np.uint8)


def coverage(size, inside, samples=16):
    """Return the share of each pixel whose sample points satisfy `inside(x, y)`."""
    y, x = (np.mgrid[: size[0] * samples, : size[1] * samples] + 0.5) / samples - 0.5
    return inside(x, y).reshape(size[0], samples, size[1], samples).mean(axis=(1, 3))


def own_axes(x, y, centre, degrees):
    turned = ((x - centre[0]) + 1j * (y - centre[1])) * np.exp(-1j * np.radians(degrees))
    return turned.real, turned.imag


@pytest.mark.parametrize("blend", ["over", "add", "multiply"])
def test_every_layout_gets_the_same_picture(rng, cells, colors, blend):
    under = rng.integers(0, 256, (*SIZE, 3), np.uint8)
    style = {"fill": colors, "stroke": "orange", "rim": colors[::-1], "blend": blend}
    rgb = er.draw(under.copy(), *cells, **style)
    assert (rgb != under).mean() > 0.5
    rgba = er.draw(np.dstack([under, np.full(SIZE, 255, np.uint8)]), *cells, **style)
    assert_array_equal(rgba[..., :3], rgb)
    assert_array_equal(er.draw(under[..., ::-1].copy(), *cells, **style, bgr=True)[..., ::-1], rgb)


def test_grey_takes_a_level_or_one_for_each(cells, colors):
    levels = colors[:, 0]
    rgb = er.draw((*SIZE, 3), *cells, fill=np.repeat(levels[:, None], 3, axis=1))
    assert_array_equal(er.draw(np.zeros(SIZE, np.uint8), *cells, fill=levels), rgb[..., 0])
    three = er.draw(np.zeros((1, 3), np.uint8), [0, 1, 2], 0, 0, fill=[1, 2, 3], smooth=False)
    assert three.tolist() == [[1, 2, 3]]
    assert er.draw((1, 1, 1), 0, 0, 5, fill=0.2).tolist() == [[[51]]]


@pytest.mark.parametrize(
    "view",
    [
        lambda base: base[5:95, 7:127],
        lambda base: base[:180:2, :240:2],
        lambda base: base[89::-1, 119::-1],
        lambda base: base[:90, :120, :3],
        lambda base: base[:90, :120, 2::-1],
        lambda base: base[:90, :120, 1],
        lambda base: base[:120, :90].swapaxes(0, 1),
        lambda base: base.reshape(-1)[: 90 * 120 * 3].reshape(90, 120, 3)[..., ::-1],
    ],
)
def test_a_view_is_drawn_on_in_place_and_nothing_beside_it(rng, cells, colors, view):
    base = rng.integers(0, 256, (200, 250, 4), np.uint8)
    expected, target = base.copy(), view(base)
    view(expected)[...] = er.draw(target.copy(), *cells, fill=colors)
    assert er.draw(target, *cells, fill=colors) is target
    assert_array_equal(base, expected)


def test_alpha_is_straight_and_untouched_pixels_keep_their_bytes():
    image = np.full((9, 30, 4), (201, 7, 99, 3), np.uint8)
    image[:, :10] = (0, 0, 255, 128)
    er.draw(image, 4, 4, 3, fill=(255, 0, 0, 128))
    assert_allclose(image[4, 4], (170, 0, 85, 192), atol=1)
    assert (image[:, 10:] == (201, 7, 99, 3)).all()
    assert er.draw((1, 1), 0, 0, 5, fill="red", alpha=0.2).tolist() == [[[255, 0, 0, 51]]]


@pytest.mark.parametrize(
    "color",
    [
        "#ff8000",
        "rgb(255, 128, 0)",
        (255, 128, 0),
        [1.0, 0.502, 0],
        np.array([255, 128, 0, 255], np.uint16),
        ["#ff8000"] * 2,
        pd.Series(["#ff8000"] * 2, dtype="category"),
        pl.Series(["#ff8000"] * 2),
        [(255, 128, 0)] * 2,
        pl.Series([[255, 128, 0]] * 2),
        pd.DataFrame({"r": [255] * 2, "g": 128, "b": 0}),
        np.array([[255, 128, 0]] * 2, np.uint8),
        np.array([[255, 128, 0, 255]] * 2, np.uint8),
        np.array([[1, 0.502, 0, 1]] * 2, np.float32),
    ],
)
def test_every_way_to_give_a_colour(color):
    image = er.draw((1, 2), [0, 1], 0, 0, fill=color, smooth=False)
    assert image.tolist() == [[[255, 128, 0, 255]] * 2]


def test_a_stroke_alone_is_an_outline_and_the_background_clears():
    image = er.draw(
        np.ones((9, 9, 3), np.uint8), 4, 4, 3, stroke="red", background="blue", bgr=True
    )
    assert image[4, 4].tolist() == [255, 0, 0]
    assert image[4, 1, 2] > 240


def test_values_go_through_a_colour_map():
    import matplotlib

    def row(values, **keywords):
        x = np.arange(len(values))
        return er.draw((1, len(x), 3), x, 0, 0, values=values, smooth=False, **keywords)[0]

    ramp = np.linspace(0, 1, 50)
    for name in ("viridis", "viridis_r", "coolwarm"):
        expected = matplotlib.colormaps[name](ramp)[:, :3] * 255
        assert_allclose(row(10 + 5 * ramp, cmap=name), expected, atol=3)
        assert_allclose(row(ramp, cmap=matplotlib.colormaps[name]), expected, atol=0.5)
    steps = {"cmap": ["#010000", "#020000", "#030000"]}
    assert row([-9, 0, 1.5, 3, 9], vmin=0, vmax=3, **steps)[:, 0].tolist() == [1, 1, 2, 3, 3]
    assert row([0, 3], vmin=3, vmax=0, **steps)[:, 0].tolist() == [3, 1]
    assert row([1, 2], vmin=5, **steps)[:, 0].tolist() == [1, 1]
    assert row([1, 2], vmax=0, **steps)[:, 0].tolist() == [3, 3]
    assert row([1, np.nan, 2], invalid="skip", **steps)[:, 0].tolist() == [1, 0, 3]
    outlined = er.draw((9, 9), 4, 4, 3, values=1, fill=None, smooth=False, **steps)
    assert (outlined[4, 4, 3], outlined[4, 1, 3]) == (0, 255)


def test_any_kind_of_column_gives_the_same_picture(rng):
    numbers = rng.integers(0, 100, 40)
    record = np.zeros(40, [("flag", "u1"), ("x", "f8")])
    record["x"] = numbers
    columns = [
        numbers.astype(kind)
        for kind in ["u1", "i1", "u2", "i4", "u8", "f2", "f4", "g", ">f8", ">i4", "O"]
    ]
    columns += [numbers.tolist(), record["x"], numbers[::-1].copy()[::-1], np.ma.array(numbers)]
    columns += [pd.Series(numbers, index=numbers), pd.Series(numbers, dtype="Int64")]
    expected = er.draw(SIZE, numbers.astype(float), np.arange(40), 3)
    for column in [*columns, pl.Series(numbers)]:
        assert_array_equal(er.draw(SIZE, column, range(40), np.float32(3)), expected)


def test_arguments_broadcast(rng):
    x, y, fill = np.arange(5, 120, 10), np.arange(5, 90, 10)[:, None], rng.random((9, 12, 3))
    flat = [array.ravel() for array in np.broadcast_arrays(x, y)]
    expected = er.draw(SIZE, *flat, 4, fill=fill.reshape(-1, 3))
    assert_array_equal(er.draw(SIZE, x, y, [4], fill=fill), expected)
    assert not er.draw(SIZE, [], [], 4, fill=[]).any()
    assert er.draw((0, 5), 1, 1, 1).shape == (0, 5, 4)


# Smooth faint paint is rounded once for each call.
@pytest.mark.filterwarnings("ignore:.*(too small|this faint)")
@pytest.mark.parametrize(("smooth", "slack"), [(False, 0), (True, 3)])
def test_a_large_call_equals_its_parts(rng, smooth, slack):
    x, y, radius = rng.uniform([0, 0, 0.1], [120, 90, 2], (300_001, 3)).T
    fill, alpha = rng.random((len(x), 3)), rng.random(len(x))
    parts = np.zeros((*SIZE, 3), np.uint8)
    for at in np.array_split(np.arange(len(x)), 40):
        er.draw(
            parts,
            x[at],
            y[at],
            radius[at],
            fill=fill[at],
            alpha=alpha[at],
            rim=fill[at] / 2,
            smooth=smooth,
        )
    whole = er.draw((*SIZE, 3), x, y, radius, fill=fill, alpha=alpha, rim=fill / 2, smooth=smooth)
    assert np.abs(whole.astype(int) - parts).max() <= slack
    last = er.labels(SIZE, x[-99_999:], y[-99_999:], radius[-99_999:])
    assert_array_equal(er.labels(SIZE, x, y, radius), last + len(x) - 99_999)


def test_a_picture_may_be_wider_than_a_canvas():
    wide = er.draw((9, 40_000), [20, 16_384, 32_768, 39_980], 4, 8, 3, 10)
    for centre in (16_384, 32_768, 39_980):
        assert_array_equal(wide[:, centre - 20 : centre + 20], wide[:, :40])
    assert wide[4, 20, 3] == 255


def test_rims_and_dashes_follow_their_formulas():
    t = np.arange(20) / 20
    for falloff, share in [("linear", 1 - t), ("gaussian", np.exp(-4.5 * t * t))]:
        glow = er.draw((1, 20, 3), 0, 0, 20, rim="black", falloff=falloff)
        assert_allclose(glow[0, :, 0], 255 * share, atol=4)
    solid, dashed = (
        er.draw(SIZE, 60, 45, 40, stroke="red", stroke_width=3, dash=dash)[..., 3].sum()
        for dash in (None, [2, 6])
    )
    assert dashed / solid == pytest.approx(0.25, abs=0.01)


def test_a_turn_from_any_start_is_a_whole_ellipse(rng):
    for start in rng.uniform(-1000, 1000, 50):
        assert_array_equal(er.draw((9, 9), 4, 4, 3, start=start, end=start + 360)[4, 2:7, 3], 255)


@pytest.mark.parametrize(
    "extent", [(0, 6, 4, 0), (0, 6, 0, 4), (6, 0, 0, 4), (6, 0, 4, 0), (0, 9, 0, 4), (7, -1, 4, 1)]
)
@pytest.mark.parametrize(("angle", "start", "end"), [(0, 0, 360), (0, 20, 250), (35, 20, 250)])
def test_extent_places_what_the_data_describe(extent, angle, start, end):
    left, right, bottom, top = extent

    def inside(column, row):
        x, y = left + (column + 0.5) / 60 * (right - left), top + (row + 0.5) / 40 * (bottom - top)
        u, v = own_axes(x, y, (3.2, 2.1), angle)
        is_in_sector = (np.degrees(np.arctan2(v, u)) - start) % 360 < end - start
        return ((u / 2) ** 2 + (v / 0.9) ** 2 <= 1) & is_in_sector

    image = er.draw((40, 60), 3.2, 2.1, 2, 0.9, angle, start=start, end=end, extent=extent)
    assert_allclose(image[..., 3] / 255, coverage((40, 60), inside), atol=0.06)


def test_extent_keeps_double_precision_and_ignores_what_is_far_off(cells):
    x, y, rx, ry, angle = cells
    expected = er.draw(SIZE, *cells, stroke="red", stroke_width=3)
    for scale, origin in [(2.0**-10, 2.0**30), (2.0**-200, 0), (2.0**150, 0)]:
        extent = np.array([-0.5, 119.5, 89.5, -0.5]) * scale + origin
        data = [x * scale + origin, y * scale + origin, rx * scale, ry * scale, angle]
        data = [
            np.append(column, extra)
            for column, extra in zip(data, [1e300, 0, 0, 0, 0], strict=True)
        ]
        assert_array_equal(
            er.draw(SIZE, *data, stroke="red", stroke_width=3, extent=extent), expected
        )


def test_radii_may_stay_in_pixels():
    placed = er.draw((20, 40), 0.5, 50, 8, 3, 30, extent=(0, 1, 0, 100), radius_units="pixels")
    assert_array_equal(placed, er.draw((20, 40), 19.5, 9.5, 8, 3, 30))


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.int64, np.int32])
@pytest.mark.parametrize("count", [0, 1, 9])
def test_unaligned_arrays_are_read_and_drawn_on(dtype, count):
    def unaligned(array):
        return np.frombuffer(bytearray(1) + array.tobytes(), array.dtype, offset=1)

    x, target = np.arange(count, dtype=dtype), np.zeros((5, 9), dtype)
    function = er.density if target.dtype.kind == "f" else er.labels
    found = function(unaligned(target).reshape(5, 9), unaligned(x), 2, 1.5)
    assert_array_equal(found, function(target, x, 2, 1.5))
