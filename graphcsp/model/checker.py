"""The checker: the table of rules in plain Python. It shares no code with the solvers."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import pairwise
from math import fsum
from typing import Any

from .instance import Instance
from .numbers import SLACK, show, tidy
from .schedule import Duty, Violation
from .task import Task


def check_schedule(
    instance: Instance, schedule: Mapping[str, Iterable[Hashable]]
) -> tuple[tuple[Duty, ...], tuple[Violation, ...]]:
    """Measure each named duty, and list every rule that the schedule breaks."""
    duties, violations = [], []
    covered_by = defaultdict(list)
    for name, ids in schedule.items():
        path = []
        for id in ids:
            if (position := instance.position(id)) is None:
                message = f"there is no task {id} in the input"
                violations.append(Violation("unknown_task", name, (id,), None, message))
            else:
                path.append(position)
                covered_by[position].append(name)
        if path:
            check = DutyCheck(instance, path, name)
            duties.append(check.duty)
            violations += check.violations
    for position, task in enumerate(instance.tasks):
        names = covered_by[position]
        if not names:
            message = f"task {task.id} is left out: it is in no duty"
            violations.append(Violation("uncovered", None, (task.id,), None, message))
        elif len(names) > 1:
            times = "twice" if len(names) == 2 else f"{len(names)} times"
            message = f"task {task.id} is covered {times}, by duties {', '.join(names)}"
            violations.append(Violation("repeated", None, (task.id,), None, message))
    return tuple(duties), tuple(violations)


class DutyCheck:
    """The measures of one path of task positions, and the rules that it breaks."""

    def __init__(self, instance: Instance, path: Sequence[int], name: str = ""):
        self._instance, self._name = instance, name
        self.violations: list[Violation] = []
        rules, places = instance.rules, instance.places
        tasks = [instance.tasks[position] for position in path]
        first, last = tasks[0], tasks[-1]

        costs = [self._transition(i, j) for i, j in pairwise(path)]

        work = fsum(task.work for task in tasks)
        self._at_most("max_work", "work", work, tasks)

        sign_on = sign_off = 0.0
        if instance.timed:
            sign_on = first.start - places.depot_trips(first)[0] - (rules.sign_on or 0)
            sign_off = last.finish + places.depot_trips(last)[1] + (rules.sign_off or 0)
        span = sign_off - sign_on
        self._at_most("max_span", "span", span, tasks)
        self._at_least("min_span", "span", span, rules.min_span, tasks)

        breaks = []
        if rules.max_stretch is not None or rules.min_break is not None:
            breaks = [k for k, pair in enumerate(pairwise(tasks)) if self._is_break(*pair)]
            for after, until in pairwise([-1, *breaks, len(tasks) - 1]):
                stretch = tasks[after + 1 : until + 1]
                what = f"work without a break from task {stretch[0].id} to {stretch[-1].id}"
                self._at_most("max_stretch", what, fsum(t.work for t in stretch), stretch)

        if rules.end_where_started and not places.same(last.destination, first.origin):
            ends = f"starts at {places.label(first.origin)} but ends at "
            ends += f"{places.label(last.destination)}, against end_where_started"
            self._broken("end_where_started", [first, last], None, ends)

        paid = max(span, rules.guarantee or span)
        cost = fsum([*costs, *(task.cost for task in tasks), paid - span])
        times = {"span": span, "paid": paid, "sign_on": sign_on, "sign_off": sign_off}
        shown: dict[str, Any] = {k: tidy(v) if instance.timed else None for k, v in times.items()}
        self.duty = Duty(
            name=name,
            tasks=tuple(task.id for task in tasks),
            cost=tidy(cost + first.from_depot_cost + last.to_depot_cost),
            work=tidy(work),
            **shown,
            transition_costs=tuple(map(tidy, costs)),
            breaks=tuple(breaks),
        )

    def _transition(self, i: int, j: int) -> float:
        """Check that one crew can do ``j`` after ``i``, and return what that costs."""
        instance, rules, places = self._instance, self._instance.rules, self._instance.places
        pair = before, after = instance.tasks[i], instance.tasks[j]
        between = f"from task {before.id} to {after.id}"
        gap = after.start - before.finish if instance.timed else 0
        travel = places.travel(before.destination, after.origin)
        changes = bool(before.vehicle and after.vehicle and before.vehicle != after.vehicle)

        cost = instance.listing.cost(i, j) if instance.listing else max(gap, 0)
        if cost is None:
            self._broken("transition", pair, None, f"there is no transition {between}")
        elif travel is None and not instance.listing:
            way = f"{places.label(before.destination)} to {places.label(after.origin)}"
            self._broken("travel", pair, None, f"{between}, travel lists no way from {way}")

        rule, needed = "min_gap", rules.min_gap or 0
        if changes and (rules.change_gap or 0) > needed:
            rule, needed = "change_gap", rules.change_gap or 0
        if gap < -SLACK:
            overlap = f"task {after.id} starts {show(-gap)} min before task {before.id} finishes"
            self._broken("overlap", pair, -gap, overlap)
        else:
            what = f"gap {between}" + (f", less {show(travel)} of travel," if travel else "")
            self._at_least(rule, what, gap - (travel or 0), needed, pair)
            self._at_most("max_gap", f"gap {between}", gap, pair)
        return (cost or 0) + changes * (rules.change_cost or 0)

    def _is_break(self, before: Task, after: Task) -> bool:
        places = self._instance.places
        rest = after.start - before.finish - (places.travel(before.destination, after.origin) or 0)
        return rest >= (self._instance.rules.min_break or 0) - SLACK and (
            places.allows_break(before.destination) or places.allows_break(after.origin)
        )

    def _at_most(self, rule: str, what: str, value: float, tasks: Sequence[Task]) -> None:
        limit = getattr(self._instance.rules, rule)
        if limit is not None and value > limit + SLACK:
            unit = " min" * self._instance.timed
            over = f"{show(value - limit)} over {rule} {show(limit)}"
            self._broken(rule, tasks, value - limit, f"{what} is {show(value)}{unit}, {over}")

    def _at_least(
        self, rule: str, what: str, value: float, limit: float | None, tasks: Sequence[Task]
    ) -> None:
        if limit is not None and value < limit - SLACK:
            under = f"{show(limit - value)} under {rule} {show(limit)}"
            self._broken(rule, tasks, limit - value, f"{what} is {show(value)} min, {under}")

    def _broken(self, rule: str, tasks: Sequence[Task], amount: float | None, message: str) -> None:
        ids = tuple(task.id for task in tasks)
        self.violations.append(Violation(rule, self._name, ids, amount and tidy(amount), message))
