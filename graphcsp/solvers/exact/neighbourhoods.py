"""Large neighbourhood search: plan a few related duties afresh, and keep the rest."""

import numpy as np

from ...model.columns import Array
from .columns import Duties
from .diving import dive
from .network import Network
from .proximal import Proximal
from .relaxation import Relaxation
from .scale import Scale

_SMALLEST, _LARGEST = 120, 600  # tasks in a neighbourhood
_GROWTH = 1.05
_STEPS = 60  # of the LP before the dive


class Neighbourhoods:
    def __init__(self, network: Network, scale: Scale, rng: np.random.Generator, stop: Array):
        self._network, self._scale, self._rng, self._stop = network, scale, rng, stop
        self._size = float(_SMALLEST)

    def improve(self, duties: Duties) -> Duties | None:
        """One try at a cheaper schedule with as many crews. After a failure the next is larger."""
        freed = self._related(duties)
        old = duties.only(freed)
        tasks = np.sort(old.tasks)
        lp = Relaxation(self._network.part(tasks), self._scale, old.size, self._stop)
        lp.add(old._replace(tasks=np.searchsorted(tasks, old.tasks).astype(np.int32)))
        master, cost = Proximal(lp), old.cost.sum()
        new = None if master.converge(cost, steps=_STEPS) else dive(master, may_hire=False)
        worthwhile = cost - max(self._scale.unit / 2, self._scale.tolerance(cost))
        if new is None or new.size != old.size or new.cost.sum() >= worthwhile:
            self._size = min(self._size * _GROWTH, _LARGEST)
            return None
        self._size = max(self._size / _GROWTH, _SMALLEST)
        return duties.only(~freed).joined(new._replace(tasks=tasks[new.tasks]))

    def _related(self, duties: Duties) -> Array:
        """A mask of duties, grown from a random one along transitions, mostly short ones."""
        arcs, rng, n = self._network.arcs, self._rng, self._network.size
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
