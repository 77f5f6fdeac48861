"""Every legal duty: the columns of the set-partitioning model. The checker alone judges them."""

from collections.abc import Iterator
from dataclasses import replace
from math import inf
from random import Random
from typing import NamedTuple

from ..model.checker import DutyCheck
from ..model.instance import Instance
from ..model.numbers import SLACK
from ..model.rules import RulesLike
from ..model.schedule import Duty, Violation
from .task_graph import Source, from_graph

# No further task mends these. A rule that is missing here costs time, but never a duty.
_FOR_GOOD = {
    *("max_work", "max_stretch", "max_clock_stretch", "max_total_break"),
    *("max_sum", "max_pieces", "max_piece", "max_splits"),
}
_WALKS = 1000


def legal_duties(source: Source, *, rules: RulesLike = None) -> Iterator[Duty]:
    """Yield every legal duty, with its cost. Their number grows exponentially with their length.

    Examples
    --------
    >>> import graphcsp
    >>> sum(1 for duty in legal_duties(graphcsp.read("sample:csp50")))
    7616
    """
    found = filter(None, PathTree(from_graph(source, rules)).walk())
    return (replace(duty, name=str(k)) for k, duty in enumerate(found, 1))


class _Path(NamedTuple):
    tasks: tuple[int, ...]
    work: float


class PathTree:
    """The paths that are legal duties or may yet grow into one, each below its own beginning."""

    def __init__(self, instance: Instance):
        self._instance, columns, rules = instance, instance.columns, instance.rules
        self._next: list[list[int]] = [[] for _ in instance.tasks]
        for i, j, _ in instance.transitions:
            self._next[i].append(j)
        self._work, self._sign_on = columns.work.tolist(), columns.sign_on.tolist()
        self._earliest_off = (columns.finish + (rules.sign_off or 0)).tolist()
        self._way_home = (columns.sign_off - self._earliest_off).tolist()
        self._max_work, self._max_span = self._loosest("max_work"), self._loosest("max_span")

    def walk(self) -> Iterator[Duty | None]:
        """Each path in turn, depth first: its duty if it is legal, and else None."""
        waiting = self._children(_Path((), 0))[::-1]
        while waiting:
            duty, children = self._visit(waiting.pop())
            waiting += children[::-1]
            yield duty

    def estimate(self) -> float:
        """About how many legal duties there are, by Knuth's random walks down the tree."""
        random, total, roots = Random(0), 0.0, self._children(_Path((), 0))
        for _ in range(_WALKS):
            children, stands_for = roots, 1.0
            while children:
                stands_for *= len(children)
                duty, children = self._visit(random.choice(children))
                total += stands_for if duty else 0
        return total / _WALKS

    def _visit(self, path: _Path) -> tuple[Duty | None, list[_Path]]:
        check = DutyCheck(self._instance, path.tasks)
        is_lost = any(self._is_for_good(v, path.tasks[-1]) for v in check.violations)
        return None if check.violations else check.duty, [] if is_lost else self._children(path)

    def _children(self, path: _Path) -> list[_Path]:
        tasks, work = path
        return [
            _Path((*tasks, j), work + self._work[j])
            for j in (self._next[tasks[-1]] if tasks else range(len(self._next)))
            if work + self._work[j] <= self._max_work
            and self._earliest_off[j] - self._sign_on[tasks[0] if tasks else j] <= self._max_span
        ]

    def _is_for_good(self, violation: Violation, last: int) -> bool:
        if violation.rule == "max_paid":  # a later task may end nearer the depot
            return (violation.amount or 0) > self._way_home[last] + 2 * SLACK
        by_own_rule = violation.message.startswith(("may not begin with", "may not go on from"))
        return by_own_rule or violation.rule in _FOR_GOOD

    def _loosest(self, rule: str) -> float:
        """A limit that no duty of any type can pass."""

        def limit(holder: object) -> float:
            return inf if (value := getattr(holder, rule)) is None else value + 2 * SLACK

        rules = self._instance.rules
        return min(limit(rules), max(map(limit, rules.types or ()), default=inf))
