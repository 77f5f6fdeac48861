"""Lower bounds on what it costs to finish a duty from each task, to steer and prune pricing.

Each bound comes from a backward dynamic program that keeps some rules, on a grid of buckets, and
drops the others. Rounding always favours the duty, so the bounds are valid.
"""

from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from ..kernel import Kernel
from ..problem import SIGN_OFF, SIGN_ON, START, WORK, Problem
from .network import Arcs

_MOST_PHASES = 4


class Grid(NamedTuple):
    """One resource in buckets. Arc i -> j uses ``enter[j] - leave[i]`` of them.

    A break starts a phase, which caps the buckets that can be used up to the next break.
    """

    step: float
    enter: Array
    leave: Array
    ending: Array  # by task and bucket: the least shortfall on ending there, or inf
    phase: Array  # by the bucket at which the break comes
    cap: Array  # by phase

    def completions(self, arcs: Arcs, arc_cost: Array, prize: Array, last_cost: Array) -> Array:
        """By task, phase and buckets used so far, a bound on the reduced cost still to come."""
        table = np.empty((len(prize), len(self.cap), len(self.phase)))
        fill = _fill.sized((len(arc_cost) + len(prize)) * table[0].size)
        fill(arcs, (arc_cost, prize, last_cost), self, table)
        return table


def work_grid(p: Problem, buckets: int) -> Grid:
    """Keeps max_work, and enough of max_stretch to count the breaks that a long duty needs."""
    work = p.tasks[:, WORK]
    limit = p.max_work if p.max_work < work.sum() else 0.0
    step = max(limit / buckets, 1.0) if limit else np.inf
    used, last = (work / step).astype(np.int64), int(limit / step)
    stretch = int(min(p.max_stretch, limit) / step)
    # A break counts as taken at the next multiple of a whole stretch.
    every = max(stretch, (last - stretch) / _MOST_PHASES, 1)
    phase = np.ceil(np.arange(last + 1).clip(max=last - stretch) / every).astype(np.int64)
    cap = np.searchsorted(phase, np.arange(phase[-1] + 1), side="right") - 1 + stretch
    ending = np.zeros((len(work), last + 1))
    return Grid(step, used, np.zeros_like(used), ending, phase, cap.clip(max=last))


def span_grid(p: Problem, buckets: int) -> Grid:
    """Keeps the rules on span. A bucket is how many steps before the task its duty signed on."""
    start, off = p.tasks[:, START], p.tasks[:, SIGN_OFF, None]
    longest = min(p.max_span, off.max() - p.tasks[:, SIGN_ON].min())
    matters = p.max_span < np.inf or p.min_span > 0 or p.guarantee > 0
    step = max(longest / buckets, 1.0) if matters else np.inf
    slot, ending = np.floor(start / step).astype(np.int64), np.zeros((len(start), 1))
    if matters:
        span = off - (slot[:, None] - np.arange(int(longest / step) + 3)) * step  # at the most
        possible = (span >= p.min_span - 1e-9) & (span - step <= p.max_span + 1e-9)
        ending = np.where(possible, np.maximum(p.guarantee - span, 0), np.inf)
    size = ending.shape[1]
    return Grid(step, slot, slot, ending, np.zeros(size, np.int64), np.array([size - 1]))


@Kernel
def _fill(arcs: Arcs, costs: tuple[Array, Array, Array], grid: Grid, table: Array) -> None:
    arc_cost, prize, last_cost = costs
    n, phases, buckets = table.shape
    low = np.full(phases + 1, buckets)  # the first bucket of each phase
    for r in range(buckets - 1, -1, -1):
        low[grid.phase[r]] = r
    rested = np.empty(buckets)  # the better of ending here and going on after a break
    for i in range(n - 1, -1, -1):
        for r in range(buckets):
            rested[r] = grid.ending[i, r] + last_cost[i]
        for resting in (True, False):
            for a in range(arcs.first[i], arcs.first[i + 1]):
                if arcs.rests[a] != resting:
                    continue
                j = arcs.head[a]
                shift, reduced = max(grid.enter[j] - grid.leave[i], 0), arc_cost[a] - prize[j]
                for c in range(phases):
                    end = min(grid.cap[c] + 1 - shift, low[c + 1] if resting else buckets)
                    row = rested[low[c] :] if resting else table[i, c, low[c] :]
                    onward = table[j, c, low[c] + shift :]
                    for r in range(end - low[c]):
                        row[r] = min(row[r], onward[r] + reduced)
            for c in range(phases * resting):
                row, onward = table[i, c, low[c] : grid.cap[c] + 1], rested[low[c] :]
                for r in range(len(row)):
                    row[r] = onward[r]
