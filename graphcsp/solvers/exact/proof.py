"""The proof: bound the crews, then settle one crew count after another by branch and price.

It takes nothing from the local search, so one input always gives it the same answer.
"""

import numpy as np

from ..contraction import Contraction
from .board import Board
from .branching import branch_and_price
from .columns import Duties
from .diagnosis import conflict, stranded
from .network import Network
from .relaxation import Line, Relaxation
from .scale import Scale, scale_of
from .subgraph import Subgraph


class Prover:
    def __init__(self, network: Network, board: Board, cspa: Contraction):
        self._network, self._board, self._cspa = network, board, cspa
        self._scale = scale_of(network)
        self._columns = Duties.of()
        self._relaxation: Relaxation | None = None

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

        lp = Relaxation(network, scale, None, start, board.stop, note)
        lp.bound = board.crews_bound
        if not lp.approach(cutoff, enough=wanted):
            lp.solve(Subgraph(network), cutoff)
        if board.crews_bound > n:
            board.reasons = conflict(network, board.instance, lp.prizes)
        found = lp.pool.duties
        self._columns = found._replace(cost=network.costs(found.first, found.tasks))

    def settle(self, crews: int) -> None:
        """Find the optimum for this many crews, or prove that there is none."""
        network, board = self._network, self._board
        start = self._legal_duties(max(crews, self._cspa.crews))
        best = start if start.size == crews and len(start.tasks) == network.size else None
        if self._relaxation is None:
            self._relaxation = relax_cost(network, board, self._scale, crews, self._columns)
        lp = self._relaxation
        lp.set_crews(crews, start)
        lp.approach(np.inf if best is None else best.cost.sum())
        best = branch_and_price(
            network,
            lp,
            best,
            on_schedule=lambda duties: board.offer(network.schedule(duties)),
            on_bound=lambda bound: board.raise_cost_bounds(
                crews, self._scale.rounded(bound) + network.task_costs
            ),
        )
        board.settle(crews, None if best is None else network.schedule(best))

    def _legal_duties(self, crews: int) -> Duties:
        """Those of CSPA's duties for this many crews that obey every rule."""
        duties = self._network.duties(self._cspa.paths(crews))
        return duties.only(self._network.ends_well(duties))


def relax_cost(
    network: Network, board: Board, scale: Scale, crews: int, start: Duties
) -> Relaxation:
    """The LP of cost, which puts on the board what its duals say of every crew count."""
    counts = np.arange(network.size + 1)

    def note(line: Line) -> None:
        if np.isfinite(line.slope):
            bounds = scale.rounded(line.base + counts * line.slope) + network.task_costs
            board.raise_cost_bounds(slice(None), bounds)

    return Relaxation(network, scale, crews, start, board.stop, note)
