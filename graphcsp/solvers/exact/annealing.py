"""Simulated annealing over path covers, in which a duty may break the rules at a price.

The one move is a tail swap: two duties are cut, and each goes on as the other did. Two swaps
between the same duties exchange or move the tasks that lie between the cuts. The price rises for
a duty that stays illegal, until its trouble moves on to a duty that can absorb it.
"""

from math import log
from typing import NamedTuple

import numpy as np

from ...graphs.paths import NONE
from ...model.columns import Array
from ..kernel import Kernel, helper
from ..problem import FINISH, START, WORK, Problem, comes_home, is_break, span_of
from .network import Arcs, end_cost, link_cost

AWAY = 60.0  # the minutes of excess that ending away from home counts as


class Links(NamedTuple):
    """Duties as linked lists. Node ``n + d`` stands before the first task of duty ``d``."""

    after: Array
    before: Array
    duty: Array
    link_cost: Array  # of the link to the next task
    link_rests: Array
    cost: Array  # by duty
    excess: Array  # by duty: the minutes by which it misses its limits
    price: Array  # by duty: of a minute of excess

    @classmethod
    def of(cls, paths: list[list[int]], duties: int) -> "Links":
        """These paths, with room for ``duties`` in all. The kernel fills in the rest."""
        n = sum(map(len, paths))
        after, before, duty = (np.full(n + duties, NONE) for _ in range(3))
        for d, path in enumerate(paths):
            after[[n + d, *path[:-1]]] = path
        by_node, by_duty = np.zeros((2, n + duties)), np.zeros((2, duties))
        return cls(
            after, before, duty, by_node[0], by_node[1], by_duty[0], by_duty[1], np.ones(duties)
        )


class Regime(NamedTuple):
    """How to anneal. Prices are in minutes of excess."""

    temperature: float
    cost_price: float
    crew_price: float
    growth: float  # of the price of an illegal duty, each round
    decay: float
    focus: float  # the share of moves that start from an illegal duty


@helper
def _measure(p: Problem, links: Links, duty: int) -> tuple[float, float]:
    """A duty's cost and excess."""
    first = last = i = links.after[len(p.tasks) + duty]
    if first == NONE:
        return 0.0, 0.0
    cost = work = stretch = excess = 0.0
    while i != NONE:
        cost += links.link_cost[i]
        work += p.tasks[i, WORK]
        stretch += p.tasks[i, WORK]
        excess += links.link_rests[i] * max(stretch - p.max_stretch, 0.0)
        stretch *= 1 - links.link_rests[i]
        last, i = i, links.after[i]
    span = span_of(p, first, last)
    excess += max(work - p.max_work, 0.0) + max(span - p.max_span, p.min_span - span, 0.0)
    return cost + end_cost(p, first, last), excess + (0.0 if comes_home(p, first, last) else AWAY)


@helper
def _attach(p: Problem, links: Links, i: int, j: int, cost: float) -> None:
    links.after[i], links.link_cost[i] = j, cost
    if i < len(p.tasks):
        links.link_rests[i] = j == NONE or is_break(p, i, j)
    if j != NONE:
        links.before[j] = i


@helper
def _precedes(p: Problem, i: int, j: int) -> bool:
    return j == NONE or i >= len(p.tasks) or p.tasks[j, START] - p.tasks[i, FINISH] >= p.min_gap


@helper
def _second_cut(
    p: Problem, links: Links, u: int, v: int, w: int, steps: int, later: bool
) -> tuple[int, int, int]:
    """After the swap that links u -> v, a cut at x near that link, and one at y in w's duty.

    Also returns what follows y by then.
    """
    after, before = links.after, links.before
    y, beyond = w, after[u]
    if later:
        x = v
        while steps and after[x] != NONE:
            x, steps = after[x], steps - 1
        while not _precedes(p, x, beyond):
            y, beyond = beyond, after[beyond]
    else:
        x = before[u]
        while steps and x < len(p.tasks):
            x, steps = before[x], steps - 1
        while not _precedes(p, y, after[x]):
            y, beyond = before[y], y
    return x, y, beyond


