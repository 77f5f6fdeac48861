"""Lower bounds on the crews that take no search, and the tasks that no duty can hold."""

from math import ceil

import numpy as np

from ..model.columns import Array
from ..model.errors import some
from ..model.instance import Instance
from ..model.numbers import SLACK, show
from ..model.rules import Rules


def crews_bound(instance: Instance, tasks: Array | slice = slice(None)) -> int:
    """The better of two bounds: tasks that cannot share a crew, and total work over max_work."""
    start, finish = instance.columns.start[tasks], instance.columns.finish[tasks]
    limit = instance.rules.max_work
    by_work = ceil(instance.columns.work[tasks].sum() / (limit + 2 * SLACK)) if limit else 1
    return max(1, by_work, _peaks(start, finish, instance.rules))


def _peaks(start: Array, finish: Array, rules: Rules) -> int:
    """The most tasks running at instants so far apart that no duty reaches from one to the next.

    A task holds its crew from its start until min_gap after its finish.
    """
    order = np.argsort(start, kind="stable")
    start, finish = start[order], finish[order]
    free = finish + (rules.min_gap or 0) - 2 * SLACK
    if rules.max_span is None:
        return int(running(start, free).max())
    room = max(rules.max_span - (rules.sign_on or 0) - (rules.sign_off or 0), 0) + 2 * SLACK
    # Task i at an earlier peak starts by then, and task j at a later one finishes after it,
    # but for its min_gap. So peaks further apart than this have no crew in common.
    apart = max(room + (rules.min_gap or 0), float((free - start).max()))
    earlier = np.searchsorted(start, start - apart).tolist()
    best = [0]  # best[k]: the most tasks at peaks among the first k starts
    for k, count in enumerate(running(start, free).tolist()):
        best.append(max(best[k], count + best[earlier[k]]))
    return best[-1]


def running(start: Array, end: Array) -> Array:
    """How many of the intervals [start, end) hold each start."""
    real = end > start
    begun = np.searchsorted(np.sort(start[real]), start, side="right")
    return begun - np.searchsorted(np.sort(end[real]), start, side="right")


def oversized(instance: Instance, among: Array | bool = True) -> list[str]:
    """A sentence for each rule that some tasks break by their length alone. ``among`` is a mask."""
    rules, c = instance.rules, instance.columns
    signing, unit = (rules.sign_on or 0) + (rules.sign_off or 0), " min" * instance.timed
    limits = [(rule, getattr(rules, rule), c.work, 0.0) for rule in ("max_work", "max_stretch")]
    for rule in "max_span", "max_paid", "max_clock_stretch", "max_piece":
        extra = signing if rule in ("max_span", "max_paid") else 0
        limits.append((rule, getattr(rules, rule), c.finish - c.start, extra))
    reasons = []
    for rule, limit, length, extra in limits:
        if limit is None:
            continue
        if len(long := np.flatnonzero(among & (length + extra > limit + SLACK))):
            names = some(f"{instance.tasks[i].id} ({show(length[i])}{unit})" for i in long)
            beside = f" leaves beside {show(extra)} min of signing on and off" if extra else ""
            reasons.append(
                f"No duty can hold a task longer than {rule} {show(limit)}{beside}: {names}. "
                f"Split {'them' if len(long) > 1 else 'it'}, or raise {rule}."
            )
    if None not in (rules.min_span, rules.max_span) and (rules.min_span or 0) > (
        rules.max_span or 0
    ):
        reasons.append(f"min_span {rules.min_span} is above max_span {rules.max_span}. Change one.")
    return reasons
