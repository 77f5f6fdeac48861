"""Column generation: the LP relaxation of set partitioning, over every legal duty.

Bounds never rest on the LP being solved. For any prizes on the tasks, a schedule of K duties
costs the sum of the prizes plus its duties' reduced costs, and pricing bounds each of those.
"""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from .columns import Duties, Pool
from .network import Network
from .pricing import Pricer
from .scale import Scale
from .subgraph import Subgraph


class Solution(NamedTuple):
    """Of the LP over the duties in the pool."""

    value: float
    shares: Array  # of each duty
    prizes: Array  # the dual value of each task
    crew_prize: float  # and of the crew count
    error: float  # how much cover is missing or artificial

    def reduced(self, duties: Duties) -> Array:
        return duties.cost - duties.sums(self.prizes) - self.crew_prize


class Found(NamedTuple):
    """What a round of pricing brought."""

    added: int
    gain: float  # the most that one of them takes off the reduced cost
    complete: bool  # whether a wider search would have found nothing better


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
    """Minimises the cost of ``crews`` duties or, where ``crews`` is None, their number.

    It holds the duties and the bound. A master, proximal or simplex, supplies the prizes.
    """

    def __init__(
        self,
        network: Network,
        scale: Scale,
        crews: int | None,
        stop: Array,
        on_line: Callable[[Line], None] = lambda line: None,
    ):
        self.network, self.scale, self.crews, self.stop = network, scale, crews, stop
        self.pool = Pool(network.size)
        self.bound = -np.inf
        """The best bound since it was last reset."""
        self.prizes = np.zeros(network.size)
        """Those of the latest pricing."""
        self.width = 2
        self._on_line = on_line
        self._pricer = Pricer(network, crews is not None, stop)

    def fork(self) -> "Relaxation":
        """A copy with a pool of its own."""
        other = copy(self)
        other.pool = Pool(self.network.size)
        other.add(self.pool.duties)
        return other

    def add(self, duties: Duties) -> int:
        """Put duties in the pool, and return how many are new."""
        return self.pool.add(duties if self.crews else duties._replace(cost=np.ones(duties.size)))

    def price(self, graph: Subgraph, solution: Solution, widening: int = 1) -> Found:
        """Add the duties that would improve ``solution``, and raise the bound."""
        self.prizes, threshold = solution.prizes, solution.crew_prize if self.crews else -1.0
        width = min(self.width * widening, self._pricer.widest)
        priced = self._pricer.price(graph, self.prizes, threshold, width)
        rounding = 1e-13 * np.abs(self.prizes).sum()
        line = Line(self.prizes.sum() - rounding, priced.bound)
        self.bound = max(self.bound, line.at(self.crews) if self.crews else line.fewest())
        if graph.is_whole:
            self._on_line(line)
        reduced = solution.reduced(priced.duties)
        noise = min(1e-10 * self.scale.typical, self.scale.unit / (4 * self.network.size) or np.inf)
        added = self.pool.add(priced.duties.only(reduced < -noise))
        return Found(added, -reduced.min(initial=0), priced.complete)

    def widen(self) -> bool:
        """Let pricing keep twice the labels, if memory allows."""
        previous, self.width = self.width, min(2 * self.width, self._pricer.widest)
        return self.width > previous
