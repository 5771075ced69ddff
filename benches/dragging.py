"""Times how the window answers a drag and the wheel, from outside: at the X server.

    python3 benches/dragging.py target/release/ellipses TABLE [FLAG ...]

It needs Xvfb, NumPy and python-xlib. It starts a server of its own, moves the pointer through
XTEST, and watches one row of the server's frame buffer.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np
from Xlib import X, display
from Xlib.ext import xtest

WIDTH, HEIGHT = 1920, 1080
WHEEL_IN, WHEEL_OUT, LEFT = 4, 5, 1


class Screen:
    """A server's pointer and pixels."""

    def __init__(self, name: str, folder: Path) -> None:
        self.server = display.Display(name)
        dump = np.memmap(folder / "Xvfb_screen0", np.uint8, "r")
        self.row = dump[-4 * WIDTH * HEIGHT :].reshape(HEIGHT, -1)[HEIGHT // 2 + 9]

    def send(self, kind: int, button: int = 0, **place: int) -> None:
        """Send an event of the pointer."""
        xtest.fake_input(self.server, kind, button, **place)
        self.server.flush()

    def move(self, x: int) -> None:
        """Move the pointer along the middle row."""
        self.send(X.MotionNotify, x=x, y=HEIGHT // 2)

    def notch(self, button: int) -> None:
        """Turn the wheel."""
        self.send(X.ButtonPress, button)
        self.send(X.ButtonRelease, button)

    def changes(self, quiet: float) -> list[float]:
        """Return the milliseconds at which the row changes, until it is still for some seconds."""
        start, seen, times = time.perf_counter(), self.row.tobytes(), [0.0]
        while (now := time.perf_counter() - start) < times[-1] + quiet:
            if self.row.tobytes() != seen:
                seen = self.row.tobytes()
                times.append(now)
            time.sleep(0.001)
        return [1000 * each for each in times[1:]]

    def drag(self, seconds: float) -> float:
        """Drag to and fro, and return the pictures a second."""
        start, seen, pictures = time.perf_counter(), self.row.tobytes(), 0
        while (now := time.perf_counter() - start) < seconds:
            self.move(WIDTH // 2 + round(400 * (1 - abs(2 * now / seconds - 1))))
            time.sleep(0.004)
            pictures += self.row.tobytes() != seen
            seen = self.row.tobytes()
        return pictures / seconds


def measure(screen: Screen) -> str:
    """Return the cells of one row of the table."""
    wheels, drags = [], []
    for button in (WHEEL_IN, WHEEL_OUT):
        screen.notch(button)
        wheels.append(screen.changes(0.6))
    screen.send(X.ButtonPress, LEFT)
    for x in (WIDTH // 2 + 60, WIDTH // 2):
        screen.move(x)
        drags.append(screen.changes(0.6))
    rate = screen.drag(1.5)
    screen.send(X.ButtonRelease, LEFT)
    screen.changes(0.6)
    wheel, drag = (max(times[0] for times in each if times) for each in (wheels, drags))
    return f"{drag:.0f} | {wheel:.0f} | {rate:.0f} | {median(times[-1] for times in wheels):.0f}"


def main() -> None:
    """Print a row for each of several zooms."""
    build, *arguments = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        flags = ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
        server = subprocess.Popen(["Xvfb", *flags, "-fbdir", folder], stdout=subprocess.PIPE)
        name = ":" + server.stdout.readline().decode().strip()
        screen = Screen(name, Path(folder))
        view = [build, "view", *arguments, "--size", f"{WIDTH}x{HEIGHT}", "--fit", "--no-hud"]
        window = subprocess.Popen(
            [*view, "--present", "software"], env={**os.environ, "DISPLAY": name}
        )
        try:
            screen.move(WIDTH // 2)
            screen.changes(4)
            print("| Zoom | Drag, ms | Wheel, ms | Pictures a second | True picture, ms |")
            print("|--:|--:|--:|--:|--:|")
            for zoom in range(3):
                # winit takes both the press and the release of a simulated wheel for a notch.
                print(f"| {1.25 ** (8 * zoom):.0f} | {measure(screen)} |", flush=True)
                for _ in range(4):
                    screen.notch(WHEEL_IN)
                screen.changes(0.8)
        finally:
            window.terminate()
            server.terminate()
            server.wait()


if __name__ == "__main__":
    main()
