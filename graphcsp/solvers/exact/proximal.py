"""Column generation with the master problem solved roughly, by the method of multipliers.

The LP is so degenerate that simplex duals jump about from one solve to the next, and column
generation crawls. These duals move smoothly, and cost a few passes over the pool. They need not
be optimal, since pricing turns any duals into a valid bound.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from ...model.columns import Array
from ..kernel import Kernel
from ..problem import WORK
from .relaxation import Found, Relaxation, Solution
from .subgraph import Subgraph

_SOFTEST, _STIFFEST = 0.05, 5.0  # how far a unit of missing cover moves a prize, in typical prizes
_COUNT_STIFFNESS = 0.01  # the same for the crew count, relative to a task
_BALANCE = 10  # how much more missing cover counts than missing duties
_UPDATES = 10  # of the multipliers between pricings
_SWEEPS = 10  # of coordinate descent between updates
_POOL = 8  # duties a task that survive pruning
_WIDE = 64  # labels a task, beyond which pricing widens only as a last resort
_EFFORT = 700_000  # labels times arcs: a dense graph gets fewer labels
_CLOSE = 1e-3  # the relative gap at which the LP counts as solved


class Proximal:
    def __init__(self, lp: Relaxation):
        self.lp, self.graph = lp, Subgraph(lp.network)
        self.reserve = 0.0
        """Crews that the solution leaves unused."""
        self.wide = int(np.clip(_EFFORT / (len(self.graph.arcs.head) + 1), _WIDE / 4, _WIDE))
        self._stiffness, self._typical = _SOFTEST, lp.scale.typical
        self._shares, self._duals = np.zeros(0), np.zeros(lp.network.size + 1)
        if not lp.crews:  # a task's prize is about its share of a crew's work
            duties, work = lp.pool.duties, lp.network.problem.tasks[:, WORK] + 1
            self._typical = 0.8 / duties.lengths.mean() if duties.size else 0.3
            self._duals[:-1] = self._typical * work / work.mean()

    def fork(self) -> "Proximal":
        """A copy that can go its own way."""
        other = copy(self)
        other.lp, other._duals = self.lp.fork(), self._duals.copy()
        return other

    @property
    def shares(self) -> Array:
        """Of each duty in the pool."""
        return np.append(self._shares, np.zeros(self.lp.pool.duties.size - len(self._shares)))

    @property
    def in_use(self) -> int:
        """How many duties have a share."""
        return int((self._shares > 1e-3).sum())

    def step(self) -> tuple[Solution, Found]:
        """Move the prizes, and price at them."""
        lp, shares, duals = self.lp, self.shares, self._duals
        size = np.clip(np.abs(duals[:-1]).mean(), self._typical, 1e3 * self._typical)
        rho = self._stiffness * size
        stiffness = rho, rho * _COUNT_STIFFNESS * bool(lp.crews)
        pool, self._shares = lp.pool.duties, shares
        # With unsigned indices, numba does not test each one for a negative value.
        columns = pool.first.view(np.uint64), pool.tasks.view(np.uint32), pool.cost
        crews = (lp.crews or 0) - self.reserve
        error = _descend.compiled()(columns, shares, duals, crews, stiffness, _UPDATES)
        value = (shares * pool.cost).sum()  # a dot product would wake BLAS threads, which then spin
        solution = Solution(value, shares, duals[:-1].copy(), duals[-1], error)
        if pool.size > 1.5 * _POOL * lp.network.size:
            self.prune(_POOL)
        found = lp.price(self.graph, solution)
        # Soft prizes keep pricing steady, and stiff ones close the cover: serve the greater need.
        stiffer = _BALANCE * error * size > found.gain * shares.sum()
        self._stiffness = np.clip(
            self._stiffness * (1.1 if stiffer else 1 / 1.1), _SOFTEST, _STIFFEST
        )
        if not found.complete and found.added < lp.network.size / 10 and lp.width < self.wide:
            lp.widen()
        return solution, found

    def converge(
        self, cutoff: float, enough: float = 0, steps: int = 300, abandon: Callable[[], bool] = bool
    ) -> bool:
        """Step to near the optimum, and return whether simplex would then be of no use.

        That is so if the bound reaches ``cutoff`` or, on crews, cannot rise or pass ``enough``.
        """
        lp, scale, n = self.lp, self.lp.scale, self.lp.network.size
        mean, _ = solution, _ = self.step()
        for step in range(1, steps):
            previous, (solution, found) = solution.value, self.step()
            mean = _blend(mean, solution, 0.15)
            size = abs(solution.value) + self._typical
            settled = solution.error < 1e-3 * n and abs(solution.value - previous) < 1e-4 * size
            if step % 5 == 0:  # the prizes circle their optimum, so their mean bounds better
                wide = lp.price(self.graph, mean, 4 if solution.error < 1e-2 * n else 1)
                if settled and not wide.complete and found.added < 3:
                    lp.widen()
            if step % 8 == 0 and not found.complete and lp.width < self.wide:
                lp.widen()
            upper = solution.value + solution.error * np.abs(solution.prizes).mean()
            decided = (settled and upper - 1e-3 < scale.rounded(lp.bound)) or upper < enough - 0.5
            if scale.rules_out(lp.bound, cutoff) or (decided and not lp.crews):
                return True
            close = upper - lp.bound < (_CLOSE * size if lp.crews else 1e-3)
            if (settled and close) or abandon():
                break
        return False

    def prune(self, per_task: int) -> None:
        """Keep the duties in use, and the next best up to so many for each task."""
        duties, kept = self.lp.pool.duties, self.shares > 0
        reduced = duties.cost - duties.sums(self._duals)
        kept[np.argsort(reduced, kind="stable")[: per_task * self.lp.network.size]] = True
        self.keep(kept)

    def keep(self, kept: Array) -> None:
        self._shares = self.shares[kept]
        self.lp.pool.keep(kept)


def _blend(old: Solution, new: Solution, weight: float) -> Solution:
    return new._replace(
        prizes=old.prizes + weight * (new.prizes - old.prizes),
        crew_prize=old.crew_prize + weight * (new.crew_prize - old.crew_prize),
    )


@Kernel
def _descend(
    pool: tuple, shares: Array, centre: Array, crews: float, stiffness: tuple, updates: int
) -> float:
    """Improve ``shares`` and the multipliers ``centre``. Return how much cover is missing."""
    first, tasks, cost = pool
    rho, rho_k = stiffness
    n = len(centre) - 1
    duals, active = np.empty(n + 1), np.empty(len(cost), np.int64)
    # The duals are always centre + rho * (the cover that is missing).
    for i in range(n):
        duals[i] = centre[i] + rho
    duals[n] = centre[n] + rho_k * crews
    for d in range(len(cost)):
        if shares[d] > 0:
            duals[n] -= rho_k * shares[d]
            for e in range(first[d], first[d + 1]):
                duals[tasks[e]] -= rho * shares[d]
    size, error = 0, 0.0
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
            error = 0.0
            for i in range(n + 1):
                error += abs(duals[i] - centre[i]) / rho * (i < n)
                duals[i], centre[i] = 2 * duals[i] - centre[i], duals[i]
    return error
