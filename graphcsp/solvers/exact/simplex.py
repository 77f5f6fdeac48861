"""Column generation to the exact optimum of the LP, as a proof needs it."""

import numpy as np

from .master import Master
from .relaxation import Relaxation, Solution
from .shift import Unfinished
from .subgraph import Subgraph


class Simplex:
    """Solves one LP after another, each from the basis and the duties of the last."""

    def __init__(self, lp: Relaxation):
        self.lp, self._known = lp, 0
        self._master = Master(lp.network.size, lp.crews, 100 * lp.scale.typical, lp.stop)

    def set_crews(self, crews: int) -> None:
        self.lp.crews = crews
        self._master.set_crews(crews)

    def solve(self, graph: Subgraph, cutoff: float) -> Solution | None:
        """Solve the LP on ``graph``: None if it is proven that nothing there beats ``cutoff``."""
        lp, master, scale = self.lp, self._master, self.lp.scale
        lp.bound = -np.inf
        self._catch_up()
        master.allow(graph.allows(lp.pool.duties))
        while True:
            if (solution := master.solve()) is None:
                raise Unfinished
            added, _, complete = lp.price(graph, solution)
            self._catch_up()
            if scale.rules_out(lp.bound, cutoff):
                return None
            tight = scale.rules_out(lp.bound, scale.rounded(solution.value))
            if solution.error < 1e-7 and (tight or (complete and not added)):
                return solution._replace(shares=np.append(solution.shares, np.zeros(added)))
            if (not complete and added < 5 and lp.widen()) or added:
                continue
            if not complete or master.penalty > 1e12 * scale.typical:
                raise Unfinished
            master.raise_penalty()

    def _catch_up(self) -> None:
        duties = self.lp.pool.duties
        self._master.add(duties.only(np.arange(duties.size) >= self._known))
        self._known = duties.size
