"""Random ellipses, a display, and the command."""

import os
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[2]


def missing(what):
    """Skip a test, or fail it where nothing may be missing."""
    if os.environ.get("ELLIPSES_REQUIRE_WINDOW_TESTS"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


@pytest.fixture
def require():
    return missing


@pytest.fixture
def rng():
    return np.random.default_rng(7)


@pytest.fixture
def cells(rng):
    """Ellipses on and around a picture of 90 rows and 120 columns, exact in float32."""
    low, high = [-10, -10, 0.25, 0.25, -180], [130, 100, 14, 9, 180]
    return tuple(np.round(rng.uniform(low, high, (300, 5)).T * 16) / 16)


@pytest.fixture(scope="session")
def display():
    for program in ["Xvfb", "xdotool", "xwd"]:
        if not shutil.which(program):
            missing(program)
    arguments = ["Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", "1400x900x24"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        environment = {**os.environ, "DISPLAY": f":{int(server.stdout.readline())}"}
        environment.pop("WAYLAND_DISPLAY", None)
        yield environment
        server.terminate()


@pytest.fixture(scope="session")
def command():
    target = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target"))
    built = [path for path in target.glob("*/ellipses") if path.is_file()]
    if not built:
        missing("a build of the ellipses command")
    newest = max(built, key=lambda path: path.stat().st_mtime)
    return lambda *arguments: subprocess.run([newest, *map(str, arguments)], check=True)
