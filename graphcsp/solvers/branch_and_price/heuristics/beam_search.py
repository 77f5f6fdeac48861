"""Beam search: build a schedule a duty at a time, from candidate columns of low reduced cost.

Where duties are short and nearly all full, a dive ends with tasks that fit together badly. Beam
search keeps many partial schedules, and gets much further. It is a breadth-first relative of the
limited discrepancy search in Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal Heuristics for
Branch and Price", INFORMS Journal on Computing 31 (2019).

A partial schedule is ranked by the LP on the tasks that it leaves, regularised by entropy. The
plain LP cannot tell tasks that have one cheap fractional cover from those that have very many. Only
the latter are likely to have a cheap integral one. The temperature says how much that counts.
"""

import numpy as np

from ....graphs.paths import NONE
from ....model.columns import Array
from ..duties import Duties
from ..jobs import Work
from ..master.descent import Columns, relative_work
from ..master.warm_start import WarmStart
from ..parameters import PARAMETERS
from ..pricing.graph import PricingGraph
from ..pricing.network import Network
from ..pricing.pricer import Effort, price
from .beam_kernel import ActiveColumns, Beam, Scaling, extend_beam


def has_short_duties(network: Network, crews: int) -> bool:
    """Whether all the good duties can be listed in a moment."""
    are_short = network.size <= PARAMETERS.short_duty_tasks * crews
    are_few = network.arc_count <= PARAMETERS.short_duty_arcs
    return are_short and are_few and network.limits_only_work


def beam_search(
    network: Network, warm_start: WarmStart, width: int, rng: np.random.Generator
) -> Work[Duties | None]:
    """A schedule with as many crews as the LP has. The beam widens as it goes.

    No one temperature suits every input, so each search draws its own.
    """
    temperature = np.exp(rng.uniform(*np.log(PARAMETERS.beam_temperatures)))
    crews = warm_start.crews
    candidates = _Candidates(network)
    yield from candidates.add(
        warm_start.duals, warm_start.row_duals[0], np.ones(network.size, bool)
    )
    search = _BeamSearch(network, candidates, crews, temperature)
    yield from search.start(warm_start)
    listed_at = crews
    for crews_left in range(crews, 0, -1):
        widening = min(crews / crews_left, PARAMETERS.most_beam_widening)
        parents, columns = search.best_children(int(width * widening))
        if not len(parents):
            return None
        is_due = PARAMETERS.last_listing_crews < crews_left < PARAMETERS.relisting_share * listed_at
        if is_due and search.has_seen_all_candidates(parents[0]):
            listed_at = crews_left
            yield from search.list_more_candidates(parents)
        yield from search.extend(parents, columns, crews_left / crews)
    return search.cheapest_schedule()


class _Candidates:
    """Columns by rising reduced cost. As tasks get covered, it lists more for those left."""

    def __init__(self, network: Network):
        self.work = relative_work(network)
        self.duties = Duties.of()
        self.keys = np.zeros(0, np.uint64)
        self._graph = PricingGraph.of(network)
        self._limit = PARAMETERS.first_listing_limit * network.precision.typical  # on reduced cost

    def add(self, duals: Array, crew_dual: float, to_cover: Array) -> Work[None]:
        wanted = PARAMETERS.candidate_columns * int(to_cover.sum())
        duals = np.where(to_cover, duals, -np.inf)
        found = yield from self._enumerate(duals, crew_dual, wanted)
        found = found.select(~np.isin(found.keys(), self.keys, assume_unique=True)).legal()
        best = found.best_in_bands(found.cost - found.sums(duals), len(duals), wanted)
        self.duties = self.duties.joined(best)
        self.keys = self.duties.keys()
        self.columns = Columns.of(self.duties, self.duties.sums(self.work).reshape(-1, 1))

    def _enumerate(self, duals: Array, crew_dual: float, wanted: int) -> Work[Duties]:
        """Raise the limit on reduced cost until about so many columns are under it."""
        effort = Effort.listing(PARAMETERS.most_listed_columns * len(duals))
        for _ in range(PARAMETERS.listing_attempts):
            type_duals = np.array([crew_dual + self._limit])
            found = price(self._graph, duals, type_duals, 1.0, effort).duties
            yield
            if found.size > wanted / 2:
                break
            growth = (wanted / (found.size + 1)) ** PARAMETERS.listing_exponent
            self._limit *= np.clip(growth, *PARAMETERS.listing_growth)
        return found


