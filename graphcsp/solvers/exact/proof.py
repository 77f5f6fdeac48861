"""The proof: bound the crews, then settle one crew count after another by branch and price.

Settling a count takes nothing from the local search, so one seed always gives it one schedule.
"""

import numpy as np

from ...model.columns import Array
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

_FEW_TASKS = 60  # up to here branching needs no dive before it
_FEW_ARCS = 500  # and with this few too, simplex does well by itself, with nothing to compile
_FIRST_STEPS = 120  # of the LP before the dive
_NEARLY_WHOLE = 150  # with no more duties in use beyond the crews, simplex needs no head start
_RESERVES = 0.0, 0.15, 0.3, 0.45, 0.6, 1.0  # of crews, for one dive after another
_HANDED_OVER = 2  # duties a task that simplex starts with
_PATIENCE = 12  # neighbourhoods in a row that bring nothing, before branching begins


class Prover:
    """Works from CSPA's duties ``start``, which may break the rules on their ends."""

    def __init__(self, network: Network, board: Board, start: Duties, seed: int, stop: Array):
        self._network, self._board, self._seed, self._stop = network, board, seed, stop
        self._scale, self._start = scale_of(network), start.only(network.ends_well(start))
        self._is_tiny = network.size <= _FEW_TASKS and len(network.arcs.head) <= _FEW_ARCS
        self._counting: Proximal | None = None
        self._simplex: Simplex | None = None
        self._best: Duties | None = None  # the proof's own, for the count in hand

    def fewest(self) -> None:
        """Settle the fewest crews that have a schedule."""
        board = self._board
        self.bound_crews()
        while not (board.is_hopeless or board.proven):
            self.settle(board.crews_bound)
        if board.is_hopeless and not board.reasons:
            board.refute(conflict(self._network, board.instance))

    def exactly(self, crews: int) -> None:
        """Settle this crew count."""
        self.bound_crews(crews)
        if not (self._board.rules_out(crews) or crews in self._board.proven):
            self.settle(crews)

    def bound_crews(self, wanted: int = 0) -> None:
        """Raise the bound on crews to that of the LP, unless ``wanted`` is clearly in reach."""
        network, board, n = self._network, self._board, self._network.size
        if reasons := stranded(network, board.instance, self._stop):
            board.refute(reasons)
            return
        scale = Scale(unit=1, typical=1, ceiling=n)

        def note(line: Line) -> None:
            bound = min(scale.rounded(line.fewest()), n + 1)
            board.crews_bound = max(board.crews_bound, int(bound))

        def is_reached() -> bool:
            return not board.has_crews_to_save

        if is_reached() or (len(self._start.tasks) == n and self._start.size <= wanted):
            return
        lp = Relaxation(network, scale, None, self._stop, note)
        lp.add(self._start)
        lp.bound = board.crews_bound
        needs_simplex = self._is_tiny
        if not needs_simplex:
            self._counting = master = Proximal(lp)
            done = master.converge(np.inf, enough=wanted, abandon=is_reached) or is_reached()
            if needs_simplex := not done and master.in_use < board.crews_bound + _NEARLY_WHOLE:
                master.prune(_HANDED_OVER)
        if needs_simplex:
            Simplex(lp).solve(Subgraph(network), lp.bound, board.fewest() or np.inf)
        if board.is_hopeless:
            board.refute(conflict(network, board.instance, lp.prizes))

    def settle(self, crews: int, paths: list[list[int]] | None = None, afresh: bool = True) -> None:
        """Find the optimum for this many crews, or prove that there is none.

        ``paths`` stand in for CSPA's. Unless ``afresh``, it goes on from the last count's LP.
        """
        network, board, start = self._network, self._board, self._start
        if paths:
            start = network.duties(paths)
            start = start.only(network.ends_well(start))
        self._best = start if (start.size, len(start.tasks)) == (crews, network.size) else None
        bound = -np.inf
        if afresh or self._simplex is None:
            lp = relax_cost(network, board, self._scale, crews, self._stop)
            lp.add(start)
            if not self._is_tiny:
                self._head_start(Proximal(lp), crews)
            self._simplex, bound = Simplex(lp), lp.bound
        self._simplex.set_crews(crews)
        self._simplex.lp.add(self._best or start)

        def note(bound: float) -> None:
            board.raise_cost_bounds(crews, self._scale.rounded(bound) + network.task_costs)

        self._best = branch_and_price(self._simplex, bound, self._best, self._offer, note)
        board.settle(crews, self._best and network.schedule(self._best))

    def _head_start(self, master: Proximal, crews: int) -> None:
        """Get a good bound and a good schedule by the quicker means, to leave less to branching."""
        lp, scale = master.lp, self._scale
        done = master.converge(self._cutoff(), steps=_FIRST_STEPS)
        is_spread = master.in_use > crews + min(crews, _NEARLY_WHOLE)
        if not done and is_spread and self._network.size > _FEW_TASKS:
            if self._counting and crews not in self._board.schedules:
                self._offer(dive(self._counting))  # blind to cost, it more often meets the count
            for reserve in _RESERVES:
                self._keep(found := dive(master, reserve=reserve), crews)
                if found and found.size != crews + 1:  # it met the count, or is far from it
                    break
            master.converge(self._cutoff())
            rng = np.random.default_rng([self._seed, crews])
            neighbourhoods, failures = Neighbourhoods(self._network, scale, rng, lp.stop), 0
            while self._best and failures < _PATIENCE:
                if scale.rules_out(lp.bound, self._cutoff()):
                    break
                self._keep(better := neighbourhoods.improve(self._best), crews)
                failures = 0 if better else failures + 1
        master.prune(_HANDED_OVER)

    def _keep(self, duties: Duties | None, crews: int) -> None:
        self._offer(duties)
        if duties and duties.size == crews and duties.cost.sum() < self._cutoff():
            self._best = duties

    def _offer(self, duties: Duties | None) -> None:
        if duties:
            self._board.offer(self._network.schedule(duties))

    def _cutoff(self) -> float:
        return self._best.cost.sum() if self._best else np.inf


def relax_cost(network: Network, board: Board, scale: Scale, crews: int, stop: Array) -> Relaxation:
    """The LP of cost, which puts on the board what its duals say of every crew count."""
    counts = np.arange(network.size + 1)

    def note(line: Line) -> None:
        if np.isfinite(line.slope):
            bounds = scale.rounded(line.base + counts * line.slope) + network.task_costs
            board.raise_cost_bounds(slice(None), bounds)

    return Relaxation(network, scale, crews, stop, note)
