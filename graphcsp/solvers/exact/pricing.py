"""Pricing: the legal duties of least reduced cost, by labelling the DAG.

A label is a partial duty. Each task keeps at most ``width`` labels, those with the best outlook:
reduced cost so far plus a lower bound on the rest. The best outlook that was ever dropped for
want of room limits what the search can have missed, so even a narrow search gives a valid bound.
"""

from dataclasses import dataclass
from math import floor
from typing import NamedTuple

import numpy as np

from ...graphs.paths import NONE
from ...model.columns import ANY, Array
from ..kernel import Kernel, helper
from ..problem import (
    DESTINATION,
    FINISH,
    FIRST_COST,
    LAST_COST,
    ORIGIN,
    SIGN_OFF,
    SIGN_ON,
    WORK,
    Problem,
    same_place,
)
from .columns import Duties
from .completion import Grid, span_grid, work_grid
from .network import Network
from .shift import Unfinished
from .subgraph import Subgraph, node_problem

# The fields of a label. REDUCED is its reduced cost so far, and ON its time of signing on.
OUTLOOK, REDUCED, ON, WORKED, STRETCH, HOME, PARENT = range(7)
_MOST_LABELS = 8_000_000


class Priced(NamedTuple):
    duties: Duties  # of reduced cost below the threshold
    bound: float  # no legal duty has a lower reduced cost
    complete: bool  # whether a wider search could find nothing better


