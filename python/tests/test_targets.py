"""Deep pictures, shared memory, interrupts and lack of memory."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from textwrap import dedent

import numpy as np
import polars as pl
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from PIL import Image

import ellipse_raster as er


@pytest.mark.parametrize("blend", ["over", "add", "average", "multiply"])
@pytest.mark.parametrize("channels", [(), (3,), (4,)])
@pytest.mark.parametrize(("dtype", "white"), [("u2", 65535), (">u2", 65535), ("f4", 1), ("f8", 1)])
def test_a_deep_picture_gets_the_paint_of_bytes_and_keeps_all_else(
    rng, dtype, white, channels, blend
):
    shares = rng.uniform(0.3, 1, (40, 60, *channels))
    image, small = (shares * white).astype(dtype), np.rint(shares * 255).astype(np.uint8)
    before, style = image.copy(), {"fill": ["teal", "gold"], "alpha": 0.6, "blend": blend}
    assert er.draw(image, [20, 30], 20, 12, 7, 30, **style) is image
    er.draw(small, [20, 30], 20, 12, 7, 30, **style)
    assert_allclose((image / white).clip(0, 1) * 255, small, atol=3.5)
    is_bare = er.density((40, 60), [20, 30], 20, 12, 7, 30) == 0
    assert_array_equal(image[is_bare], before[is_bare])


def test_floats_keep_nan_and_values_past_white_and_take_a_background():
    image = np.array([[np.nan, np.nan, 7.5, -2]])
    er.draw(image, [0, 2], 0, 0, alpha=[1, 0], smooth=False)
    assert_array_equal(image, [[1, np.nan, 7.5, -2]])
    assert er.draw(np.ones((1, 2, 3)), 9, 9, 1, background="blue").tolist() == [[[0, 0, 1]] * 2]


def test_threads_lose_nothing_on_views_and_wide_types():
    sums, rgba = np.zeros((300, 300)), np.zeros((300, 300, 4), np.uint8)

    def add(turn):
        er.density(sums, 150, 150, 500)
        er.draw(
            rgba[..., :3] if turn % 3 else rgba[::-1, :, :3], 150, 150, 500, fill=1, blend="add"
        )

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, range(200)))
    assert (sums == 200).all() and (rgba[..., :3] == 200).all()


@pytest.mark.parametrize("wrap", [memoryview, pl.Series, np.asarray])
def test_a_column_in_the_target_counts_as_its_copy(rng, wrap):
    target = rng.uniform(0, 400, (400, 400)).astype(np.float32)
    wanted = er.density(target.copy(), target.ravel().copy(), target.ravel().copy()[::-1], 2)
    y = target.ravel()[::-1].copy()
    assert_array_equal(er.density(target, wrap(target.ravel()), y, 2), wanted)


def run(code):
    program = "import numpy as np, ellipse_raster as er\n" + dedent(code)
    return subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, timeout=100
    )


@pytest.mark.parametrize(
    "call",
    [
        "er.draw((3000, 3000), x, x, 900, blend='difference', alpha=0.5)",
        "er.draw((3000, 3000), x, x, 900, blend='average')",
        "er.density((3000, 3000), x, x, 900)",
        "er.gaussians((3000, 3000), x, x, 900)",
    ],
)
def test_ctrl_c_ends_a_draw_that_would_take_hours(call):
    code = f"""
        import signal, threading
        x = np.linspace(0, 3000, 3_000_000)
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        try: {call}
        except KeyboardInterrupt: print(er.labels((1, 1), 0, 0, 2).item())
    """
    assert run(code).stdout == "1\n"


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
@pytest.mark.parametrize(
    "call",
    [
        "er.gaussians((9, 9), x, 1, 1)",
        "er.draw((9, 9), 1, 1, 1, alpha=x, rim='red')",
        "er.draw((9, 9), 1, 1, 1, values=x, vmin='p1')",
        "er.draw((30_000, 30_000), 1, 1, 1)",
        "er.view(x, 1, 1)",
        "er.read({'x': x, 'y': x, 'r': x})",
    ],
)
def test_lack_of_memory_is_a_memory_error(call):
    code = f"""
        import resource
        er.draw((600, 600), 1, 1, 1)
        x = np.broadcast_to(0.5, 45_000_000)
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        resource.setrlimit(resource.RLIMIT_AS, (used + (200 << 20),) * 2)
        try: {call}
        except MemoryError: print("refused")
    """
    done = run(code)
    assert done.stdout == "refused\n", done.stderr


@pytest.mark.parametrize("name", ["a.gif", "a.apng", "a.png", "a.tif", "a-%02d.png"])
def test_an_animation_is_saved_with_the_pixels_of_draw(tmp_path, name):
    times = []

    def step(time, controls):
        times.append(time)
        return None if time > 0.15 else (10 + 200 * time, 20, 5) if controls.pointer is None else ()

    er.animate(step, size=(40, 60), frames=9, fps=25, output=tmp_path / name, smooth=False)
    assert times == [0, 0.04, 0.08, 0.12, 0.16]
    with Image.open(tmp_path / name.replace("%02d", "03")) as saved:
        saved.seek(0 if "%" in name else 3)
        assert_array_equal(saved.convert("RGB"), er.draw((40, 60, 3), 34, 20, 5, smooth=False))


def test_a_failed_recording_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.gif"
    path.write_text("mine")
    with pytest.raises(ZeroDivisionError):
        er.animate(lambda time: (1, 1, 1 / (time < 0.1)), size=(9, 9), frames=9, output=path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["mine"]
    with pytest.raises(ValueError, match="must end in"):
        er.animate(lambda: (1, 1, 1), frames=1, output=tmp_path / "a.mp4")


def test_an_extent_keeps_circles_round_in_the_usual_size(tmp_path):
    er.animate(lambda: (0, 0, 1), extent=(-2, 2, -2, 2), frames=1, output=tmp_path / "a.png")
    assert Image.open(tmp_path / "a.png").size == (720, 720)