@Kernel
def anneal(
    p: Problem,
    arcs: Arcs,
    timetable: bool,
    links: Links,
    regime: Regime,
    rng: np.random.Generator,
    effort: tuple[int, int, int],
    best: Array,
) -> bool:
    """Try a move a task, ``rounds`` times. Return whether ``best`` holds a legal cover.

    It keeps at least ``fewest`` crews, and stops at a legal cover with ``enough`` or fewer.
    """
    rounds, fewest, enough = effort
    n, after = len(p.tasks), links.after
    for i in range(len(after)):
        _attach(p, links, i, after[i], link_cost(p, arcs, timetable, i, after[i]))
    for d in range(len(links.cost)):
        links.cost[d], links.excess[d] = _measure(p, links, d)
    nodes, old, new = np.empty(4, np.int64), np.empty(4, np.int64), np.empty(4, np.int64)
    old_cost, new_cost, troubled = np.empty(4), np.empty(4), np.empty(n, np.int64)
    record = n + 1, np.inf

    for _ in range(rounds):
        total, crews, illegal, troubles, spare = 0.0, 0, 0, 0, NONE
        for d in range(len(links.cost)):
            i, broken = after[n + d], links.excess[d] > 0
            total, crews, illegal = total + links.cost[d], crews + (i != NONE), illegal + broken
            spare = d if i == NONE else spare
            factor = 1 + regime.growth if broken else 1 - regime.decay
            links.price[d] = min(max(links.price[d] * factor, 1.0), 1e4)
            while i != NONE:
                links.duty[i], troubled[troubles] = d, i
                i, troubles = after[i], troubles + broken

        for _ in range(n):
            if illegal == 0 and (crews, total + 1e-9 * abs(total)) < record:
                record = crews, total
                for i in range(n):
                    best[i] = after[i]
                if crews <= enough:
                    return True

            # The first swap makes a link u -> v, most often a short one, or gives u's tail away.
            u, luck, kind = int(rng.random() * n), rng.random(), rng.random()
            if troubles and rng.random() < regime.focus:
                u = troubled[u % troubles]
            degree = arcs.first[u + 1] - arcs.first[u]
            if kind > 0.98 and spare != NONE and after[n + spare] == NONE:
                v, w, b = NONE, n + spare, spare
            elif degree:
                v = arcs.head[arcs.first[u] + int(degree * luck * luck * luck)]
                w, b = links.before[v], links.duty[v]
            else:
                continue
            a = links.duty[u]
            if a == b:
                continue
            nodes[0], new[0], nodes[1], new[1], count = u, v, w, after[u], 2
            if kind < 0.8:
                steps = int(-1.5 * log(1 - rng.random()))
                x, y, beyond = _second_cut(p, links, u, v, w, steps, kind < 0.4)
                slot, count = (1, 3) if y == w else (3, 4)
                nodes[2], new[2], nodes[slot], new[slot] = x, beyond, y, after[x]

            change = 0.0
            for k in range(count - 1, -1, -1):
                new_cost[k] = link_cost(p, arcs, timetable, nodes[k], new[k])
                change += new_cost[k]
                if change == np.inf:
                    break
            if change == np.inf:
                continue

            for k in range(count):
                old[k], old_cost[k] = after[nodes[k]], links.link_cost[nodes[k]]
                _attach(p, links, nodes[k], new[k], new_cost[k])
            cost_a, excess_a = _measure(p, links, a)
            cost_b, excess_b = _measure(p, links, b)
            hired = int(v == NONE) - int(after[n + a] == NONE) - int(after[n + b] == NONE)
            change = cost_a + cost_b - links.cost[a] - links.cost[b]
            worse = regime.cost_price * change + regime.crew_price * hired
            worse += links.price[a] * (excess_a - links.excess[a])
            worse += links.price[b] * (excess_b - links.excess[b])
            if crews + hired < fewest or (
                worse > 0 and worse > -regime.temperature * log(1 - rng.random())
            ):
                for k in range(count):
                    _attach(p, links, nodes[k], old[k], old_cost[k])
                continue

            total, crews = total + change, crews + hired
            for d, cost, excess in (a, cost_a, excess_a), (b, cost_b, excess_b):
                illegal += int(excess > 0) - int(links.excess[d] > 0)
                links.cost[d], links.excess[d], i = cost, excess, after[n + d]
                while i != NONE:
                    links.duty[i], i = d, after[i]
    return record[0] <= n
