"""Where the ellipses of a matplotlib artist are: their limits, and which are under a point."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.transforms import Bbox, Transform

from ._columns import Array

# The rows that are worked on at a time, so that no temporary array is large.
PART = 1 << 17


def cycled(items: Any, rows: int) -> Any:
    """Return one item for all rows, or one for each. A collection repeats those that it has."""
    if np.ndim(items) == 0 or len(items) == rows:
        return items
    if len(items) == 1:
        return items[0]
    return items[np.arange(rows) % len(items)] if len(items) else np.full(rows, np.nan)


class Geometry:
    """The columns x, y, rx, ry, angle, start and end. Each is a number or an array."""

    def __init__(self, columns: dict[str, Any], rows: int, is_in_points: bool) -> None:
        self.columns, self.rows, self.is_in_points = columns, rows, is_in_points

    def __getitem__(self, name: str) -> Any:
        return cycled(self.columns[name], self.rows)

    def column(self, name: str) -> Array:
        """Return a column with a number for each row."""
        return np.broadcast_to(self[name], self.rows)

    def _parts(self, step: int = 1) -> Iterator[tuple[int, list[Any]]]:
        columns = [self[name] for name in ("x", "y", "rx", "ry", "angle")]
        columns[:2] = (np.broadcast_to(column, self.rows) for column in columns[:2])
        for first in range(0, self.rows, PART * step):
            part = slice(first, first + PART * step, step)
            yield first, [column[part] if np.ndim(column) else column for column in columns]

    def _sides(self, step: int = 1) -> Iterator[list[Array]]:
        """Yield the left, bottom, right and top of the ellipses that can be drawn."""
        for _, (x, y, rx, ry, angle) in self._parts(step):
            with np.errstate(invalid="ignore", over="ignore"):
                across, down = (0.0, 0.0) if self.is_in_points else (rx, ry)
                if not self.is_in_points and np.any(angle):
                    # Single precision is several times as fast, and enough for a limit.
                    cos = np.cos(np.radians(angle, dtype=np.float32)) ** 2
                    across = np.sqrt(rx * rx * cos + ry * ry * (1 - cos))
                    down = np.sqrt(rx * rx * (1 - cos) + ry * ry * cos)
                sides = [x - across, y - down, x + across, y + down]
                if (
                    not np.isfinite(sum(map(np.sum, (x, y, rx, ry, angle))))
                    or min(np.min(rx), np.min(ry)) < 0
                ):
                    is_valid = np.isfinite(x + y + rx + ry + angle) & (rx >= 0) & (ry >= 0)
                    sides = [side[is_valid] for side in sides]
            if len(sides[0]):
                yield sides

    def sample(self, most: int) -> Array:
        """Return the corners of the boxes of some of the ellipses."""
        corners = [np.empty((0, 2))]
        for left, bottom, right, top in self._sides(self.rows // most + 1):
            corners += [np.column_stack([x, y]) for x in (left, right) for y in (bottom, top)]
        return np.concatenate(corners)

    def limits(self, transform: Transform) -> Bbox:
        """Return the box around the ellipses under a transform, or around centres of markers."""
        box = Bbox.null()
        for left, bottom, right, top in self._sides():
            if _is_upright(transform):
                corners = np.array([[left.min(), bottom.min()], [right.max(), top.max()]])
            else:
                corners = np.concatenate(
                    [np.column_stack([x, y]) for x in (left, right) for y in (bottom, top)]
                )
            box.update_from_data_xy(transform.transform(corners), ignore=False)
        # A logarithmic axis needs the least positive numbers too.
        box.update_from_data_xy(transform.transform(self.sample(PART // 8)), ignore=False)
        return box

    def under(self, point: Array, transform: Transform, point_size: float, slack: float) -> Array:
        """Return the indices of the ellipses within `slack` pixels of a point of the display."""
        linear = transform.get_affine().get_matrix()[:2, :2]
        matrix = np.eye(2) * point_size if self.is_in_points else linear
        found = [np.empty(0, np.intp)]
        if not np.linalg.det(matrix):
            return found[0]
        for first, (x, y, rx, ry, _) in self._parts():
            offsets = point - transform.transform(np.column_stack([x, y]))
            reach = np.maximum(rx, ry) * np.linalg.norm(matrix, 2) + slack
            near = np.flatnonzero((abs(offsets[:, 0]) <= reach) & (abs(offsets[:, 1]) <= reach))
            rx, ry, angle, start, end = (
                self.column(name)[first + near] for name in ("rx", "ry", "angle", "start", "end")
            )
            # Turn each offset into the ellipse's own axes, and see how far out it is.
            own = (offsets[near] @ np.linalg.inv(matrix).T @ [1, 1j]) * np.exp(
                -1j * np.radians(angle)
            )
            with np.errstate(invalid="ignore", divide="ignore"):
                out = np.hypot(own.real / np.maximum(rx, 1e-300), own.imag / np.maximum(ry, 1e-300))
                is_near = (out <= 1) | (np.hypot(*offsets[near].T) * (1 - 1 / out) <= slack)
            sweep = np.where(end - start >= 360, 360, (end - start) % 360)
            found.append(first + near[is_near & ((np.angle(own, deg=True) - start) % 360 <= sweep)])
        return np.concatenate(found)


def _is_upright(transform: Transform) -> bool:
    matrix = transform.get_affine().get_matrix()
    return bool(transform.is_affine and matrix[0, 1] == matrix[1, 0] == 0)
