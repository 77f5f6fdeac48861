"""The proof: bound the crews, then settle one crew count after another by branch and price.

It takes nothing from the local search, so one input always gives it the same answer.
"""

import numpy as np

from ..contraction import Contraction
from .board import Board
from .branching import branch_and_price
from .columns import Duties
from .diagnosis import conflict, stranded
from .diving import dive
from .neighbourhoods import Neighbourhoods
from .network import Network
from .proximal import Proximal
from .relaxation import Line, Relaxation
from .scale import Scale, scale_of
from .simplex import Simplex
from .subgraph import Subgraph

_FEW_TASKS = 60  # up to here simplex does well by itself
_FIRST_STEPS = 120  # of the LP before the dive
_NEARLY_WHOLE = 150  # with no more duties in use beyond the crews, branching needs no head start
_HANDED_OVER = 2  # duties a task that simplex starts with
_PATIENCE = 12  # neighbourhoods in a row that bring nothing, before branching begins


class Prover:
    def __init__(self, network: Network, board: Board, cspa: Contraction, seed: int):
        self._network, self._board, self._cspa = network, board, cspa
        self._scale, self._rng = scale_of(network), np.random.default_rng([abs(seed), 1])
        self._schedules: dict[int, Duties] = {}
        self._counting: Proximal | None = None
        self._columns = Duties.of()
        self._simplex: Simplex | None = None

    def fewest(self) -> None:
        """Settle the fewest crews that have a schedule."""
        board = self._board
        self.bound_crews()
        while board.crews_bound <= self._network.size and not board.proven:
            self.settle(board.crews_bound)
        if not board.proven and not board.reasons:
            board.reasons = conflict(self._network, board.instance)

    def bound_crews(self, wanted: int = 0) -> None:
        """Raise the bound on crews to that of the LP, unless that is clearly below ``wanted``."""
        network, board, n = self._network, self._board, self._network.size
        if reasons := stranded(network, board.instance, board.stop):
            board.reasons, board.crews_bound = reasons, n + 1
            return
        self._columns = start = self._legal_duties(self._cspa.crews)
        cutoff = start.size if len(start.tasks) == n else n + 1
        if board.crews_bound >= cutoff:
            return
        scale = Scale(unit=1, typical=1, ceiling=n)

        def note(line: Line) -> None:
            board.crews_bound = max(
                board.crews_bound, int(min(scale.rounded(line.fewest()), n + 1))
            )

        lp = Relaxation(network, scale, None, board.stop, note)
        lp.add(start)
        lp.bound = board.crews_bound
        if n > _FEW_TASKS:
            self._counting = Proximal(lp)
        if not (self._counting and self._counting.converge(cutoff, wanted)):
            if self._counting:
                self._counting.prune(_HANDED_OVER)
            Simplex(lp).solve(Subgraph(network), cutoff)
        if board.crews_bound > n:
            board.reasons = conflict(network, board.instance, lp.prizes)
        found = lp.pool.duties
        self._columns = found._replace(cost=network.costs(found.first, found.tasks))

    def settle(self, crews: int) -> None:
        """Find the optimum for this many crews, or prove that there is none."""
        network, board = self._network, self._board
        start = self._legal_duties(max(crews, self._cspa.crews))
        if len(start.tasks) == network.size:
            self._keep(start)
        bound = -np.inf
        if self._simplex is None:
            lp = relax_cost(network, board, self._scale, crews)
            lp.add(self._columns)
            lp.add(start)
            if network.size > _FEW_TASKS:
                self._head_start(Proximal(lp), crews)
            self._simplex, bound = Simplex(lp), lp.bound
        best = self._schedules.get(crews)
        self._simplex.set_crews(crews)
        self._simplex.lp.add(best or start)

        def note(bound: float) -> None:
            board.raise_cost_bounds(crews, self._scale.rounded(bound) + network.task_costs)

        if not self._scale.rules_out(bound, self._cutoff(crews)):
            best = branch_and_price(self._simplex, best, self._keep, note)
        board.settle(crews, best and network.schedule(best))

    def _head_start(self, master: Proximal, crews: int) -> None:
        """Get a good bound and a good schedule by the quicker means, to leave less to branching."""
        lp, scale = master.lp, self._scale
        if not master.converge(self._cutoff(crews), steps=_FIRST_STEPS) and (
            (master.shares > 1e-3).sum() > crews + _NEARLY_WHOLE
        ):
            self._keep(dive(master))
            if crews not in self._schedules and self._counting:
                self._keep(dive(self._counting))
            master.converge(self._cutoff(crews))
            neighbourhoods = Neighbourhoods(self._network, scale, self._rng, lp.stop)
            failures = 0
            while crews in self._schedules and failures < _PATIENCE:
                if scale.rules_out(lp.bound, self._cutoff(crews)):
                    break
                self._keep(better := neighbourhoods.improve(self._schedules[crews]))
                failures = 0 if better else failures + 1
        master.prune(_HANDED_OVER)

    def _keep(self, duties: Duties | None) -> None:
        if duties and duties.cost.sum() < self._cutoff(duties.size):
            self._schedules[duties.size] = duties
            self._board.offer(self._network.schedule(duties))

    def _cutoff(self, crews: int) -> float:
        """The cost of the proof's own best schedule."""
        return self._schedules[crews].cost.sum() if crews in self._schedules else np.inf

    def _legal_duties(self, crews: int) -> Duties:
        """Those of CSPA's duties for this many crews that obey every rule."""
        duties = self._network.duties(self._cspa.paths(crews))
        return duties.only(self._network.ends_well(duties))


def relax_cost(network: Network, board: Board, scale: Scale, crews: int) -> Relaxation:
    """The LP of cost, which puts on the board what its duals say of every crew count."""
    counts = np.arange(network.size + 1)

    def note(line: Line) -> None:
        if np.isfinite(line.slope):
            bounds = scale.rounded(line.base + counts * line.slope) + network.task_costs
            board.raise_cost_bounds(slice(None), bounds)

    return Relaxation(network, scale, crews, board.stop, note)
