"""Where the graph views put each task: in the row of its crew, at its start time."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ..model.numbers import show
from ..model.task import Task
from .axis import Axis
from .canvas import Box
from .fonts import text_width
from .rows import Roster, lanes
from .style import SMALL_SIZE

FEW_TASKS, MANY_TASKS = 16, 120
NAME_GAP = 6  # between the name of a row and what it names
_NODE_HEIGHT = 17
_NARROWEST, _WIDEST = 520, 3200
_MOST_LANES = 40  # with more rows than this, those that are apart in time may share a lane


class Placement:
    """``boxes`` holds, for each row, the box of each of its tasks. No two overlap.

    ``width`` gives the room that a task needs.
    """

    def __init__(self, roster: Roster, width: Callable[[Task], float], *, share_lanes: bool):
        self._rows, self._width = roster.rows, width
        size = len(roster.tasks)
        self.pitch = 62 if size <= FEW_TASKS else 34 if size <= MANY_TASKS else 30
        costs = [show(link.cost) for row in self._rows for link in row.links()] or ["0"]
        label = float(np.median([text_width(cost, SMALL_SIZE) for cost in costs]))
        self._room = label + (36 if size <= FEW_TASKS else 27)  # for an arc between two tasks
        self.boxes = [[Box(0, 0, 0, 0)] * len(row.tasks) for row in self._rows]
        self._spread(self._scale(roster.tasks))
        self.shares_lanes = share_lanes and len(self._rows) > _MOST_LANES
        self._stack()

    def _scale(self, tasks: list[Task]) -> float:
        """Points a minute: enough for every row to fit, within reason."""
        period = max(task.start for task in tasks) - min(task.start for task in tasks) or 1
        needs = [
            ((self._width(a) + self._width(b)) / 2 + self._room) / (b.start - a.start)
            for row in self._rows
            for a, b in pairwise(row.tasks)
            if b.start > a.start
        ]
        widest = min(_WIDEST, 700 + 3 * len(tasks) + 4 * max(map(self._width, tasks)))
        least = max(_NARROWEST, min(widest, 0.8 * self.pitch * len(self._rows)))
        return float(np.clip(max(needs, default=0) * period, least, max(least, widest))) / period

    def _spread(self, scale: float) -> None:
        """Go through the tasks by time. Where one still lacks room, stretch the axis there."""
        order = sorted(
            (task.start, r, k)
            for r, row in enumerate(self._rows)
            for k, task in enumerate(row.tasks)
        )
        edges = [-np.inf] * len(self._rows)
        x, now, marks = 0.0, order[0][0], {}
        for start, r, k in order:
            width = self._width(self._rows[r].tasks[k])
            x = max(x + (start - now) * scale, edges[r] + self._room + width / 2)
            self.boxes[r][k] = Box(x, 0, width, _NODE_HEIGHT)
            now, edges[r], marks[start] = start, x + width / 2, x
        self.stretched = x > (now - order[0][0]) * scale + 1
        self.axis = Axis(list(marks), list(marks.values()))

    def _stack(self) -> None:
        extents = [
            (box.left - text_width(row.label) - NAME_GAP, box.right + self._room)
            for row, box in zip(self._rows, map(Box.around, self.boxes), strict=True)
        ]
        stack = lanes(extents) if self.shares_lanes else [[r] for r in range(len(extents))]
        for k, lane in enumerate(stack):
            for r in lane:
                self.boxes[r] = [box._replace(y=k * self.pitch) for box in self.boxes[r]]
