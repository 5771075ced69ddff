from collections.abc import Callable, Mapping
from typing import TypedDict, final

import numpy as np
from numpy.typing import NDArray

from ._jobs import Method
from ._shapes import Shapes
from ._window import Window

VERSION: str
MAX_SHAPES: int
MAX_LENGTH: float
MAX_SIDE: float

@final
class Finishes:
    def __len__(self) -> int: ...

class _Contents(TypedDict):
    numbers: NDArray[np.float64]
    colors: NDArray[np.uint8]
    rows: NDArray[np.int32]
    finishes: Finishes | None
    smooth: bool
    blend: str
    size: list[int]
    notices: list[tuple[str, bool]]

def draw(
    bytes: NDArray[np.uint8],
    size: tuple[int, int],
    offset: tuple[int, int],
    shapes: Shapes,
    method: Method,
) -> list[str]: ...
def boxes(
    shapes: Shapes, method: Method, reach: float, size: tuple[int, int]
) -> tuple[NDArray[np.float32], list[str]]: ...
def parse_color(text: str) -> int | None: ...
def colormap(name: str) -> bytes: ...
def read(path: str, keywords: Mapping[str, object]) -> _Contents: ...
def view(shapes: Shapes, window: Window) -> None: ...
def animate(
    frame: Callable[[float], Shapes | None], prepare: Callable[[], None], window: Window
) -> None: ...
def before_fork() -> None: ...
def after_fork(is_child: bool) -> None: ...
