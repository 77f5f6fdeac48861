"""The restricted master problem, solved roughly by the method of multipliers.

The LP is so degenerate that simplex duals jump about from one solve to the next, and column
generation crawls. These duals move smoothly, and cost a few passes over the pool. They need not
be optimal, since pricing turns any duals into a valid bound.
"""

import numpy as np

from ...model.columns import Array
from ..kernel import Kernel
from .columns import Duties
from .master import Solution

_STIFFNESS = 0.05  # how far a task's prize moves for a unit of missing cover, in typical prizes
_COUNT_STIFFNESS = 0.05  # the same for the crew count, relative to a task
_SWEEPS = 10  # of coordinate descent between updates of the multipliers


class ProximalMaster:
    def __init__(self, pool: Duties, prizes: Array, crews: int | None, typical_prize: float):
        self._shares = np.zeros(pool.size)
        self._rho = np.full(len(prizes) + 1, _STIFFNESS * typical_prize)
        self._rho[-1] *= _COUNT_STIFFNESS if crews else 0
        self._centre = np.append(prizes, 0.0)
        # The duals are always centre + rho * (the cover that is missing).
        self._duals = self._centre + self._rho * np.append(np.ones(len(prizes)), crews or 0)

    def keep(self, kept: Array) -> None:
        self._shares = self._shares[kept]

    def solve(self, pool: Duties, updates: int) -> Solution:
        shares = self._shares = np.append(self._shares, np.zeros(pool.size - len(self._shares)))
        rho, centre = self._rho, self._centre
        _descend.compiled()(pool, shares, self._duals, centre, rho[0], rho[-1], updates)
        error = np.abs(self._duals - centre)[:-1].sum() / rho[0]
        return Solution(float(shares @ pool.cost), shares, centre[:-1].copy(), centre[-1], error)


@Kernel
def _descend(
    pool: Duties, shares: Array, duals: Array, centre: Array, rho: float, rho_k: float, updates: int
) -> None:
    first, tasks, cost = pool
    n = len(duals) - 1
    active = np.empty(len(cost), np.int64)
    size = 0
    for sweep in range(updates * _SWEEPS):
        # Most sweeps pass over only the duties that were in use, or near it, at the last full one.
        full = sweep % _SWEEPS == 0
        count, size = len(cost) if full else size, 0 if full else size
        for k in range(count):
            d = k if full else active[k]
            reduced = cost[d] - duals[n]
            for e in range(first[d], first[d + 1]):
                reduced -= duals[tasks[e]]
            if full and (reduced < 0.1 * rho or shares[d] > 0):
                active[size], size = d, size + 1
            if reduced < 0 or shares[d] > 0:
                step = max(-shares[d], -reduced / (rho * (first[d + 1] - first[d]) + rho_k))
                shares[d] += step
                duals[n] -= rho_k * step
                for e in range(first[d], first[d + 1]):
                    duals[tasks[e]] -= rho * step
        if sweep % _SWEEPS == _SWEEPS - 1:
            for i in range(n + 1):
                duals[i], centre[i] = 2 * duals[i] - centre[i], duals[i]
