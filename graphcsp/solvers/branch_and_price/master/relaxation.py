"""The LP relaxation of set partitioning over every legal duty, and its Lagrangian bound.

No bound rests on the LP being solved. For any duals, a schedule of K duties costs the sum of the
duals plus the reduced costs of its duties, and pricing bounds those from below. See
Lübbecke and Desrosiers, "Selected Topics in Column Generation", Operations Research (2005).
"""

from collections.abc import Callable
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from ....model.columns import Array
from ...precision import Precision
from ..duties import Duties
from ..jobs import Work
from ..log import Statistics
from ..objective import Objective
from ..parameters import PARAMETERS
from ..pricing.crossover import crossover
from ..pricing.graph import PricingGraph
from ..pricing.network import Network
from ..pricing.pricer import Effort, Priced, price
from ..pricing.windows import WindowPricer
from .columns import Pool, Rows

_NO_COLUMNS = Duties.of()


class Solution(NamedTuple):
    """Of the restricted master, which is the LP over the columns in the pool."""

    value: float
    primal: Array  # of each column
    duals: Array  # of each task
    row_duals: Array  # of the crew count, and of each quota
    infeasibility: float  # by how much the tasks' rows are missed, or met by artificial variables


class PricingRound(NamedTuple):
    added: int  # columns
    gain: float  # minus the least reduced cost among them
    gap: float  # by how much a column that pricing missed might be better still
    steps: int  # of the labelling algorithm


class LagrangianBound(NamedTuple):
    """No schedule of K duties costs less than ``base + K * slope``."""

    base: float
    slope: float
    solution: Solution | None = None  # whose duals prove it

    def at(self, crews: Any) -> Any:
        return self.base + crews * self.slope

    def lowest(self, rows: Rows, rising: "LagrangianBound | None" = None) -> float:
        """The bound for any crew count that the rows allow.

        Another bound that is ``rising`` takes over from this one where the two cross.
        """
        if self.slope > 0:
            return self.at(rows.fewest_crews)
        crews = rows.most_crews
        if rising:
            crossing = (self.base - rising.base) / (rising.slope - self.slope)
            crews = np.clip(np.floor(crossing) + 1, rows.fewest_crews, crews)
        return self.at(crews)

    def fewest_crews(self) -> float:
        """The bound on crews, if this was priced with duties that cost nothing.

        Every schedule then costs 0, so a crew count whose bound is positive has no schedule.
        """
        if self.base <= 0:
            return 0
        return self.base / -self.slope if self.slope < 0 else np.inf


