"""Every example in the docstrings and the manual runs."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
DOCTESTS = """
import doctest, importlib, pkgutil, ellipse_raster as er
names = [f"ellipse_raster.{module.name}" for module in pkgutil.iter_modules(er.__path__)]
results = [doctest.testmod(module) for module in [er, *map(importlib.import_module, names)]]
assert sum(result.attempted for result in results) > 50
assert not any(result.failed for result in results)
"""
# The manual's windows wait for the user, so they are closed after a few frames.
BRIEF_WINDOWS = """
import functools, ellipse_raster as er
er.view, er.animate = (functools.partial(show, frames=3) for show in (er.view, er.animate))
"""


def run(code, display, folder):
    environment = {**display, "MPLBACKEND": "agg"}
    subprocess.run([sys.executable, "-c", code], env=environment, cwd=folder, check=True)


def test_the_docstrings(display, tmp_path):
    run(DOCTESTS, display, tmp_path)


@pytest.mark.parametrize("page", ["README.md", "python/README.md", "docs/python.md"])
def test_the_manual(display, tmp_path, page):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    (tmp_path / "Results.csv").write_text("X,Y,Major,Minor,Angle\n40.5,30.5,50,20,30\n")
    run("\n".join([BRIEF_WINDOWS, *blocks]), display, tmp_path)
