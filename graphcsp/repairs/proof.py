"""The exact repair: the fewest crews, then the fewest changes, then the cost, each by the same LP.

Dives bring a good repair early. Branch and price then settles the three in turn, and shares its
steps with the replanning. Steps are counted, not timed, so one seed gives one answer.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import TypeVar

import numpy as np

from ..solvers.exact.diagnosis import conflict, stranded
from ..solvers.exact.duties import Duties
from ..solvers.exact.jobs import Unfinished, Work
from ..solvers.exact.master.multipliers import Multipliers
from ..solvers.exact.master.relaxation import Relaxation
from ..solvers.exact.master.simplex import Simplex
from ..solvers.exact.pricing.network import Network
from ..solvers.exact.tree.branching import branch_and_price
from ..solvers.exact.tree.diving import dive
from .loyalty import LoyalRelaxation
from .replanning import keep_improving, replan
from .standing import Standing

_FEW_TASKS, _FEW_ARCS = 60, 500  # up to here simplex does well by itself, with nothing to compile
_PASSING, _FULL = 20, 120  # steps of the LP for a crew count on the way, and for one that matters
_COVERED = 2e-3  # missing cover, for each task, at which an LP is taken to have a solution
_HANDED_OVER = 2  # duties a task that simplex starts with
_TURN = 8  # steps of replanning for each of branching, which are far longer
_NONE = Duties.of()
_Answer = TypeVar("_Answer")


class Prover:
    def __init__(self, standing: Standing, seed: int):
        self._standing, self._network = standing, standing.network
        self._improving: Iterator[None] = iter(())
        if not _is_tiny(self._network):
            self._improving = keep_improving(standing, seed)
        self._pool = standing.start  # the duties that the last LP on the whole found useful
        self.is_proven = False
        self.reasons: list[str] = []
        """Why there is no repair."""

    def prove(self) -> Work[None]:
        """It ends without a proof only where floating point or pricing can go no further."""
        standing = self._standing
        if not standing.best and (reasons := stranded(self._network)):
            self.reasons = reasons
            return
        if not (standing.within_cap or _is_tiny(self._network)):
            yield from self._bound_crews()
            yield from self._descend()
        if not standing.best and standing.fewest <= self._network.size:
            yield from self._find_any()
        if not standing.best:
            self.reasons = conflict(self._network)
            return
        while not standing.is_least_change:
            yield from self._settle_changes()
        yield from self._settle_cost(standing.best)
        self.is_proven = True

    def _bound_crews(self) -> Work[None]:
        standing = self._standing
        lp = Relaxation(self._network, standing.rows, False)
        lp.add(standing.start)
        lp.bound = standing.fewest
        in_hand = standing.best.size if standing.best else self._network.size + 1
        yield from Multipliers(lp).converge(in_hand, steps=_FULL)
        standing.fewest = int(min(lp.precision.rounded(lp.bound), in_hand))

    def _descend(self) -> Work[None]:
        """Take crews from the LP for as long as it can cover the tasks, and dive from there."""
        standing, cap = self._standing, self._standing.cap
        if standing.within_cap or cap > self._network.size:
            return
        crews = max(standing.best.size - 1 if standing.best else standing.start.size + 1, cap)
        lp = standing.relaxation(self._network, _NONE, (crews, crews), False)
        lp.add(standing.start)
        master = Multipliers(lp)
        covering: list[Multipliers] = []
        while True:
            is_covered = yield from _cover(master, _PASSING if crews > cap else _FULL // 2)
            if is_covered or not covering or crews == cap:
                covering.append(master.fork())
                standing.note(master)
            if not is_covered or crews == cap:
                break
            crews -= max((crews - cap) // 3, 1)
            lp.rows = lp.rows.counting(crews, crews)
        for master in reversed(covering):
            if not standing.best or standing.best.size > master.lp.rows.high[0]:
                standing.offer((yield from dive(master)))
                self._pool = _useful(master)
        if best := standing.best:
            yield from replan(standing, self._network.kept(best) == 0, best.size, True)

    def _find_any(self) -> Work[None]:
        """Branch until there is a schedule, if there is one."""
        standing, crews = self._standing, (self._standing.fewest, self._network.size)
        for _ in self._branch(standing.relaxation(self._network, _NONE, crews, False), None):
            yield
            if standing.best:
                return

    def _settle_changes(self) -> Work[None]:
        """Find the most old duties that a schedule within the cap keeps, or else raise the cap.

        It returns early with a first such schedule, to be called again with that one to beat.
        """
        standing, start = self._standing, self._standing.within_cap
        lp = standing.relaxation(self._network, _NONE, (standing.fewest, standing.cap), False)

        def note(bound: float) -> None:
            if np.isfinite(bound):
                standing.most_kept = min(standing.most_kept, -int(lp.precision.rounded(bound)))

        for _ in self._branch(lp, start, on_bound=note):
            yield
            if standing.is_least_change or (standing.within_cap and not start):
                return
            if standing.most_kept < 0:
                break
        if best := standing.within_cap:
            standing.most_kept = standing.kept(best)
        else:
            standing.fewest, standing.most_kept = standing.cap + 1, standing.all_kept

    def _settle_cost(self, best: Duties) -> Work[None]:
        standing, opened = self._standing, np.ones(best.size, bool)
        if standing.kept(best) == standing.all_kept:  # then so does every rival
            opened = self._network.kept(best) == 0
        if opened.any():
            part, inside, closed = standing.opening(opened)
            lp = standing.relaxation(part, closed, (standing.fewest, standing.cap), True)
            yield from self._branch(lp, inside, closed)

    def _branch(
        self,
        lp: LoyalRelaxation,
        best: Duties | None,
        closed: Duties = _NONE,
        on_bound: Callable[[float], object] = lambda bound: None,
    ) -> Work[None]:
        """Offer the optimum of the LP's problem, if it has one, beside the ``closed`` duties."""
        standing = self._standing

        def offer(duties: Duties) -> None:
            standing.offer_part(lp.network, duties, closed)

        lp.add(_NONE if closed.size else self._pool)
        if best:
            lp.add(best := lp.valued(best))
        cutoff = best.cost.sum() if best else 1  # without cost, no schedule is worth more than 0
        if not _is_tiny(lp.network):
            master = Multipliers(lp)
            is_beaten = yield from master.converge(cutoff, steps=_FULL)
            on_bound(min(lp.bound, cutoff))
            if not closed.size:
                standing.note(master)
                self._pool = _useful(master)
            if is_beaten:
                return
            if (found := (yield from self._shared(dive(master), 1))) and lp.rows.admit(found):
                offer(found)
                if lp.valued(found).cost.sum() < cutoff:
                    lp.add(best := lp.valued(found))
            master.prune(_HANDED_OVER)
        tree = branch_and_price(Simplex(lp), lp.bound, best, offer, on_bound)
        if (yield from self._shared(tree, _TURN)).doubt < np.inf:
            raise Unfinished

    def _shared(self, work: Work[_Answer], steps: int) -> Work[_Answer]:
        """Do the ``work``, with so many steps of replanning after each of its own."""
        while True:
            try:
                next(work)
            except StopIteration as end:
                return end.value
            yield
            for _ in islice(self._improving, steps):
                yield


def _cover(master: Multipliers, least: int) -> Work[bool]:
    """Take at least so many steps, and return whether the tasks get covered."""
    for step in range(_FULL):
        solution, _ = master.step()
        yield
        if step >= least and solution.error < _COVERED * master.lp.network.size:
            return True
    return False


def _useful(master: Multipliers) -> Duties:
    master = master.fork()
    master.prune(_HANDED_OVER)
    return master.lp.network.measured(*master.lp.pool.duties[:2])


def _is_tiny(network: Network) -> bool:
    return network.size <= _FEW_TASKS and len(network.links.head) <= _FEW_ARCS
