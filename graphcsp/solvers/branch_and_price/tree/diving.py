"""Diving: round the LP to a schedule, by forcing a part of its solution and solving it again.

``rounding.py`` chooses the part. For diving in branch-and-price, see Sadykov, Vanderbeck, Pessoa,
Tahiri and Uchoa, "Primal Heuristics for Branch and Price: The Assets of Diving Methods", INFORMS
Journal on Computing 31 (2019).
"""

import numpy as np

from ....graphs.paths import NONE, paths_of
from ..duties import Duties
from ..incumbent import Incumbent
from ..jobs import Work
from ..master.augmented_lagrangian import AugmentedLagrangian
from ..master.relaxation import Solution
from ..objective import Objective
from ..parameters import PARAMETERS
from .rounding import (
    Rounding,
    RoundingRule,
    by_arcs,
    by_columns,
    chain_count,
    suits_rounding_columns,
)


def dive_with_reserves(
    master: AugmentedLagrangian,
    incumbent: Incumbent,
    care: float = 1.0,
    rng: np.random.Generator | None = None,
) -> Work[None]:
    """Dive with ever more crews in reserve, for as long as a dive only just fails."""
    lp = master.lp
    crews = master.crews
    is_count_fixed = lp.rows.crews is not None
    # Forced arcs can leave chains that no legal duty completes, unless a further crew may.
    may_get_stuck = is_count_fixed or lp.network.illegal_alone().any()
    rounds_columns = may_get_stuck and suits_rounding_columns(lp.network, crews)
    rule = by_columns(care, rng) if rounds_columns else by_arcs(care, rng)
    for reserve in PARAMETERS.dive_reserves:
        cutoff = incumbent.cutoff if is_count_fixed else np.inf
        duties = yield from dive(master, cutoff, reserve, rule)
        incumbent.update(duties, lp, "diving")
        if incumbent.duties or not is_count_fixed:
            break
        only_just_failed = duties.size == crews + 1 if duties else reserve == 0
        if not only_just_failed:
            break


def dive(
    start: AugmentedLagrangian,
    cutoff: float = np.inf,
    reserve: float = 0.0,
    rule: RoundingRule | None = None,
) -> Work[Duties | None]:
    """A legal schedule near the LP's solution, if the dive ends in one. ``start`` is not changed.

    With a ``cutoff``, it gives up once the LP costs that much or needs another crew. Without, it
    takes that crew. Each rounding uses up some of the LP's slack, so a ``reserve`` of crews is held
    back at first, and released as the dive goes on.
    """
    network = start.lp.network
    rule = rule or by_arcs()
    master = start.fork()
    master.residual_balance = PARAMETERS.covering_residual_balance
    rows = start.lp.rows
    if rows.crews or master.lp.objective is not Objective.CREWS:
        master.lp.rows = rows.integral_for(rows.crews or _rounded_crews(master))
    tolerance = PARAMETERS.dive_infeasibility * network.size
    retries = rule.crew_backtracks
    # A further crew cannot take a task that is illegal alone, and may not mend a quota.
    must_stay_feasible = network.illegal_alone().any() or len(network.rules.quotas.low) > 0
    if must_stay_feasible:
        tolerance = min(tolerance, PARAMETERS.backtracking_infeasibility)
        retries = PARAMETERS.dive_backtracks
    backtracking = _Backtracking(retries)
    while True:
        chains = chain_count(master)
        crews = master.lp.rows.crews or 0
        roundings = []
        if chains > crews:
            undecided = (chains - crews) / network.size
            master.reserve = reserve * min(PARAMETERS.dive_reserve_release * undecided, 1)
            solution = yield from _reoptimise(master, tolerance, rule.fewest_steps)
            needs_a_crew = _needs_a_crew(master, solution)
            if must_stay_feasible:
                is_feasible = _is_feasible(master, solution, tolerance)
            else:
                is_feasible = not needs_a_crew
            if not is_feasible and (earlier := backtracking.retry()):
                master = earlier
                continue
            if cutoff < np.inf and (needs_a_crew or solution.value > cutoff):
                return None
            if needs_a_crew:
                master.lp.rows = rows.integral_for(crews + 1)
            roundings = rule.choose(master)
        if roundings:
            backtracking.take(master, roundings, may_undo=is_feasible)
            continue
        duties = _forced_paths(master)
        if rows.with_crews(1, network.size).admit(duties):
            return duties
        if (earlier := backtracking.retry()) is None:
            return None
        master = earlier


