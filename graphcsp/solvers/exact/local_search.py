"""The local search: take crews away one at a time, then lower the cost, both by annealing."""

from time import perf_counter

import numpy as np

from ...graphs.paths import paths_of
from ..problem import SIGN_OFF, SIGN_ON, WORK
from .annealing import Links, Regime, anneal
from .board import Board
from .columns import Duties
from .network import Network
from .pricing import Unfinished
from .proof import relax_cost
from .scale import scale_of

_HORIZON = 60.0  # seconds that are planned at a time, where there are more
_CREWS_SHARE = 0.7  # of those, the most that goes to finding fewer crews
_MOVES = 100_000  # between looks at the clock
_PATIENCE = 300  # rounds before the first merge that stays illegal is given up
_REPAIR = Regime(0.3, cost_price=0.0, crew_price=30.0, growth=0.05, decay=0.01, focus=0.7)
_HOT, _COLD = 0.5, 0.03  # temperatures of cost, in typical links
_POLISH = Regime(0.3, cost_price=0.0, crew_price=0.0, growth=0.05, decay=0.005, focus=0.1)


class LocalSearch:
    """Seeks ``crews`` duties, or else the fewest, until the board says stop."""

    def __init__(self, network: Network, board: Board, crews: int | None, seed: int):
        self._network, self._board, self._crews = network, board, crews
        self._rng = np.random.default_rng(abs(seed))
        self._scale = scale_of(network)
        self._rounds = max(_MOVES // network.size, 1)
        self._best = np.empty(network.size, np.int64)

    def run(self, start: list[list[int]]) -> None:
        board, duties = self._board, self._network.duties(start)
        if not self._network.ends_well(duties).all():
            duties = self._legalise(duties)
        while True:
            horizon = min(board.deadline - perf_counter(), _HORIZON)
            end = perf_counter() + horizon
            duties = self._shrink(
                duties, end - horizon * (1 - (1 if self._crews else _CREWS_SHARE))
            )
            if self._crews is None and duties.size > board.crews_bound:
                self._bound_cost(duties, perf_counter() + (end - perf_counter()) / 3)
            seconds = 1.0
            while (left := end - perf_counter()) > 0 and duties.size == (
                self._crews or duties.size
            ):
                duties = self._polish(duties, seconds if 3 * seconds < left else left)
                seconds *= 3
            if board.stop[0] or perf_counter() >= board.deadline:
                return

    def _goal(self) -> int:
        return self._crews or self._board.crews_bound

    def _legalise(self, duties: Duties) -> Duties:
        """A legal schedule from one with duties that are too short, or end away from home."""
        room = duties.size if duties.size == self._crews else int(1.2 * duties.size) + 2
        links = Links.of(duties.paths(), room)
        while (legal := self._anneal(links, _REPAIR, self._crews or 1, room)) is None:
            pass
        return legal

    def _shrink(self, duties: Duties, until: float) -> Duties:
        """Merge two duties and repair the damage, again and again."""
        patience = float(_PATIENCE)
        while duties.size > self._goal() and perf_counter() < until:
            paths = self._merged(duties)
            links, spent, found = Links.of(paths, len(paths)), 0, None
            while found is None and spent < patience and perf_counter() < until:
                if duties.size <= self._goal():
                    return duties
                found = self._anneal(links, _REPAIR, self._crews or 1, duties.size - 1)
                spent += self._rounds
            if found is None or found.size == duties.size:
                patience *= 1.5
            duties = found or duties
        return duties

    def _merged(self, duties: Duties) -> list[list[int]]:
        """The paths, with a light one joined to the partner that overruns the limits least."""
        p, paths = self._network.problem, duties.paths()
        firsts, lasts = duties.tasks[duties.first[:-1]], duties.tasks[duties.first[1:] - 1]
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
        lp = relax_cost(self._network, self._board, self._scale, duties.size, duties)
        lp.approach(duties.cost.sum(), until)

    def _polish(self, duties: Duties, seconds: float) -> Duties:
        """Cool once, at this crew count, and return the cheapest schedule seen."""
        links, began = Links.of(duties.paths(), duties.size), perf_counter()
        while (done := (perf_counter() - began) / seconds) < 1:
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
        if self._board.stop[0]:
            raise Unfinished
        graph = network.problem, network.arcs, network.is_timetable
        effort = self._rounds, fewest, enough
        if not anneal.compiled()(*graph, links, regime, self._rng, effort, self._best):
            return None
        duties = network.costed(paths_of(self._best.tolist()))
        self._board.offer(network.schedule(duties))
        return duties
