"""Column generation to the exact optimum of the LP, as a proof needs it."""

import numpy as np

from .master import Master
from .relaxation import Relaxation, Solution
from .shift import Unfinished
from .subgraph import Subgraph

_POOL = 8  # duties a task that are kept


class Simplex:
    """Solves one LP after another, each from the basis and the duties of the last."""

    def __init__(self, lp: Relaxation):
        self.lp, self._solves = lp, 0
        self._useful_at = np.zeros(0, int)  # the last solve at which each duty was new or tight
        self._master = Master(lp.network.size, lp.crews, lp.scale.typical, lp.stop)

    def set_crews(self, crews: int) -> None:
        self.lp.crews = crews
        self._master.set_crews(crews)

    def solve(self, graph: Subgraph, bound: float, cutoff: float) -> Solution | None:
        """Solve the LP on ``graph``: None if it is proven that nothing there beats ``cutoff``.

        It stops early at a solution that meets the ``bound``, known already or found.
        """
        lp, master, scale = self.lp, self._master, self.lp.scale
        lp.bound = bound
        self._catch_up()
        self._forget()
        master.allow(graph.allows(lp.pool.duties))
        while True:
            if (solution := master.solve()) is None:
                raise Unfinished
            self._solves += 1
            self._useful_at[np.abs(solution.reduced(lp.pool.duties)) < 1e-7 * scale.typical] = (
                self._solves
            )
            added, _, complete = lp.price(graph, solution)
            self._catch_up()
            if scale.rules_out(lp.bound, cutoff):
                return None
            tight = scale.rules_out(lp.bound, scale.rounded(solution.value))
            if solution.error < 1e-7 and (tight or (complete and not added)):
                return solution._replace(shares=np.append(solution.shares, np.zeros(added)))
            if (not complete and added < 5 and lp.widen()) or added:
                continue
            if not complete or master.penalty > 1e12 * scale.typical + 1e3 * scale.ceiling:
                raise Unfinished
            master.raise_penalty()

    def _catch_up(self) -> None:
        duties = self.lp.pool.duties
        new = duties.only(np.arange(duties.size) >= len(self._useful_at))
        self._master.add(new)
        self._useful_at = np.append(self._useful_at, np.full(new.size, self._solves))

    def _forget(self) -> None:
        """Drop the duties that have long been of no use, since each slows every pivot."""
        room = _POOL * max(self.lp.network.size, 100)
        if len(self._useful_at) > 2 * room:
            kept = self._useful_at >= np.sort(self._useful_at)[-room]
            self._master.keep(kept)
            self.lp.pool.keep(kept)
            self._useful_at = self._useful_at[kept]
