"""The restricted master problem, solved exactly by HiGHS.

Choose duties from the pool so that each task is covered once, by exactly K crews if K is given.
Artificial columns keep it feasible, at a penalty.
"""

import highspy
import numpy as np

from ...model.columns import Array
from .columns import Duties
from .relaxation import Solution

_DUAL, _PRIMAL = 1, 4  # values of HiGHS's simplex_strategy


class Master:
    def __init__(self, tasks: int, crews: int | None, typical_cost: float, stop: Array):
        self._n, self._counted, self.penalty = tasks, crews is not None, 100 * typical_cost
        # HiGHS's tolerances are absolute, so small costs are magnified for it.
        self._zoom = 2.0 ** max(-np.floor(np.log2(typical_cost)), 0)
        self._highs = highs = highspy.Highs()
        self._set(output_flag=False, presolve="off", dual_feasibility_tolerance=1e-9)
        highs.cbSimplexInterrupt += lambda event: event.interrupt(bool(stop[0]))
        self._stop = stop
        cover = np.append(np.ones(tasks), crews or 0)
        highs.addRows(tasks + 1, cover, cover, 0, *_NO_ENTRIES)
        # One artificial column a task, and two that add or remove a crew.
        self._artificial = size = tasks + 2
        rows, signs = np.append(np.arange(tasks + 1), tasks), np.append(np.ones(tasks + 1), -1)
        self._add(np.full(size, self.penalty), np.arange(size), rows, signs)

    def _set(self, **options: object) -> None:
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
                raise RuntimeError(f"HiGHS refused the option {name}={value!r}")

    def _add(self, cost: Array, first: Array, rows: Array, values: Array) -> None:
        cost = cost * self._zoom
        size, entries = len(cost), (first.astype(np.int32), rows.astype(np.int32), values)
        self._highs.addCols(size, cost, np.zeros(size), np.full(size, np.inf), len(rows), *entries)

    def add(self, duties: Duties) -> None:
        first, rows = duties.first[:-1], duties.tasks
        if self._counted:
            first, rows = first + np.arange(duties.size), np.insert(rows, duties.first[1:], self._n)
        self._add(duties.cost, first, rows, np.ones(len(rows)))

    def keep(self, kept: Array) -> None:
        dropped = np.flatnonzero(~kept).astype(np.int32) + self._artificial
        self._highs.deleteCols(len(dropped), dropped)

    def allow(self, allowed: Array) -> None:
        """Hold the other duties at zero."""
        every = np.arange(len(allowed), dtype=np.int32) + self._artificial
        upper = np.where(allowed, np.inf, 0)
        self._highs.changeColsBounds(len(every), every, np.zeros(len(every)), upper)

    def set_crews(self, crews: int) -> None:
        self._highs.changeRowBounds(self._n, crews, crews)

    def raise_penalty(self) -> None:
        self.penalty *= 10
        size = self._artificial
        self._highs.changeColsCost(
            size, np.arange(size, dtype=np.int32), np.full(size, self.penalty * self._zoom)
        )

    def solve(self) -> Solution | None:
        """The optimum, or None if it was stopped or HiGHS cannot find it."""
        highs = self._highs
        for strategy in _DUAL, _DUAL, _PRIMAL:  # from the last basis, and then afresh
            self._set(simplex_strategy=strategy)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                solution = highs.getSolution()
                fake, shares = np.split(np.array(solution.col_value), [self._artificial])
                duals = np.array(solution.row_dual) / self._zoom
                crew_prize = duals[-1] if self._counted else 0.0
                return Solution(
                    highs.getObjectiveValue() / self._zoom,
                    shares,
                    duals[:-1],
                    crew_prize,
                    fake.sum(),
                )
            if self._stop[0]:
                break
            highs.clearSolver()
        return None


_NO_ENTRIES = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
