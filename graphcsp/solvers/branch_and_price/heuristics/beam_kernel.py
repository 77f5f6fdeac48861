"""The inner loop of beam search: add a column to a partial schedule, and judge what it leaves.

The judge is the LP on the uncovered tasks, regularised by entropy at a temperature T::

    minimise  c.x + T x.(log x - 1)

At its optimum, each primal value is ``exp(-reduced cost / T)``. Sinkhorn scaling finds the duals:
it takes each task in turn, and scales that task's columns so that they cover it once. The
library POT describes the same method for optimal transport, under ``ot.bregman.sinkhorn``.
"""

from math import exp, log
from typing import NamedTuple

import numpy as np

from ....graphs.paths import NONE
from ....model.columns import Array
from ...kernels import Kernel
from ...resources.resource import Record, record
from ..master.descent import Columns

_HEAD = record(
    # ``estimate`` is of a whole schedule. The duals are for each duty, and each unit of work.
    "cost estimate work_left crew_dual work_dual",
    # The LP has ``size`` columns, from the first ``seen`` candidates.
    "tasks_left crews_left size seen",
)
_LARGEST_EXPONENT = 3.0  # these limits keep poor duals from causing an overflow
_LEAST_COVER = 1e-6
_LARGEST_WORK_STEP = 0.3  # in standard deviations


class Beam(NamedTuple):
    """Partial schedules, a row each, and their LPs over the first candidates that still fit."""

    heads: Array
    columns: Array
    demand: Array  # by task: 1 until it is covered
    duals: Array
    options: Array  # the columns that it may add next
    regrets: Array  # an estimate of what each option adds to the cost, or inf for no option

    @classmethod
    def of(cls, width: int, tasks: int, columns: int, options: int) -> "Beam":
        return cls(
            heads=np.zeros(width, _HEAD),
            columns=np.empty((width, columns), np.uint32),
            demand=np.empty((width, tasks), np.uint8),
            duals=np.empty((width, tasks)),
            options=np.zeros((width, options), np.int64),
            regrets=np.full((width, options), np.inf),
        )


class Scaling(NamedTuple):
    """How to solve the LPs of one generation."""

    temperature: float
    sweeps: int
    active_below: float  # a column of greater reduced cost is left out


class ActiveColumns(NamedTuple):
    """Room for the columns in one LP. Those of task ``i`` are at ``first[i]`` in ``by_task``."""

    columns: Array
    primal: Array
    excess_work: Array  # over the mean that a duty must have
    first: Array
    by_task: Array

    @classmethod
    def of(cls, tasks: int, columns: int, longest: int) -> "ActiveColumns":
        return cls(
            columns=np.empty(columns, np.uint32),
            primal=np.empty(columns),
            excess_work=np.empty(columns),
            first=np.empty(tasks + 1, np.uint64),
            by_task=np.empty(columns * longest, np.uint32),
        )


@Kernel
def extend_beam(
    candidates: Columns, old: Beam, new: Beam, moves: Array, scaling: Scaling, active: ActiveColumns
) -> None:
    """Each move names a row of ``new``, its parent in ``old``, and the column to add, or NONE.

    The one side entry of each of the ``candidates`` is its work.
    """
    for move in range(len(moves)):
        child = moves[move, 0]
        parent = moves[move, 1]
        _copy_partial(old, parent, new, child)
        head = new.heads[child]
        if moves[move, 2] != NONE:
            _add_column(candidates, moves[move, 2], head, new.demand[child])
        if head.tasks_left == 0 or head.crews_left == 0:
            head.estimate = head.cost if head.tasks_left == head.crews_left else np.inf
            continue
        count = _load_columns(candidates, old.columns[parent], new, child, scaling, active)
        _index_by_task(candidates, count, active)
        head.estimate = head.cost + _solve(new, child, count, scaling, active)
        task = _most_integral_task(new.demand[child], active)
        _choose_options(new, child, task, scaling.temperature, active)


def _copy_partial(old: Beam, parent: int, new: Beam, child: int) -> None:
    new.heads[child] = old.heads[parent]
    demand = new.demand[child]
    duals = new.duals[child]
    for task in range(len(demand)):
        demand[task] = old.demand[parent, task]
        duals[task] = old.duals[parent, task]


def _add_column(candidates: Columns, column: int, head: Record, demand: Array) -> None:
    head.cost += candidates.cost[column]
    head.work_left -= candidates.side_entries[column, 0]
    head.crews_left -= 1
    for entry in range(candidates.first[column], candidates.first[column + 1]):
        demand[candidates.tasks[entry]] = 0
        head.tasks_left -= 1


