"""The time axis."""

from collections.abc import Sequence
from itertools import count
from math import ceil, floor, log10

import numpy as np

from ...model.instance import Instance
from ..canvas import Box, Canvas, Look, Stroke
from ..colours import GRID, MUTED
from ..fonts import SMALL_SIZE

_TICK = Look(ink=MUTED, size=SMALL_SIZE)
_CLOCK_STEPS = 1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440
_TICK_ROOM = 46
OVERHANG = 14  # how far the last time may reach beyond the axis, where the width is set


class Axis:
    """Times to places from left to right, evenly between the given pairs."""

    def __init__(self, times: Sequence[float], places: Sequence[float]):
        self._times, self._places = np.array(times, float), np.array(places, float)

    def __call__(self, time: float) -> float:
        return float(np.interp(time, self._times, self._places))

    def holds(self, time: float) -> bool:
        return bool(self._times[0] <= time <= self._times[-1])

    def draw(self, canvas: Canvas, instance: Instance, area: Box, caption: str) -> None:
        """Grid lines down ``area``, times above and below it, and ``caption`` at its foot."""
        taken = -np.inf
        last = area.right + OVERHANG if canvas.style.width else np.inf
        for time in self._ticks(bool(instance.meta.get("clock"))):
            x, text = self(time), instance.show_time(time)
            half = canvas.style.measure(text, SMALL_SIZE) / 2 + 3
            if x - half > taken and x + half - 3 <= last:
                canvas.lines.insert(0, ((x, area.top), (x, area.bottom), Stroke(GRID, 0.8)))
                canvas.text((x, area.top - 8), text, _TICK)
                canvas.text((x, area.bottom + 8), text, _TICK)
                taken = x + half
        unit = "" if instance.meta.get("clock") else " (minutes)"
        canvas.text((area.x, area.bottom + 21), caption + unit, _TICK)

    def _ticks(self, by_clock: bool) -> list[float]:
        first, last = self._times[[0, -1]].tolist()
        if first == last:
            return [first]
        least = (last - first) * _TICK_ROOM / max(np.ptp(self._places), _TICK_ROOM)
        decimal = (k * 10.0**power for power in count(floor(log10(least))) for k in (1, 2, 5))
        clock = [step for step in _CLOCK_STEPS if by_clock and step >= least]
        step = clock[0] if clock else next(step for step in decimal if step >= least)
        return [k * step for k in range(ceil(first / step), floor(last / step) + 1)] or [first]