def _is_feasible(master: AugmentedLagrangian, solution: Solution, tolerance: float) -> bool:
    """Whether the solution nearly covers the tasks, and nearly meets the quotas."""
    if solution.infeasibility >= tolerance:
        return False
    rows = master.lp.rows
    by_kind = np.bincount(master.lp.pool.duties.kind, master.primal, rows.matrix.shape[1])
    activity = rows.matrix @ by_kind
    missed = np.maximum(rows.low - activity, activity - rows.high)[1:]
    return bool(missed.max(initial=0) < PARAMETERS.dive_quota_infeasibility)


class _Backtracking:
    """If the LP is infeasible after some roundings, it finds the one to blame by bisection."""

    def __init__(self, retries: int):
        self.retries_left = retries
        self._before: AugmentedLagrangian | None = None
        self._roundings: list[Rounding] = []
        self._suspects = 0  # so many of the next roundings have failed together

    def take(self, master: AugmentedLagrangian, roundings: list[Rounding], may_undo: bool) -> None:
        """Make the roundings, or only the first half of those that are suspect."""
        if self._suspects:
            roundings = roundings[: max(self._suspects // 2, 1)]
            self._suspects -= len(roundings)
        self._before = master.fork() if may_undo and self.retries_left else None
        self._roundings = roundings
        _decide(master, roundings)

    def retry(self) -> AugmentedLagrangian | None:
        """The master from before, with half of its roundings, or with the only arc forbidden."""
        master = self._before
        if master is None:
            return None
        self.retries_left -= 1
        roundings = self._roundings
        if len(roundings) == 1:  # of a column, only one arc can be to blame
            roundings = [[arc] for arc in roundings[0]]
        if len(roundings) > 1:
            self._suspects = len(roundings)
            self.take(master, roundings, may_undo=True)
        else:
            self._suspects = 0
            self.take(master, [[roundings[0][0]._replace(forced=False)]], may_undo=False)
        return master


def _decide(master: AugmentedLagrangian, roundings: list[Rounding]) -> None:
    lp = master.lp
    lp.graph = lp.graph.under([decision for rounding in roundings for decision in rounding])
    master.keep(lp.graph.allows(lp.pool.duties))
    lp.add(_forced_paths(master).legal())


def _forced_paths(master: AugmentedLagrangian) -> Duties:
    successor = master.lp.graph.successor.clip(NONE)
    return master.lp.network.evaluate(Duties.of(paths_of(successor.tolist())))


def _rounded_crews(master: AugmentedLagrangian) -> int:
    rows = master.lp.rows
    rounded = round(master.primal.sum() + PARAMETERS.dive_rounding_bias)
    return int(np.clip(rounded, rows.fewest_crews, min(rows.most_crews, chain_count(master))))


def _needs_a_crew(master: AugmentedLagrangian, solution: Solution) -> bool:
    """Whether the solution misses a whole task, or would have too many crews if it missed none."""
    crews = master.lp.rows.crews
    if crews is None:
        return False
    tasks = len(solution.duals)
    misses_a_task = solution.infeasibility > 1 + PARAMETERS.dive_infeasibility * tasks
    needed = solution.primal.sum() * (1 + solution.infeasibility / tasks)
    return misses_a_task or needed > crews + PARAMETERS.dive_crews_slack


def _reoptimise(master: AugmentedLagrangian, tolerance: float, fewest_steps: int) -> Work[Solution]:
    """Iterate until the solution is feasible again, or for long enough."""
    lp = master.lp
    most_steps = PARAMETERS.dive_most_steps if lp.rows.crews else PARAMETERS.dive_most_steps_free
    for step in range(1, max(most_steps, fewest_steps) + 1):
        solution, _ = master.step()
        yield
        if step < fewest_steps:
            continue
        if _is_feasible(master, solution, tolerance) and not _needs_a_crew(master, solution):
            break
    return solution
