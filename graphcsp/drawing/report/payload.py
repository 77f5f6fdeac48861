"""The data that the report's scripts work on.

Whatever takes a rule or a number format is worked out here, so the scripts know neither. A task is
referred to by its position, and whatever is only shown is text.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...analysis.comparison import Comparison
from ...analysis.curves import Curve
from ...graphs.paths import paths_in
from ...model.checker import DutyCheck
from ...model.instance import Instance
from ...model.numbers import show
from ...model.result import Point, Result
from ...model.task import Task
from ...solvers.contraction import CONTRACTED, Contraction
from ...solvers.cover import Cover
from .. import colours
from ..views.marking import short_ids

MOST_STEPS = 50_000  # about a megabyte. Of later steps, only the contractions are kept.


def payload(
    comparison: Comparison, curves: Sequence[Curve], contraction: Contraction
) -> dict[str, Any]:
    instance = comparison.instance
    schedules = {result.method: _result(result) for result in comparison}
    schedules["cspa"] = _contraction(contraction)
    labels = short_ids(instance)
    return {
        "tasks": [_task(instance, task, labels[task.id]) for task in instance.tasks],
        "axis": _axis(instance),
        "colours": [(colour, colours.tint(colour)) for colour in colours.CREW_COLOURS],
        "methods": {
            method: {"title": colours.METHOD_STYLES[method].label, **schedule}
            for method, schedule in schedules.items()
        },
        "curves": {c.method: {point.crews: _point(point) for point in c} for c in curves},
        "steps": _steps(contraction),
    }


def _point(point: Point) -> str:
    if point.cost is None:
        return "no schedule exists" if point.status == "infeasible" else "none found"
    status = "not proven best" if point.status == "feasible" else point.status
    return f"{show(point.cost)} ({status})"


def _axis(instance: Instance) -> list[tuple[float, str]]:
    """Evenly spaced times with their labels, from before any sign-on to after any sign-off."""
    first, last = instance.columns.sign_on.min(), instance.columns.sign_off.max()
    unit = 60 if instance.meta.get("clock") else 1
    locator = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10])
    ticks = unit * np.array(locator.tick_values(first / unit, max(last, first + 1) / unit))
    return [(time, instance.show_time(time)) for time in ticks.tolist()]


def _task(instance: Instance, task: Task, label: str) -> dict[str, Any]:
    time, place = instance.show_time, instance.places.label
    details = [f"{time(task.start)}–{time(task.finish)}"]
    if task.origin or task.destination:
        details.append(f"{place(task.origin)} → {place(task.destination)}")
    if task.vehicle:
        details.append(f"({task.vehicle})")
    return {
        "id": str(task.id),
        "label": label,
        "start": task.start,
        "finish": task.finish,
        "details": " ".join(details),
    }


def _result(result: Result) -> dict[str, Any]:
    """A method's one schedule, which may have no duties."""
    instance = result.instance
    paths = paths_in(result)
    links = [link for path in paths for link in pairwise(path)]
    costs = {len(paths): show(result.cost or 0)}
    return _schedule(instance, links, paths) | {"costs": costs, "notes": result.notes}


def _contraction(contraction: Contraction) -> dict[str, Any]:
    """CSPA's schedules for every crew count: the first k links give the one with n - k crews."""
    links = [(tail, head) for tail, head, _ in contraction.used]
    paths = _growing_paths(contraction.instance, links)
    costs = {point.crews: show(point.cost or 0) for point in contraction.curve()}
    return _schedule(contraction.instance, links, paths) | {"costs": costs}


def _growing_paths(instance: Instance, links: Sequence[tuple[int, int]]) -> Iterator[list[int]]:
    yield from ([task] for task in range(len(instance.tasks)))
    cover = Cover(instance)
    for link in links:
        cover.link([link])
        yield cover.path_through(link[0])


def _schedule(
    instance: Instance, links: Sequence[tuple[int, int]], paths: Iterable[Sequence[int]]
) -> dict[str, Any]:
    """Links, and the measures of the paths that they form, by first and last task."""
    return {
        "links": [_link(instance, tail, head) for tail, head in links],
        "duties": {f"{path[0]},{path[-1]}": _measures(instance, path) for path in paths},
    }


def _link(instance: Instance, tail: int, head: int) -> dict[str, Any]:
    pair = DutyCheck(instance, [tail, head]).duty
    gap = instance.tasks[head].start - instance.tasks[tail].finish
    link = {"tail": tail, "head": head, "cost": show(pair.transition_costs[0])}
    return link | ({"rest": show(gap)} if pair.breaks else {})


def _measures(instance: Instance, path: Sequence[int]) -> dict[str, Any]:
    check = DutyCheck(instance, path)
    duty, time = check.duty, instance.show_time
    return {
        "on": duty.sign_on,
        "off": duty.sign_off,
        "cells": [
            *map(time, (duty.sign_on, duty.sign_off)),
            *map(show, (duty.work, duty.span, duty.cost)),
        ],
        "faults": [violation.message for violation in check.violations],
    }


def _steps(contraction: Contraction) -> dict[str, Any]:
    """The trace, as a column for each part of a step. Costs and reasons point into ``texts``.

    A reason such as "task 3 already goes on to 7" holds for many arcs, and is kept once.
    """
    instance = contraction.instance
    verdicts = contraction._verdicts
    kept = np.union1d(
        np.arange(min(len(verdicts), MOST_STEPS)), np.flatnonzero(verdicts == CONTRACTED)
    )
    # A refusal changes nothing, so the steps that are kept read the same without it.
    steps = list(Contraction(instance, contraction._order[kept], verdicts[kept]).trace())
    texts: dict[str, int] = {}
    return {
        "total": len(contraction),
        "tail": [instance.position(step.tail) for step in steps],
        "head": [instance.position(step.head) for step in steps],
        "cost": [texts.setdefault(show(step.cost), len(texts)) for step in steps],
        "why": [texts.setdefault(step.why, len(texts)) for step in steps],
        "texts": list(texts),
        "contractions": [step.number for step in steps if step.contracted],
        "lateNumbers": (kept[MOST_STEPS:] + 1).tolist(),
    }
