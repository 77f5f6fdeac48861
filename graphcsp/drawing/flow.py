"""The flow view: the split-node network of ``flow_network``, with a schedule as the flow on it."""

from collections.abc import Hashable

from ..model.numbers import show
from ..model.task import Task
from .canvas import Box, Canvas, Look, Node, Stroke
from .fonts import text_width
from .frame import Key, broken_rules, count, frame, summary
from .rows import Roster, Row, arc_tip
from .style import BAND, BLUE, INK, MUTED, PAPER
from .task_map import IdPair, TaskMap

_TERMINAL = Look(Stroke(INK), BAND, rounded=False)
_IDLE_END = Stroke(f"{MUTED}a6", 0.8, "dotted")
_TERMINAL_WIDTH, _TERMINAL_GAP, _OUT_WIDTH = 46, 56, 23
_ALL_ARCS = 12  # up to this many tasks, the idle arcs of the source and the sink are drawn too


def draw_flow(roster: Roster) -> Canvas:
    network = _Network(roster)
    chart = network.chart
    keys = [
        Key(Look.tinted(BLUE)._replace(rounded=False), "takes in one crew", "in"),
        Key(Look(Stroke(BLUE), PAPER, rounded=False), "sends one on", "out"),
        Key(Stroke(BLUE, 2), "flow 1, with the arc's cost"),
    ]
    crews = count(len(roster.result.duties), "crew")
    return frame(
        chart.finish(),
        roster.instance,
        "flow network",
        lead=[summary(roster.result)],
        keys=[*keys, *chart.keys, *roster.keys()],
        notes=[f"Every arc has capacity 1. The source sends out {crews}.", *chart.notes],
        alerts=broken_rules(roster.violations()),
    )


class _Network:
    """Each task as an in node and an out node, between a source and a sink that span the rows."""

    def __init__(self, roster: Roster):
        self._roster = roster
        self.chart = chart = TaskMap(roster, self._width, network=True)
        area = Box.around([box for boxes in chart.boxes for box in boxes], 14)
        self._source = self._terminal("source", area.left - _TERMINAL_GAP, area)
        self._sink = self._terminal("sink", area.right + _TERMINAL_GAP, area)
        self._ins: dict[Hashable, Node] = {}
        self._outs: dict[Hashable, Node] = {}
        used: set[IdPair] = set()
        for row, boxes in zip(roster.rows, chart.boxes, strict=True):
            halves = [self._split(row, *placed) for placed in zip(row.tasks, boxes, strict=True)]
            ins, outs = zip(*halves, strict=True)
            used |= chart.add_links(row, outs, ins)
            for k, task in enumerate(row.tasks):
                first, last = k == 0 and row.has_first, k == len(ins) - 1 and row.has_last
                self._join(row, self._source, ins[k], task.from_depot_cost + task.cost, first)
                self._join(row, outs[k], self._sink, task.to_depot_cost, last)
        chart.add_unused(self._outs, self._ins, used, "idle arc")
        if len(roster.tasks) > _ALL_ARCS:
            chart.notes.append("Idle arcs from the source and to the sink are left out.")
        else:
            chart.keys.append(Key(_IDLE_END, "idle arc of the source or the sink"))

    def _width(self, task: Task) -> float:
        return text_width(f"{self._roster.label(task)} in") + 8 + _OUT_WIDTH

    def _terminal(self, name: str, x: float, area: Box) -> Node:
        box = area._replace(x=x, width=_TERMINAL_WIDTH)
        tip = f"{name}: {count(len(self._roster.result.duties), 'crew')}"
        return self.chart.add_node("terminal", box, name, _TERMINAL, tip, name)

    def _split(self, row: Row, task: Task, box: Box) -> tuple[Node, Node]:
        roster, look = self._roster, self._roster.look(row, task)._replace(rounded=False)
        into, out = (
            self.chart.add_node(
                "task",
                Box.between(left, right, box.y, box.height),
                label,
                look._replace(fill=fill),
                roster.tip(row, task),
                f"{task.id} {side}",
            )
            for side, label, left, right, fill in (
                ("in", f"{roster.label(task)} in", box.left, box.right - _OUT_WIDTH, look.fill),
                ("out", "out", box.right - _OUT_WIDTH, box.right, PAPER),
            )
        )
        self._ins[task.id], self._outs[task.id] = into, out
        return into, out

    def _join(self, row: Row, tail: Node, head: Node, cost: float, used: bool) -> None:
        """An arc of the source or the sink, which meets it level with the task."""
        if used or len(self._roster.tasks) <= _ALL_ARCS:
            y = (head if tail is self._source else tail).box.y
            tip = arc_tip(tail.label, head.label, cost, f"flow {used:d}")
            y += 0 if used else -20 if tail is self._source else 20
            tail, head = (
                node._replace(box=node.box._replace(y=y, height=0))
                if node.kind == "terminal"
                else node
                for node in (tail, head)
            )
            look = ("used", Stroke(row.colour, 1.2)) if used else ("unused", _IDLE_END)
            self.chart.add_arc(
                tail, head, *look, tip, show(cost) * bool(cost), INK if used else MUTED
            )
