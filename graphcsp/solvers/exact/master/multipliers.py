"""Column generation with the master problem solved roughly, by the method of multipliers.

The LP is so degenerate that simplex duals jump about from one solve to the next, and column
generation crawls. These duals move smoothly, and cost a few passes over the pool. They need not
be optimal, since pricing turns any duals into a valid bound.
"""

from collections.abc import Callable
from copy import copy

import numpy as np

from ....model.columns import Array
from ..jobs import Work
from ..pricing.graph import Graph
from .descent import ROW, Columns, descend
from .relaxation import Found, Relaxation, Solution

_SOFTEST, _STIFFEST = 0.05, 5.0  # how far a unit of missing cover moves a prize, in typical prizes
_ROW_STIFFNESS = 0.01  # the same for the crew count and the quotas, relative to a task
_TILT = 0.05
_BALANCE = 10  # how much more missing cover counts than missing duties
_EFFORT = 10, 10  # updates of the multipliers between pricings, and sweeps between updates
_POOL = 8  # duties a task that survive pruning
_DENSE = 10  # arcs a node, from which most searches keep to the core of the graph
_CORE_STEPS, _CORE_MEMORY = 6, 2  # searches of the core to each whole one, and how many it recalls
_CLOSE = 1e-3  # the relative gap at which the LP counts as solved
_HARDEST = 300_000_000  # steps of a search for a bound


