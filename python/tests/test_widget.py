"""The widget, with the events that a browser would send."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import ellipse_raster as er
from ellipse_raster._animation import Player
from ellipse_raster._viewing import prepare

PLACE = {"size": (200, 300), "extent": (0, 30, 0, 20), "hud": False}
CELLS = pd.DataFrame({"u": [5.0, 15, 25], "v": [5.0, 10, 15], "kind": ["B", "T", "B"]})


def drawn(x, y, rx, **style):
    return er.draw((200, 300, 3), x, y, rx, extent=PLACE["extent"], **style)


def send(widget, kind, **fields):
    widget.handle_event({"event_type": kind, "button": 1, **fields})
    return widget.picture()


def keys(widget, *names):
    return [send(widget, kind, key=name) for name in names for kind in ("key_down", "key_up")][-1]


def test_it_shows_the_pixels_of_draw_and_follows_changes():
    widget = er.widget("u", "v", 2, table=CELLS, values="kind", cmap="paired", **PLACE)
    plain = drawn(CELLS.u, CELLS.v, 2, values=CELLS.kind, cmap="paired")
    assert_array_equal(widget.picture(), plain)
    widget.update(where="kind=T")
    assert_array_equal(widget.picture()[:, 100:200], plain[:, 100:200])
    assert not widget.picture()[:, :100].any()
    widget.update(x=[9, 20], y=8, table=None, where=None, values=[1, np.nan], cmap=None)
    assert_array_equal(widget.picture(), drawn([9, 20], 8, 2, values=[1, np.nan]))
    with pytest.raises(ValueError, match="rx"):
        widget.update(rx=-1)
    assert_array_equal(keys(widget, "k", "x", "Enter"), drawn([9, 20], 8, 2, values=[9, 20]))


def test_a_lasso_gives_the_indices_of_python_even_beside_skipped_rows():
    widget, heard = er.widget([np.nan, 5, 15, 25], 10, 2, invalid="skip", **PLACE), []
    widget.observe(lambda change: heard.append(change.new.tolist()), "selection")
    send(widget, "pointer_down", x=100, y=20, modifiers=("Shift",))
    for x, y in [(290, 60), (280, 180), (110, 150)]:
        send(widget, "pointer_move", x=x, y=y)
    marked = send(widget, "pointer_up", x=110, y=150)
    widget.selection = []
    widget.selection = np.array([False, False, True, True])
    assert heard == [[2, 3], [], [2, 3]]
    assert_array_equal(widget.picture(), marked)
    for bad, error in [([4], IndexError), ([0.5], TypeError)]:
        with pytest.raises(error, match="selection"):
            widget.selection = bad


def test_selected_rows_are_saved_with_the_callers_own_values(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = CELLS.assign(id=pd.array([1, 2**60 + 1, None]))
    widget = er.widget("u", "v", 2, table=table, **PLACE)
    widget.selection = [1, 2]
    keys(widget, "w")
    saved = (tmp_path / "selection-0001.csv").read_text()
    assert saved == f"rx,u,v,kind,id\n2,15,10,T,{2**60 + 1}\n2,25,15,B,\n"


def test_an_animation_gets_the_pointer_in_its_own_units_and_the_keys():
    def step(time, controls):
        return (*(controls.pointer or (5, 5)), 4 if controls.is_down("up") else 2)

    widget = er.widget(step, **PLACE)
    assert_array_equal(widget.picture(), drawn(5, 5, 2))
    send(widget, "pointer_move", x=199.5, y=49.5)
    send(widget, "key_down", key="ArrowUp")
    assert_array_equal(widget.picture(), drawn(20, 15, 4))


@pytest.mark.parametrize("takes_time", [True, False])
def test_stepping_back_calls_the_function_at_most_once(takes_time):
    calls = []
    step = (
        (lambda time: calls.append(time) or (1, 1, 1))
        if takes_time
        else lambda: calls.append(0) or (1, 1, 1)
    )
    player = Player(step, *prepare(None, None, "", True, None, {}), {})
    counts = []
    for time in [0, 1, 2, 1, 1, 0]:
        player.frame(time, None)
        player.prepare()
        counts.append(len(calls))
    assert counts == ([2, 3, 4, 5, 5, 6] if takes_time else [2, 3, 4, 4, 4, 4])
