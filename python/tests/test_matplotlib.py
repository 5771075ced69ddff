"""The artist, against matplotlib's own."""

import base64
import io
import re

import numpy as np
import pytest
from matplotlib.backend_bases import MouseEvent
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.image import imread
from matplotlib.transforms import Affine2D
from numpy.testing import assert_allclose

from ellipse_raster.matplotlib import ellipses

X, Y, RX, RY, ANGLE = np.array([[2, 2, 1.5, 0.5, 30], [6, 7, 1, 2.5, -10], [9, 3, 2, 1, 0.0]]).T


def ours(ax, **keywords):
    return ellipses(ax, X, Y, RX, RY, ANGLE, **keywords)


def theirs(ax, **keywords):
    centres = {"offsets": np.column_stack([X, Y]), "offset_transform": ax.transData}
    collection = EllipseCollection(2 * RX, 2 * RY, ANGLE, units="xy", **centres, **keywords)
    return ax.add_collection(collection)


def new_axes(**keywords):
    figure = Figure(figsize=(4, 3), dpi=80)
    FigureCanvasAgg(figure)
    return figure.add_subplot(**keywords)


def saved(ax, dpi=80, **keywords):
    file = io.BytesIO()
    ax.figure.savefig(file, dpi=dpi, **keywords)
    return imread(io.BytesIO(file.getvalue()))


def assert_alike(a, b):
    """Agg flattens curves, so edge pixels differ a little. A shift of half a pixel is too much."""
    assert_allclose(a, b, atol=0.3)
    assert abs(a - b).mean() < 0.001


@pytest.mark.parametrize(
    "limits", [(0, 10, 0, 10), (10, 0, 0, 10), (0, 30, 10, 0), (12, 0, 9, 1), (3, 3.5, 2, 3)]
)
@pytest.mark.parametrize("dpi", [80, 171])
def test_it_redraws_as_matplotlib_does_at_any_limits_and_resolution(limits, dpi):
    a, b = new_axes(), new_axes()
    ours(a, values=X, cmap="plasma", stroke="k", stroke_width=2, alpha=0.7)
    theirs(b, array=X, cmap="plasma", edgecolor="k", linewidth=2, alpha=0.7)
    for ax in (a, b):
        ax.figure.canvas.draw()
        ax.axis(limits)
    assert_alike(saved(a, dpi), saved(b, dpi))


@pytest.mark.parametrize("axes", [{}, {"xscale": "log"}, {"projection": "polar"}])
def test_radii_in_points_are_markers_on_any_axes(axes):
    a, b = new_axes(**axes), new_axes(**axes)
    ellipses(a, X, Y, 8 * RX, fill="C1", radius_units="points")
    b.scatter(X, Y, (16 * RX) ** 2, "C1", linewidths=0)
    for ax in (a, b):
        ax.set_ylim(0, 7.2)
        ax.set_xlim(*((0, 2 * np.pi) if "projection" in axes else (1, 10)))
    assert_alike(saved(a, bbox_inches="tight"), saved(b, bbox_inches="tight"))


def test_it_sets_the_limits_and_follows_changes_of_colour():
    a, b = new_axes(), new_axes()
    artist = ours(a, values=X, fill=None, label="cells")
    assert_allclose(a.dataLim.extents, [0.677, 1.134, 11, 9.468], atol=1e-3)
    twin = theirs(b, array=X, facecolor="none", linewidth=1)
    for each in (artist, twin):
        each.axes.axis((0, 12, 0, 10))
        each.figure.colorbar(each)
        each.set_clim(0, 20)
    assert_alike(saved(a), saved(b))
    assert [text.get_text() for text in a.legend().get_texts()] == ["cells"]
    artist.set_visible(False)
    assert abs(saved(a) - saved(b)).max() > 0.5


def test_a_vector_file_holds_a_picture_of_its_resolution():
    ax, file = new_axes(), io.StringIO()
    ours(ax)
    ax.figure.savefig(file, format="svg", dpi=200)
    data = re.search(r'base64,([^"]+)', file.getvalue())[1]
    picture = imread(io.BytesIO(base64.b64decode(data)))
    assert_allclose(picture.shape[1::-1], ax.bbox.size * 200 / 80, atol=2)


def test_bad_input_is_refused_when_it_is_given():
    ax = new_axes()
    with pytest.raises(ValueError, match=r"rx\[1\]"):
        ellipses(ax, 0, 0, [1, -1])
    with pytest.raises(ValueError, match="fill"):
        ellipses(ax, 0, 0, 1, fill="whitish")
    assert not ax.collections
    ellipses(ax, [1e9, np.nan], 0, 1e8, invalid="skip")
    ellipses(ax, [], [], 1)
    assert (saved(ax)[120, 160, :3] < 1).all()


