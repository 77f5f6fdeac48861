"""The graph that pricing runs on: the network under branching decisions, with waiting nodes.

In a timetable a task can be followed by every later departure from its place, so arcs grow with
the square of the tasks. Pricing takes the long ones through a chain of waiting nodes at each
place instead: task ``j`` is node ``2j + 1``, and node ``2j`` is a crew that waits for it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...graphs.paths import NONE
from ...model.columns import Array
from ..kernel import Kernel
from ..problem import (
    FINISH,
    ORIGIN,
    SIGN_OFF,
    SIGN_ON,
    START,
    WORK,
    Problem,
    changes_vehicle,
    travel_time,
)
from .columns import Duties
from .network import Arcs, Network

DEPOT = -2  # the tail of a duty's first task, and the head of its last


class Decision(NamedTuple):
    """That ``head`` must, or must not, come straight after ``tail``: tasks, or the DEPOT."""

    tail: int
    head: int
    forced: bool


class Subgraph:
    """What some decisions leave of the network."""

    def __init__(self, network: Network, decisions: Sequence[Decision] = ()):
        n, self.is_whole = network.size, not decisions
        self._after, self._before, barred = np.full(n, NONE), np.full(n, NONE), []
        self._first, self._last = np.ones((2, n), bool)  # which tasks may be
        for tail, head, forced in decisions:
            if tail == DEPOT:
                self._first[head] = forced
                self._before[head] = DEPOT if forced else self._before[head]
            elif head == DEPOT:
                self._last[tail] = forced
                self._after[tail] = DEPOT if forced else self._after[tail]
            elif forced:
                self._after[tail], self._before[head] = head, tail
                self._last[tail] = self._first[head] = False
            else:
                barred.append(tail * (n + 1) + head)
        self._barred = np.array(sorted(barred), np.int64)
        stride, build = _stride(network), _arcs.sized(len(network.arcs.head) * 5)
        decided = self._after, self._before, self._barred
        self.arcs = Arcs(*build(network.problem, network.arcs, stride, decided))
        self.may_begin, self.may_end = np.zeros((2, n * stride), bool)
        self.may_begin[stride - 1 :: stride] = self._first
        self.may_end[stride - 1 :: stride] = self._last

    def allows(self, duties: Duties) -> Array:
        """Which of the duties obey the decisions."""
        tails, heads = duties.tasks.astype(np.int64), duties.following()
        after, before = self._after[tails], self._before[heads]
        broken = ((after != NONE) & (after != heads)) | ((before != NONE) & (before != tails))
        broken |= np.isin(tails * (len(self._after) + 1) + heads, self._barred)
        inside = duties.totals((broken & (heads != NONE)).astype(np.int32)) == 0
        return inside & self._first[duties.firsts] & self._last[duties.lasts]


def _stride(network: Network) -> int:
    """Nodes for each task: 2 with waiting nodes, which cannot tell how long a gap has been."""
    return 2 if network.is_timetable and network.problem.max_gap == np.inf else 1


def node_problem(network: Network) -> Problem:
    """The problem with a row for every node. A waiting node is a task of no length."""
    nodes = np.repeat(network.problem.tasks, _stride(network), axis=0)
    if _stride(network) == 2:
        waiting = nodes[::2]
        waiting[:, WORK] = 0
        waiting[:, FINISH] = waiting[:, SIGN_ON] = waiting[:, SIGN_OFF] = waiting[:, START]
    return network.problem._replace(tasks=nodes)


@Kernel
def _arcs(
    p: Problem, arcs: Arcs, stride: int, decided: tuple[Array, Array, Array]
) -> tuple[Array, Array, Array, Array]:
    after, before, barred = decided
    n, task, places = len(after), stride - 1, 0
    for j in range(n):
        places = max(places, int(p.tasks[j, ORIGIN]) + 2)
    next_here, latest = np.empty(n, np.int64), np.full(places, NONE)
    for j in range(n - 1, -1, -1):
        place = int(p.tasks[j, ORIGIN]) + 1
        next_here[j], latest[place] = latest[place], j
    # After this long a wait, a departure is open whatever its vehicle, and the gap is a break.
    long = max(p.change_gap, p.min_break if p.max_stretch < np.inf else 0.0)

    room = len(arcs.head) * stride + 2 * n  # pages that stay unused are never touched
    first, head = np.zeros(n * stride + 1, np.int64), np.empty(room, np.int32)
    cost, rests = np.empty(room), np.empty(room, np.bool_)
    entered = np.full(places, NONE)  # the last task to have joined each place's chain
    m = b = 0
    for i in range(n):
        if stride == 2:
            if before[i] == NONE:
                head[m], cost[m], rests[m], m = 2 * i + 1, 0.0, False, m + 1
            if next_here[i] != NONE:
                wait = p.tasks[next_here[i], START] - p.tasks[i, START]
                head[m], cost[m], rests[m], m = 2 * next_here[i], wait, False, m + 1
            first[2 * i + 1] = m
        while b < len(barred) and barred[b] < i * (n + 1):
            b += 1
        decided_on = after[i] != NONE or (b < len(barred) and barred[b] < (i + 1) * (n + 1))
        for a in range(arcs.first[i], arcs.first[i + 1]):
            j = arcs.head[a]
            if stride == 2 and not decided_on:
                gap, place = p.tasks[j, START] - p.tasks[i, FINISH], int(p.tasks[j, ORIGIN]) + 1
                if gap - travel_time(p, i, j) >= long:
                    if entered[place] != i:
                        head[m], cost[m], rests[m] = 2 * j, gap + p.change_cost, arcs.rests[a]
                        entered[place], m = i, m + 1
                    if p.change_cost == 0 or changes_vehicle(p, i, j):
                        continue
            while b < len(barred) and barred[b] < i * (n + 1) + j:
                b += 1
            if b < len(barred) and barred[b] == i * (n + 1) + j:
                continue
            if after[i] == j or (after[i] == NONE and before[j] == NONE):
                head[m], cost[m], rests[m], m = (
                    j * stride + task,
                    arcs.cost[a],
                    arcs.rests[a],
                    m + 1,
                )
        first[i * stride + task + 1] = m
    return first, head[:m], cost[:m], rests[:m]
