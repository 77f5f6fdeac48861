"""The layout that the graph views share: a row a crew, with each task at its start time."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..model.numbers import show
from ..model.task import Task
from ..model.transitions import Transitions
from .axis import Axis
from .canvas import Arc, Box, Canvas, Label, Look, Node, Stroke
from .frame import Key, count
from .routing import Ground
from .rows import FAULTY_ARC, Roster, Row, arc_tip
from .style import ALERT, BROKEN, INK, MUTED, SMALL_SIZE

IdPair = tuple[Hashable, Hashable]
UNUSED_ARC = Stroke(f"{MUTED}66", 0.6)
NODE_HEIGHT = 17
_FEW_TASKS, _MANY_TASKS = 16, 120
_LABELLED_UNUSED, _ALL_UNUSED, _MOST_UNUSED, _UNUSED_PER_TASK = 30, 250, 600, 2
_NARROWEST, _WIDEST = 520, 3200


class _Request(NamedTuple):
    tail: Node
    head: Node
    kind: str
    stroke: Stroke
    tip: str
    text: str
    ink: str


class TaskMap:
    """Where each shown task lies. Views add nodes and ask for arcs, then call ``finish``.

    ``width`` gives the room that a task needs, by default that of its label. With
    ``entry_costs``, an arc's cost includes that of the task that it enters, as in a flow network.
    """

    def __init__(
        self,
        roster: Roster,
        width: Callable[[Task], float] | None = None,
        *,
        entry_costs: bool = False,
    ):
        self._entry_costs = entry_costs
        self.canvas, self.roster, self.ground = Canvas(), roster, Ground()
        self.notes = list(roster.notes())
        self.keys: list[Key] = []
        self.nodes: dict[Hashable, Node] = {}
        """The node of each task id."""
        self._requests: list[_Request] = []
        size = len(roster.tasks)
        self._pitch = 62 if size <= _FEW_TASKS else 34 if size <= _MANY_TASKS else 27
        self._room = 46 if size <= _FEW_TASKS else 30
        self.boxes = self._place(width or (lambda task: max(roster.label_width(task) + 10, 22)))
        """For each row, the box of each of its tasks."""

    def _place(self, width: Callable[[Task], float]) -> list[list[Box]]:
        """Scale time so that rows fit. Where a task still lacks room, stretch the axis there."""
        rows = self.roster.rows
        scale = self._scale(width)
        order = sorted(
            (t.start, r, k) for r, row in enumerate(rows) for k, t in enumerate(row.tasks)
        )
        boxes = [[Box(0, 0, 0, 0)] * len(row.tasks) for row in rows]
        edges = [-np.inf] * len(rows)
        x, now, marks = 0.0, order[0][0], {}
        for start, r, k in order:
            size = width(rows[r].tasks[k])
            x = max(x + (start - now) * scale, edges[r] + self._room + size / 2)
            boxes[r][k] = Box(x, r * self._pitch, size, NODE_HEIGHT)
            now, edges[r], marks[start] = start, x + size / 2, x
        if x > (now - order[0][0]) * scale + self._room:
            self.notes.append("The time axis is stretched where tasks follow closely.")
        self._axis = Axis(list(marks), list(marks.values()))
        return boxes

    def _scale(self, width: Callable[[Task], float]) -> float:
        starts = [task.start for task in self.roster.tasks]
        period = max(starts) - min(starts) or 1
        needs = [
            ((width(a) + width(b)) / 2 + self._room) / (b.start - a.start)
            for row in self.roster.rows
            for a, b in pairwise(row.tasks)
            if b.start > a.start
        ]
        widest = min(_WIDEST, 700 + 3 * len(starts) + 4 * max(map(width, self.roster.tasks)))
        least = max(_NARROWEST, min(widest, 0.8 * self._pitch * len(self.roster.rows)))
        return float(np.clip(max(needs, default=0), least / period, max(least, widest) / period))

    def placed(self) -> Iterator[tuple[Row, Task, Box]]:
        for row, boxes in zip(self.roster.rows, self.boxes, strict=True):
            yield from ((row, task, box) for task, box in zip(row.tasks, boxes, strict=True))

    def add_node(self, kind: str, box: Box, label: str, look: Look, tip: str, name: str) -> Node:
        self.ground.occupy(box)
        return self.canvas.node(kind, box, label, look, tip, name)

    def add_task(self, row: Row, task: Task, box: Box, look: Look | None = None) -> Node:
        label, tip = self.roster.label(task), self.roster.tip(row, task)
        node = self.add_node(
            "task", box, label, look or self.roster.look(row, task), tip, str(task.id)
        )
        self.nodes.setdefault(task.id, node)
        return node

    def add_arc(
        self,
        tail: Node,
        head: Node,
        kind: str,
        stroke: Stroke,
        tip: str,
        text: str = "",
        ink: str = INK,
    ) -> None:
        """Ask for an arc. Labels are placed in the order of asking, while there is room."""
        self._requests.append(_Request(tail, head, kind, stroke, tip, text, ink))

    def add_links(self, row: Row, tails: Sequence[Node], heads: Sequence[Node]) -> set[IdPair]:
        """Ask for the arcs of a row's path, and return the ids that they join."""
        pairs = set()
        for link in row.links():
            pairs.add(ids := (row.tasks[link.before].id, row.tasks[link.after].id))
            stroke, ink = (FAULTY_ARC, ALERT) if link.faults else (Stroke(row.colour, 2), INK)
            cost = link.cost + self._entry_costs * row.tasks[link.after].cost
            text = f"{BROKEN} " * bool(link.faults) + show(cost)
            tip = arc_tip(*ids, cost, *link.faults)
            self.add_arc(tails[link.before], heads[link.after], "used", stroke, tip, text, ink)
        return pairs

    def add_unused(
        self,
        tails: dict[Hashable, Node],
        heads: dict[Hashable, Node],
        drawn: Collection[IdPair],
        noun: str = "unused arc",
    ) -> None:
        """Ask for the other transitions between these tasks, or the cheapest if they are many."""
        instance = self.roster.instance
        arcs = self._between(tails, heads, drawn)
        kept = _thinned(arcs)
        for i, j, cost in kept:
            tail, head = instance.tasks[i].id, instance.tasks[j].id
            cost += self._entry_costs * instance.tasks[j].cost
            text = show(cost) if len(arcs) <= _LABELLED_UNUSED else ""
            tip = arc_tip(tail, head, cost, noun)
            self.add_arc(tails[tail], heads[head], "unused", UNUSED_ARC, tip, text, MUTED)
        self.keys += [Key(UNUSED_ARC, noun)] * bool(len(arcs))
        if len(kept) < len(arcs):
            self.notes.append(
                f"Thinned out: {len(kept):,} of {count(len(arcs), noun)} are drawn, the cheapest "
                "out of each task first. Pick crews or a time window to see more."
            )

    def _between(
        self, tails: Collection[Hashable], heads: Collection[Hashable], but: Collection[IdPair]
    ) -> Transitions:
        instance = self.roster.instance
        arcs, n = instance.transitions, len(instance.tasks)
        position = {task.id: k for k, task in enumerate(instance.tasks)}
        starts, ends = (np.array([id in ids for id in position]) for ids in (tails, heads))
        arcs = arcs[starts[arcs.tail] & ends[arcs.head]]
        skipped = [position[tail] * n + position[head] for tail, head in but]
        return arcs[~np.isin(arcs.tail.astype(np.int64) * n + arcs.head, skipped)]

    def finish(self, *, row_labels: bool = True) -> Canvas:
        """Draw the arcs that were asked for, the axis, and the names of the rows."""
        self._draw_arcs()
        rows, drawn = self.roster.rows, self.canvas.bounds(6)
        last_y = (len(rows) - 1) * self._pitch
        area = Box.around([drawn, Box(drawn.x, last_y / 2, 0, last_y + self._pitch * 0.8)])
        self._axis.draw(self.canvas, self.roster.instance, area, "start time")
        for r, row in enumerate(rows if row_labels else ()):
            row.write_label(self.canvas, (area.left - 8, r * self._pitch))
        return self.canvas

    def _draw_arcs(self) -> None:
        tries = 6 if len(self.roster.tasks) <= _MANY_TASKS else 3
        curves = [self.ground.route(r.tail.box, r.head.box, tries=tries) for r in self._requests]
        for request, curve in zip(self._requests, curves, strict=True):
            if request.text or len(self.roster.tasks) <= _FEW_TASKS:
                self.ground.mark(curve, round(request.stroke.width * 2))
        crowded = 0
        for request, curve in zip(self._requests, curves, strict=True):
            tail, head, kind, stroke, tip, text, ink = request
            box = text and self.ground.place(Box.of_text((0, 0), text, SMALL_SIZE), curve)
            label = Label(text, box, ink, SMALL_SIZE) if box else None
            crowded += bool(text and not box)
            self.canvas.arcs.append(Arc(tail, head, kind, curve, stroke, tip, label))
        if crowded:
            self.notes.append(
                f"No room for the cost of {count(crowded, 'arc')}: see the SVG's tooltips."
            )


def _thinned(arcs: Transitions) -> Transitions:
    """All of a few arcs. Of many, each task's cheapest, then its next cheapest, up to a limit."""
    if len(arcs) <= _ALL_UNUSED:
        return arcs
    arcs = arcs[np.lexsort((arcs.cost, arcs.tail))]
    rank = np.arange(len(arcs)) - np.searchsorted(arcs.tail, arcs.tail)
    arcs, rank = arcs[rank < _UNUSED_PER_TASK], rank[rank < _UNUSED_PER_TASK]
    return arcs[np.lexsort((arcs.cost, rank))[:_MOST_UNUSED]]
