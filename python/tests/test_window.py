"""The real window, on a virtual display. Each test is a program of its own."""

import signal
import struct
import subprocess
import sys
import time
from textwrap import dedent

import numpy as np
import pytest

import ellipse_raster as er


def start(environment, code):
    program = "import numpy as np, ellipse_raster as er\n" + dedent(code)
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-uc", program], env=environment, text=True, **pipes)


def run(environment, code):
    with start(environment, code) as program:
        try:
            output, errors = program.communicate(timeout=60)
        finally:
            program.kill()
    assert program.returncode == 0, errors
    return output.splitlines()


def screenshot(display, title):
    """Return the RGB pixels of a window, or None if there is no such window."""
    arguments = ["xwd", "-silent", "-name", f"Ellipses - {title}"]
    dump = subprocess.run(arguments, env=display, capture_output=True, check=False).stdout
    if not dump:
        return None
    width, height = struct.unpack_from(">II", dump, 16)
    return np.frombuffer(dump[-4 * width * height :], np.uint8).reshape(height, width, 4)[
        ..., 2::-1
    ]


ELLIPSES = "[0.3, 0.6], 0.5, 0.2, 0.1, [30, 100]"
STYLE = "fill=['red', 'teal'], stroke='white', stroke_width=3, dash=5, extent=(0, 1, 0, 1)"
WINDOW = f"{STYLE}, size=(200, 300), hud=False, title='test'"


@pytest.mark.parametrize(
    "call", [f"view({ELLIPSES}, {WINDOW})", f"animate(lambda: ({ELLIPSES}), {WINDOW})"]
)
def test_the_window_shows_the_pixels_of_draw_and_ctrl_c_closes_it(display, call):
    expected = eval(f"er.draw((200, 300, 3), {ELLIPSES}, {STYLE})", {"er": er})
    code = f"try: er.{call}\nexcept KeyboardInterrupt: print('interrupted'); input()"
    with start(display, code) as program:
        try:
            deadline = time.monotonic() + 30
            while not np.array_equal(screenshot(display, "test"), expected):
                assert time.monotonic() < deadline and program.poll() is None
                time.sleep(0.1)
            program.send_signal(signal.SIGINT)
            assert program.stdout.readline() == "interrupted\n"
            while screenshot(display, "test") is not None:
                assert time.monotonic() < deadline, "the window outlives the call"
        finally:
            program.kill()


def test_it_opens_again_after_any_ending(display):
    code = """
        import itertools
        times = []
        er.animate(lambda time: times.append(time) or (9, 9, 5), frames=6)
        print(len(times), times[0], times == sorted(set(times)))

        frames = iter([{"x": 1, "y": 2, "rx": 3, "fill": "red"}] * 3)
        er.animate(lambda: next(frames, None))
        print(list(frames))

        count = itertools.count(3, -1)
        for step in [lambda: (1 / next(count), 1, 1), lambda: (1, 1, [1, -1]), lambda: 7,
                     lambda: er.view(1, 1, 1)]:
            try:
                er.animate(step)
            except Exception as error:
                print(type(error).__name__, str(error)[:16])
        er.view([1e12, np.nan], 0, 5, invalid="skip", frames=2)
        er.view(4, 4, 3, image=np.eye(9), frames=1)
        unaligned = np.frombuffer(bytes(37), np.float32, offset=1).reshape(3, 3)
        er.view(1, 1, 1, image=unaligned, frames=1)
        er.view([], [], 1, image=np.ones((9, 9, 3)), frames=1)
        print("done")
    """
    assert run(display, code) == [
        "6 0.0 True",
        "[]",
        "ZeroDivisionError division by zero",
        "ValueError rx[1] is -1.0, b",
        "TypeError step returned 7,",
        "RuntimeError a window is open",
        "done",
    ]


def test_the_same_key_closes_one_window_after_another(display):
    def xdotool(command):
        subprocess.run(["xdotool", *command.split()], env=display, check=True, timeout=30)

    # Each window opens once its title is sent, so that the key is up by then.
    with start(display, "while True: er.view(1, 1, 1, title=input())") as program:
        try:
            for title in ["first", "second"]:
                print(title, file=program.stdin, flush=True)
                xdotool(f"search --sync --onlyvisible --name {title} windowfocus --sync")
                xdotool("keydown q")
                deadline = time.monotonic() + 30
                while screenshot(display, title) is not None:
                    assert time.monotonic() < deadline, f"the {title} window stays open"
                xdotool("keyup q")
            assert program.poll() is None
        finally:
            program.kill()
            xdotool("keyup q")


def test_view_returns_the_selected_rows(display):
    place = "extent=(0, 300, 200, 0), size=(200, 300), hud=False"
    code = f"print(er.view([50, 150, 250], 100, 9, {place}).tolist())"
    script = "search --sync --onlyvisible --name arrays windowfocus --sync key b"
    move = "mousemove --window %1"
    drag = f"search --name arrays {move} 99 9 mousedown 1 {move} 290 190 mouseup 1"
    with start(display, code) as program:
        try:
            for command in (script, drag):
                subprocess.run(["xdotool", *command.split()], env=display, check=True, timeout=30)
            deadline = time.monotonic() + 30
            while not screenshot(display, "arrays")[0, 0].any():
                assert time.monotonic() < deadline, "nothing is marked"
            subprocess.run(["xdotool", "key", "q"], env=display, check=True)
            assert program.stdout.readline() == "[1, 2]\n"
        finally:
            program.kill()


def test_where_no_window_can_open_that_is_an_error(display):
    code = """
        import os, threading
        def attempt():
            try:
                er.view(1, 1, 1, frames=1)
            except RuntimeError as error:
                print(error)
        thread = threading.Thread(target=attempt)
        thread.start(), thread.join(), attempt(), attempt()
        if os.fork() == 0:
            attempt(), os._exit(0)
        os.wait()
    """
    thread, child = run(display, code)
    assert "main thread" in thread and "forked" in child
    headless = {name: value for name, value in display.items() if name != "DISPLAY"}
    _, first, second, _ = run(headless, code)
    assert "no display" in first and "widget" in second
