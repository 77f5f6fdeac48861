"""Branch and price: the cheapest schedule for one crew count, by branching on transitions."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

import numpy as np

from .columns import Duties
from .simplex import Simplex
from .subgraph import Decision, Subgraph

_WHOLE = 1e-6


def branch_and_price(
    simplex: Simplex,
    best: Duties | None,
    on_schedule: Callable[[Duties], object],
    on_bound: Callable[[float], object],
) -> Duties | None:
    """The optimum, or None if there is no schedule. ``best`` is one that is already known.

    It takes the open node of least bound, and dives from it by forcing transitions.
    """
    lp, ticket = simplex.lp, count()
    cutoff = np.inf if best is None else best.cost.sum()
    waiting: list[tuple[float, int, tuple[Decision, ...]]] = [(-np.inf, next(ticket), ())]
    while waiting:
        bound, _, decisions = heappop(waiting)
        while not lp.scale.rules_out(bound, cutoff):
            solution = simplex.solve(Subgraph(lp.network, decisions), cutoff)
            if solution is None:
                break
            bound = max(bound, lp.bound)
            on_bound(min(bound, cutoff, waiting[0][0] if waiting else np.inf))
            used = solution.shares > _WHOLE
            duties, shares = lp.pool.duties.only(used), solution.shares[used]
            tails, heads, flows = duties.flows(shares)
            fractional = flows < 1 - _WHOLE
            if not fractional.any():
                if duties.cost.sum() < cutoff:
                    best, cutoff = duties, duties.cost.sum()
                    on_schedule(best)
                break
            k = np.argmin(np.where(fractional, np.abs(flows - 0.6), np.inf))
            tail, head = int(tails[k]), int(heads[k])
            heappush(waiting, (bound, -next(ticket), (*decisions, Decision(tail, head, False))))
            decisions = (*decisions, Decision(tail, head, True))
    return best
