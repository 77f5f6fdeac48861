"""Branch-and-bound as a heuristic: over the columns of least reduced cost, for a few nodes.

On a subproblem of LNS it often lists every column that could help, and searches the whole tree.
"""

import numpy as np

from ..duties import Duties
from ..incumbent import Incumbent
from ..jobs import Work
from ..master.relaxation import Relaxation, Solution
from ..parameters import PARAMETERS
from ..pricing.pricer import Effort, price
from ..tree.fixing import FixingTree


class TruncatedTree:
    """It keeps, from one subproblem to the next, a limit on reduced cost that lists enough."""

    def __init__(self, typical_cost: float):
        self.was_exhausted = False
        """Whether the last search reached the end of its tree."""
        self._limit = typical_cost

    def search(self, lp: Relaxation, solution: Solution, cutoff: float) -> Work[Duties | None]:
        """A schedule that costs less than the ``cutoff``, near this solution of the LP."""
        listed = yield from self._list(lp, solution, cutoff - solution.value)
        duties = listed.joined(lp.pool.duties).distinct()
        incumbent = Incumbent(lambda duties, source: None)
        tree = FixingTree(lp.network, incumbent, lp.statistics)
        typical_gap = PARAMETERS.lns_tree_gap * lp.precision.typical
        self.was_exhausted = yield from tree.search(
            duties, lp.rows, solution, cutoff, typical_gap, PARAMETERS.lns_tree_nodes
        )
        return incumbent.duties if incumbent.cutoff < cutoff else None

    def _list(self, lp: Relaxation, solution: Solution, gap: float) -> Work[Duties]:
        wanted = PARAMETERS.lns_tree_columns * int((lp.graph.successor < 0).sum())
        effort = Effort.listing(PARAMETERS.lns_listing_room * wanted)
        type_duals = solution.row_duals @ lp.rows.matrix
        least_growth, most_growth = PARAMETERS.lns_listing_growth
        for _ in range(PARAMETERS.listing_attempts):
            limit = min(self._limit, gap)
            priced = price(lp.graph, solution.duals, type_duals + limit, 1.0, effort)
            yield
            if priced.is_exact:
                growth = (wanted / (priced.duties.size + 1)) ** PARAMETERS.listing_exponent
                self._limit = limit * np.clip(growth, least_growth, most_growth)
                break
            self._limit = limit * least_growth
        return priced.duties.legal()
