"""The cheapest cover by K paths, whatever the duty rules say, by successive shortest paths.

Every task is matched to at most one successor. Each augmenting path adds one link at the least
extra cost, and so takes one crew away: one run passes through the optimum for every K.
"""

from collections.abc import Iterator
from dataclasses import replace
from heapq import heapify, heappop, heappush
from time import perf_counter

import numpy as np

from ..graphs.paths import NONE, paths_of
from ..model.columns import Array
from ..model.instance import Instance
from ..model.numbers import SLACK, tidy
from ..model.result import Point, Result
from .bounds import crews_bound
from .cover import Cover
from .kernel import Kernel


class PathFlow:
    """A cheapest cover, which starts with a crew for each task."""

    def __init__(self, instance: Instance):
        arcs, tasks = instance.transitions, instance.columns
        self.crews = n = len(instance.tasks)
        self.successor = np.full(n, NONE)
        self._has_guarantee = bool(instance.rules.guarantee)
        self._unlinked_cost = (tasks.cost + tasks.from_depot_cost + tasks.to_depot_cost).sum()
        # A link saves the depot trips between its two tasks.
        cost = arcs.cost - tasks.to_depot_cost[arcs.tail] - tasks.from_depot_cost[arcs.head]
        by_tail = np.argsort(arcs.tail, kind="stable")
        first_arc = np.searchsorted(arcs.tail[by_tail], np.arange(n + 1))
        self._arcs = first_arc, arcs.head[by_tail], cost[by_tail]
        by_head = np.argsort(arcs.head.astype(np.min_scalar_type(n)), kind="stable")
        first_arc = np.searchsorted(arcs.head[by_head], np.arange(n + 1))
        self._arcs_in = first_arc, arcs.tail[by_head], cost[by_head]
        self._state = np.full(n, NONE), np.zeros(n), np.zeros(n), np.full(n, NONE), np.zeros(n)
        self._augment = _augment.sized(n * (n + len(arcs)) / 10)

    def augment(self) -> Array:
        """Take one crew away, and return the tasks with a new successor: none if it cannot."""
        changed = self._augment(self._arcs, self._arcs_in, self.successor, self._state)
        self.crews -= len(changed) > 0
        return changed

    def bound(self, cost: float) -> float:
        """The cover's checked ``cost``, less the shortfalls of which the flow knows nothing."""
        if not self._has_guarantee:
            return cost
        link_cost = self._state[1]
        own = tidy(self._unlinked_cost + link_cost.sum())
        return own if own < cost - SLACK else cost


def solve_flow(instance: Instance, crews: int | None, deadline: float) -> Result:
    flow, goal = PathFlow(instance), crews or 1
    budget = deadline - perf_counter()
    while flow.crews > goal and len(flow.augment()):
        if flow.crews == len(instance.tasks) - 1:
            deadline = perf_counter() + budget  # the first call may have had to compile
        elif perf_counter() > deadline:
            note = "The time limit came before the flow was complete. Raise --time-limit."
            result = Result(instance, "flow", "unknown", stopped="time limit", notes=(note,))
            return replace(result, crews_bound=crews_bound(instance))
    if flow.crews > goal and crews is not None:
        note = (
            f"Even with no duty rules it takes {flow.crews} crews to cover the tasks, not {crews}."
        )
        return Result(instance, "flow", "infeasible", crews_bound=flow.crews, notes=(note,))
    result = Result.of_paths(instance, "flow", paths_of(flow.successor.tolist()))
    fewest = flow.crews if crews is None else min(crews, crews_bound(instance))
    return result.bounded(fewest, flow.bound(result.cost or 0), fewest=crews is None)


def flow_curve(instance: Instance, fewest: int = 1) -> Iterator[Point]:
    """The cheapest cover for each crew count, from one crew a task down to ``fewest``."""
    flow, cover = PathFlow(instance), Cover(instance)
    while True:
        point = cover.point()
        bound = flow.bound(point.cost or 0)
        best = point.status == "feasible" and bound == point.cost
        yield point._replace(status="optimal" if best else point.status, cost_bound=bound)
        if flow.crews <= fewest or not len(changed := flow.augment()):
            return
        cover.link(list(zip(changed.tolist(), flow.successor[changed].tolist(), strict=True)))


@Kernel
def _augment(
    arcs: tuple[Array, Array, Array],
    arcs_in: tuple[Array, Array, Array],
    successor: Array,
    state: tuple[Array, Array, Array, Array, Array],
) -> Array:
    """Dijkstra from the tasks without a successor to the nearest one without a predecessor."""
    first_arc, head, cost = arcs
    first_in, tail_in, cost_in = arcs_in
    # For each task j: its link in, its potential, and its cheapest arc from an unlinked task.
    predecessor, link_cost, potential, offer, offer_cost = state
    n = len(successor)
    for j in range(n):
        if offer_cost[j] < np.inf and (offer[j] == NONE or successor[offer[j]] != NONE):
            offer_cost[j] = np.inf
            for a in range(first_in[j], first_in[j + 1]):
                if cost_in[a] < offer_cost[j] and successor[tail_in[a]] == NONE:
                    offer[j], offer_cost[j] = tail_in[a], cost_in[a]

    distance, via, via_cost = offer_cost - potential, offer.copy(), offer_cost.copy()
    end, nearest = NONE, np.inf
    for j in range(n):
        if predecessor[j] == NONE and distance[j] < nearest:
            end, nearest = j, distance[j]
    heap = [(distance[j], np.int64(j)) for j in range(n) if distance[j] < nearest]
    heapify(heap)
    settled = np.zeros(n, np.bool_)
    while heap and heap[0][0] < nearest:
        j = int(heappop(heap)[1])
        if settled[j]:
            continue
        settled[j] = True
        i = predecessor[j]  # it gives up j, and looks for another successor
        base = distance[j] + potential[j] - link_cost[j]
        for a in range(first_arc[i], first_arc[i + 1]):
            k = head[a]
            reach = base + cost[a] - potential[k]
            if reach < nearest and reach < distance[k] and not settled[k]:
                distance[k], via[k], via_cost[k] = reach, i, cost[a]
                if predecessor[k] == NONE:
                    end, nearest = k, reach
                else:
                    heappush(heap, (reach, np.int64(k)))

    changed, count = np.empty(n, np.int64), 0
    if end != NONE:
        for j in range(n):
            potential[j] += min(distance[j], nearest)
    while end != NONE:
        i = via[end]
        predecessor[end], link_cost[end], changed[count] = i, via_cost[end], i
        successor[i], end, count = end, successor[i], count + 1
    return changed[:count]
