"""Times the Python package beside other libraries, and beside the Rust call.

    python3 benches/from_python.py target/release/ellipses [--only peers]

It needs ellipse-raster with its extra `test`, skia-python and datashader, and a Unix system.
The window is timed only if there is a display. Contestants take turns on the same ellipses.
"""

import argparse
import json
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import ellipse_raster as er

SIZE = HEIGHT, WIDTH = 1080, 1920
ROUNDS = 3
Call = Callable[[], object]


class Workload(NamedTuple):
    """Ellipses that are spread evenly over the picture, each with its own colour."""

    count: int
    radii: tuple[float, float]
    fill_alpha: int = 255
    stroke_width: float = 0
    smooth: bool = False
    turned: bool = False

    def make(self) -> tuple[er.Ellipses, NDArray[np.uint8]]:
        """Return the ellipses and their RGBA colours. Upright ones have whole numbers."""
        rng, (least, greatest) = np.random.default_rng(1), self.radii
        low, high = [0, 0, least, least, 0], [WIDTH, HEIGHT, greatest, greatest, 180 * self.turned]
        numbers = np.ascontiguousarray(rng.uniform(low, high, (self.count, 5)).T)
        colors = rng.integers(0, 256, (self.count, 4), np.uint8)
        colors[:, 3] = self.fill_alpha
        return er.Ellipses(*(numbers if self.turned else numbers.round())), colors

    def style(self, colors: NDArray[np.uint8]) -> dict[str, Any]:
        """Return the keywords of `draw`."""
        paint = {"stroke": colors, "stroke_width": self.stroke_width}
        return {"smooth": self.smooth, **(paint if self.stroke_width else {"fill": colors})}


HEADLINE = {
    "outline-small": Workload(100_000, (2, 16), stroke_width=1),
    "outline-large": Workload(2_000, (16, 256), stroke_width=1),
    "fill-sparse": Workload(2_000, (4, 32)),
    "fill-small": Workload(100_000, (2, 16)),
    "fill-large": Workload(2_000, (16, 256)),
    "blend": Workload(10_000, (8, 64), 128),
    "dots": Workload(1_000_000, (1, 4), 128),
    "smooth-fill": Workload(10_000, (4, 64), 128, smooth=True, turned=True),
    "smooth-stroke": Workload(10_000, (4, 64), stroke_width=2, smooth=True, turned=True),
    "smooth-dots": Workload(100_000, (1, 6), 128, smooth=True, turned=True),
}


def milliseconds(call: Call, seconds: float = 0.3) -> float:
    """Return the median time of as many calls as fit in `seconds`, and of at least one."""
    times: list[float] = []
    end = time.perf_counter() + seconds
    while not times or time.perf_counter() < end:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def with_opencv(work: Workload, shapes: er.Ellipses, colors: NDArray[np.uint8]) -> Call:
    """Loop over cv2.ellipse, which has no translucency. Its arguments are made beforehand."""
    import cv2

    image, line = np.zeros((*SIZE, 3), np.uint8), cv2.LINE_AA if work.smooth else cv2.LINE_8
    centres, axes = (np.rint(pair).astype(int).T.tolist() for pair in (shapes[:2], shapes[2:4]))
    rows = list(zip(centres, axes, shapes.angle.tolist(), colors[:, :3].tolist(), strict=True))
    thickness = int(work.stroke_width) or -1

    def call() -> None:
        for centre, radii, angle, color in rows:
            cv2.ellipse(image, centre, radii, angle, 0, 360, color, thickness, line)

    return call


def with_skimage(work: Workload, shapes: er.Ellipses, colors: NDArray[np.uint8]) -> Call | None:
    """Loop over skimage.draw.ellipse, which only has crisp fills."""
    from skimage.draw import ellipse

    image = np.zeros((*SIZE, 3), np.uint8)

    def call() -> None:
        for x, y, rx, ry, angle, color in zip(*shapes, colors[:, :3], strict=True):
            image[ellipse(y, x, ry, rx, SIZE, -np.radians(angle))] = color

    return None if work.smooth or work.stroke_width else call


def with_matplotlib(work: Workload, shapes: er.Ellipses, colors: NDArray[np.uint8]) -> Call:
    """Redraw an EllipseCollection that was made beforehand, on Agg."""
    from matplotlib.backends.backend_agg import RendererAgg
    from matplotlib.collections import EllipseCollection
    from matplotlib.figure import Figure

    ax = Figure((WIDTH / 72, HEIGHT / 72), dpi=72).add_axes((0, 0, 1, 1))
    ax.axis((0, WIDTH, HEIGHT, 0))
    collection = EllipseCollection(
        *(2 * shapes.rx, 2 * shapes.ry, shapes.angle),
        units="xy",
        offsets=np.column_stack(shapes[:2]),
        offset_transform=ax.transData,
        facecolors="none" if work.stroke_width else colors / 255,
        edgecolors=colors / 255 if work.stroke_width else "none",
        linewidths=work.stroke_width,
        antialiaseds=work.smooth,
    )
    renderer = RendererAgg(WIDTH, HEIGHT, 72)
    ax.add_collection(collection, autolim=False)
    return lambda: collection.draw(renderer)


