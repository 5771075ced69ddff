"""Piles of faint and tiny ellipses."""

import warnings

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import ellipse_raster as er
from ellipse_raster.matplotlib import ellipses

ORANGE = np.array([255, 127, 14])


def on_white(alpha, count):
    return ORANGE + (255 - ORANGE) * (1 - alpha) ** count


@pytest.mark.parametrize("alpha", [0.001, 0.003, 0.005, 0.02])
@pytest.mark.parametrize("count", [100, 700, 300_000])
def test_a_faint_pile_has_its_true_colour(alpha, count):
    x = np.full(count, 2.0)
    for paint in [
        {"fill": "#ff7f0e", "alpha": alpha},
        {"fill": "#ff7f0e", "alpha": np.full(count, alpha)},
        {"fill": (*(ORANGE / 255), alpha)},
    ]:
        for channels in (3, 4):
            picture = er.draw(np.full((5, 5, channels), 255, np.uint8), x, 2, 2, **paint)
            assert_allclose(picture[2, 2, :3], on_white(alpha, count), atol=2)
    clear = er.draw((5, 5), x, 2, 2, fill="#ff7f0e", alpha=alpha)
    assert_allclose(clear[2, 2], [*ORANGE, 255 * (1 - (1 - alpha) ** count)], atol=3)


@pytest.mark.parametrize("alpha", [0.001, 0.005])
def test_faint_markers_stay_orange_in_matplotlib(alpha):
    figure = Figure(figsize=(1, 1), dpi=40)
    ax = figure.add_axes((0, 0, 1, 1), xlim=(-1, 1), ylim=(-1, 1))
    ellipses(ax, np.zeros(600), 0, 0.5, fill="#ff7f0e", alpha=alpha)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    assert_allclose(np.asarray(canvas.buffer_rgba())[20, 20, :3], on_white(alpha, 600), atol=3)


@pytest.mark.parametrize("blend", ["over", "add", "average"])
def test_chunks_of_a_pile_join_exactly(rng, blend):
    x, y, radius = rng.uniform([0, 0, 0.05], [40, 30, 2], (300_000, 3)).T
    style = {"fill": rng.random((300_000, 3)), "alpha": 0.002, "blend": blend}
    lazy = er.dask.draw((30, 40), x, y, radius, **style, chunks=13)
    assert_array_equal(lazy.compute(), er.draw((30, 40), x, y, radius, **style))


def test_average_is_the_weighted_mean_in_any_order(rng):
    fill = np.repeat([[255, 0, 0], [0, 0, 255]], [100, 300], axis=0)
    for order in (np.arange(400), rng.permutation(400)):
        picture = er.draw((3, 3), 1, 1, np.full(400, 0.2), fill=fill[order], blend="average")
        assert picture[1, 1].tolist() == [64, 0, 191, 255]


@pytest.mark.parametrize("function", [er.draw, er.labels, er.dask.draw, er.dask.labels])
def test_ellipses_that_leave_no_mark_get_one_warning(function):
    with pytest.warns(UserWarning, match="min_radius") as caught:
        function((9, 9), [2, 6], 4, 0.01)
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        enlarged = function((9, 9), [2, 6], 4, 0.01, min_radius=1.5)
        assert_array_equal(enlarged, function((9, 9), [2, 6], 4, 1.5))
        function((9, 9), [-20, 60], 4, 0.01)


def test_the_least_radius_is_in_pixels_under_an_extent():
    enlarged = er.density((20, 20), 0.5, 0.5, 1e-4, 0.2, extent=(0, 1, 0, 1), min_radius=2)
    assert enlarged.sum() == pytest.approx(np.pi * 2 * 4, rel=0.01)
    with pytest.raises(ValueError, match="min_radius is -1"):
        er.draw((9, 9), 4, 4, 1, min_radius=-1)


@pytest.mark.parametrize("alpha", [0.001, 0.01])
def test_faint_crisp_paint_points_to_smooth_drawing(alpha):
    with pytest.warns(UserWarning, match="smooth=True"):
        er.draw((9, 9), np.full(50, 4), 4, 3, alpha=alpha, smooth=False)
