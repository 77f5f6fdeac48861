"""Large neighbourhood search: free a few related duties, plan their tasks afresh, keep the rest.

Either the duties are freed whole, or more of them are freed for some hours of the day only. A dive
or a small tree plans them again. Kletzander, Mannelli Mazzoli, Musliu and Van Hentenryck (JAIR
2025) schedule bus drivers by such a search.
"""

from typing import NamedTuple

import numpy as np

from ....graphs.paths import NONE
from ....model.columns import Array
from ..duties import Duties
from ..jobs import Work
from ..master.augmented_lagrangian import AugmentedLagrangian
from ..master.columns import Rows
from ..master.relaxation import Relaxation
from ..master.warm_start import WarmStart
from ..parameters import PARAMETERS
from ..pricing.graph import Decision
from ..pricing.network import Network
from ..tree.diving import dive
from ..tree.rounding import RoundingRule
from .truncated_tree import TruncatedTree


class Move(NamedTuple):
    """Some duties of a schedule, and those that replace them."""

    old: Duties
    new: Duties

    def applied(self, duties: Duties) -> Duties | None:
        """The schedule after this move, if it still has all the old duties."""
        is_old = np.isin(duties.keys(), self.old.keys())
        if is_old.sum() != self.old.size:
            return None
        return duties.select(~is_old).joined(self.new)


class _Subproblem(NamedTuple):
    master: AugmentedLagrangian
    old: Duties  # the freed duties
    tasks: Array  # the network's number for each task of the subproblem


