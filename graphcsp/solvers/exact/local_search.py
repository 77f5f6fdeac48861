"""The local search: take crews away one at a time, then lower the cost, both by annealing."""

from time import perf_counter

import numpy as np

from ...graphs.paths import paths_of
from ..problem import SIGN_OFF, SIGN_ON, WORK
from .annealing import Links, Regime, anneal
from .board import Board
from .columns import Duties
from .neighbourhoods import Neighbourhoods
from .network import Network
from .proof import relax_cost
from .proximal import Proximal
from .scale import scale_of
from .shift import Shift, Unfinished

_HORIZON = 60.0  # seconds that are planned at a time, where there are more
_CREWS_SHARE = 0.6  # of those, the most that goes to finding fewer crews
_MOVES = 100_000  # between looks at the clock
_PATIENCE = 300  # rounds before the first merge that stays illegal is given up
_REPAIR = Regime(0.3, cost_price=0.0, crew_price=30.0, growth=0.05, decay=0.01, focus=0.7)
_REPAIR_COST = 0.2  # the price of a typical link in a repair: it keeps duties compact
_HOT, _COLD = 0.5, 0.03  # temperatures of cost, in typical links
_POLISH_TIME = 0.01  # seconds for each crew
_POLISH = Regime(0.3, cost_price=0.0, crew_price=0.0, growth=0.05, decay=0.005, focus=0.1)


class LocalSearch:
    """Seeks ``crews`` duties, or else the fewest, until the shift ends."""

    def __init__(self, network: Network, board: Board, crews: int | None, seed: int, shift: Shift):
        self._network, self._board, self._crews = network, board, crews
        self._rng = np.random.default_rng(seed)
        self._shift = shift
        self._scale = scale_of(network)
        self._neighbourhoods = Neighbourhoods(network, self._scale, self._rng, shift.stop)
        self._repair = _REPAIR._replace(cost_price=_REPAIR_COST / max(self._scale.typical, 10))
        self._rounds = max(_MOVES // network.size, 1)
        self._best = np.empty(network.size, np.int64)

    def run(self, start: Duties) -> None:
        duties = self._best_known(start)
        if not self._network.ends_well(duties).all():
            duties = self._legalise(duties)
        while (horizon := min(self._shift.left(), _HORIZON)) > 0:
            began = perf_counter()
            share = 1 if self._crews else _CREWS_SHARE
            duties = self._best_known(self._shrink(duties, began + share * horizon))
            if self._crews in (None, duties.size):
                duties = self._cheapen(duties, began + horizon)

    def _cheapen(self, duties: Duties, until: float) -> Duties:
        """Lower the cost of the best schedule, taking up one with fewer crews when it appears."""
        board, polished = self._board, 0
        while (left := until - perf_counter()) > 0:
            duties = self._best_known(duties)
            if duties.size != polished:
                polished = duties.size
                duties = self._polish(duties, min(duties.size * _POLISH_TIME, left / 2))
                if self._crews is None and duties.size > board.crews_bound:
                    self._bound_cost(duties, perf_counter() + left / 4)
            elif better := self._neighbourhoods.improve(duties):
                board.offer(self._network.schedule(better))
        return duties

    def _best_known(self, duties: Duties) -> Duties:
        """The best schedule on the board, whoever found it, or else this one."""
        best = self._board.schedules.get(self._crews or self._board.fewest() or 0)
        return self._network.duties(best.paths) if best else duties

    def _has_too_many(self, duties: Duties) -> bool:
        """Whether a schedule with fewer crews is both wanted and still lacking."""
        board = self._board
        goal = self._crews or board.crews_bound
        return duties.size > goal and goal not in board.schedules

    def _legalise(self, duties: Duties) -> Duties:
        """A legal schedule from one with duties that are too short, or end away from home."""
        room = duties.size if duties.size == self._crews else int(1.2 * duties.size) + 2
        links = Links.of(duties.paths(), room)
        while (legal := self._anneal(links, self._repair, self._crews or 1, room)) is None:
            pass
        return legal

    def _shrink(self, duties: Duties, until: float) -> Duties:
        """Merge two duties and repair the damage, again and again."""
        patience = float(_PATIENCE)
        while self._has_too_many(duties) and perf_counter() < until:
            paths = self._merged(duties)
            links, spent, found = Links.of(paths, len(paths)), 0, None
            while found is None and spent < patience and perf_counter() < until:
                if not self._has_too_many(duties):
                    return duties
                found = self._anneal(links, self._repair, self._crews or 1, duties.size - 1)
                spent += self._rounds
            if found is None or found.size == duties.size:
                patience *= 1.5
            duties = found or duties
            if self._crews is None and (self._board.fewest() or duties.size) < duties.size:
                duties, patience = self._best_known(duties), _PATIENCE
        return duties

    def _merged(self, duties: Duties) -> list[list[int]]:
        """The paths, with a light one joined to the partner that overruns the limits least."""
        p, paths = self._network.problem, duties.paths()
        firsts, lasts = duties.firsts, duties.lasts
        work = duties.sums(p.tasks[:, WORK])
        light = np.argsort(work * self._rng.uniform(1, 2, duties.size))[:20]
        ones, others = (grid.ravel() for grid in np.meshgrid(light, np.arange(duties.size)))
        a, b = np.append(ones, others), np.append(others, ones)
        pairs = np.column_stack((lasts[a], firsts[b])).ravel()
        linked = np.isfinite(self._network.costs(np.arange(0, len(pairs) + 1, 2), pairs))
        if linked.any():
            a, b = a[linked], b[linked]
            span = p.tasks[lasts[b], SIGN_OFF] - p.tasks[firsts[a], SIGN_ON]
            excess = (work[a] + work[b] - p.max_work).clip(0) + (span - p.max_span).clip(0)
            k = np.argmin((excess + 30) * self._rng.uniform(1, 2, len(a)))
            paths[a[k]] += paths[b[k]]
            del paths[b[k]]
        return paths

    def _bound_cost(self, duties: Duties, until: float) -> None:
        """Bound the cost of this many crews, while the proof is busy with fewer."""
        lp = relax_cost(self._network, self._board, self._scale, duties.size, self._shift.stop)
        lp.add(duties)
        Proximal(lp).converge(duties.cost.sum(), abandon=lambda: perf_counter() > until)

    def _polish(self, duties: Duties, seconds: float) -> Duties:
        """Cool once, at this crew count, and return the cheapest schedule seen."""
        links, began = Links.of(duties.paths(), duties.size), perf_counter()
        while (spent := perf_counter() - began) < seconds:
            done = spent / seconds
            temperature = self._scale.typical * _HOT * (_COLD / _HOT) ** done
            regime = _POLISH._replace(cost_price=_POLISH.temperature / temperature)
            if done > 0.9:  # end with every duty legal
                regime = regime._replace(decay=0.0, focus=0.5)
            found = self._anneal(links, regime, duties.size, 0)
            if found is not None and found.cost.sum() < duties.cost.sum():
                duties = found
        return duties

    def _anneal(self, links: Links, regime: Regime, fewest: int, enough: int) -> Duties | None:
        """Anneal for a moment, and offer the best legal schedule seen, if there is one."""
        network = self._network
        if self._shift.stop[0]:
            raise Unfinished
        graph = network.problem, network.arcs, network.is_timetable
        effort = self._rounds, fewest, enough
        if not anneal.compiled()(*graph, links, regime, self._rng, effort, self._best):
            return None
        duties = network.costed(paths_of(self._best.tolist()))
        self._board.offer(network.schedule(duties))
        return duties