class Multipliers:
    def __init__(self, lp: Relaxation):
        self.lp = lp
        self.reserve = 0.0
        """Crews that the solution leaves unused."""
        duties, work = lp.pool.duties, lp.network.problem.tasks["work"]
        self._work = (work + 1e-3) / (work.mean() + 1e-3)
        self._stiffness, self._typical = _SOFTEST, lp.precision.typical
        self._shares, self._steps = np.zeros(0), 0
        self.prizes, self.row_prizes = np.zeros(lp.network.size), np.zeros(len(lp.rows.low))
        self._core: tuple[Graph, Graph] | None = None  # and the graph that it is the core of
        if not lp.rows.crews:  # a task's prize is about its share of a duty's cost
            share = 0.8 * duties.cost.sum() / len(duties.tasks) if duties.size else 0
            self._typical = abs(share) or self._typical * 0.3
            self.prizes = share * self._work

    def fork(self) -> "Multipliers":
        """A copy that can go its own way."""
        other = copy(self)
        other.lp = self.lp.fork()
        return other

    @property
    def shares(self) -> Array:
        """Of each duty in the pool."""
        return np.concatenate(
            (self._shares, np.zeros(self.lp.pool.duties.size - len(self._shares)))
        )

    @property
    def in_use(self) -> int:
        """How many duties have a share."""
        return int((self._shares > 1e-3).sum())

    def step(self) -> tuple[Solution, Found]:
        """Move the prizes, and price at them."""
        lp = self.lp
        size = min(max(np.abs(self.prizes).mean(), self._typical), 1e3 * self._typical)
        solution = self._descend(self._stiffness * size)
        if lp.pool.duties.size > 1.5 * _POOL * lp.network.size:
            self.prune(_POOL)
        self._steps += 1
        if self._core and self._core[1] is lp.graph and self._steps % _CORE_STEPS:
            found = lp.price(solution, lp.beam, self._core[0])
        else:
            found = lp.price(solution, lp.beam)
            if len(lp.graph.arcs) > _DENSE * len(lp.graph.first):
                self._core = lp.graph.core(lp.searches - _CORE_MEMORY), lp.graph
        # Soft prizes keep pricing steady, and stiff ones close the cover: serve the greater need.
        stiffer = _BALANCE * solution.error * size > found.gain * solution.shares.sum()
        stiffness = self._stiffness * (1.1 if stiffer else 1 / 1.1)
        self._stiffness = min(max(stiffness, _SOFTEST), _STIFFEST)
        return solution, found

    def _descend(self, stiffness: float) -> Solution:
        lp, pool, shares = self.lp, self.lp.pool.duties, self.shares
        entries, crews = lp.rows.matrix.T[pool.kind], lp.rows.crews
        rows = np.zeros(len(self.row_prizes) + bool(crews), ROW)
        own = rows[: len(self.row_prizes)]
        own["low"], own["high"], own["centre"] = lp.rows.low, lp.rows.high, self.row_prizes
        rows["stiffness"] = stiffness * _ROW_STIFFNESS
        if crews:
            # With few crews, prizes must grow with work while that of a crew falls. No task's row
            # pulls that way, so this one does. It is a sum of the others, and changes no optimum.
            rows["low"][0] = rows["high"][0] = crews - self.reserve
            each = len(self._work) / rows["low"][0]
            tilt = pool.sums(self._work) - each
            spread = (shares * tilt * tilt).sum() / crews + 1e-4 * each
            rows["stiffness"][-1] = stiffness * _TILT * each / spread / crews if _TILT else 1e-30
            entries = np.column_stack((entries, tilt))
        prizes = self.prizes.copy()
        columns = Columns(
            pool.first.view(np.uint64), pool.tasks.view(np.uint32), pool.cost, entries
        )
        scratch = np.empty(len(prizes)), np.empty(pool.size, np.int64)
        error = descend.compiled(columns, shares, prizes, rows, stiffness, _EFFORT, scratch)
        self.prizes, self.row_prizes, self._shares = prizes, own["centre"].copy(), shares
        if crews:
            prizes += rows["centre"][-1] * self._work
            self.row_prizes[0] -= rows["centre"][-1] * each
        value = (shares * pool.cost).sum()  # a dot product would wake BLAS threads, which then spin
        return Solution(value, shares, prizes, self.row_prizes, error)

    def converge(
        self, cutoff: float, enough: float = 0, steps: int = 300, abandon: Callable[[], bool] = bool
    ) -> Work[bool]:
        """Step to near the optimum, and return whether simplex would then be of no use.

        That is so if the bound reaches ``cutoff`` or, on crews, cannot rise or pass ``enough``.
        """
        lp, precision, n = self.lp, self.lp.precision, self.lp.network.size
        mean, _ = solution, _ = self.step()
        wide, spent, due = lp.beam, 0, 0
        for step in range(1, steps):
            previous, (solution, found) = solution.value, self.step()
            mean, spent = _blend(mean, solution, 0.15), spent + found.steps + 300 * n
            size = abs(solution.value) + self._typical
            settled = solution.error < 1e-3 * n and abs(solution.value - previous) < 1e-4 * size
            yield
            # The prizes circle their optimum, so their mean bounds better.
            if step % 5 == 0 and spent >= due and solution.error < 1e-2 * n:
                found = lp.price(mean, wide)
                due = spent + found.steps
                if found.doubt > found.gain and found.steps < _HARDEST and not wide.is_widest:
                    wide = wide.wider()
                yield
            upper = solution.value + solution.error * np.abs(solution.prizes).mean()
            decided = (
                settled and upper - 1e-3 < precision.rounded(lp.bound)
            ) or upper < enough - 0.5
            if precision.rules_out(lp.bound, cutoff) or (decided and not lp.costed):
                return True
            close = upper - lp.bound < (_CLOSE * size if lp.costed else 1e-3)
            if (settled and close) or abandon():
                break
        return False

    def prune(self, per_task: int) -> None:
        """Keep the duties in use, and the next best up to so many for each task."""
        lp, kept = self.lp, self.shares > 0
        reduced = lp.reduced(lp.pool.duties, Solution(0, kept, self.prizes, self.row_prizes, 0))
        kept[reduced.argsort(kind="stable")[: per_task * lp.network.size]] = True
        self.keep(kept)

    def keep(self, kept: Array) -> None:
        self._shares = self.shares[kept]
        self.lp.pool.keep(kept)


def _blend(old: Solution, new: Solution, weight: float) -> Solution:
    return new._replace(
        prizes=old.prizes + weight * (new.prizes - old.prizes),
        row_prizes=old.row_prizes + weight * (new.row_prizes - old.row_prizes),
    )
