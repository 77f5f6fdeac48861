"""A path cover that changes a few links at a time, and is checked as it goes."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction

from ..graphs.paths import NONE, path_from
from ..model.checker import DutyCheck
from ..model.checker.duty_types import check_quotas
from ..model.instance import Instance
from ..model.numbers import tidy
from ..model.result import Point


class Cover:
    """Starts with a crew for each task. Only the paths that change are checked again."""

    def __init__(self, instance: Instance):
        self._instance = instance
        self.crews = n = len(instance.tasks)
        self.successor, self.predecessor = [NONE] * n, [NONE] * n
        self._touched = set(range(n))
        self._duties: dict[int, DutyCheck] = {}  # by the first task of each path
        self._illegal: set[int] = set()
        self._cost: Fraction | int = 0  # exact, however many duties come and go
        self._types: Counter[str | None] = Counter()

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
                if gone := self._duties.pop(task, None):
                    self._count(gone, -1)
            check = self._duties[path[0]] = DutyCheck(self._instance, path)
            self._count(check, 1)
            if check.violations:
                self._illegal.add(path[0])
        missed = check_quotas(self._instance.rules.types or (), self._types)
        is_illegal = self._illegal or any(missed)
        return Point(self.crews, tidy(float(self._cost)), "illegal" if is_illegal else "feasible")

    def _count(self, duty: DutyCheck, sign: int) -> None:
        self._cost += sign * (duty.cost if isinstance(duty.cost, int) else Fraction(duty.cost))
        self._types[duty.type] += sign