def _load_columns(
    candidates: Columns,
    inherited: Array,
    beam: Beam,
    partial: int,
    scaling: Scaling,
    active: ActiveColumns,
) -> int:
    """List the parent's columns that still fit, and then others. Return how many are active."""
    head = beam.heads[partial]
    demand = beam.demand[partial]
    duals = beam.duals[partial]
    listed = beam.columns[partial]
    mean_work = head.work_left / head.crews_left
    size = count = 0
    for k in range(head.size + len(candidates.cost) - head.seen):
        if size == len(listed):
            break
        column = np.int64(inherited[k]) if k < head.size else head.seen
        head.seen += k >= head.size
        work = candidates.side_entries[column, 0]
        reduced_cost = candidates.cost[column] - head.crew_dual - head.work_dual * work
        fits = 1
        for entry in range(candidates.first[column], candidates.first[column + 1]):
            fits &= demand[candidates.tasks[entry]]
            reduced_cost -= duals[candidates.tasks[entry]]
        listed[size] = column
        size += fits
        active.columns[count] = column
        active.primal[count] = reduced_cost
        active.excess_work[count] = work - mean_work
        count += fits & (reduced_cost < scaling.active_below)
    head.size = size
    for k in range(count):
        active.primal[k] = exp(min(-active.primal[k] / scaling.temperature, _LARGEST_EXPONENT))
    return count


def _index_by_task(candidates: Columns, count: int, active: ActiveColumns) -> None:
    """A counting sort of the active columns' entries."""
    first = active.first
    for task in range(len(first)):
        first[task] = 0
    for k in range(count):
        column = active.columns[k]
        for entry in range(candidates.first[column], candidates.first[column + 1]):
            first[candidates.tasks[entry]] += 1
    for task in range(1, len(first)):
        first[task] += first[task - 1]
    for k in range(count):
        column = active.columns[k]
        for entry in range(candidates.first[column], candidates.first[column + 1]):
            task = candidates.tasks[entry]
            first[task] -= 1
            active.by_task[first[task]] = k


def _solve(beam: Beam, partial: int, count: int, scaling: Scaling, active: ActiveColumns) -> float:
    """Move the duals towards the optimum, and return the value of the dual programme."""
    head = beam.heads[partial]
    demand = beam.demand[partial]
    duals = beam.duals[partial]
    temperature = scaling.temperature
    for _ in range(scaling.sweeps):
        step = _balance_work(count, active)
        head.work_dual += temperature * step
        head.crew_dual -= temperature * step * head.work_left / head.crews_left
        for task in range(len(demand)):
            if demand[task]:
                duals[task] += temperature * _cover_task(task, active)

    value = head.crew_dual * head.crews_left + head.work_dual * head.work_left
    for task in range(len(demand)):
        value += duals[task] * demand[task]
    for k in range(count):
        value -= temperature * active.primal[k]
    return value


def _balance_work(count: int, active: ActiveColumns) -> float:
    """Take a Newton step on the row that gives the duties their mean work, and return the step.

    With every task covered once, that row also fixes the number of duties.
    """
    total = excess = 0.0
    curvature = _LEAST_COVER
    for k in range(count):
        weighted = active.primal[k] * active.excess_work[k]
        total += active.primal[k]
        excess += weighted
        curvature += weighted * active.excess_work[k]
    largest = _LARGEST_WORK_STEP * (total / curvature) ** 0.5
    step = min(max(-excess / curvature, -largest), largest)
    for k in range(count):
        exponent = step * active.excess_work[k]
        active.primal[k] *= 1 + exponent + exponent * exponent / 2  # nearly exp, and far quicker
    return step


def _cover_task(task: int, active: ActiveColumns) -> float:
    """Scale the task's columns, and return the logarithm of the factor."""
    entries = range(active.first[task], active.first[task + 1])
    cover = _LEAST_COVER
    for entry in entries:
        cover += active.primal[active.by_task[entry]]
    factor = 1 / cover
    for entry in entries:
        active.primal[active.by_task[entry]] *= factor
    return log(factor)


def _most_integral_task(demand: Array, active: ActiveColumns) -> int:
    """The uncovered task whose columns' primal values have the largest sum of squares."""
    best = NONE
    largest = -1.0
    for task in range(len(demand)):
        squares = 0.0
        for entry in range(active.first[task], active.first[task + 1]):
            squares += active.primal[active.by_task[entry]] ** 2
        if demand[task] and (best == NONE or squares > largest):
            best = task
            largest = squares
    return best


def _choose_options(
    beam: Beam, partial: int, task: int, temperature: float, active: ActiveColumns
) -> None:
    """The options are the task's columns of least reduced cost."""
    regrets = beam.regrets[partial]
    for entry in range(active.first[task], active.first[task + 1]):
        k = active.by_task[entry]
        regret = -temperature * log(active.primal[k])
        worst = 0
        for option in range(len(regrets)):
            if regrets[option] > regrets[worst]:
                worst = option
        if regret < regrets[worst]:
            beam.options[partial, worst] = active.columns[k]
            regrets[worst] = regret
