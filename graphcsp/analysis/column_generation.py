"""Column generation as a textbook has it, round by round, to be watched on a small input.

The master is the linear relaxation of set partitioning over the duties so far. Pricing goes through
a list of every legal duty. The exact method has the same idea, and needs no such list.
"""

from collections.abc import Hashable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..graphs.duties import PathTree
from ..model.instance import Instance
from ..model.result import Result
from ..model.schedule import Duty
from .budget import Budget

MOST_TASKS, MOST_DUTIES = 100, 10_000
_MOST_PATHS = 4 * MOST_DUTIES  # that are tried, legal or not
_NOISE = 1e-6


class TooLarge(Exception):
    """The duties cannot be listed. The message says why."""


class Round(NamedTuple):
    """The master's optimum, and what pricing makes of its dual values."""

    value: float | None
    """None while it needs stand-ins, because its duties cannot cover the tasks."""
    columns: int
    chosen: list[tuple[Duty, float]]
    """Each duty in use, with its share."""
    entering: list[tuple[Duty, float]]
    """For each last task, the duty of least reduced cost if that is negative, the best first."""

    @property
    def is_whole(self) -> bool:
        return self.value is not None and all(share > 1 - _NOISE for _, share in self.chosen)

    def arcs(self) -> dict[tuple[Hashable, Hashable], float]:
        """How much of each arc the chosen duties use."""
        used: dict[tuple[Hashable, Hashable], float] = {}
        for duty, share in self.chosen:
            for arc in pairwise(duty.tasks):
                used[arc] = used.get(arc, 0) + share
        return used


def all_duties(instance: Instance, budget: Budget) -> list[Duty]:
    if len(instance.tasks) > MOST_TASKS:
        raise TooLarge(f"there are more than {MOST_TASKS} tasks")
    duties: list[Duty] = []
    for tried, duty in enumerate(PathTree(instance).walk()):
        duties += [duty] if duty else []
        if len(duties) > MOST_DUTIES:
            raise TooLarge(f"there are more than {MOST_DUTIES:,} legal duties")
        if tried > _MOST_PATHS:
            raise TooLarge(f"there are more than {_MOST_PATHS:,} paths to try")
        if not budget.left():
            raise TooLarge("the time limit came first")
    return duties


def generate_columns(start: Result, duties: list[Duty], crews: int | None) -> Iterator[Round]:
    """The rounds that begin with the duties of ``start`` and of one task. Quotas play no part."""
    import highspy

    instance = start.instance
    needed = [1] * len(instance.tasks) + ([crews] if crews else [])
    covers = np.zeros((len(duties), len(needed)))
    covers[:, len(instance.tasks) :] = 1
    for k, duty in enumerate(duties):
        covers[k, [instance.position(id) or 0 for id in duty]] = 1
    costs = np.array([duty.cost for duty in duties], float)
    unit = float(np.abs(costs).max(initial=0)) or 1.0  # HiGHS is given costs of at most 1

    master = highspy.Highs()
    master.silent()
    master.setOptionValue("dual_feasibility_tolerance", 1e-10)
    for total in needed:
        master.addRow(total, total, 0, [], [])
    covered = start.duties and not start.violations and crews in (None, start.crews)
    uncovered = 0 if covered else len(needed)
    for row in range(uncovered):
        master.addCol(10.0 * len(needed), 0, highspy.kHighsInf, 1, [row], [1])  # a dear stand-in
    first = {duty.tasks for duty in start.duties}
    columns: list[int] = []
    entering = [k for k, duty in enumerate(duties) if duty.tasks in first or len(duty) == 1]
    while True:
        for k in entering:
            rows = np.flatnonzero(covers[k])
            master.addCol(costs[k] / unit, 0, highspy.kHighsInf, len(rows), rows, covers[k, rows])
        columns += entering
        master.run()
        solution = master.getSolution()
        stand_ins, shares = np.split(np.array(solution.col_value), [uncovered])
        reduced = costs - unit * covers @ np.array(solution.row_dual)
        reduced[columns] = 0
        gainful = sorted(np.flatnonzero(reduced < -1e-9 * unit).tolist(), key=reduced.__getitem__)
        best = {duties[k].tasks[-1]: k for k in reversed(gainful)}
        entering = sorted(best.values(), key=reduced.__getitem__)
        yield Round(
            None if stand_ins.sum() > _NOISE else float(costs[columns] @ shares),
            len(columns),
            [(duties[k], float(y)) for k, y in zip(columns, shares, strict=True) if y > _NOISE],
            [(duties[k], float(reduced[k])) for k in entering],
        )
        if not entering:
            return
