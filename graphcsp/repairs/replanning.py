"""Better repairs without a proof: plan the changed duties afresh, with a few of the others."""

import numpy as np

from ..model.columns import Array
from ..solvers.exact.jobs import Work
from ..solvers.exact.master.multipliers import Multipliers
from ..solvers.exact.tree.diving import dive
from .standing import Standing

_CHANGED, _INTACT = 220, 120  # the most tasks that a try frees, of changed duties and of others
_STEPS = 50  # of the LP before the dive
_COVERED = 0.01  # missing cover, for each task, up to which the LP is taken to have a solution


def keep_improving(standing: Standing, seed: int) -> Work[None]:
    """Try for ever to save a crew, a change or some cost, in turn."""
    rng = np.random.default_rng(abs(seed))
    while True:
        for goal in "cost", "crews", "changes":
            yield
            if (best := standing.best) is None:
                continue
            if goal == "cost":
                crews = best.size + (best.size < standing.room) * int(rng.integers(-1, 2))
                yield from replan(standing, _related(standing, rng), crews, True)
            elif goal == "crews" and not standing.within_cap:
                yield from replan(standing, _related(standing, rng), best.size - 1, False)
            elif goal == "changes" and not standing.is_least_change:
                crews = min(best.size + 1, max(best.size, standing.room))
                yield from replan(standing, _related(standing, rng), crews, False)


def replan(standing: Standing, opened: Array, crews: int, by_cost: bool) -> Work[None]:
    """One try, on the ``opened`` duties of the best schedule, at a better one of so many crews."""
    part, inside, closed = standing.opening(opened)
    if not 0 < crews - closed.size <= part.size:
        return
    lp = standing.relaxation(part, closed, (crews, crews), by_cost)
    lp.add(inside)
    master, cutoff = Multipliers(lp), lp.valued(inside).cost.sum()
    if crews < inside.size + closed.size and not by_cost:
        cutoff = 1  # a crew is worth any changes
    for _ in range(_STEPS):
        solution, _ = master.step()
        yield
        if lp.precision.rules_out(lp.bound, cutoff):
            return
    is_covered = solution.error < _COVERED * part.size
    if is_covered and solution.value < cutoff - lp.precision.margin(cutoff):
        standing.offer_part(part, (yield from dive(master)), closed)


def _related(standing: Standing, rng: np.random.Generator) -> Array:
    """A mask of the best duties: the changed ones, and some that the LP would like to change."""
    best = standing.best
    assert best
    is_changed = standing.network.kept(best) == 0
    odds = np.where(is_changed, 1, best.sums(standing.unrest) / best.lengths + 0.02)
    order = np.argsort(rng.exponential(size=best.size) / odds)
    opened = np.zeros(best.size, bool)
    for group, most in (is_changed, _CHANGED), (~is_changed, _INTACT * rng.random()):
        drawn = order[group[order]]
        opened[drawn[best.lengths[drawn].cumsum() - best.lengths[drawn] <= most]] = True
    return opened
