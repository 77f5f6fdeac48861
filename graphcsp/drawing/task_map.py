"""What the graph views share: tasks along a time axis, and arcs that find their way between."""

from collections.abc import Callable, Collection, Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..model.numbers import show
from ..model.task import Task
from ..model.transitions import Transitions
from .canvas import Arc, Box, Canvas, Look, Node, Stroke, arc_label
from .frame import Key, count
from .placement import FEW_TASKS, NAME_GAP, Placement
from .routing import Ground
from .rows import FAULTY_ARC, Roster, Row, arc_tip
from .style import ALERT, BROKEN, INK, MUTED, PAPER

IdPair = tuple[Hashable, Hashable]
_UNUSED_ARC, _FAINT_ARC = Stroke(f"{MUTED}8c", 0.7), Stroke(f"{MUTED}4d", 0.6)
_ALL_UNUSED, _MOST_UNUSED, _UNUSED_PER_TASK = 250, 600, 2
_LABELLED_UNUSED, _LABELLED_IN_A_CROWD = 30, 8


class _Request(NamedTuple):
    tail: Node
    head: Node
    kind: str
    stroke: Stroke
    tip: str
    text: str
    look: Look


class TaskMap:
    """Where each shown task lies. Views add nodes and ask for arcs, then call ``finish``.

    ``width`` gives the room that a task needs, by default that of its label. In a flow
    ``network``, each row has a lane to itself, and an arc's cost includes that of the task that it
    enters.
    """

    def __init__(
        self, roster: Roster, width: Callable[[Task], float] | None = None, *, network: bool = False
    ):
        self.canvas, self.roster, self._network = Canvas(), roster, network
        self._placement = Placement(roster, width or self._pill_width, share_lanes=not network)
        self.boxes = self._placement.boxes
        """For each row, the box of each of its tasks."""
        self.nodes: dict[Hashable, Node] = {}
        """The node of each task id."""
        self.keys: list[Key] = []
        self.notes = list(roster.notes())
        if self._placement.stretched:
            self.notes.append("The time axis is stretched where tasks follow closely.")
        self._ground = Ground()
        self._requests: list[_Request] = []
        self._remarks: list[tuple[list[Box], str, Look, str]] = []

    def _pill_width(self, task: Task) -> float:
        return max(self.roster.label_width(task) + 10, 22)

    def placed(self) -> Iterator[tuple[Row, Task, Box]]:
        for row, boxes in zip(self.roster.rows, self.boxes, strict=True):
            yield from ((row, task, box) for task, box in zip(row.tasks, boxes, strict=True))

    def add_node(self, kind: str, box: Box, label: str, look: Look, tip: str, name: str) -> Node:
        self._ground.occupy(box)
        return self.canvas.node(kind, box, label, look, tip, name)

    def add_task(
        self, row: Row, task: Task, box: Box, look: Look | None = None, *remarks: str
    ) -> Node:
        label, tip = self.roster.label(task), "\n".join([self.roster.tip(row, task), *remarks])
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
        ground: str = PAPER,
    ) -> None:
        """Ask for an arc. Labels are placed in the order of asking, while there is room."""
        self._requests.append(_Request(tail, head, kind, stroke, tip, text, Look.tag(ink, ground)))

    def add_remark(
        self, node: Box, text: str, look: Look, tip: str = "", *, left: bool = False
    ) -> None:
        """Ask for text above or below a node or, with ``left``, by choice to the left of it."""
        size = Box.of_text(node[:2], text, look.size)
        rise = (node.height + size.height) / 2 + 3.1
        choices = [size._replace(x=node.left - size.width / 2 - 4)] * left
        choices += [size._replace(y=node.y - rise), size._replace(y=node.y + rise)]
        self._remarks.append((choices, text, look, tip))

    def add_links(self, row: Row, tails: Sequence[Node], heads: Sequence[Node]) -> set[IdPair]:
        """Ask for the arcs of a row's path, and return the ids that they join."""
        pairs = set()
        for link in row.links():
            pairs.add(ids := (row.tasks[link.before].id, row.tasks[link.after].id))
            stroke, ink = (FAULTY_ARC, ALERT) if link.faults else (Stroke(row.colour, 2), INK)
            cost = link.cost + self._network * row.tasks[link.after].cost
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
        roomy = len(self.roster.tasks) <= FEW_TASKS
        labelled = len(arcs) <= (_LABELLED_UNUSED if roomy else _LABELLED_IN_A_CROWD)
        stroke = _UNUSED_ARC if labelled else _FAINT_ARC
        for i, j, cost in kept:
            tail, head = instance.tasks[i].id, instance.tasks[j].id
            cost += self._network * instance.tasks[j].cost
            text = show(cost) if labelled else ""
            tip = arc_tip(tail, head, cost, noun)
            self.add_arc(tails[tail], heads[head], "unused", stroke, tip, text, MUTED)
        self.keys += [Key(stroke, noun)] * bool(len(arcs))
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
        placement = self._placement
        rows = list(zip(self.roster.rows, map(Box.around, self.boxes), strict=True))
        for row, box in rows if row_labels and placement.shares_lanes else ():
            self._ground.occupy(row.write_label(self.canvas, (box.left - NAME_GAP, box.y), PAPER))
        self._draw_arcs()
        padded = (box._replace(height=0.8 * placement.pitch) for _, box in rows)
        area = Box.around([self.canvas.bounds(6), *padded])
        placement.axis.draw(self.canvas, self.roster.instance, area, "start time")
        for row, box in rows if row_labels and not placement.shares_lanes else ():
            row.write_label(self.canvas, (area.left - NAME_GAP, box.y))
        return self.canvas

    def _draw_arcs(self) -> None:
        """Arcs get the best of all routes, but for idle ones with no label, which may be many."""
        curves = []
        for request in self._requests:
            careful = request.text or request.kind != "unused"
            ends = request.tail.box, request.head.box
            curves.append(self._ground.route(*ends, tries=None if careful else 3))
            if careful:
                self._ground.mark(curves[-1])
        crowded = 0
        for choices, text, look, tip in self._remarks:
            if box := self._ground.claim(choices):
                self.canvas.text(box[:2], text, look, tip)
            crowded += not box
        for (tail, head, kind, stroke, tip, text, look), curve in zip(
            self._requests, curves, strict=True
        ):
            size = Box.of_text((0, 0), f" {text}", look.size)
            box = self._ground.place(size, curve) if text else None
            label = arc_label(box[:2], text, look, tip)._replace(box=box) if box else None
            crowded += bool(text and not box)
            self.canvas.arcs.append(Arc(tail, head, kind, curve, stroke, tip, label))
        if crowded:
            self.notes.append(f"No room for {count(crowded, 'label')}: see the SVG's tooltips.")


def _thinned(arcs: Transitions) -> Transitions:
    """All of a few arcs. Of many, each task's cheapest, then its next cheapest, up to a limit."""
    if len(arcs) <= _ALL_UNUSED:
        return arcs
    arcs = arcs[np.lexsort((arcs.cost, arcs.tail))]
    rank = np.arange(len(arcs)) - np.searchsorted(arcs.tail, arcs.tail)
    arcs, rank = arcs[rank < _UNUSED_PER_TASK], rank[rank < _UNUSED_PER_TASK]
    return arcs[np.lexsort((arcs.cost, rank))[:_MOST_UNUSED]]
