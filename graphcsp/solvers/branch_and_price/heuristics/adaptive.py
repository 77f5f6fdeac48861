"""Adaptive search: a job that improves the incumbent, first its crews and then its cost.

It has several operators, and gives each time in proportion to what it has gained lately. This is
the operator selection of adaptive large neighbourhood search: see Wouda and Lan, "ALNS: a Python
implementation of the adaptive large neighbourhood search metaheuristic", JOSS (2023).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...kernels import clock
from ..duties import Duties
from ..jobs import Work
from ..master.augmented_lagrangian import AugmentedLagrangian
from ..master.columns import Rows
from ..master.relaxation import Relaxation
from ..master.resource_relaxation import bound_by_resource_relaxation
from ..master.warm_start import WarmStart, WarmStarts
from ..objective import Objective
from ..parameters import PARAMETERS
from ..pricing.network import Network
from ..state import Schedule, SearchState
from ..tree.rounding import by_columns, suits_rounding_columns
from .annealing import Annealer
from .beam_search import has_short_duties
from .lns import Move, NeighbourhoodSearch
from .restarts import Restarts


@dataclass
class _Operator:
    name: str
    run: Callable[[Duties], Work[Move | None]]
    applies: Callable[[Duties], bool]
    gain: float = 0.0  # this and the seconds decay with each use
    seconds: float = 0.0
    virtual_time: float = 0.0  # the seconds that it has had, divided by its share

    @property
    def rate(self) -> float:
        return self.gain / (self.seconds or 1)


class AdaptiveSearch:
    def __init__(
        self,
        network: Network,
        state: SearchState,
        seed: Sequence[int],
        warm_starts: WarmStarts,
        deadline: float = np.inf,
    ):
        rng = np.random.default_rng(seed)
        self._network = network
        self._state = state
        self._warm_starts = warm_starts
        self._rows = Rows.of(network.rules.quotas, 1, network.size)
        self._annealer = Annealer(network, rng, partial(self._report, source="annealing"))
        self._lns = NeighbourhoodSearch(network, rng)
        self._restarts = Restarts(network, rng, deadline, self._report)
        self._challenger: Duties | None = None  # from a restart, until it is the best
        self._cost_comes_first = state.objective is Objective.COST
        self._adopted: tuple[Schedule, Duties] | None = None  # the incumbent, in both numberings
        self._merge_rounds = PARAMETERS.merge_rounds
        self._virtual_time = 0.0

    def run(self, start: Duties | None = None) -> Work[None]:
        """Work for ever. Given the ``start``, which may be illegal, it anneals and restarts too."""
        anneals = start is not None
        if start is not None:
            yield from self._find_first_schedule(start)
        operators = self._operators(anneals)
        polished_crews = 0
        while True:
            yield
            duties = self._incumbent()
            if duties is None:
                continue
            is_polished = polished_crews == duties.size or (
                polished_crews and self._cost_comes_first
            )
            current = self._current(duties)
            root = self._root() if anneals else None
            if root and self._restarts.is_due(root, current):
                self._challenger = yield from self._restarts.restart(root)
            elif anneals and self._merging_comes_first():
                yield from self._merge(duties)
            elif anneals and not is_polished:
                polished_crews = duties.size
                yield from self._polish(duties)
            else:
                yield from self._apply_one([op for op in operators if op.applies(current)], current)

    def _find_first_schedule(self, start: Duties) -> Work[None]:
        legalising = self._annealer.legalise(start, self._state.crews)
        while not self._state.incumbent():
            if root := self._new_root():
                yield from self._restarts.restart(root)
            else:
                next(legalising, None)
                yield

    def _current(self, incumbent: Duties) -> Duties:
        """The schedule to improve."""
        challenger = self._challenger
        if challenger is None or challenger.total_cost <= incumbent.total_cost:
            self._challenger = None
        return self._challenger or incumbent

    def _root(self) -> WarmStart | None:
        """The LP that the proof is working on, if it is solved by now."""
        if self._cost_comes_first:
            return list(self._warm_starts.values())[-1] if self._warm_starts else None
        return self._warm_starts.get(self._state.crews or self._state.crews_bound)

    def _new_root(self) -> WarmStart | None:
        """The same, unless it has been rounded."""
        root = self._root()
        return root if root and self._restarts.is_first(root) else None

    def _merging_comes_first(self) -> bool:
        return self._state.has_crews_to_save and self._merge_rounds < PARAMETERS.most_merge_rounds

    def _polish(self, duties: Duties) -> Work[None]:
        """What a new crew count gets first: annealing, and a bound on its cost."""
        if not self._warm_starts:
            seconds = duties.size * PARAMETERS.polish_seconds
            yield from self._annealer.polish(duties, self._cost_comes_first, seconds)
        if self._state.has_crews_to_save and not self._state.crews:
            yield from self._bound_cost(duties)

    def _apply_one(self, operators: list[_Operator], duties: Duties) -> Work[None]:
        """Run the operator that is furthest behind its share, and update its score."""
        operator = min(operators, key=lambda each: each.virtual_time)
        self._virtual_time = max(self._virtual_time, operator.virtual_time)
        began = clock()
        move = yield from operator.run(duties)
        gain = 0.0 if move is None else self._make(move, duties, operator.name)
        seconds = clock() - began
        operator.gain = PARAMETERS.operator_memory * operator.gain + gain
        operator.seconds = PARAMETERS.operator_memory * operator.seconds + seconds
        best_rate = max(each.rate for each in operators) or 1
        share = max(operator.rate / best_rate, PARAMETERS.least_operator_share)
        operator.virtual_time = self._virtual_time + seconds / share

    def _operators(self, anneals: bool) -> list[_Operator]:
        def may_save_crews(_: Duties) -> bool:
            return self._state.has_crews_to_save

        def suits_dives(duties: Duties) -> bool:
            """Where duties are short, a tree does better, once it has the LP's duals."""
            are_short = has_short_duties(self._network, duties.size)
            return not (are_short and duties.size in self._warm_starts)

        def suits_columns(duties: Duties) -> bool:
            return suits_dives(duties) and suits_rounding_columns(self._network, duties.size)

        def has_warm_start(_: Duties) -> bool:
            return bool(self._warm_starts)

        lns = self._lns
        dive_by_columns = partial(lns.lower_cost, rule=by_columns())
        operators = [
            _Operator("LNS by arcs", partial(self._free, lns.lower_cost), suits_dives),
            _Operator("LNS by columns", partial(self._free, dive_by_columns), suits_columns),
            _Operator("LNS by tree", partial(self._free, lns.branch), has_warm_start),
        ]
        if not anneals:
            return operators
        return [*operators, _Operator("annealing", self._merge, may_save_crews)]

    def _merge(self, duties: Duties) -> Work[Move | None]:
        fewest = self._state.crews or 1
        should_stop = partial(self._is_overtaken, duties)
        new = yield from self._annealer.merge(duties, fewest, self._merge_rounds, should_stop)
        if new is None and not should_stop():
            self._merge_rounds *= PARAMETERS.merge_rounds_growth
        return None if new is None else Move(duties, new)

    def _free(
        self, search: Callable[[Duties, Rows, WarmStart | None], Work[Move | None]], duties: Duties
    ) -> Work[Move | None]:
        """Run a search with the rows that the schedule must meet, and the nearest warm start."""
        rows = self._rows
        if not self._cost_comes_first:
            rows = rows.with_crews(duties.size, duties.size)
        counts = list(self._warm_starts)
        nearest = min(counts, key=lambda crews: abs(crews - duties.size), default=0)
        return search(duties, rows, self._warm_starts.get(nearest))

    def _make(self, move: Move, duties: Duties, source: str) -> float:
        """Apply a move to its duties, and to the incumbent if that differs. Return its gain."""
        improved = move.applied(duties)
        with self._state.lock:
            incumbent = self._incumbent() or duties
            if incumbent is not duties and (better := move.applied(incumbent)):
                self._report(better, source)
            if improved:
                self._report(improved, source)
        if self._challenger:
            self._challenger = improved
        if move.new.size < move.old.size and not self._cost_comes_first:
            return self._network.precision.typical * self._network.size
        return move.old.total_cost - move.new.total_cost

    def _is_overtaken(self, duties: Duties) -> bool:
        """Whether there is no more call to work on so many crews, or a restart is waiting."""
        best = self._state.incumbent()
        is_beaten = bool(best and best.duties.size < duties.size)
        return is_beaten or self._new_root() is not None or not self._state.has_crews_to_save

    def _bound_cost(self, duties: Duties) -> Work[None]:
        """Bound the cost of this many crews, while the proof is busy with fewer."""
        crews = duties.size
        lp = Relaxation(self._network, self._rows.with_crews(crews, crews))
        lp.on_bound = self._state.record_bound
        lp.add(duties)
        master = AugmentedLagrangian(lp)
        should_stop = partial(self._is_overtaken, duties)
        steps = PARAMETERS.interim_bound_steps
        yield from master.converge(duties.total_cost, steps=steps, abandon=should_stop)
        if should_stop():
            return
        self._warm_starts[crews] = WarmStart(master)
        if master.has_pricing_gap:
            yield from bound_by_resource_relaxation(master, duties.total_cost)

    def _incumbent(self) -> Duties | None:
        best = self._state.incumbent()
        if best is None:
            return None
        if self._adopted is None or self._adopted[0] is not best:
            self._adopted = best, self._network.adopt(best.duties)
        return self._adopted[1]

    def _report(self, duties: Duties, source: str) -> None:
        if self._rows.admit(duties):
            self._state.update_incumbent(Schedule.of(self._network, duties), source)