class Relaxation:
    """The columns and the bound of one LP. A master, approximate or exact, supplies the duals.

    ``extra`` columns are few, and pricing would not value them rightly: in a repair, the old
    duties. They are priced one by one, beside the labelling algorithm.
    """

    def __init__(
        self,
        network: Network,
        rows: Rows,
        objective: Objective = Objective.COST,
        extra: Duties = _NO_COLUMNS,
        statistics: Statistics | None = None,
    ):
        self.network = network
        self.rows = rows
        self.objective = objective
        self.precision = _precision_of(objective, network.precision)
        self.graph = PricingGraph.of(network)
        self.effort = Effort.narrow(network)
        self.pool = Pool()
        self.statistics = statistics or Statistics()
        self.bound = -np.inf
        """The best bound since it was last reset."""
        self.on_bound: Callable[[LagrangianBound], object] = lambda bound: None
        """It is told of each bound that no branching decision went into."""
        self.cheapest_duty_bound: LagrangianBound | None = None
        """Every duty costs something, so a schedule with a great many cannot be the best."""
        self.duals = np.zeros(network.size)
        """Those of the latest pricing."""
        self.full_searches = 0
        """How often pricing has searched the whole graph, and not just its most used arcs."""
        self.extra = self.columns(extra)
        self._windows: WindowPricer | None = None
        self.add(extra)

    def fork(self) -> "Relaxation":
        """A copy with a pool of its own."""
        other = copy(self)
        other.pool = Pool()
        other.pool.add(self.pool.duties)
        return other

    def columns(self, duties: Duties) -> Duties:
        """Legal duties, at their costs in this LP."""
        return self.objective.columns(duties, self.network.types)

    def add(self, duties: Duties) -> int:
        """Put legal duties in the pool, and return how many are new."""
        return self.pool.add(self.columns(duties))

    def price(
        self, solution: Solution, effort: Effort, core: PricingGraph | None = None
    ) -> PricingRound:
        """Add columns of negative reduced cost. Raise the bound too, unless ``core`` is given.

        That is a subgraph of the most used arcs, which is quick to search and proves nothing.
        """
        self.duals = solution.duals
        if core is None:
            self.full_searches += 1
        priced = self._search(core or self.graph, solution, effort, self.objective)
        return self._take(priced, solution, raises_bound=core is None)

    def cross(self, solution: Solution, least_gain: float, seed: int) -> tuple[int, float]:
        """Add columns that gain so much, by crossover. Return their number and the best gain."""
        self.duals = solution.duals
        duals, type_duals, weight = self._pricing_costs(solution, self.objective)
        parents = self.pool.duties.select(solution.primal > 0)
        threshold = type_duals.max() - least_gain
        children = crossover(self.graph, parents, duals, threshold, weight, seed)
        return self._add_improving(children, solution)

    def price_for_bound(
        self, solution: Solution, effort: Effort, budget: float
    ) -> Work[PricingRound]:
        """Price with this effort and, if that may miss a column, by windows within a budget."""
        self.duals = solution.duals
        self.full_searches += 1
        priced = self._search(self.graph, solution, effort, self.objective)
        heuristic = self._take(priced, solution)
        if priced.is_exact:
            return heuristic
        yield
        self._windows = self._windows or WindowPricer(self.network)
        costs = self._pricing_costs(solution, self.objective)
        priced = yield from self._windows.price(self.graph, costs, priced, heuristic.gain, budget)
        exact = self._take(priced, solution)
        gain = max(heuristic.gain, exact.gain)
        gap = max(exact.gain + exact.gap - gain, 0)
        return PricingRound(heuristic.added + exact.added, gain, gap, heuristic.steps + exact.steps)

    def _take(self, priced: Priced, solution: Solution, raises_bound: bool = True) -> PricingRound:
        """Take in the bound and the columns of a search."""
        if raises_bound:
            extra = self._allowed_extra()
            self._raise_bound(self._bound_of(priced, solution, extra, self.objective))
        added, gain = self._add_improving(priced.duties.legal(), solution)
        gap = 0.0
        if not priced.is_exact:
            gap = max(-priced.least_reduced_cost - gain, 0) + self._noise(solution)
        return PricingRound(added, gain, gap, priced.steps)

    def _add_improving(self, duties: Duties, solution: Solution) -> tuple[int, float]:
        """Add those of negative reduced cost. Return how many are new, and the best gain."""
        columns = self.columns(duties)
        extra = self._allowed_extra()
        if extra.size:
            columns = columns.joined(extra).distinct()
        reduced_costs = self.rows.reduced_costs(columns, solution.duals, solution.row_duals)
        added = self.pool.add(columns.select(reduced_costs < -self._noise(solution)))
        self.statistics.iterations += 1
        self.statistics.columns = self.pool.duties.size
        return added, -reduced_costs.min(initial=0)

    def _noise(self, solution: Solution) -> float:
        """The rounding error of a reduced cost."""
        return 1e-15 * self.precision.terms * np.abs(solution.duals).mean()

    def is_farkas_certificate(self, solution: Solution) -> bool:
        """Whether these duals prove that there is no schedule, whatever the duties cost.

        Free duties rank the labels differently, so this may take more effort than other pricing.
        """
        extra = self._allowed_extra()
        free = extra._replace(cost=np.zeros(extra.size))
        effort = self.effort
        while True:
            priced = self._search(self.graph, solution, effort, None)
            if self._bound_of(priced, solution, free, None).lowest(self.rows) > 0:
                return True
            if priced.is_exact or effort.is_greatest:
                return False
            effort = effort.greater()

    def _raise_bound(self, bound: LagrangianBound) -> None:
        if self.objective is Objective.CREWS:
            self.bound = max(self.bound, bound.fewest_crews())
        else:
            self.bound = max(self.bound, bound.lowest(self.rows, self.cheapest_duty_bound))
        if self.graph.is_root:
            self.on_bound(bound)

    def _allowed_extra(self) -> Duties:
        extra = self.extra
        return extra.select(self.graph.allows(extra)) if extra.size else extra

    def _search(
        self, graph: PricingGraph, solution: Solution, effort: Effort, objective: Objective | None
    ) -> Priced:
        return price(graph, *self._pricing_costs(solution, objective), effort, self.full_searches)

    def _pricing_costs(
        self, solution: Solution, objective: Objective | None
    ) -> tuple[Array, Array, float]:
        """The duals of the tasks and of the types, and the weight of the costs.

        With no ``objective``, duties are free.
        """
        type_duals = self._feasible_signs(solution.row_duals) @ self.rows.matrix
        if objective is Objective.CREWS:
            type_duals -= 1
        cost_weight = 1.0 if objective is Objective.COST else 0.0
        return solution.duals, type_duals[: self.network.types], cost_weight

    def _bound_of(
        self, priced: Priced, solution: Solution, extra: Duties, objective: Objective | None
    ) -> LagrangianBound:
        """The bound of a search. On crews, it is a bound on the cost of duties that are free."""
        duals = solution.duals
        row_duals = self._feasible_signs(solution.row_duals)
        type_duals = row_duals @ self.rows.matrix
        fixed_cost = 1 if objective is Objective.CREWS else 0
        level = self._level(priced, solution)
        least = level - fixed_cost
        bound = self._lagrangian_bound(duals, row_duals, least)
        if np.isfinite(level):
            # No two duties end with one task, so each task's saving below the level counts once.
            savings = (priced.least_by_last - level).clip(max=0).sum()
            bound = bound._replace(base=bound.base + savings - self.precision.error(-savings))
        if extra.size:
            # A schedule has each extra column at most once, in place of some other duty.
            terms = np.array([extra.cost - fixed_cost, -extra.sums(duals), -type_duals[extra.kind]])
            savings = (terms.sum(axis=0) - least).clip(max=0).sum()
            rounding = self.precision.error(np.abs(terms).sum() + np.abs(duals).sum())
            bound = bound._replace(base=bound.base + savings - rounding)
        return bound._replace(solution=solution._replace(row_duals=row_duals))

    def _level(self, priced: Priced, solution: Solution) -> float:
        """The reduced cost to charge every duty. Any is valid, and this gives the best bound.

        With K duties, it is the Kth least of those by last task.
        """
        fewest = self.rows.fewest_crews
        most = self.rows.most_crews
        if self.objective is Objective.CREWS:
            fewest = most = solution.primal.sum()
        elif rising := self.cheapest_duty_bound:
            most = np.clip((solution.value - rising.base) / rising.slope, fewest, most)
        ranked = np.sort(priced.least_by_last)
        low, high = ranked.take((int(fewest) - 1, int(most) - 1), mode="clip")
        return min(max(-solution.row_duals[0], low), high)

    def _feasible_signs(self, row_duals: Array) -> Array:
        """A row with no limit on one side can have no dual of that side's sign."""
        limits = np.where(row_duals > 0, self.rows.low, self.rows.high)
        return np.where(np.isfinite(limits), row_duals, 0.0)

    def _lagrangian_bound(self, duals: Array, row_duals: Array, least: float) -> LagrangianBound:
        """From the ``least`` reduced cost of any duty, less a margin for rounding."""
        error = self.precision.error
        limits = np.select([row_duals > 0, row_duals < 0], [self.rows.low, self.rows.high], 0)
        quota_terms = (limits * row_duals)[1:]
        terms = np.concatenate((duals, quota_terms))
        base = terms.sum() - error(np.abs(terms).sum())
        slope_size = abs(least) + np.abs(row_duals).sum()
        if self.objective is Objective.CREWS:
            slope_size += 1
        slope = least + row_duals[0] - (error(slope_size) - error(0))
        return LagrangianBound(base, slope)


def _precision_of(objective: Objective, of_costs: Precision) -> Precision:
    if objective is Objective.COST:
        return of_costs
    typical = PARAMETERS.typical_change_dual if objective is Objective.CHANGES else 1.0
    return Precision(typical=typical, terms=of_costs.terms)
