"""Threads that draw on the same memory take turns."""

import os
import threading

import numpy as np

from ._columns import Array


class Turn:
    """A context in which no other thread draws on an array, or on any view of its memory."""

    _changed = threading.Condition()
    _taken: list["Turn"]

    def __init__(self, array: Array) -> None:
        self._array, self._thread = array, threading.get_ident()

    def _meets(self, other: "Turn") -> bool:
        return other._thread != self._thread and np.may_share_memory(other._array, self._array)

    def __enter__(self) -> None:
        with self._changed:
            while any(map(self._meets, self._taken)):
                self._changed.wait()
            self._taken.append(self)

    def __exit__(self, *_: object) -> None:
        with self._changed:
            self._taken.remove(self)
            self._changed.notify_all()

    @classmethod
    def reset(cls) -> None:
        """Start without any turn, as a forked child must, which lacks its parent's threads."""
        cls._changed, cls._taken = threading.Condition(), []


Turn.reset()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=Turn.reset)
