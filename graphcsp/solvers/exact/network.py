"""The task graph as the search sees it: tasks numbered so that every arc runs forward."""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ...graphs.paths import NONE
from ...model.columns import ANY, Array
from ...model.instance import Instance
from ...model.transitions import time_order
from ..kernel import Kernel, helper
from ..problem import (
    DESTINATION,
    FINISH,
    FIRST_COST,
    LAST_COST,
    ORIGIN,
    SIGN_OFF,
    SIGN_ON,
    START,
    Problem,
    changes_vehicle,
    is_break,
    problem_of,
    span_of,
    travel_time,
)
from .board import Schedule
from .columns import Duties


class Arcs(NamedTuple):
    """The arcs out of node ``i`` are ``first[i]`` to ``first[i + 1]``, by ascending head."""

    first: Array
    head: Array
    cost: Array
    rests: Array  # whether the arc is a break


class Network:
    """An instance in topological order. ``order[k]`` is the input position of task ``k``."""

    def __init__(self, instance: Instance):
        self.size = len(instance.tasks)
        self._own_costs = instance.columns.cost
        self.is_timetable = instance.listing is None
        self.order = _topological_order(instance)
        self.rank = np.argsort(self.order).astype(np.int32)
        problem, arcs = problem_of(instance), instance.transitions
        self.problem = problem._replace(tasks=problem.tasks[self.order])
        build = _adjacency.sized(len(arcs) * 4)
        self.arcs = Arcs(*build(self.problem, self.rank, arcs.tail, arcs.head, arcs.cost))

    @property
    def task_costs(self) -> float:
        """What every schedule pays, and the search leaves out."""
        return self._own_costs[self.order].sum()

    def part(self, tasks: Array) -> "Network":
        """The network of some tasks, given in ascending order, and numbered afresh."""
        first, part = self.arcs.first, copy(self)
        number = np.full(self.size, NONE, np.int32)
        number[tasks] = np.arange(len(tasks))
        leaving = [np.arange(first[task], first[task + 1]) for task in tasks]
        leaving = [arcs[number[self.arcs.head[arcs]] != NONE] for arcs in leaving]
        kept = np.concatenate(leaving)
        head, cost, rests = (values[kept] for values in self.arcs[1:])
        part.arcs = Arcs(np.cumsum([0, *map(len, leaving)]), number[head], cost, rests)
        part.size, part.order, part.rank = len(tasks), self.order[tasks], number[self.rank]
        part.problem = self.problem._replace(tasks=self.problem.tasks[tasks])
        return part

    def costs(self, first: Array, tasks: Array) -> Array:
        """The cost of each duty ``tasks[first[d]:first[d + 1]]``, less its tasks' own."""
        kernel = _duty_costs.sized(len(tasks) * 30)
        return kernel(self.problem, self.arcs, self.is_timetable, first, tasks)

    def costed(self, paths: Sequence[Sequence[int]]) -> Duties:
        """The duties along these paths of the network."""
        duties = Duties.of(paths)
        return duties._replace(cost=self.costs(duties.first, duties.tasks))

    def duties(self, paths: list[list[int]]) -> Duties:
        """The duties along those paths of input positions that lie in this network."""
        rank = self.rank.tolist()
        return self.costed(
            [[rank[task] for task in path] for path in paths if rank[path[0]] != NONE]
        )

    def schedule(self, duties: Duties) -> Schedule:
        paths = duties._replace(tasks=self.order[duties.tasks]).paths()
        return Schedule(duties.cost.sum() + self.task_costs, paths)

    def ends_well(self, duties: Duties) -> Array:
        """Which duties obey the rules on their two ends: the only ones that CSPA may break."""
        p = self.problem
        first, last = p.tasks[duties.firsts], p.tasks[duties.lasts]
        span = last[:, SIGN_OFF] - first[:, SIGN_ON]
        here, there = first[:, ORIGIN], last[:, DESTINATION]
        home = (here == there) | (np.minimum(here, there) == ANY) | (not p.round_trip)
        return (p.min_span <= span) & (span <= p.max_span) & home


def _topological_order(instance: Instance) -> Array:
    order, arcs = time_order(instance.columns), instance.transitions
    rank = np.argsort(order)
    if instance.listing is None or (rank[arcs.tail] < rank[arcs.head]).all():
        return order
    import networkx as nx  # tasks of no length, at one instant, are listed against input order

    graph = nx.DiGraph([arc[:2] for arc in arcs])
    graph.add_nodes_from(range(len(order)))
    return np.array(list(nx.lexicographical_topological_sort(graph, key=rank.__getitem__)))


@helper
def link_cost(p: Problem, arcs: Arcs, timetable: bool, i: int, j: int) -> float:
    """The cost of doing task ``j`` after node ``i``: inf where there is no such transition."""
    if j == NONE or i >= len(p.tasks):
        return 0.0
    if j <= i:
        return np.inf
    if timetable:
        gap = p.tasks[j, START] - p.tasks[i, FINISH]
        changes = changes_vehicle(p, i, j)
        if gap > p.max_gap or gap - travel_time(p, i, j) < (p.change_gap if changes else p.min_gap):
            return np.inf
        return gap + (p.change_cost if changes else 0.0)
    low, high = arcs.first[i], arcs.first[i + 1]
    while low < high:
        middle = (low + high) // 2
        if arcs.head[middle] == j:
            return arcs.cost[middle]
        if arcs.head[middle] < j:
            low = middle + 1
        else:
            high = middle
    return np.inf


@helper
def end_cost(p: Problem, first: int, last: int) -> float:
    """What a duty costs beside its transitions: its depot trips and its shortfall."""
    shortfall = max(p.guarantee - span_of(p, first, last), 0.0)
    return p.tasks[first, FIRST_COST] + p.tasks[last, LAST_COST] + shortfall


@Kernel
def _duty_costs(p: Problem, arcs: Arcs, timetable: bool, first: Array, tasks: Array) -> Array:
    costs = np.empty(len(first) - 1)
    for d in range(len(costs)):
        costs[d] = end_cost(p, tasks[first[d]], tasks[first[d + 1] - 1])
        for k in range(first[d] + 1, first[d + 1]):
            costs[d] += link_cost(p, arcs, timetable, tasks[k - 1], tasks[k])
    return costs


@Kernel
def _adjacency(
    p: Problem, rank: Array, tail: Array, head: Array, cost: Array
) -> tuple[Array, Array, Array, Array]:
    """Sort the renumbered arcs by head and then by tail, each in one counting pass."""
    n, m = len(rank), len(tail)
    first, first_in = np.zeros(n + 1, np.int64), np.zeros(n + 1, np.int64)
    for a in range(m):
        first[rank[tail[a]] + 1] += 1
        first_in[rank[head[a]] + 1] += 1
    for i in range(n):
        first[i + 1] += first[i]
        first_in[i + 1] += first_in[i]
    by_head = np.empty(m, np.int32)
    for a in range(m):
        by_head[first_in[rank[head[a]]]] = a
        first_in[rank[head[a]]] += 1
    heads, costs, rests = np.empty(m, np.int32), np.empty(m), np.empty(m, np.bool_)
    slot = first.copy()
    for b in by_head:
        i, j = rank[tail[b]], rank[head[b]]
        heads[slot[i]], costs[slot[i]], rests[slot[i]] = j, cost[b], is_break(p, i, j)
        slot[i] += 1
    return first, heads, costs, rests
