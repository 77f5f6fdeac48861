"""One duty, held to every family of rules."""

from collections.abc import Sequence
from math import fsum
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
    """The measures of one path of task positions, and the rules that it breaks."""

    def __init__(self, instance: Instance, path: Sequence[int], name: str = ""):
        day, rules = Day(instance, path, name), instance.rules
        self.violations = day.violations

        own_costs = [check_transition(day, k) for k in range(len(day.gaps))]
        check_totals(day)
        breaks = check_breaks(day)
        check_pieces(day)
        check_end(day)
        paid = austria.check_working_time(day) if rules.agreement else check_paid_time(day)
        kind = check_type(day, paid)

        def of_type(rule: str) -> float:
            own = getattr(kind, rule, None)
            return (getattr(rules, rule) or 0) if own is None else own

        guarantee = austria.GUARANTEE if rules.agreement else of_type("guarantee")
        pay = (
            austria.wages(day, paid) if rules.agreement else wages(day, paid, guarantee, own_costs)
        )
        changes = [gap.changes_vehicle * (rules.change_cost or 0) for gap in day.gaps]
        pay["vehicle_changes"] = fsum(changes)
        pay["task_costs"] = fsum(task.cost for task in day.tasks)
        pay["depot_costs"] = day.first.from_depot_cost + day.last.to_depot_cost
        pay["duty_cost"] = of_type("duty_cost")
        for rule in rules.custom or ():
            pay[rule.name] = pay.get(rule.name, 0) + check_own_rule(day, rule)

        times: dict[str, Any] = {"span": day.span, "sign_on": day.sign_on, "sign_off": day.sign_off}
        times["paid"] = max(paid.minutes, guarantee) if guarantee else paid.minutes
        times = {key: tidy(time) if instance.timed else None for key, time in times.items()}
        self.duty = Duty(
            name=name,
            tasks=tuple(task.id for task in day.tasks),
            cost=tidy(fsum(pay.values())),
            work=tidy(day.work),
            **times,
            transition_costs=tuple(tidy(a + b) for a, b in zip(own_costs, changes, strict=True)),
            breaks=tuple(breaks),
            splits=tuple(paid.splits),
            type=kind.name if kind else None,
            pay=FrozenDict(
                {part: cost for part, raw in pay.items() if raw and (cost := tidy(raw))}
            ),
        )
