"""Large neighbourhood search: plan a few related duties afresh, and keep the rest."""

from typing import NamedTuple

import numpy as np

from ....model.columns import Array
from ..duties import Duties
from ..jobs import Work
from ..master.columns import Rows
from ..master.multipliers import Multipliers
from ..master.relaxation import Relaxation
from ..pricing.network import Network
from ..tree.diving import dive

_SMALLEST, _LARGEST = 120, 600  # tasks in a neighbourhood
_GROWTH = 1.05
_STEPS = 60  # of the LP before the dive


class Change(NamedTuple):
    old: Duties
    new: Duties

    def applied(self, duties: Duties) -> Duties | None:
        """The schedule with this change, if it still has all the old duties."""
        leaving = np.isin(duties.keys(), self.old.keys())
        return duties.only(~leaving).joined(self.new) if leaving.sum() == self.old.size else None


class Replanner:
    def __init__(self, network: Network, rng: np.random.Generator):
        self._network, self._rng = network, rng
        self._size = float(_SMALLEST)

    def improve(self, duties: Duties, rows: Rows) -> Work[Change | None]:
        """One try at a cheaper schedule that meets the rows. After a failure the next is larger."""
        freed = self._related(duties)
        old = duties.only(freed)
        tasks, rows = np.sort(old.tasks), rows.beside(duties.only(~freed))
        if not rows.crews:
            rows = rows.counting(1, min(rows.high[0], 2 * old.size))
        lp = Relaxation(self._network.part(tasks), rows)
        lp.add(old._replace(tasks=np.searchsorted(tasks, old.tasks).astype(np.int32)))
        master, cost, new = Multipliers(lp), old.cost.sum(), None
        if not (yield from master.converge(cost, steps=_STEPS)):
            new = yield from dive(master, may_hire=False)
        if not (new and rows.admit(new)) or new.cost.sum() >= cost - lp.precision.margin(cost):
            self._size = min(self._size * _GROWTH, _LARGEST)
            return None
        self._size = max(self._size / _GROWTH, _SMALLEST)
        return Change(old, new._replace(tasks=tasks[new.tasks]))

    def _related(self, duties: Duties) -> Array:
        """A mask of duties, grown from a random one along transitions, mostly short ones."""
        arcs, rng, n = self._network.links, self._rng, self._network.size
        owner = np.empty(n, int)
        owner[duties.tasks] = duties.owners()
        freed, tasks = np.zeros(duties.size, bool), [int(rng.integers(n))]
        size, misses = np.clip(n * rng.uniform(0.4, 0.8), 1, self._size), 0
        while len(tasks) <= size:
            task = tasks[rng.integers(len(tasks))]
            degree = arcs.first[task + 1] - arcs.first[task]
            if misses > 50:
                task = int(rng.integers(n))
            elif degree:
                task = arcs.head[arcs.first[task] + int(degree * rng.random() ** 3)]
            duty, misses = owner[task], misses + 1
            if not freed[duty]:
                freed[duty], misses = True, 0
                tasks += duties.tasks[duties.first[duty] : duties.first[duty + 1]].tolist()
        return freed
