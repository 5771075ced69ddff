"""The artist, against matplotlib's own."""

import base64
import io
import re

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import EllipseCollection
from matplotlib.figure import Figure
from matplotlib.image import imread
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
