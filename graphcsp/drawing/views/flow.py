"""The flow view: the split-node network of ``flow_network``, with a schedule as the flow on it."""

from ...model.numbers import show
from ..canvas import Look, Stroke
from ..colours import BAND, INK, MUTED, PAPER
from ..frame import Figure, Key, count
from ..layout.diagram import TERMINAL, Edge, Vertex
from .parts.rows import Roster, Row, arc_tip
from .parts.task_diagram import IdPair, TaskDiagram

_TERMINAL = Look(Stroke(INK), BAND, rounded=False)
_IDLE_END = Stroke(f"{MUTED}a6", 0.8, "dotted")
_ALL_ARCS = 12  # up to this many tasks, the idle arcs of the source and the sink are drawn too


def draw_flow(roster: Roster) -> Figure:
    networks = {peer: _Network(peer) for peer in roster.peers}
    network, colour = networks[roster], roster.key_colour
    keys = [
        Key(Look.tinted(colour)._replace(rounded=False), "takes in one crew", "in"),
        Key(Look(Stroke(colour), PAPER, rounded=False), "sends one on", "out"),
        Key(Stroke(colour, 2), "flow 1, with the arc's cost"),
    ]
    figure = network.figure("flow network", keys, network.arrange(list(networks.values())))
    crews = count(len(roster.result.duties), "crew")
    figure.notes.insert(0, f"Every arc has capacity 1. The source sends out {crews}.")
    return figure


class _Network(TaskDiagram):
    """Each task as an in half and an out half, between a source and a sink."""

    def __init__(self, roster: Roster):
        super().__init__(roster, network=True)
        rows = [(row, self.add_row(row)) for row in roster.rows]
        crews = count(len(roster.result.duties), "crew")
        source, sink = (
            self.add(name, Vertex(TERMINAL, name, _TERMINAL, f"{name}: {crews}"))
            for name in ("source", "sink")
        )
        used: set[IdPair] = set()
        for row, names in rows:
            used |= self.add_links(row, names, names)
            for k, task in enumerate(row.tasks):
                first, last = k == 0 and row.has_first, k == len(names) - 1 and row.has_last
                self._join(row, source, names[k], task.from_depot_cost + task.cost, first)
                self._join(row, names[k], sink, task.to_depot_cost, last)
        self.add_unused(self.names, self.names, used, "idle arc")
        if self._has_all_arcs:
            self.keys.append(Key(_IDLE_END, "idle arc of the source or the sink"))
        else:
            self.notes.append("Idle arcs from the source and to the sink are left out.")

    @property
    def _has_all_arcs(self) -> bool:
        return len(self.roster.tasks) <= _ALL_ARCS and not self.roster.layered

    def _join(self, row: Row, tail: str, head: str, cost: float, used: bool) -> None:
        """An arc of the source or the sink."""
        start, end = self.vertices[tail], self.vertices[head]
        ends = start.label + " out" * start.is_split, end.label + " in" * end.is_split
        look = ("used", Stroke(row.colour, 1.2)) if used else ("unused", _IDLE_END)
        tip, text = arc_tip(*ends, cost, f"flow {used:d}"), show(cost) * bool(cost)
        edge = Edge(tail, head, *look, tip, text, INK if used else MUTED, faded=row.faded)
        (self.edges if used or self._has_all_arcs else self.thinned_out).append(edge)