def with_skia(work: Workload, shapes: er.Ellipses, colors: NDArray[np.uint8]) -> Call:
    """Loop over Canvas.drawOval, with matrices and rectangles that were made beforehand."""
    import skia

    surface, paint = skia.Surface(WIDTH, HEIGHT), skia.Paint(AntiAlias=work.smooth)
    if work.stroke_width:
        paint.setStyle(skia.Paint.kStroke_Style)
        paint.setStrokeWidth(work.stroke_width)
    rows = [
        (skia.Matrix.RotateDeg(angle).postTranslate(x, y), skia.Rect(-rx, -ry, rx, ry), color)
        for x, y, rx, ry, angle, color in zip(
            *shapes, (skia.Color(*rgba) for rgba in colors.tolist()), strict=True
        )
    ]

    def call() -> None:
        canvas = surface.getCanvas()
        for matrix, box, color in rows:
            canvas.setMatrix(matrix)
            paint.setColor(color)
            canvas.drawOval(box, paint)

    return call


def race(name: str, contestants: dict[str, Call | None]) -> None:
    """Print each contestant's best round, and its ratio to that of the first."""
    calls = {who: call for who, call in contestants.items() if call}
    rounds = [[milliseconds(call) for call in calls.values()] for _ in range(ROUNDS)]
    best = [min(times) for times in zip(*rounds, strict=True)]
    cells = (
        f"{who} {ms:.3g} ms ({ms / best[0]:.2g}x)" for who, ms in zip(calls, best, strict=True)
    )
    print(f"{name}: {', '.join(cells)}", flush=True)


def peers(_command: str) -> None:
    """Draw on an RGB array beside the libraries that draw ellipses, and count beside datashader."""
    import datashader
    import pandas as pd

    for name, work in {
        "100,000 crisp rotated fills": Workload(100_000, (2, 16), turned=True),
        "10,000 smooth translucent fills": HEADLINE["smooth-fill"],
        "10,000 smooth strokes": HEADLINE["smooth-stroke"],
        "2,000 large crisp outlines": HEADLINE["outline-large"],
        "one small crisp fill": Workload(1, (2, 16), turned=True),
    }.items():
        (shapes, colors), image = work.make(), np.zeros((*SIZE, 3), np.uint8)
        ours = {"ours": partial(er.draw, image, *shapes, **work.style(colors))}
        others = (with_opencv, with_skimage, with_matplotlib, with_skia)
        race(name, ours | {peer.__name__[5:]: peer(work, shapes, colors) for peer in others})

    # datashader counts points, and can spread them to one radius that they all share.
    canvas = datashader.Canvas(WIDTH, HEIGHT, (-0.5, WIDTH - 0.5), (-0.5, HEIGHT - 0.5))

    def count_points(frame: pd.DataFrame, radius: int) -> object:
        counts = canvas.points(frame, "x", "y")
        return datashader.transfer_functions.spread(counts, radius) if radius else counts

    for count, radius in [(1_000_000, 3), (10_000_000, 3), (10_000_000, 0)]:
        x, y = np.random.default_rng(1).uniform(0, [[WIDTH], [HEIGHT]], (2, count))
        theirs = partial(count_points, pd.DataFrame({"x": x, "y": y}), radius)
        theirs()  # The first call compiles.
        ours = {"ours": partial(er.density, SIZE, x, y, radius, smooth=False)}
        race(f"the density of {count:,} circles of radius {radius}", ours | {"datashader": theirs})

    kinds = np.random.default_rng(2).integers(8, size=len(x), dtype=np.uint8)
    frame = pd.DataFrame({"x": x, "y": y, "kind": pd.Categorical(kinds)})

    def shade_categories() -> object:
        counts = canvas.points(frame, "x", "y", datashader.count_cat("kind"))
        return datashader.transfer_functions.shade(counts)

    shade_categories()
    style = {"values": kinds, "cmap": "tableau10", "vmin": 0, "vmax": 10, "smooth": False}
    ours = {"ours": partial(er.draw, SIZE, x, y, 0, blend="average", **style)}
    race(f"{len(x):,} points in 8 categories", ours | {"datashader": shade_categories})


