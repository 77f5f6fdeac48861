"""A stretch of time in which the threads work on one network."""

from threading import Event
from time import perf_counter

import numpy as np


class Unfinished(Exception):
    """The search was told to stop, or can go no further."""


class Shift:
    def __init__(self, until: float):
        self.until = until
        self.stop = np.zeros(1, np.int8)
        """Becomes 1 at the end. It is an array so that kernels can watch it."""
        self._ended = Event()

    def left(self) -> float:
        return self.until - perf_counter()

    def end(self) -> None:
        self.stop[0] = 1
        self._ended.set()

    def wait(self, seconds: float) -> bool:
        """Whether it ends within so many seconds."""
        return self._ended.wait(seconds)
