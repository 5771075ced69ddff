"""The widget in Chromium, against a real JupyterLab on loopback."""

import base64
import io
import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from PIL import Image
from playwright.sync_api import Error, sync_playwright

ROOT = Path(__file__).parents[2]
SHOW = """
import ellipse_raster as er
name = "<img src=x onerror='document.title=`pwned`'>"
table = {"x": [5, 15, 25], "y": [5, 10, 15], name: [name, "$b$", "c"]}
shown = er.widget("x", "y", 2, table=table, values=name, extent=(0, 30, 0, 20), size=(400, 600))
shown
"""


def eventually(what, look):
    deadline = time.monotonic() + 90
    while not (found := look()):
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.1)
    return found


@pytest.fixture
def lab(tmp_path):
    """Start JupyterLab in a folder of its own, and return its address and its token."""
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"]
    environment = {**os.environ, **{name: str(tmp_path / name) for name in folders}}
    environment.pop("DISPLAY", None)
    token = secrets.token_hex()
    options = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    options += [
        f"--IdentityProvider.token={token}",
        "--LabApp.news_url=",
        "--LabApp.extension_manager=readonly",
    ]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment, stderr=subprocess.DEVNULL
    ) as server:
        try:
            files = eventually(
                "it serves",
                lambda: [
                    path for path in tmp_path.glob("*/jpserver-*.json") if path.stat().st_size
                ],
            )
            yield f"http://127.0.0.1:{json.loads(files[0].read_text())['port']}", token
        finally:
            server.terminate()


@pytest.fixture
def page(require):
    program = shutil.which("chromium") or require("chromium")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser.new_page(viewport={"width": 1400, "height": 1100})
        browser.close()


def exact_picture(view):
    """Return the widget's pixels, if it shows a lossless picture."""
    read = """async image => {
        const blob = await (await fetch(image.src)).blob(), reader = new FileReader()
        reader.readAsDataURL(blob)
        return new Promise(done => { reader.onload = () => done(reader.result) })
    }"""
    try:
        data = base64.b64decode(view.evaluate(read).split(",")[1])
    except Error:
        # Another picture has taken its place meanwhile.
        return None
    picture = Image.open(io.BytesIO(data))
    return (
        np.asarray(picture.convert("RGB"))
        if picture.format == "PNG" and picture.width > 9
        else None
    )


def test_drag_zoom_hover_and_lasso_reach_the_kernel_and_the_saved_file(tmp_path, lab, page):
    cells = [SHOW, "print('selected', shown.selection.tolist())"]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python"}
    nbformat.write(notebook, tmp_path / "a.ipynb")
    page.goto(f"{lab[0]}/lab/tree/a.ipynb?token={lab[1]}")
    page.get_by_text("| Idle").wait_for(timeout=90_000)

    def run(cell):
        page.locator(".jp-Notebook .cm-content").nth(cell).click()
        page.keyboard.press("Control+Enter")

    def shows(what, holds):
        def look():
            picture = exact_picture(view)
            return [picture] if picture is not None and holds(picture) else None

        return eventually(what, look)[0]

    def move(x, y):
        page.mouse.move(box["x"] + x, box["y"] + y, steps=4)

    run(0)
    view = page.locator("img.renderview-view")
    first = shows("the ellipses show", lambda picture: picture[200, 300].any())
    view.scroll_into_view_if_needed()
    box, color = view.bounding_box(), first[200, 300]
    assert not page.locator("img[class^=ellipses-]").is_visible()

    move(300, 200)
    shows("a card shows", lambda picture: picture[250:300, 200:250].any())
    page.mouse.down()
    move(260, 280)
    page.mouse.up()
    move(30, 100)
    shows("it has moved", lambda p: (p[280, 260] == color).all() and not p[200, 300].any())
    move(260, 280)
    page.mouse.wheel(0, -200)
    shows("it is larger", lambda picture: (picture[280, 210] == color).all())

    page.keyboard.down("Shift")
    move(150, 200)
    page.mouse.down()
    for corner in [(380, 210), (330, 380), (160, 350)]:
        move(*corner)
    page.mouse.up()
    page.keyboard.up("Shift")
    last = shows("the others are dimmed", lambda picture: picture[100, 30].all())
    run(1)
    page.get_by_text("selected [1]").wait_for()
    assert "pwned" not in page.title()

    def has_kept_it():
        page.keyboard.press("Control+s")
        time.sleep(0.5)
        outputs = nbformat.read(tmp_path / "a.ipynb", 4).cells[0].outputs
        html = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
        data = base64.b64decode(html.partition("base64,")[2].partition('"')[0])
        return data and Image.open(io.BytesIO(data)).getpixel((30, 100)) == tuple(last[100, 30])

    eventually("the saved notebook has the last picture", has_kept_it)


def test_the_example_runs_and_keeps_a_picture_without_a_browser():
    notebook = NotebookClient(nbformat.read(ROOT / "examples/explore.ipynb", 4)).execute()
    assert "data:image/png;base64" in json.dumps(notebook)
