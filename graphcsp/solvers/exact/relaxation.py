"""Column generation: the LP relaxation of set partitioning, over every legal duty.

Bounds never rest on the LP being solved. For any prizes on the tasks, a schedule of K duties
costs the sum of the prizes plus its duties' reduced costs, and pricing bounds each of those.
"""

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from ..problem import WORK
from .columns import Duties, Pool
from .master import Master, Solution
from .network import Network
from .pricing import Pricer, Unfinished
from .proximal import ProximalMaster
from .scale import Scale
from .subgraph import Subgraph

_FEW_TASKS = 60  # up to here simplex does well by itself
_POOL = 15  # duties a task that survive pruning
_HANDED_OVER = 2  # duties a task that simplex starts with
_ITERATIONS = 400
_UPDATES = 20  # of the proximal master's multipliers between pricings
_CLOSE = 1e-3  # the relative gap at which simplex takes over


class Line(NamedTuple):
    """No schedule of K duties costs less than ``base + K * slope``."""

    base: float
    slope: float

    def at(self, crews: int) -> float:
        return self.base + crews * self.slope

    def fewest(self) -> float:
        """Where duties cost nothing: the least K that this line does not rule out."""
        if self.base <= 0:
            return 0
        return self.base / -self.slope if self.slope < 0 else np.inf


class Relaxation:
    """Minimises the cost of ``crews`` duties or, where ``crews`` is None, their number."""

    def __init__(
        self,
        network: Network,
        scale: Scale,
        crews: int | None,
        start: Duties,
        stop: Array,
        on_line: Callable[[Line], None],
    ):
        self.crews, self.scale, self._network, self._stop = crews, scale, network, stop
        self.pool = Pool(network.size, start if crews else start._replace(cost=np.ones(start.size)))
        self.bound = -np.inf
        """The best bound on the latest graph."""
        self.prizes = np.zeros(network.size)
        """Those of the latest pricing."""
        self._on_line = on_line
        self._pricer = Pricer(network, crews is not None, stop)
        self._master: Master | None = None
        self._width = 2

    def set_crews(self, crews: int, duties: Duties) -> None:
        """Turn to another crew count, with some duties that may suit it."""
        self.crews, self.bound = crews, -np.inf
        self._add(duties)
        if self._master:
            self._master.set_crews(crews)

    def approach(self, cutoff: float, until: float = np.inf, enough: float = 0) -> bool:
        """Get near the optimum by proximal steps, and keep only the duties that look useful.

        Return whether simplex would be of no use: the bound has reached ``cutoff`` or, on crews,
        it cannot rise any more or pass ``enough``.
        """
        n, scale = self._network.size, self.scale
        if n <= _FEW_TASKS or self._master:
            return False
        graph, (prizes, typical) = Subgraph(self._network), self._first_prizes()
        master = ProximalMaster(self.pool.duties, prizes, self.crews, typical)
        mean = solution = master.solve(self.pool.duties, 1)
        idle, done = 0, False
        for iteration in range(_ITERATIONS):
            previous, solution = solution.value, master.solve(self.pool.duties, _UPDATES)
            if self.pool.duties.size > 1.5 * _POOL * n:
                master.keep(self._prune(solution, _POOL * n))
                solution = master.solve(self.pool.duties, 1)
            added, complete = self._price(graph, solution)
            mean = _blend(mean, solution, 0.1 if iteration else 1)
            if iteration % 5 == 4:  # the duals circle their optimum, so their mean bounds better
                self._price(graph, mean)

            size = abs(solution.value) + typical
            settled = solution.error < 1e-3 * n and abs(solution.value - previous) < 1e-4 * size
            idle = idle + 1 if settled and complete and not added else 0
            done = scale.rules_out(self.bound, cutoff)
            if not self.crews:
                done |= settled and solution.value - 1e-3 < scale.rounded(self.bound)
                done |= solution.value + solution.error < enough
            close = settled and solution.value - self.bound < _CLOSE * size
            if done or close or idle > 3 or perf_counter() > until:
                break
            if not complete and (added < n / 10 or iteration % 12 == 11):
                self._widen()
        self._prune(solution, _HANDED_OVER * n)
        return done

    def _first_prizes(self) -> tuple[Array, float]:
        """A guess at the duals, and their typical size."""
        if self.crews:
            return np.zeros(self._network.size), self.scale.typical
        duties, work = self.pool.duties, self._network.problem.tasks[:, WORK] + 1
        typical = 0.8 / duties.lengths.mean() if duties.size else 0.3
        return typical * work / work.mean(), typical

    def solve(self, graph: Subgraph, cutoff: float) -> Solution | None:
        """Solve the LP on ``graph``: None if it is proven that nothing there beats ``cutoff``."""
        scale, self.bound = self.scale, self.bound if self._master is None else -np.inf
        if self._master is None:
            self._master = Master(self._network.size, self.crews, 100 * scale.typical, self._stop)
            self._master.add(self.pool.duties)
        master = self._master
        master.allow(graph.allows(self.pool.duties))
        while not scale.rules_out(self.bound, cutoff):
            if (solution := master.solve()) is None:
                raise Unfinished
            added, complete = self._price(graph, solution)
            if scale.rules_out(self.bound, cutoff):
                break
            tight = scale.rules_out(self.bound, scale.rounded(solution.value))
            if solution.error < 1e-7 and (tight or (complete and not added)):
                return solution._replace(shares=np.append(solution.shares, np.zeros(added)))
            if (not complete and added < 5 and self._widen()) or added:
                continue
            if not complete or master.penalty > 1e12 * scale.typical:
                raise Unfinished
            master.raise_penalty()
        return None

    def _price(self, graph: Subgraph, solution: Solution) -> tuple[int, bool]:
        """Add improving duties to the pool. Return how many, and whether none was missed."""
        self.prizes, threshold = solution.prizes, solution.crew_prize if self.crews else -1.0
        priced = self._pricer.price(graph, self.prizes, threshold, self._width)
        line = Line(self.prizes.sum(), priced.bound)
        self.bound = max(self.bound, line.at(self.crews) if self.crews else line.fewest())
        if graph.is_whole:
            self._on_line(line)
        improving = self._reduced(priced.duties, solution) < -1e-10 * self.scale.typical
        return self._add(priced.duties.only(improving)), priced.complete

    def _add(self, duties: Duties) -> int:
        new = self.pool.add(duties)
        if self._master:
            self._master.add(new)
        return new.size

    def _widen(self) -> bool:
        previous, self._width = self._width, max(min(2 * self._width, self._pricer.widest), 2)
        return self._width > previous

    def _prune(self, solution: Solution, size: int) -> Array:
        """Keep the duties in use, and the next best up to ``size``. Return which those are."""
        known = self.pool.duties.size
        kept = np.append(solution.shares, np.zeros(known - len(solution.shares))) > 0
        kept[np.argsort(self._reduced(self.pool.duties, solution), kind="stable")[:size]] = True
        self.pool.keep(kept)
        return kept

    @staticmethod
    def _reduced(duties: Duties, solution: Solution) -> Array:
        return duties.cost - duties.sums(solution.prizes) - solution.crew_prize


def _blend(old: Solution, new: Solution, weight: float) -> Solution:
    return new._replace(
        prizes=old.prizes + weight * (new.prizes - old.prizes),
        crew_prize=old.crew_prize + weight * (new.crew_prize - old.crew_prize),
    )
