"""Lower bounds on what it costs to finish a duty from each task, to steer and prune pricing.

Each bound comes from a backward dynamic program that keeps one rule, on a grid of buckets, and
drops the others. Rounding always favours the duty, so the bounds are valid.
"""

from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from ..kernel import Kernel
from ..problem import SIGN_OFF, SIGN_ON, START, WORK, Problem
from .network import Arcs


class Grid(NamedTuple):
    """One resource in buckets. Arc i -> j uses ``enter[j] - leave[i]`` of them."""

    step: float
    enter: Array
    leave: Array
    ending: Array  # by task and bucket: the least shortfall on ending there, or inf

    def completions(self, arcs: Arcs, arc_cost: Array, prize: Array, last_cost: Array) -> Array:
        """By task and buckets used so far, a lower bound on the reduced cost still to come."""
        table = self.ending + last_cost[:, None]
        _fill.sized(len(arc_cost) * table.shape[1])(arcs, arc_cost, prize, self[1:3], table)
        return table


def work_grid(p: Problem, buckets: int) -> Grid:
    work = p.tasks[:, WORK]
    limit = p.max_work if p.max_work < work.sum() else 0.0
    step = max(limit / buckets, 1.0) if limit else np.inf
    used = (work / step).astype(np.int64)
    return Grid(step, used, np.zeros_like(used), np.zeros((len(work), int(limit / step) + 1)))


def span_grid(p: Problem, buckets: int) -> Grid:
    """A bucket is how many steps before the task's start its duty signed on."""
    start, off = p.tasks[:, START], p.tasks[:, SIGN_OFF, None]
    longest = min(p.max_span, off.max() - p.tasks[:, SIGN_ON].min())
    matters = p.max_span < np.inf or p.min_span > 0 or p.guarantee > 0
    step = max(longest / buckets, 1.0) if matters else np.inf
    slot = np.floor(start / step).astype(np.int64)
    if not matters:
        return Grid(step, slot, slot, np.zeros((len(start), 1)))
    span = off - (slot[:, None] - np.arange(int(longest / step) + 3)) * step  # at the most
    possible = (span >= p.min_span - 1e-9) & (span - step <= p.max_span + 1e-9)
    return Grid(step, slot, slot, np.where(possible, np.maximum(p.guarantee - span, 0), np.inf))


@Kernel
def _fill(arcs: Arcs, cost: Array, prize: Array, use: tuple[Array, Array], table: Array) -> None:
    enter, leave = use
    n, buckets = table.shape
    row = np.empty(buckets)
    for i in range(n - 1, -1, -1):
        for r in range(buckets):
            row[r] = table[i, r]
        for a in range(arcs.first[i], arcs.first[i + 1]):
            j = arcs.head[a]
            shift, reduced = max(enter[j] - leave[i], 0), cost[a] - prize[j]
            onward = table[j, shift:]
            for r in range(len(onward)):
                row[r] = min(row[r], onward[r] + reduced)
        for r in range(buckets):
            table[i, r] = row[r]
