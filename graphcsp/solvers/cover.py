"""A path cover that changes a few links at a time, and is checked as it goes."""

from collections.abc import Sequence
from math import fsum

from ..graphs.paths import NONE, path_from
from ..model.checker import DutyCheck
from ..model.checker.duty_types import check_quotas
from ..model.instance import Instance
from ..model.numbers import tidy
from ..model.result import Point
from ..model.schedule import Duty


class Cover:
    """Starts with a crew for each task. Only the paths that change are checked again."""

    def __init__(self, instance: Instance):
        self._instance = instance
        self.crews = n = len(instance.tasks)
        self.successor, self.predecessor = [NONE] * n, [NONE] * n
        self._touched = set(range(n))
        self._duties: dict[int, Duty] = {}  # by the first task of each path
        self._illegal: set[int] = set()

    def link(self, arcs: Sequence[Sequence[int]]) -> None:
        """Add arcs. One may take over the head of an arc whose tail gets another."""
        for i, j in arcs:
            self.crews -= self.successor[i] == NONE
            self.successor[i], self.predecessor[j] = j, i
            self._touched.update((i, j))

    def path_through(self, task: int) -> list[int]:
        while self.predecessor[task] != NONE:
            task = self.predecessor[task]
        return path_from(task, self.successor)

    def point(self) -> Point:
        """The cover's crews, cost and legality, by the checker."""
        while self._touched:
            path = self.path_through(self._touched.pop())
            self._touched.difference_update(path)
            self._illegal.difference_update(path)
            for task in path:
                self._duties.pop(task, None)
            check = DutyCheck(self._instance, path)
            self._duties[path[0]] = check.duty
            if check.violations:
                self._illegal.add(path[0])
        duties = list(self._duties.values())
        cost = tidy(fsum([duty.cost for duty in duties]))
        is_illegal = self._illegal or any(check_quotas(self._instance.rules.types or (), duties))
        return Point(self.crews, cost, "illegal" if is_illegal else "feasible")
