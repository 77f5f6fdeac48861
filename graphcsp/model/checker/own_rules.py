"""The rules that users write."""

from typing import Any

from ..errors import InputError
from ..numbers import number
from ..rules.custom import Rule
from .day import Day


def check_own_rule(day: Day, rule: Rule[Any]) -> float:
    """Carry the rule's state along the duty, and return the cost that it adds."""
    if (state := rule.start(day.first)) is None:
        day.broken(
            rule.name, f"may not begin with task {day.first.id}, by {rule.name}", [day.first]
        )
        return 0
    for gap, task in zip(day.gaps, day.tasks[1:], strict=True):
        before, state = state, rule.extend(state, gap, task)
        if state is False and before and before is not True:  # as from ``count < 3 and count + 1``
            raise InputError(
                f"the rule {rule.name} goes from the state {before!r} to False, which is a state "
                "too. To refuse a task, return None."
            )
        if state is None:
            step = f"may not go on from task {gap.before.id} to {task.id}"
            day.broken(rule.name, f"{step}, by {rule.name}", [gap.before, task])
            return 0
    if not rule.close(state):
        day.broken(rule.name, f"may not end in the state {state!r}, by {rule.name}")
        return 0
    what = f"the cost that the rule {rule.name} gives to the state {state!r}"
    if (cost := number(rule.cost(state), what)) < 0:
        raise InputError(f"{what} is {cost}. Return 0 or more.")
    return cost