class _BeamSearch:
    """The beam of the latest generation."""

    def __init__(self, network: Network, candidates: _Candidates, crews: int, temperature: float):
        self._network = network
        self._temperature = temperature  # in typical costs, with none of the tasks covered
        self._candidates = candidates
        self._covered = np.zeros(1, np.uint64)  # a hash of each partial schedule's tasks
        self._chosen = np.zeros((1, 0), np.int64)  # the columns of each
        self._beam = Beam.of(1, network.size, 0, 0)
        self._beam.demand[0] = 1
        self._beam.heads["tasks_left"] = network.size
        self._beam.heads["crews_left"] = crews
        self._beam.heads["work_left"] = candidates.work.sum()

    def start(self, warm_start: WarmStart) -> Work[None]:
        """Solve the LP of the empty schedule. Its active columns change as the duals do."""
        self._beam.duals[0] = warm_start.duals
        self._beam.heads["crew_dual"] = warm_start.row_duals[0]
        for _ in range(PARAMETERS.beam_first_solves):
            yield from self._make_generation(np.array([[0, 0, NONE]]), 1.0)

    def best_children(self, width: int) -> tuple[Array, Array]:
        """The partial schedules to go on with, and the column to add to each. The best first."""
        beam = self._beam
        width = min(width, PARAMETERS.most_beam_columns // beam.columns.shape[1] + 1)
        estimates = (beam.heads["estimate"][:, None] + beam.regrets).ravel()
        children = np.flatnonzero(estimates < np.inf)
        parents = children // beam.options.shape[1]
        columns = beam.options.ravel()[children]
        # Of those that cover the same tasks, only the cheapest matters.
        costs = beam.heads["cost"][parents] + self._candidates.duties.cost[columns]
        by_cost = costs.argsort(kind="stable")
        covered = self._covered[parents] + self._candidates.keys[columns]
        _, cheapest = np.unique(covered[by_cost], return_index=True)
        best = by_cost[cheapest]
        best = best[estimates[children[best]].argsort(kind="stable")[:width]]
        return parents[best], columns[best]

    def has_seen_all_candidates(self, partial: int) -> bool:
        return self._beam.heads["seen"][partial] == self._candidates.duties.size

    def list_more_candidates(self, parents: Array) -> Work[None]:
        """For the tasks that these partial schedules leave, at the duals of the first."""
        beam = self._beam
        candidates = self._candidates
        beam.heads["seen"] = candidates.duties.size
        head = beam.heads[parents[0]]
        duals = beam.duals[parents[0]] + head["work_dual"] * candidates.work
        yield from candidates.add(duals, head["crew_dual"], beam.demand[parents].max(axis=0))

    def extend(self, parents: Array, columns: Array, share_left: float) -> Work[None]:
        """Add a column to each of the parents, which have this share of their duties to come."""
        self._covered = self._covered[parents] + self._candidates.keys[columns]
        self._chosen = np.column_stack((self._chosen[parents], columns))
        moves = np.column_stack((np.arange(len(parents)), parents, columns))
        yield from self._make_generation(moves, share_left)

    def _make_generation(self, moves: Array, share_left: float) -> Work[None]:
        tasks = self._network.size
        candidates = self._candidates
        lp_size = int(PARAMETERS.beam_lp_columns * tasks * share_left**0.5)
        new = Beam.of(len(moves), tasks, lp_size, PARAMETERS.beam_children)
        active = ActiveColumns.of(tasks, lp_size, candidates.duties.lengths.max(initial=0))
        scaling = self._scaling(share_left)
        for first in range(0, len(moves), PARAMETERS.beam_batch):
            batch = moves[first : first + PARAMETERS.beam_batch]
            extend_beam.compiled(candidates.columns, self._beam, new, batch, scaling, active)
            yield
        self._beam = new

    def _scaling(self, share_left: float) -> Scaling:
        """The fewer the tasks left, the worse they fit together, and so the hotter it is."""
        temperature = self._temperature * self._network.precision.typical
        temperature /= share_left**PARAMETERS.beam_heating
        # Scaling converges slowly when it is cold, and a sweep over fewer tasks costs less.
        sweeps = round(PARAMETERS.beam_sweeps / self._temperature / share_left**0.5)
        return Scaling(temperature, sweeps, PARAMETERS.beam_active_margin * temperature)

    def cheapest_schedule(self) -> Duties | None:
        costs = self._beam.heads["estimate"]
        if costs.min() == np.inf:
            return None
        return self._candidates.duties.take(self._chosen[costs.argmin()])
