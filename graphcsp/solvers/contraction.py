"""The record of a CSPA run: its paths for any crew count, its curve and its trace."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ..graphs.paths import NONE, paths_of
from ..model.checker import DutyCheck
from ..model.columns import Array
from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import show, tidy
from ..model.result import Point
from .cover import Cover

if TYPE_CHECKING:
    import networkx as nx

CONTRACTED, TAIL_TAKEN, HEAD_TAKEN, OVER_WORK, OVER_SPAN, OVER_STRETCH, LEAVES_HOME = range(7)
REASONS = (
    *("contracted", "tail_taken", "head_taken"),
    *("max_work", "max_span", "max_stretch", "end_where_started"),
)


@dataclass(frozen=True)
class Step:
    """What CSPA did with one arc. Steps count from 1, and ``crews`` is the count afterwards."""

    number: int
    tail: Hashable
    head: Hashable
    cost: float
    reason: str
    """``contracted``, ``tail_taken``, ``head_taken``, or the rule that refuses the arc."""
    why: str
    crews: int

    @property
    def contracted(self) -> bool:
        return self.reason == "contracted"

    def __str__(self) -> str:
        verdict = "contracted" if self.contracted else "refused"
        return f"Arc {self.tail} → {self.head} (cost {show(self.cost)}) is {verdict}: {self.why}."


class Contraction:
    """What one pass of CSPA did. ``len`` of it is the number of steps, one for each arc."""

    def __init__(self, instance: Instance, order: Array, verdicts: Array):
        self.instance = instance
        self._order, self._verdicts = order, verdicts
        self._merges = np.flatnonzero(verdicts == CONTRACTED)
        self.used = instance.transitions[order[self._merges]]
        """The contracted arcs, cheapest first."""
        self.crews = len(instance.tasks) - len(self.used)
        """The fewest crews that CSPA reaches."""

    @property
    def refusals(self) -> int:
        """How many arcs a rule on whole duties refused."""
        return int((self._verdicts >= OVER_WORK).sum())

    def __len__(self) -> int:
        return len(self._order)

    def __repr__(self) -> str:
        return f"<Contraction of {len(self.used)} of {len(self):,} arcs, to {self.crews} crews>"

    def paths(self, crews: int | None = None) -> list[list[int]]:
        """Step 4 of the paper: cut the dearest arcs until there are ``crews`` paths.

        Paths hold positions in the instance's tasks.
        """
        kept = self.used[: self._kept(crews)]
        successor = np.full(len(self.instance.tasks), NONE)
        successor[kept.tail] = kept.head
        return paths_of(successor.tolist())

    def cuts(self, crews: int) -> list[tuple[Hashable, Hashable, float]]:
        """The arcs that are cut to reach ``crews``, dearest first, as (from, to, cost)."""
        tasks, cut = self.instance.tasks, self.used[self._kept(crews) :]
        return [(tasks[i].id, tasks[j].id, tidy(cost)) for i, j, cost in cut][::-1]

    def _kept(self, crews: int | None) -> int:
        n = len(self.instance.tasks)
        if crews is not None and not self.crews <= crews <= n:
            raise InputError(f"CSPA reaches {self.crews} to {n} crews here, not {crews}.")
        return n - (crews or self.crews)

    def curve(self) -> list[Point]:
        """The cost for every crew count, from the fewest to one crew a task."""
        cover = Cover(self.instance)
        points = [cover.point()]
        for i, j, _ in self.used:
            cover.link([(i, j)])
            points.append(cover.point())
        return points[::-1]

    def graph(self, step: int | None = None) -> "nx.DiGraph[Any]":
        """The contracted graph after ``step`` arcs have been tried, by default all of them.

        A node is a tuple of task ids, with ``start``, ``finish``, ``work``, ``span`` and ``cost``.
        Edges are the transitions from the end of one path to the start of another.
        """
        from ..graphs.contracted import contracted_graph

        if step is not None and not 0 <= step <= len(self):
            raise InputError(f"there is no step {step}. Give 0 to {len(self)}.")
        merges = int(np.searchsorted(self._merges, len(self) if step is None else step))
        return contracted_graph(self.instance, self.paths(len(self.instance.tasks) - merges))

    def trace(self, first: int = 1) -> Iterator[Step]:
        """Each arc in turn from step ``first`` on: contracted or refused, and why."""
        tasks, arcs = self.instance.tasks, self.instance.transitions
        skipped = max(first - 1, 0)
        cover = Cover(self.instance)
        cover.link([arc[:2] for arc in self.used[self._merges < skipped]])
        for k in range(skipped, len(self)):
            arc, verdict = self._order[k], self._verdicts[k]
            i, j = int(arcs.tail[arc]), int(arcs.head[arc])
            why = self._why(cover, i, j, verdict)
            if verdict == CONTRACTED:
                cover.link([(i, j)])
            cost = tidy(arcs.cost[arc])
            yield Step(k + 1, tasks[i].id, tasks[j].id, cost, REASONS[verdict], why, cover.crews)

    def _why(self, cover: Cover, i: int, j: int, verdict: int) -> str:
        tasks = self.instance.tasks
        if verdict == TAIL_TAKEN:
            return f"task {tasks[i].id} already goes on to {tasks[cover.successor[i]].id}"
        if verdict == HEAD_TAKEN:
            return f"task {tasks[j].id} already follows {tasks[cover.predecessor[j]].id}"
        if verdict == LEAVES_HOME:
            return "one of the two paths ends where it started, and the merged path would not"
        merged = DutyCheck(self.instance, cover.path_through(i) + cover.path_through(j))
        if verdict == CONTRACTED:
            work, span = show(merged.duty.work), show(merged.duty.span)
            return f"the merged path has work {work} and span {span}, within the limits"
        broken = next(v for v in merged.violations if v.rule == REASONS[verdict])
        return f"the merged path's {broken.message}"
