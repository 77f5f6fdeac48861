"""Column generation with the simplex method, to the exact optimum of the LP.

Solve the restricted master, price at its duals, add the columns of negative reduced cost, and
repeat. See Lübbecke and Desrosiers, "Selected Topics in Column Generation", Operations Research
(2005).
"""

import numpy as np

from ..jobs import Unfinished, Work
from ..parameters import PARAMETERS
from .relaxation import PricingRound, Relaxation, Solution
from .restricted import RestrictedMaster

_TOLERANCE = 1e-7  # of HiGHS's solutions
_LARGEST_PENALTY = 1e18


class NumericalTrouble(Exception):
    """The costs are so far apart in size that HiGHS cannot solve an LP."""


class ColumnGeneration:
    """Solves one LP after another, each from the basis and the columns of the last."""

    def __init__(self, lp: Relaxation):
        self.lp = lp
        self._master = RestrictedMaster(lp.network.size, lp.rows, lp.precision.typical)
        self._solves = 0
        self._last_useful = np.zeros(0, int)  # the last solve at which a column was new or tight
        self._first_penalty = max(
            PARAMETERS.artificial_cost * lp.precision.typical,
            PARAMETERS.artificial_cost_over_duals * np.abs(lp.duals).max(),
        )

    def solve(self, bound: float, cutoff: float) -> Work[Solution | None]:
        """Solve the LP on its graph. Return None if it is proven that nothing beats ``cutoff``.

        It stops early at a solution that meets the ``bound``, whether known already or found.
        """
        lp = self.lp
        lp.bound = bound
        self._load_node()
        while True:
            solution = yield from self._solve_master()
            pricing = lp.price(solution, lp.effort)
            self._add_new_columns()
            yield
            if lp.precision.rules_out(lp.bound, cutoff):
                return None
            if self._is_optimal(solution, pricing):
                return solution._replace(primal=np.append(solution.primal, np.zeros(pricing.added)))
            is_stalling = pricing.gap > 0 and pricing.added < PARAMETERS.stalling_columns
            if is_stalling and not lp.effort.is_greatest:
                lp.effort = lp.effort.greater()
            elif pricing.added:
                continue
            elif pricing.gap:
                raise Unfinished  # even the greatest effort can neither find nor exclude a column
            elif lp.is_farkas_certificate(solution):
                return None
            else:
                self._raise_penalty()

    def _load_node(self) -> None:
        lp = self.lp
        self._add_new_columns()
        self._drop_old_columns()
        self._master.allow(lp.graph.allows(lp.pool.duties))
        self._master.set_crews(lp.rows.fewest_crews, lp.rows.most_crews)
        self._master.set_penalty(self._first_penalty)

    def _solve_master(self) -> Work[Solution]:
        lp = self.lp
        solution = yield from self._master.solve()
        if solution is None:
            raise NumericalTrouble
        self._solves += 1
        reduced_costs = lp.rows.reduced_costs(lp.pool.duties, solution.duals, solution.row_duals)
        self._last_useful[np.abs(reduced_costs) < _TOLERANCE * lp.precision.typical] = self._solves
        return solution

    def _is_optimal(self, solution: Solution, pricing: PricingRound) -> bool:
        if solution.infeasibility >= _TOLERANCE:
            return False
        precision = self.lp.precision
        meets_bound = precision.rules_out(self.lp.bound, precision.rounded(solution.value))
        return meets_bound or not (pricing.added or pricing.gap)

    def _raise_penalty(self) -> None:
        """The solution has artificial variables, and it may be only because they are cheap."""
        if self._master.penalty > _LARGEST_PENALTY:
            raise NumericalTrouble
        self._master.set_penalty(PARAMETERS.artificial_cost_growth * self._master.penalty)

    def _add_new_columns(self) -> None:
        duties = self.lp.pool.duties
        known = len(self._last_useful)
        if duties.size > known:
            new = duties.select(np.arange(duties.size) >= known)
            self._master.add(new)
            self._last_useful = np.append(self._last_useful, np.full(new.size, self._solves))

    def _drop_old_columns(self) -> None:
        """Drop the columns that have long been of no use, since each slows every pivot."""
        room = max(PARAMETERS.pool_columns * self.lp.network.size, PARAMETERS.smallest_pool)
        if len(self._last_useful) > 2 * room:
            is_recent = self._last_useful >= np.sort(self._last_useful)[-room]
            self._master.keep(is_recent)
            self.lp.pool.keep(is_recent)
            self._last_useful = self._last_useful[is_recent]
