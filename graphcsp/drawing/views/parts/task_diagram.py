"""What the graph views share: a diagram of a roster's tasks, and its way to a figure."""

from collections.abc import Callable, Collection, Hashable, Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ....model.numbers import show
from ....model.task import Task
from ....model.transitions import Transitions
from ...canvas import Look, Stroke
from ...colours import ALERT, BROKEN, INK, MUTED, PAPER
from ...frame import Figure, Key, count
from ...layout import layered
from ...layout.diagram import Diagram, Edge, Lane, Vertex
from ...layout.dot_source import dot_source
from ...layout.in_rows import FEW_TASKS, RowLayout
from ...layout.painting import Layout
from .rows import FAULTY_ARC, Roster, Row, arc_tip

IdPair = tuple[Hashable, Hashable]
_UNUSED_ARC, _FAINT_ARC = Stroke(f"{MUTED}8c", 0.7), Stroke(f"{MUTED}4d", 0.6)
_ALL_UNUSED, _MOST_UNUSED, _UNUSED_PER_TASK = 250, 600, 2
_LABELLED_UNUSED, _LABELLED_IN_A_CROWD = 30, 8


class TaskDiagram(Diagram):
    """Views add tasks and arcs, then ask for the ``figure``.

    In a flow ``network``, tasks are split, and an arc's cost includes that of the task it enters.
    """

    def __init__(self, roster: Roster, *, network: bool = False):
        super().__init__()
        self.roster, self._network = roster, network
        self.names: dict[Hashable, str] = {}
        """The vertex of each task id."""
        self.keys: list[Key] = []
        self.notes: list[str] = []
        self._undrawn = 0

    def vertex(self, row: Row, task: Task, look: Look | None = None, *remarks: str) -> Vertex:
        roster = self.roster
        look, tip = look or roster.look(row, task), "\n".join([roster.tip(row, task), *remarks])
        look = look._replace(rounded=look.rounded and not self._network)
        return Vertex("task", roster.label(task), look, tip, task.start, row.faded, self._network)

    def add_row(
        self, row: Row, vertex: Callable[[Row, Task], Vertex] | None = None, *, named: bool = True
    ) -> list[str]:
        """Add a row's tasks as a lane, and return their vertices."""
        names = [self.add(str(task.id), (vertex or self.vertex)(row, task)) for task in row.tasks]
        for task, name in zip(row.tasks, names, strict=True):
            self.names.setdefault(task.id, name)
        self.lanes.append(Lane(names, row.label * named, row.ink, row.tip, row.faded))
        return names

    def add_arc(
        self,
        tail: str,
        head: str,
        kind: str,
        stroke: Stroke,
        tip: str,
        text: str = "",
        ink: str = INK,
        ground: str = PAPER,
    ) -> None:
        """An arc fades unless it touches a task that stands out."""
        faded = self.vertices[tail].faded and self.vertices[head].faded
        self.edges.append(Edge(tail, head, kind, stroke, tip, text, ink, ground, faded))

    def add_links(self, row: Row, tails: Sequence[str], heads: Sequence[str]) -> set[IdPair]:
        """Add the arcs of a row's path, and return the ids that they join."""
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
        tails: Mapping[Hashable, str],
        heads: Mapping[Hashable, str],
        drawn: Collection[IdPair],
        noun: str = "unused arc",
        *,
        costs: bool = True,
    ) -> None:
        """Add the other transitions between these tasks, or the cheapest if they are many."""
        tasks, arcs = self.roster.instance.tasks, self._between(tails, heads, drawn)
        kept = _kept(arcs)
        roomy = len(self.roster.tasks) <= FEW_TASKS
        few = len(arcs) <= (_LABELLED_UNUSED if roomy else _LABELLED_IN_A_CROWD)
        faded = bool(self.roster.style.highlight)
        stroke = _UNUSED_ARC if few or faded else _FAINT_ARC

        def edges(arcs: Transitions) -> Iterator[Edge]:
            for i, j, cost in arcs:
                tail, head = tasks[i].id, tasks[j].id
                cost += self._network * tasks[j].cost
                tip, text = arc_tip(tail, head, cost, noun), show(cost) * (few and costs)
                yield Edge(
                    tails[tail],
                    heads[head],
                    "unused",
                    stroke,
                    tip,
                    text,
                    MUTED,
                    faded=faded,
                )

        self.edges += edges(arcs[kept])
        self._undrawn = len(arcs) - len(kept)
        self.keys += [Key(stroke, noun)] * bool(len(arcs))
        if self.roster.layered and len(kept) < len(arcs) <= layered.MOST_DOT_NODES:
            self.thinned_out += edges(arcs[np.setdiff1d(np.arange(len(arcs)), kept)])
        if len(kept) < len(arcs):
            pick = "crews or a time window" if self.roster.instance.timed else "crews"
            self.notes.append(
                f"Thinned out: {len(kept):,} of {count(len(arcs), noun)} are drawn, the cheapest "
                f"out of each task first. Pick {pick} to see more."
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

    def arrange(self, peers: Sequence[Diagram] = (), margins: float = 0) -> Layout:
        """The layout that the roster asks for. If dot would be slow: fewer arcs, and then rows."""
        roster, arcs = self.roster, len(self.edges) + self._undrawn
        size = f"{count(len(roster.tasks), 'task')} and {count(arcs, 'arc')}"
        layout: Layout
        if roster.layered and layered.is_quick(self):
            layout = layered.LayeredLayout(self, roster.style, margins)
            whole = Diagram(self.vertices, self.edges + self.thinned_out, columns=self.columns)
            if not self._undrawn or (len(whole.edges) >= arcs and layered.is_quick(whole)):
                return layout
            fallback = f"it falls back to {len(self.edges):,} of the arcs, in DOT too"
        else:
            layout = RowLayout(self, roster.style, roster.instance, roster.window, peers)
            fallback = "the picture falls back to rows"
        if roster.layered:
            self.thinned_out = []
            layout.warnings.append(f"dot would take too long over {size}, so {fallback}.")
            layout.notes += layout.warnings
        return layout

    def figure(
        self, subject: str, keys: Sequence[Key], layout: Layout | None = None, *, arcs: bool = True
    ) -> Figure:
        """The diagram, painted on ``layout`` or else on its own."""
        layout = layout or self.arrange()
        canvas, unlabelled = layout.paint(self)
        figure = self.roster.figure(canvas, subject, [*keys, *self.keys], arcs=arcs)
        if layout.oval:
            figure.keys = list(map(_as_circle, figure.keys))
        figure.notes += [*layout.notes, *self.notes]
        if unlabelled:
            figure.notes.append(
                f"No room for {count(unlabelled, 'label')}: see the SVG's tooltips."
            )
        figure.unlabelled, figure.warnings = unlabelled, list(layout.warnings)
        if self.roster.layered:
            figure.dot = partial(dot_source, self, self.roster.style, oval=layout.oval)
        return figure


def _as_circle(key: Key) -> Key:
    look = key.sample
    is_task = isinstance(look, Look) and look.outline and look.rounded
    return key._replace(sample=look._replace(oval=True)) if is_task else key  # type: ignore[call-arg]


def _kept(arcs: Transitions) -> np.ndarray:
    """All of a few arcs. Of many, each task's cheapest, then its next cheapest, up to a limit."""
    if len(arcs) <= _ALL_UNUSED:
        return np.arange(len(arcs))
    order = np.lexsort((arcs.cost, arcs.tail))
    rank = np.arange(len(arcs)) - np.searchsorted(arcs.tail[order], arcs.tail[order])
    order, rank = order[rank < _UNUSED_PER_TASK], rank[rank < _UNUSED_PER_TASK]
    return order[np.lexsort((arcs.cost[order], rank))[:_MOST_UNUSED]]
