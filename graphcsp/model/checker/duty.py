"""One duty, held to every family of rules."""

from collections.abc import Sequence
from functools import cached_property
from math import fsum
from operator import add
from typing import Any

from ..instance import Instance
from ..numbers import tidy
from ..schedule import Duty
from ..task import FrozenDict
from . import austria
from .breaks import check_breaks
from .day import Day
from .duty_types import check_type
from .limits import check_end, check_pieces, check_totals
from .own_rules import check_own_rule
from .pay import check_paid_time, wages
from .transitions import check_transition


class DutyCheck:
    """The rules that one path of task positions breaks, and its measures."""

    def __init__(self, instance: Instance, path: Sequence[int], name: str = ""):
        self._day = day = Day(instance, path, name)
        self.violations, rules = day.violations, day.rules
        self._transition_costs = [check_transition(day, k) for k in range(len(day.gaps))]
        check_totals(day)
        self._breaks = check_breaks(day)
        check_pieces(day)
        check_end(day)
        self._paid = austria.check_working_time(day) if rules.agreement else check_paid_time(day)
        self._type = check_type(day, self._paid)
        self._own_costs = [(rule.name, check_own_rule(day, rule)) for rule in rules.custom or ()]

    @cached_property
    def duty(self) -> Duty:
        day, paid, change_cost = self._day, self._paid, self._day.rules.change_cost or 0
        guarantee = austria.GUARANTEE if day.rules.agreement else self._of_type("guarantee")
        changes = [change_cost * gap.changes_vehicle for gap in day.gaps]
        if day.rules.agreement:
            pay = austria.wages(day, paid)
        else:
            pay = wages(day, paid, guarantee, self._transition_costs)
        pay["vehicle_changes"] = fsum(changes)
        pay["task_costs"] = fsum([task.cost for task in day.tasks])
        pay["depot_costs"] = day.first.from_depot_cost + day.last.to_depot_cost
        pay["duty_cost"] = self._of_type("duty_cost")
        for rule, cost in self._own_costs:
            pay[rule] = pay.get(rule, 0) + cost

        def time(minutes: float) -> Any:
            return tidy(minutes) if day.timed else None

        return Duty(
            name=day.name,
            tasks=tuple(task.id for task in day.tasks),
            cost=tidy(fsum(pay.values())),
            work=tidy(day.work),
            span=time(day.span),
            paid=time(max(paid.minutes, guarantee) if guarantee else paid.minutes),
            sign_on=time(day.sign_on),
            sign_off=time(day.sign_off),
            transition_costs=tuple(map(tidy, map(add, self._transition_costs, changes))),
            breaks=tuple(self._breaks),
            splits=tuple(paid.splits),
            type=self._type.name if self._type else None,
            pay=FrozenDict(
                {part: cost for part, raw in pay.items() if raw and (cost := tidy(raw))}
            ),
        )

    def _of_type(self, rule: str) -> float:
        """The value that the duty's type gives this rule, or else the general one."""
        own = getattr(self._type, rule) if self._type else None
        return (getattr(self._day.rules, rule) or 0) if own is None else own
