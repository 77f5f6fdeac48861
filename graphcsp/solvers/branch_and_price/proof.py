"""The proof: bound the crews, then solve one crew count after another by branch-and-price.

It takes no schedule from the other jobs, so one seed always gives it one answer.
"""

import numpy as np

from .diagnosis import conflict, stranded
from .duties import Duties
from .heuristics.beam_search import beam_search, has_short_duties
from .incumbent import Incumbent
from .jobs import Unfinished, Work, interleaved
from .master.augmented_lagrangian import AugmentedLagrangian
from .master.column_generation import ColumnGeneration
from .master.columns import Rows
from .master.relaxation import LagrangianBound, Relaxation
from .master.warm_start import WarmStart, WarmStarts
from .objective import Objective
from .parameters import PARAMETERS
from .pricing.network import Network
from .pricing.pricer import Effort, price
from .root import bound_crews, is_tiny, solve_root
from .state import Schedule, SearchState
from .tree.branching import search_tree
from .tree.diving import dive, dive_with_reserves
from .tree.enumeration import Enumeration

_SAFETY = 1e-9  # a relative margin for rounding


class BranchAndPrice:
    """Works from the duties ``start``, some of which may be illegal.

    It leaves its LPs in ``warm_starts``, for the heuristics that run beside it.
    """

    def __init__(
        self,
        network: Network,
        state: SearchState,
        start: Duties,
        seed: int,
        warm_starts: WarmStarts,
    ):
        self._network = network
        self._state = state
        self._start = start
        self._seed = seed
        self._warm_starts = warm_starts
        self._rows = Rows.of(network.rules.quotas, 1, network.size)
        self._crews_master: AugmentedLagrangian | None = None
        self._closing_master: AugmentedLagrangian | None = None
        self._simplex: ColumnGeneration | None = None
        self._incumbent = Incumbent(self._report)
        self._enumeration = Enumeration(network, self._rows, self._incumbent)

    @property
    def share(self) -> float:
        """The share of a thread that it is worth, where branching is unlikely to finish."""
        if self._closing_master:
            relative = self._closing_master.pricing_gap / PARAMETERS.urgent_pricing_gap
            return min(max(relative, PARAMETERS.branching_share), 1.0)
        return PARAMETERS.branching_share if self._enumeration.is_over else 1.0

    def prove(self) -> Work[None]:
        """Reach the goal of the search state, or prove that no schedule does."""
        state = self._state
        if state.objective is Objective.COST:
            if not self._has_stranded_tasks():
                yield from self.solve(None)
        else:
            yield from self.bound_crews(state.crews or 0)
            while not self._is_finished():
                yield from self.solve(state.crews or state.crews_bound)
        if state.is_infeasible and not state.reasons:
            state.record_infeasible(conflict(self._network))

    def _is_finished(self) -> bool:
        state = self._state
        if state.crews and state.rules_out(state.crews):
            return True
        return state.is_infeasible or state.has_numerical_trouble or bool(state.proven)

    def _has_stranded_tasks(self) -> bool:
        if reasons := stranded(self._network):
            self._state.record_infeasible(reasons)
        return bool(reasons)

    def bound_crews(self, wanted: int = 0) -> Work[None]:
        """Raise the bound on crews to that of the LP, unless ``wanted`` is clearly in reach."""
        network = self._network
        state = self._state
        crews_in_hand = self._start.size if self._rows.admit(self._start) else np.inf
        if self._has_stranded_tasks() or crews_in_hand <= max(wanted, state.crews_bound):
            return

        def record(crews: float) -> None:
            state.raise_crews_bound(int(min(lp.precision.rounded(crews), network.size + 1)))

        lp = Relaxation(network, self._rows, Objective.CREWS, statistics=state.log.statistics)
        lp.on_bound = lambda bound: record(bound.fewest_crews())
        lp.add(self._start.legal())
        lp.bound = state.crews_bound
        self._crews_master = yield from bound_crews(lp, crews_in_hand, wanted)
        record(lp.bound)
        if state.is_infeasible:
            state.record_infeasible(conflict(network, lp.duals))

    def solve(
        self, crews: int | None, start: Duties | None = None, reuse_lp: bool = False
    ) -> Work[None]:
        """Find the optimum for this many crews or for any, or prove that there is none.

        With ``reuse_lp``, it goes on from the columns and the basis of the last count.
        """
        network = self._network
        state = self._state
        start = start or self._start
        rows = self._rows.with_crews(crews or state.crews_bound, crews or network.size)
        incumbent = Incumbent(self._report, start if rows.admit(start) else None)
        self._incumbent = incumbent
        self._enumeration = Enumeration(network, rows, incumbent)

        root_bound = -np.inf
        if self._simplex is None or not reuse_lp:
            lp = yield from self._solve_root(rows, start)
            self._simplex = ColumnGeneration(lp)
            root_bound = lp.bound
        lp = self._simplex.lp
        lp.rows = rows
        self._bound_by_cheapest_duty(lp)
        lp.add(incumbent.duties or start.legal())

        def record(bound: float) -> None:
            if np.isfinite(bound):
                state.raise_cost_bounds(crews, lp.precision.rounded(bound) + network.task_costs)

        tree = search_tree(self._simplex, root_bound, incumbent, record)
        if not is_tiny(network):
            enumeration = self._enumeration.run(record, state.log.statistics)
            steps = PARAMETERS.enumeration_steps
            tree = interleaved(tree, enumeration, steps, PARAMETERS.tree_head_start)
        is_closed = yield from tree
        if is_closed:
            optimum = Schedule.of(network, incumbent.duties) if incumbent.duties else None
            state.record_optimum(crews, optimum)
        elif incumbent.duties:
            state.has_numerical_trouble = True
        else:
            raise Unfinished

    def _solve_root(self, rows: Rows, start: Duties) -> Work[Relaxation]:
        def record(bound: LagrangianBound) -> None:
            self._state.record_bound(bound)
            self._enumeration.offer(bound, lp.cheapest_duty_bound)

        lp = Relaxation(self._network, rows, Objective.COST, statistics=self._state.log.statistics)
        lp.on_bound = record
        lp.add(start.legal())
        self._bound_by_cheapest_duty(lp)
        if not is_tiny(self._network):
            master = AugmentedLagrangian(lp)
            yield from solve_root(master, self._incumbent, self._publish_warm_start, self._round)
        return lp

    def _bound_by_cheapest_duty(self, lp: Relaxation) -> None:
        """With a free crew count, a Lagrangian bound needs a limit on the number of duties."""
        columns = lp.pool.duties
        if lp.rows.crews or lp.cheapest_duty_bound or not columns.size:
            return
        # A guarantee is on a duty's whole cost, so the costs of its tasks count here.
        task_costs = lp.network.rules.own_costs[lp.network.order].clip(0)
        known = (columns.cost + columns.sums(task_costs)).min()
        type_duals = np.full(lp.network.types, known)
        effort = Effort.of(*PARAMETERS.cheapest_duty_effort)
        priced = price(lp.graph, -task_costs, type_duals, 1.0, effort)
        cheapest = known + priced.least_reduced_cost - _SAFETY * abs(known)
        if cheapest > 1e-6 * abs(known):
            lp.cheapest_duty_bound = LagrangianBound(-task_costs.sum() * (1 + _SAFETY), cheapest)
            self._state.record_bound(lp.cheapest_duty_bound)

    def _publish_warm_start(self, master: AugmentedLagrangian) -> WarmStart:
        warm_start = WarmStart(master)
        self._warm_starts[master.crews] = warm_start
        return warm_start

    def _round(self, master: AugmentedLagrangian) -> Work[None]:
        """Finish the root LP, and round it: by beam search where duties are short, or by diving.

        The bound comes first, since the heuristics round the same LP on the other thread.
        """
        network = self._network
        lp = master.lp
        self._bound_by_cheapest_duty(lp)
        warm_start = yield from self._close_pricing_gap(master)
        if has_short_duties(network, master.crews):
            width = PARAMETERS.root_beam_width
            rng = np.random.default_rng(self._seed)
            duties = yield from beam_search(network, warm_start, width, rng)
            self._incumbent.update(duties, lp, "beam search")
        else:
            yield from self._dive(master)

    def _close_pricing_gap(self, master: AugmentedLagrangian) -> Work[WarmStart]:
        """Go on with the root LP, with most of the time for bounds, for as long as they rise."""
        self._closing_master = master
        master.bounding_share = PARAMETERS.bounding_share
        while True:
            bound = master.lp.bound
            is_pruned = yield from master.converge(self._incumbent.cutoff)
            warm_start = self._publish_warm_start(master)
            has_stalled = master.lp.bound <= bound
            if is_pruned or has_stalled or master.pricing_gap < PARAMETERS.master_gap:
                break
        self._closing_master = None
        return warm_start

    def _dive(self, master: AugmentedLagrangian) -> Work[None]:
        incumbent = self._incumbent
        yield from dive_with_reserves(master, incumbent)
        if self._crews_master and incumbent.duties is None:
            # The LP that ignores costs is better at reaching a crew count.
            incumbent.update((yield from dive(self._crews_master)), master.lp, "diving")

    def _report(self, duties: Duties, source: str) -> None:
        self._state.update_incumbent(Schedule.of(self._network, duties), source)
