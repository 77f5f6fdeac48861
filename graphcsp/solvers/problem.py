"""An instance as the kernels see it: a table of tasks, and a number for every rule."""

from typing import NamedTuple

import numpy as np

from ..model.columns import ANY, Array
from ..model.instance import Instance
from ..model.numbers import SLACK
from .kernel import helper

# The columns of Problem.tasks.
START, FINISH, WORK, SIGN_ON, SIGN_OFF, FIRST_COST, LAST_COST = range(7)
ORIGIN, DESTINATION, VEHICLE, BREAK_BEFORE, BREAK_AFTER = range(7, 12)


class Problem(NamedTuple):
    """Limits have the slack worked in, and an absent one is infinite or zero."""

    tasks: Array
    travel: Array
    max_work: float
    max_span: float
    min_span: float
    max_stretch: float
    min_break: float
    min_gap: float
    max_gap: float
    change_gap: float
    change_cost: float
    guarantee: float
    round_trip: bool


def problem_of(instance: Instance) -> Problem:
    def most(limit: float | None) -> float:
        return np.inf if limit is None else limit + SLACK

    def least(limit: float | None) -> float:
        return (limit or 0) - SLACK

    c, rules = instance.columns, instance.rules
    times = c.start, c.finish, c.finish - c.start, c.sign_on, c.sign_off
    places = c.origin, c.destination, c.vehicle, c.break_before, c.break_after
    return Problem(
        tasks=np.column_stack((*times, c.from_depot_cost, c.to_depot_cost, *places)),
        travel=c.travel.copy(),
        max_work=most(rules.max_work),
        max_span=most(rules.max_span),
        min_span=least(rules.min_span),
        max_stretch=most(rules.max_stretch),
        min_break=least(rules.min_break),
        min_gap=least(rules.min_gap),
        max_gap=most(rules.max_gap),
        change_gap=least(max(rules.change_gap or 0, rules.min_gap or 0)),
        change_cost=float(rules.change_cost or 0),
        guarantee=float(rules.guarantee or 0),
        round_trip=bool(rules.end_where_started),
    )


@helper
def same_place(here: float, there: float) -> bool:
    return here == there or min(here, there) == ANY


@helper
def travel_time(p: Problem, i: int, j: int) -> float:
    """Minutes from the end of task ``i`` to the start of ``j``: inf where no way is listed."""
    here, there = p.tasks[i, DESTINATION], p.tasks[j, ORIGIN]
    if same_place(here, there):
        return 0.0
    last = len(p.travel) - 1
    return p.travel[min(int(here), last), min(int(there), last)]


@helper
def changes_vehicle(p: Problem, i: int, j: int) -> bool:
    one, other = p.tasks[i, VEHICLE], p.tasks[j, VEHICLE]
    return one != other and min(one, other) != ANY


@helper
def is_break(p: Problem, i: int, j: int) -> bool:
    """Whether the transition from task ``i`` to ``j`` is a break."""
    travel = travel_time(p, i, j)
    rest = p.tasks[j, START] - p.tasks[i, FINISH] - (travel if travel < np.inf else 0.0)
    return rest >= p.min_break and p.tasks[i, BREAK_AFTER] + p.tasks[j, BREAK_BEFORE] > 0


@helper
def span_of(p: Problem, first: int, last: int) -> float:
    return p.tasks[last, SIGN_OFF] - p.tasks[first, SIGN_ON]


@helper
def comes_home(p: Problem, first: int, last: int) -> bool:
    """Whether a duty from task ``first`` to ``last`` obeys end_where_started, if that is a rule."""
    return not p.round_trip or same_place(p.tasks[last, DESTINATION], p.tasks[first, ORIGIN])