def test_it_follows_the_setters_of_a_scatter_plot():
    a, b = new_axes(), new_axes()
    artist = ellipses(a, X, Y, 5, radius_units="points", values=X, stroke="k")
    twin = b.scatter(X, Y, 100, X, edgecolors="k")
    for each in (artist, twin):
        each.axes.axis((0, 10, 0, 10))
        each.set_offsets([[1, 1], [4, 8], [8, 6], [6, 3]])
        each.set(sizes=[400, 900], linewidths=[1, 4, 2], array=[1, 5, np.nan, 9], alpha=0.6)
    assert_allclose(artist.get_offsets(), twin.get_offsets())
    assert_alike(saved(a), saved(b))
    solid = saved(a)
    artist.set_linestyle("--")
    assert abs(saved(a) - solid).max() > 0.3
    for name, value in [("hatch", "/"), ("linestyle", ["-", ":"]), ("capstyle", "round")]:
        with pytest.raises(NotImplementedError, match="ellipses"):
            artist.set(**{name: value})
    with pytest.raises(ValueError, match="set_radii"):
        ours(a).set_sizes([1])


@pytest.mark.parametrize("norm", [None, "log", "symlog"])
def test_colours_are_those_of_matplotlib_under_any_norm(norm):
    a, b = new_axes(), new_axes()
    ours(a, values=[1, 30, 200], norm=norm, vmax=100)
    theirs(b, array=[1, 30, 200], norm=norm, clim=(1, 100), linewidth=0)
    for ax in (a, b):
        ax.axis((0, 12, 0, 10))
    assert_alike(saved(a), saved(b))


def test_clicks_give_the_indices_of_the_ellipses_and_sectors_under_them():
    ax, picks = new_axes(), []
    ellipses(ax, [2, 7, 7], [2, 7, 7], 3, [0.5, 0.5, 3], 45, end=[360, 360, 90], picker=0)
    ax.axis((0, 10, 0, 10))
    ax.figure.canvas.mpl_connect("pick_event", lambda event: picks.append(event.ind.tolist()))
    for point in [(3, 3), (3, 1), (6, 6), (7, 8.5), (7.9, 8.1)]:
        event = MouseEvent(
            "button_press_event", ax.figure.canvas, *ax.transData.transform(point), 1
        )
        ax.figure.pick(event)
    assert picks == [[0], [1], [2], [1, 2]]


def test_limits_follow_a_transform_and_axes_take_dates_and_names():
    ax = new_axes()
    ellipses(ax, [2000, 8000], 3000, 500, transform=Affine2D().scale(0.001) + ax.transData)
    ellipses(ax, 70, 70, 0.1, transform=ax.transAxes)
    assert_allclose(ax.dataLim.extents, [1.5, 2.5, 8.5, 3.5])
    ax, days = new_axes(), np.array(["2021-03-01", "2021-03-09"], "M8[D]")
    artist = ellipses(ax, days, ["low", "high"], np.timedelta64(12, "h"), 0.2)
    assert_allclose(artist.get_offsets(), [[18687, 0], [18695, 1]])
    assert_allclose(ax.dataLim.intervalx, [18686.5, 18695.5])
    assert [label.get_text() for label in ax.get_yticklabels()] == ["low", "high"]


def test_colours_cycle_and_categories_get_a_legend_clear_of_the_data(rng):
    ax = new_axes()
    assert [tuple(ours(ax).get_facecolor()[0]) for _ in range(2)] == [to_rgba("C0"), to_rgba("C1")]
    ax = new_axes(xlim=(0, 10), ylim=(0, 10))
    artist = ellipses(ax, *rng.uniform(7, 10, (2, 400)), 0.1, values=["$a$", "_b"] * 200)
    legend = ax.legend()
    saved(ax)
    assert [text.get_text() for text in legend.get_texts()] == [r"\$a\$", "\u200b_b"]
    assert not legend.get_window_extent().contains(*ax.transData.transform((9, 9.4)))
    assert_allclose(
        [line.get_color() for line in legend.legend_handles], artist.get_facecolor()[:2]
    )
    artist.remove()
    assert not ax.lines


def test_none_is_no_colour_and_skipped_rows_set_no_limits():
    ax = new_axes(xlim=(0, 10), ylim=(0, 10))
    ellipses(ax, 5, 5, 3, fill="none", stroke="red", alpha=0.5)
    ellipses(ax, [5, 0], 5, 1, fill=["none", "red"], alpha=0.5)
    assert (saved(ax)[120, 164] == 1).all()
    assert ellipses(ax, [1, 2, np.nan], 1, 1, values=[1, 2, 99], invalid="skip").get_clim() == (
        1,
        2,
    )


def test_postscript_is_clipped_to_the_ellipses():
    ax, file = new_axes(), io.StringIO()
    ours(ax, fill="red")
    ax.figure.savefig(file, format="eps")
    data = re.search(r"colorimage\n([0-9a-f\n]+)", file.getvalue())[1]
    pixels = np.frombuffer(bytes.fromhex(data.replace("\n", "")), np.uint8).reshape(-1, 3)
    assert (pixels[:, 0] == 255).all() and pixels[:, 1].min() == 0
    assert file.getvalue().count("\ncl\n") > 100