class NeighbourhoodSearch:
    """Each method makes one try at a schedule that meets the ``rows`` and beats ``duties``."""

    def __init__(self, network: Network, rng: np.random.Generator):
        self._network = network
        self._rng = rng
        self._size = float(PARAMETERS.smallest_neighbourhood)
        self._tree_size = float(PARAMETERS.lns_tree_sizes[1])
        self._tree = TruncatedTree(network.precision.typical)

    def lower_cost(
        self,
        duties: Duties,
        rows: Rows,
        warm_start: WarmStart | None = None,
        rule: RoundingRule | None = None,
    ) -> Work[Move | None]:
        """Dive on the cost. The neighbourhood grows on a failure, and shrinks on a success."""
        master, old, tasks = self._subproblem(duties, self._size, rows, warm_start)
        lp = master.lp
        steps = PARAMETERS.lns_warm_steps if warm_start else PARAMETERS.lns_steps
        solution = yield from master.iterate(steps)
        cutoff = lp.precision.cutoff(old.total_cost)
        new = (yield from dive(master, cutoff, rule=rule)) if solution.value < cutoff else None
        growth = PARAMETERS.neighbourhood_growth
        if new is None or not lp.rows.admit(new) or new.total_cost >= cutoff:
            self._size = min(self._size * growth, PARAMETERS.largest_neighbourhood)
            return None
        self._size = max(self._size / growth, PARAMETERS.smallest_neighbourhood)
        return Move(old, new.renumbered(tasks))

    def branch(self, duties: Duties, rows: Rows, warm_start: WarmStart | None) -> Work[Move | None]:
        """Lower the cost by branch-and-bound, on a neighbourhood that it can only just exhaust."""
        master, old, tasks = self._subproblem(duties, self._tree_size, rows, warm_start)
        lp = master.lp
        solution = yield from master.iterate(PARAMETERS.lns_tree_steps)
        new = None
        is_too_small = solution.value >= lp.precision.cutoff(old.total_cost)
        if not is_too_small:
            new = yield from self._tree.search(lp, solution, old.total_cost)
            is_too_small = self._tree.was_exhausted
        if new:
            return Move(old, new.renumbered(tasks))
        least, _, most = PARAMETERS.lns_tree_sizes
        growth = PARAMETERS.neighbourhood_growth
        factor = growth**0.5 if is_too_small else 1 / growth
        self._tree_size = np.clip(self._tree_size * factor, least, most)
        return None

    def _subproblem(
        self, duties: Duties, size: float, rows: Rows, warm_start: WarmStart | None
    ) -> _Subproblem:
        """One with about so many arcs free: in whole duties, or in a window of time."""
        size = min(size, self._network.size * self._rng.uniform(*PARAMETERS.neighbourhood_share))
        spread = self._rng.choice(PARAMETERS.neighbourhood_spreads)
        freed = self._related(duties, size * spread, warm_start)
        subproblem = self._restricted_to(duties, freed, rows, warm_start)
        if spread > 1:
            master, old, tasks = subproblem
            lp = master.lp
            lp.graph = lp.graph.under(self._outside_window(old, tasks, int(size), warm_start))
            master.keep(lp.graph.allows(lp.pool.duties))
        return subproblem

    def _restricted_to(
        self, duties: Duties, freed: Array, rows: Rows, warm_start: WarmStart | None
    ) -> _Subproblem:
        old = duties.select(freed)
        rows = rows.without(duties.select(~freed))
        if not rows.crews:
            rows = rows.with_crews(1, min(rows.most_crews, 2 * old.size))
        tasks = np.sort(old.tasks)
        number = np.full(self._network.size, NONE, np.int32)
        number[tasks] = np.arange(len(tasks))
        lp = Relaxation(self._network.part(tasks), rows)
        lp.add(old.renumbered(number))
        master = AugmentedLagrangian(lp)
        if warm_start:
            pool = warm_start.pool
            lp.add(pool.select(pool.sums(number == NONE) == 0).renumbered(number))
            warm_start.guide(master, tasks)
        return _Subproblem(master, old, tasks)

    def _related(self, duties: Duties, size: float, warm_start: WarmStart | None) -> Array:
        """A mask of duties with so many tasks, grown along arcs that could exchange tasks.

        With a warm start those are the arcs that its LP uses, and the odds of a duty are its
        reduced cost.
        """
        if warm_start:
            tails, heads, flows = warm_start.arcs
            odds = warm_start.reduced_costs(duties).clip(0)
            odds += PARAMETERS.least_odds * odds.mean() or 1
        else:
            tails, heads = self._network.links.sample(2, self._rng)
            flows = np.ones(len(tails))
            odds = np.ones(duties.size)
        owner = np.empty(self._network.size, int)
        owner[duties.tasks] = duties.owners()
        one_end = owner[np.append(tails, heads)]
        other_end = owner[np.append(heads, tails)]
        flows = np.append(flows, flows)

        freed = np.zeros(duties.size, bool)
        relatedness = np.full(duties.size, 1 / duties.size)
        while duties.lengths[freed].sum() < size and not freed.all():
            cumulative = (relatedness**2 * odds * ~freed).cumsum()
            duty = cumulative.searchsorted(self._rng.random() * cumulative[-1], side="right")
            freed[duty] = True
            touches = one_end == duty
            relatedness += np.bincount(other_end[touches], flows[touches], duties.size)
        return freed

    def _outside_window(
        self, old: Duties, tasks: Array, size: int, warm_start: WarmStart | None
    ) -> list[Decision]:
        """Force all but ``size`` arcs: those far from a random time, or that the LP uses."""
        rng = self._rng
        is_arc = old.following() != NONE
        tails = old.tasks[is_arc]
        heads = old.following()[is_arc]
        noise = rng.random(len(tails)) + rng.random(old.size)[old.owners()[is_arc]]
        merit = PARAMETERS.window_noise * noise
        if warm_start:
            merit += warm_start.flow_on(tails, heads)
        tails = tasks.searchsorted(tails)
        heads = tasks.searchsorted(heads)
        distance = np.abs(tails / len(tasks) - rng.random())
        forced = np.argsort(distance + PARAMETERS.window_merit * merit)[size:]
        pairs = zip(tails[forced].tolist(), heads[forced].tolist(), strict=True)
        return [Decision(tail, head, forced=True) for tail, head in pairs]
