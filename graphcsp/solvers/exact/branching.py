"""Branch and price: the cheapest schedule for one crew count, by a tree of LPs."""

from collections.abc import Callable
from heapq import heappop, heappush
from itertools import count

import numpy as np

from ...model.columns import Array
from .columns import Duties
from .simplex import Simplex
from .subgraph import DEPOT, Decision, Subgraph

_WHOLE = 1e-6


def branch_and_price(
    simplex: Simplex,
    bound: float,
    best: Duties | None,
    on_schedule: Callable[[Duties], object],
    on_bound: Callable[[float], object],
) -> Duties | None:
    """The optimum, or None if there is no schedule. ``bound`` and ``best`` are known already.

    It takes the open node of least bound, and dives from it by forcing.
    """
    lp, ticket = simplex.lp, count()
    cutoff = np.inf if best is None else best.cost.sum()
    waiting: list[tuple[float, int, tuple[Decision, ...]]] = [(bound, next(ticket), ())]
    while waiting:
        bound, _, decisions = heappop(waiting)
        while not lp.scale.rules_out(bound, cutoff):
            solution = simplex.solve(Subgraph(lp.network, decisions), bound, cutoff)
            if solution is None:
                break
            bound = lp.bound
            on_bound(min(bound, cutoff, waiting[0][0] if waiting else np.inf))
            used = solution.shares > _WHOLE
            duties = lp.pool.duties.only(used)
            if (decision := _choose(duties, solution.shares[used])) is None:
                if duties.cost.sum() < cutoff:
                    best, cutoff = duties, duties.cost.sum()
                    on_schedule(best)
                break
            heappush(waiting, (bound, -next(ticket), (*decisions, decision._replace(forced=False))))
            decisions = (*decisions, decision)
    return best


def _choose(duties: Duties, shares: Array) -> Decision | None:
    """What to force, of all that the LP leaves fractional.

    Where duties begin and end comes first. It decides all the idle time, whereas a transition
    often has a twin at the same cost.
    """
    begun, ended = np.bincount(duties.firsts, shares), np.bincount(duties.lasts, shares)
    firsts, lasts = np.arange(len(begun)), np.arange(len(ended))
    ends = (
        np.append(np.full_like(firsts, DEPOT), lasts),
        np.append(firsts, np.full_like(lasts, DEPOT)),
        np.append(begun, ended),
    )
    for tails, heads, flows in ends, duties.flows(shares):
        if (fractional := (flows > _WHOLE) & (flows < 1 - _WHOLE)).any():
            k = np.argmin(np.where(fractional, np.abs(flows - 0.6), np.inf))
            return Decision(int(tails[k]), int(heads[k]), True)
    return None
