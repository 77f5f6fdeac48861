"""What a dive forces next: arcs of large flow, or whole columns of large value.

Rounding arcs takes small steps, and so works for duties of any length. Rounding columns leaves a
smaller problem of the same kind, and does better where many arcs are as good as each other.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from ....model.columns import Array
from ..master.augmented_lagrangian import IN_USE, AugmentedLagrangian
from ..parameters import PARAMETERS
from ..pricing.graph import DEPOT, Decision
from ..pricing.network import Network

Rounding: TypeAlias = list[Decision]  # the arcs that one choice forces


class RoundingRule(NamedTuple):
    """With more *care*, a rule forces less at a time, and solves the LP better in between.

    With a random generator, it perturbs the order of its choices, so that dives differ.
    """

    choose: Callable[[AugmentedLagrangian], list[Rounding]]
    fewest_steps: int  # of column generation, after each choice
    crew_backtracks: int  # how often a choice may be undone to save a crew


def by_arcs(care: float = 1.0, rng: np.random.Generator | None = None) -> RoundingRule:
    factor = care**PARAMETERS.dive_care_exponent
    choose = partial(_round_arcs, share=PARAMETERS.dive_rounded_share / factor, rng=rng)
    return RoundingRule(choose, round(PARAMETERS.dive_arc_steps * factor), 0)


def by_columns(care: float = 1.0, rng: np.random.Generator | None = None) -> RoundingRule:
    factor = care**PARAMETERS.dive_care_exponent
    choose = partial(_round_columns, share=PARAMETERS.dive_rounded_columns / factor, rng=rng)
    steps = round(PARAMETERS.dive_column_steps * factor)
    return RoundingRule(choose, steps, PARAMETERS.dive_crew_backtracks)


def chain_count(master: AugmentedLagrangian) -> int:
    """The number of paths that the forced arcs make."""
    return int((master.lp.graph.successor < 0).sum())


def suits_rounding_columns(network: Network, crews: int) -> bool:
    """A long column is too large a step."""
    return network.size <= PARAMETERS.column_dive_tasks * crews


def _perturbed(merits: Array, rng: np.random.Generator | None) -> Array:
    """Each lowered by a random share, if there is a generator."""
    if rng is None:
        return merits
    return merits * rng.uniform(1 - PARAMETERS.dive_noise, 1, len(merits))


def _round_arcs(
    master: AugmentedLagrangian, share: float, rng: np.random.Generator | None
) -> list[Rounding]:
    """Undecided arcs by falling flow, leaving out those that an earlier choice undermines.

    Each lies on a duty that holds every choice that it touches, so the chains stay legal.
    """
    successor = master.lp.graph.successor
    is_used = master.primal > IN_USE
    duties = master.lp.pool.duties.select(is_used)
    primal = master.primal[is_used]
    roundings_left = share * (chain_count(master) - master.primal.sum())
    following = duties.following()
    owner = duties.owners()
    entries_by_task = np.argsort(duties.tasks, kind="stable")
    first_entry = np.searchsorted(duties.tasks[entries_by_task], np.arange(len(successor) + 1))

    def entries_of(task: int) -> Array:
        return entries_by_task[first_entry[task] : first_entry[task + 1]]

    tails, heads, flows = duties.arc_flows(primal)
    undecided = np.flatnonzero((successor[tails] < 0) & (flows > PARAMETERS.dive_least_flow))
    is_fractional = flows < PARAMETERS.dive_integral_flow
    merits = np.where(is_fractional, _perturbed(flows, rng), flows)
    chosen: list[Rounding] = []
    for arc in undecided[np.argsort(-merits[undecided], kind="stable")]:
        is_rounding = is_fractional[arc]
        may_round = roundings_left > 0 and flows[arc] >= 0.5
        if chosen and is_rounding and not may_round:
            break
        at_tail = entries_of(tails[arc])
        users = owner[at_tail[following[at_tail] == heads[arc]]]
        surviving = primal[users]
        if surviving.sum() < PARAMETERS.dive_surviving_flow * flows[arc]:
            continue
        # The other duties through either task are now ruled out.
        primal[owner[at_tail]] = 0
        primal[owner[entries_of(heads[arc])]] = 0
        primal[users] = surviving
        chosen.append([Decision(tails[arc], heads[arc], forced=True)])
        if is_rounding:
            roundings_left -= 1
    return chosen[: chain_count(master) - (master.lp.rows.crews or 0)]


def _round_columns(
    master: AugmentedLagrangian, share: float, rng: np.random.Generator | None
) -> list[Rounding]:
    """Disjoint columns: the integral ones, and a few of great value that hold fractional tasks.

    Tasks that the LP splits among many columns are the hardest to cover, so they come early.
    """
    pool = master.lp.pool.duties
    graph = master.lp.graph
    primal = np.where(graph.forces_all(pool), 0, master.primal)
    is_integral = primal > PARAMETERS.dive_integral_column
    squares = np.bincount(pool.tasks, (primal**2).repeat(pool.lengths), graph.network.size)
    fractionality = (1 - squares).clip(IN_USE) ** PARAMETERS.fractionality_exponent
    merits = np.where(is_integral, np.inf, _perturbed(primal * pool.sums(fractionality), rng))
    roundings_left = share * primal.sum()
    is_covered = np.zeros(graph.network.size, bool)
    chosen: list[Rounding] = []
    for column in np.argsort(-merits, kind="stable")[: np.count_nonzero(primal)]:
        tasks = pool.tasks[pool.first[column] : pool.first[column + 1]]
        if is_covered[tasks].any():
            continue
        if not is_integral[column]:
            if roundings_left <= 0:
                break
            roundings_left -= 1
        is_covered[tasks] = True
        arcs = pairwise([DEPOT, *tasks.tolist(), DEPOT])
        chosen.append([Decision(*arc, forced=True) for arc in arcs if not graph.forces(*arc)])
    return chosen
