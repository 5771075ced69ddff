"""Times whole commands, from the file to the picture, the window or the recording.

    python3 benches/commands.py target/release/ellipses [OTHER_BUILD] [--only table]

It needs NumPy and polars, and a Unix system. The window is timed only if there is a display.
Builds take turns, and each figure is the best of several rounds.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl

SIZE = ["--size", "1920x1080"]
ROUNDS = 3

# A measurement takes a build, and returns figures by their units.
Measure = Callable[[str], dict[str, float]]
Cases = Iterator[tuple[str, Measure]]


def peak(usage: resource.struct_rusage) -> int:
    """Return a process's peak memory in bytes."""
    return usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def run(*command: str | Path, stdin: int | None = None) -> tuple[float, int]:
    """Return a command's wall time in seconds and its peak memory in bytes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdin=stdin, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"this failed: {' '.join(map(str, command))}")
    return time.perf_counter() - start, peak(usage)


def write_table(
    path: Path, rows: int, extent: list[int], rows_a_frame: int, is_filled: bool = True
) -> None:
    """Write small, rotated ellipses that are spread evenly over an extent.

    They have translucent fills, or else no paint and so the default outline.
    """
    rng = np.random.default_rng(1)
    colours = pl.Series([f"#{rng.integers(1 << 24):06x}c0" for _ in range(64)])
    # Small parts keep this process small, whose peak memory its children would inherit.
    with path.open("wb") as file:
        for first in range(0, rows, 100_000):
            highs = {"x": extent[0], "y": extent[1], "rx": 4, "ry": 4, "angle": 180}
            part = pl.DataFrame(
                {name: rng.uniform(1, high, 100_000) for name, high in highs.items()}
            )
            part = part.with_columns(
                fill=colours.gather(rng.integers(64, size=100_000)),
                frame=np.arange(first, first + 100_000) // rows_a_frame,
            ).rename({} if is_filled else {"fill": "note"})
            part.write_csv(file, include_header=first == 0, float_precision=2)


def table(folder: Path) -> Cases:
    """Open a large table, and draw it whole and close up."""

    def render(path: Path, rows: int, build: str) -> dict[str, float]:
        seconds, most = run(build, "render", path, "--fit", *SIZE, "-o", folder / "table.png")
        return {"s": seconds, "bytes a row": most / rows}

    def read_with_polars(path: Path, _build: str) -> dict[str, float]:
        timed = "import polars, sys, time; t = time.time(); polars.read_csv(sys.argv[1]); "
        timed += "print(time.time() - t)"
        return {"s": float(subprocess.check_output([sys.executable, "-c", timed, path]))}

    def frame(path: Path, flags: list[str], build: str) -> dict[str, float]:
        # The index takes a core for the first seconds, which must be under half of the frames.
        command = [build, "bench", str(path), *SIZE, "--seconds", "10", "--json", *flags]
        report = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
        return {"ms": report["update_ms"] + report["median_ms"]}

    for rows in (1_000_000, 10_000_000):
        path = folder / f"{rows}.csv"
        write_table(path, rows, [64_000, 36_000], rows)
        yield f"render {rows:,} rows", partial(render, path, rows)
        yield f"polars reads {rows:,} rows", partial(read_with_polars, path)
        # Another process converts it, so that this one stays small.
        convert = "import polars, sys; polars.read_csv(sys.argv[1]).write_parquet(sys.argv[2])"
        run(sys.executable, "-c", convert, path, packed := path.with_suffix(".parquet"))
        yield f"render {rows:,} rows from Parquet", partial(render, packed, rows)
    for style in ("--crisp", "--smooth", "--density"):
        yield f"a frame of it whole, {style}", partial(frame, path, ["--fit", style])
    yield "a close-up of it, --smooth", partial(frame, path, ["--smooth"])
    write_table(path, rows, [64_000, 36_000], rows, is_filled=False)
    for style in ("--crisp", "--smooth"):
        yield f"a frame of it whole as outlines, {style}", partial(frame, path, ["--fit", style])


def cells(folder: Path) -> Cases:
    """Draw five million cells whole. They lie in eight clusters, with a category for each."""
    path, rows, rng = folder / "cells.csv", 5_000_000, np.random.default_rng(1)
    names = pl.Series(["B", "T", "NK", "tumour", "stroma", "vessel", "myeloid", "other"])
    centres = rng.uniform([10_000, 8_000], [54_000, 28_000], (8, 2))
    with path.open("wb") as file:
        for first in range(0, rows, 100_000):
            kinds = rng.integers(8, size=100_000)
            places = rng.normal(centres[kinds], 2000 + 400 * kinds[:, None])
            x, y = (places % [64_000, 36_000]).T
            rx, flat, angle = rng.uniform([2.5, 0.6, 0], [5, 1, 180], (100_000, 3)).T
            part = {"x": x, "y": y, "rx": rx, "ry": rx * flat, "angle": angle}
            frame = pl.DataFrame({**part, "type": names.gather(kinds)})
            frame.write_csv(file, include_header=first == 0, float_precision=2)

    def whole(flags: list[str], build: str) -> dict[str, float]:
        command = [build, "bench", str(path), *SIZE, "--fit", "--seconds", "1.5", "--json", *flags]
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        if status or process.stdout is None:
            # An older build may not know the flags.
            return {"ms": np.nan, "bytes a row": np.nan}
        return {"ms": json.load(process.stdout)["median_ms"], "bytes a row": peak(usage) / rows}

    for radii, scale in (("0.1 px", "1"), ("0.5 px", "5")):
        for style in (
            "--smooth --color-by type",
            "--smooth --color-by type --blend average",
            "--smooth --density",
            "--smooth --density --color-by type",
            "--density --color-by type",
        ):
            yield f"{radii}, {style}", partial(whole, ["--radius-scale", scale, *style.split()])


def window(folder: Path) -> Cases:
    """Show frames in the window. The time of a short run is taken off, to leave out starting up."""

    def rate(arguments: list[str], source: Path | None, build: str) -> dict[str, float]:
        def seconds(frames: int) -> float:
            with subprocess.Popen(["cat", source or os.devnull], stdout=subprocess.PIPE) as cat:
                command = [build, "view", *arguments, *SIZE, "--frames", str(frames)]
                return run(*command, stdin=cat.stdout and cat.stdout.fileno())[0]

        return {"ms a frame": 1000 * (seconds(200) - seconds(20)) / 180}

    if sys.platform == "darwin" or {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        yield (
            "a million in the window",
            partial(rate, ["swarm", "--count", "1M", "--radius", "1..4"], None),
        )
        write_table(folder / "frames.csv", 10_000_000, [1920, 1080], 50_000)
        yield (
            "a pipe of 50,000 rows a frame",
            partial(rate, ["-", "--play", "frame"], folder / "frames.csv"),
        )


def recording(folder: Path) -> Cases:
    """Record built-in scenes."""

    def record(scene: str, name: str, build: str) -> dict[str, float]:
        with tempfile.TemporaryDirectory(dir=folder) as out:
            flags = [*SIZE, "--time", "2", "--frames", "24"]
            seconds, _ = run(build, "render", scene, *flags, "-o", Path(out, name))
            size = sum(file.stat().st_size for file in Path(out).iterdir())
        return {"ms a frame": 1000 * seconds / 24, "KB a frame": size / 24_000}

    for scene in ("bounce", "galaxy"):
        for name in ("%04d.png", "all.gif", "all.apng", "all.tif"):
            yield f"record {scene} as {name}", partial(record, scene, name)


def main() -> None:
    """Print a table with a column for each build."""
    groups = {group.__name__: group for group in (table, cells, window, recording)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("builds", nargs="+", help="paths of the ellipses command")
    parser.add_argument("--only", choices=groups, action="append", help="run only this group")
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    arguments = parser.parse_args()
    print(
        "| | Unit |", " | ".join(arguments.builds), "|\n|---|---|" + "--:|" * len(arguments.builds)
    )
    with tempfile.TemporaryDirectory() as folder:
        for group in arguments.only or groups:
            for name, measure in groups[group](Path(folder)):
                rounds = [
                    [measure(build) for build in arguments.builds] for _ in range(arguments.rounds)
                ]
                for unit in rounds[0][0]:
                    best = (
                        min(figures[unit] for figures in turns)
                        for turns in zip(*rounds, strict=True)
                    )
                    print(
                        f"| {name} | {unit} |",
                        " | ".join(f"{figure:.4g}" for figure in best),
                        "|",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