def rust(command: str) -> None:
    """Draw the headline workloads from float64 arrays, and with `ellipses bench` from a table."""
    import polars as pl

    image = np.zeros((*SIZE, 4), np.uint8)
    for name, work in HEADLINE.items():
        shapes, colors = work.make()
        given = shapes if work.turned else shapes[:4]
        style = {**work.style(colors), "background": "black"}
        table = {**shapes._asdict(), "stroke_width": np.full(work.count, work.stroke_width)}
        table["stroke" if work.stroke_width else "fill"] = [f"#{c.tobytes().hex()}" for c in colors]
        with tempfile.NamedTemporaryFile(suffix=".csv") as file:
            pl.DataFrame(table).write_csv(file.name)
            bench = [command, "bench", file.name, "--size", f"{WIDTH}x{HEIGHT}", "--json"]
            bench += ["--seconds", "0.3", "--smooth" if work.smooth else "--crisp"]
            native, python = [], []
            for _ in range(4 * ROUNDS):
                report = subprocess.check_output(bench, stderr=subprocess.DEVNULL)
                native.append(json.loads(report)["median_ms"])
                python.append(milliseconds(partial(er.draw, image, *given, **style)))
        # A shared machine drifts, so each time is compared with the one that was taken just before.
        ours, theirs, ratio = np.median([python, native, np.divide(python, native)], axis=1)
        print(f"{name}: Python {ours:.3g} ms, Rust {theirs:.3g} ms ({ratio:.2f}x)")


def window(command: str) -> None:
    """Animate a million circles from NumPy, beside the function alone and the scene swarm."""
    if sys.platform != "darwin" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        return
    (x, y, radius, *_), colors = Workload(1_000_000, (1, 4), 128, turned=True).make()
    x, y, radius, phase = (array.astype(np.float32) for array in (x, y, radius, 7 * x))

    def step(now: float) -> tuple[NDArray[np.float32], ...]:
        return x + 20 * np.cos(phase + now), y + 20 * np.sin(phase + now), radius

    def from_numpy(frames: int) -> None:
        er.animate(step, fill=colors, smooth=False, size=SIZE, frames=frames)

    def swarm(frames: int) -> None:
        flags = ["--count", "1M", "--radius", "1..4", "--size", f"{WIDTH}x{HEIGHT}"]
        subprocess.run([command, "view", "swarm", *flags, "--frames", str(frames)], check=True)

    def each_frame(show: Callable[[int], None]) -> float:
        # The time of a short run is taken off, to leave out starting up.
        return (milliseconds(lambda: show(220)) - milliseconds(lambda: show(20))) / 200

    rounds = [(each_frame(from_numpy), each_frame(swarm)) for _ in range(ROUNDS)]
    ours, theirs = (min(times) for times in zip(*rounds, strict=True))
    alone = milliseconds(lambda: step(1.0))
    print(f"a frame: animate {ours:.3g} ms, its function alone {alone:.3g}, swarm {theirs:.3g}")


def mask(_command: str) -> None:
    """Write a mask of 50,000 by 50,000 with 5 million cells to Zarr, on two worker processes."""
    from distributed import Client, LocalCluster

    def peak() -> int:
        unit = 1 if sys.platform == "darwin" else 1024
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit // 10**6

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None)
    with cluster, Client(cluster) as client, tempfile.TemporaryDirectory() as folder:
        low, high = [[0], [0], [4], [4], [0]], [[50_000], [50_000], [10], [10], [180]]
        cells = np.random.default_rng(1).uniform(low, high, (5, 5_000_000))
        start = time.perf_counter()
        lazy = er.dask.labels((50_000, 50_000), *cells)
        planned = time.perf_counter()
        lazy.to_zarr(Path(folder, "mask.zarr"))
        done = time.perf_counter()
        stored = sum(file.stat().st_size for file in Path(folder).rglob("*")) // 10**6
        print(
            f"the mask: {planned - start:.1f} s to share out, {done - planned:.1f} s "
            f"to draw and write {stored} MB; peak memory {peak()} MB here with the scheduler, "
            f"and {list(client.run(peak).values())} MB in the workers"
        )


def main() -> None:
    """Run the groups. The mask comes first, so that the others do not raise its peak memory."""
    groups = {group.__name__: group for group in (mask, rust, peers, window)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("command", help="the path of a release build of the ellipses command")
    parser.add_argument("--only", choices=groups, action="append", help="run only this group")
    arguments = parser.parse_args()
    for group in arguments.only or groups:
        groups[group](arguments.command)


if __name__ == "__main__":
    main()