@dataclass
class Pricer:
    network: Network
    costed: bool  # false where only the crews count, and every duty costs nothing
    stop: Array  # set to 1 from outside to end a search early

    def __post_init__(self) -> None:
        self.problem = node_problem(self.network)
        self.widest = max(_MOST_LABELS // len(self.problem.tasks), 2)
        self._grids: dict[int, tuple[Grid, Grid]] = {}
        if not self.costed:
            self.problem = self.problem._replace(guarantee=0.0)

    def price(self, graph: Subgraph, prize: Array, threshold: float, width: int) -> Priced:
        """Search for duties whose cost, less the prizes of their tasks, is below ``threshold``."""
        p, arcs = self.problem, graph.arcs
        stride = len(p.tasks) // len(prize)
        prize = np.kron(prize, np.arange(stride) == stride - 1)
        buckets = min(8 * width, 1024, _MOST_LABELS // 4 // len(prize) + 1)
        if buckets not in self._grids:
            self._grids[buckets] = work_grid(p, buckets), span_grid(p, min(buckets, 96))
        work, span = self._grids[buckets]
        cost = arcs.cost * self.costed
        first_cost = np.where(graph.may_begin, p.tasks[:, FIRST_COST] * self.costed, np.inf)
        last_cost = np.where(graph.may_end, p.tasks[:, LAST_COST] * self.costed, np.inf)
        by_span = span.completions(arcs, cost, prize, last_cost)
        by_work = np.full((len(prize), 1, 1), -np.inf)  # without max_work it would add nothing
        if work.step < np.inf:
            by_work = work.completions(arcs, cost, prize, last_cost)
        bounds = (
            by_work,
            by_span,
            work.step,
            work.phase,
            work.cap,
            span.step,
            span.enter,
        )
        costs = cost, first_cost, last_cost, prize
        label = _label.sized((len(cost) + len(prize)) * width * 5)
        ends, tasks, reduced, missed = label(p, arcs, costs, bounds, threshold, width, self.stop)
        if self.stop[0]:
            raise Unfinished
        is_task = tasks % stride == stride - 1
        ends, tasks = np.concatenate(([0], np.cumsum(is_task)))[ends], tasks[is_task] // stride
        cost = self.network.costs(ends, tasks) if self.costed else np.ones(len(reduced))
        found, best = Duties(ends, tasks, cost), reduced.min(initial=threshold)
        return Priced(found, min(best, missed), missed >= best)


@helper
def _dominates(p: Problem, now: float, last_on: float, a: tuple, b: tuple) -> bool:
    """Whether every way to finish label ``b`` is open to ``a``, at no more cost."""
    if a[REDUCED] > b[REDUCED] or a[WORKED] > b[WORKED] or a[STRETCH] > b[STRETCH]:
        return False
    if a[HOME] != b[HOME] and a[HOME] != ANY:
        return False
    if a[ON] <= b[ON]:  # a is the longer: max_span is the danger, unless the day ends first
        return a[ON] == b[ON] or a[ON] >= last_on
    shortfall_a, shortfall_b = p.guarantee - (now - a[ON]), p.guarantee - (now - b[ON])
    extra = max(shortfall_a, 0.0) - max(shortfall_b, 0.0)
    return now - a[ON] >= p.min_span and a[REDUCED] + extra <= b[REDUCED]


@helper
def _get(labels: Array, j: int, k: int) -> tuple:
    return (
        labels[j, k, 0],
        labels[j, k, 1],
        labels[j, k, 2],
        labels[j, k, 3],
        labels[j, k, 4],
        labels[j, k, 5],
        labels[j, k, 6],
    )


@helper
def _outlook(bounds: tuple, j: int, on: float, worked: float, stretch: float) -> float:
    by_work, by_span, work_step, phase, cap, span_step, slot = bounds
    elapsed = slot[j] - floor(on / span_step)
    if elapsed >= by_span.shape[2]:
        return np.inf
    used = min(int(worked / work_step), len(phase) - 1)
    since = phase[max(used - int(stretch / work_step), 0)]
    return max(by_work[j, since, min(used, cap[since])], by_span[j, 0, elapsed])


@helper
def _offer(
    p: Problem, last_on: float, labels: Array, count: Array, cutoff: Array, j: int, new: tuple
) -> float:
    """Keep a label at task ``j``, in order of outlook. Return the outlook of one that is lost."""
    now, size = p.tasks[j, FINISH], count[j]
    place = 0
    while place < size and labels[j, place, OUTLOOK] <= new[OUTLOOK]:
        if _dominates(p, now, last_on, _get(labels, j, place), new):
            return np.inf
        place += 1
    carried, kept = new, place
    for k in range(place, size):
        other = _get(labels, j, k)
        if not _dominates(p, now, last_on, new, other):
            for field in range(7):
                labels[j, kept, field] = carried[field]
            carried, kept = other, kept + 1
    if kept == labels.shape[1]:
        cutoff[j] = carried[OUTLOOK]
        return carried[OUTLOOK]
    for field in range(7):
        labels[j, kept, field] = carried[field]
    count[j] = kept + 1
    return np.inf


@Kernel
def _label(
    p: Problem, arcs: tuple, costs: tuple, bounds: tuple, threshold: float, width: int, stop: Array
) -> tuple[Array, Array, Array, float]:
    """The best duty that ends at each task, and the best outlook that was dropped."""
    first, head, _, rests = arcs
    arc_cost, first_cost, last_cost, prize = costs
    n = len(prize)
    labels, count = np.empty((n, width, 7)), np.zeros(n, np.int64)
    cutoff = np.full(n, threshold)  # a label with no better outlook is not worth offering
    least, last_on = np.full(n, np.inf), -np.inf
    for j in range(n):
        last_on = max(last_on, p.tasks[j, SIGN_OFF] - p.max_span)
        for r in range(bounds[1].shape[2]):
            least[j] = min(least[j], bounds[1][j, 0, r])
        least[j] = max(least[j], bounds[0][j, 0, 0])
    # A resource that no rule limits stays at zero, so that it never keeps labels apart.
    counts_work, counts_stretch = p.max_work < np.inf, p.max_stretch < np.inf
    missed = np.inf
    best, reduced = np.full(n, NONE), np.full(n, threshold)

    for i in range(n):
        if stop[0]:
            break
        on, work = p.tasks[i, SIGN_ON], p.tasks[i, WORK]
        cost = first_cost[i] - prize[i]
        outlook = cost + _outlook(bounds, i, on, work * counts_work, work * counts_stretch)
        if outlook < cutoff[i] and work <= min(p.max_work, p.max_stretch):
            home = p.tasks[i, ORIGIN] if p.round_trip else float(ANY)
            new = outlook, cost, on, work * counts_work, work * counts_stretch, home, float(NONE)
            missed = min(missed, _offer(p, last_on, labels, count, cutoff, i, new))

        cheapest = np.inf
        for k in range(count[i]):
            cheapest = min(cheapest, labels[i, k, REDUCED])
            span = p.tasks[i, SIGN_OFF] - labels[i, k, ON]
            cost = labels[i, k, REDUCED] + last_cost[i] + max(p.guarantee - span, 0.0)
            home = same_place(labels[i, k, HOME], p.tasks[i, DESTINATION])
            if cost < reduced[i] and p.min_span <= span <= p.max_span and home:
                best[i], reduced[i] = k, cost

        for a in range(first[i], first[i + 1]):
            j = head[a]
            step, work = arc_cost[a] - prize[j], p.tasks[j, WORK]
            if cheapest + step + least[j] >= cutoff[j]:
                continue
            for k in range(count[i]):
                _, cost, on, worked, stretch, home, _ = _get(labels, i, k)
                cost, worked = cost + step, worked + work * counts_work
                stretch = (0.0 if rests[a] else stretch) + work * counts_stretch
                if worked > p.max_work or stretch > p.max_stretch:
                    continue
                # What a tighter rule puts out of reach counts as used: more labels then compare.
                if counts_work:
                    worked = max(worked, p.max_work - (on + p.max_span - p.tasks[j, FINISH]))
                    if counts_stretch:
                        stretch = max(stretch, p.max_stretch - (p.max_work - worked))
                outlook = cost + _outlook(bounds, j, on, worked, stretch)
                if outlook < cutoff[j]:
                    new = outlook, cost, on, worked, stretch, home, float(i * width + k)
                    missed = min(missed, _offer(p, last_on, labels, count, cutoff, j, new))

    lasts = [i for i in range(n) if best[i] != NONE]
    ends, values = np.zeros(len(lasts) + 1, np.int64), np.empty(len(lasts))
    for d, i in enumerate(lasts):
        label, ends[d + 1], values[d] = i * width + best[i], ends[d], reduced[i]
        while label != NONE:
            label, ends[d + 1] = int(labels[label // width, label % width, PARENT]), ends[d + 1] + 1
    tasks = np.empty(ends[-1], np.int32)
    for d, i in enumerate(lasts):
        label = i * width + best[i]
        for k in range(ends[d + 1] - 1, ends[d] - 1, -1):
            tasks[k], label = label // width, int(labels[label // width, label % width, PARENT])
    return ends, tasks, values, missed
