"""Measured runs of the exact method. Each is meant for a process of its own."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from harness import Outcome, peak_mib, timed

import graphcsp
from graphcsp import Instance, Progress


class Day(NamedTuple):
    """One timetable from input to schedule. Seconds count from the start of reading."""

    name: str
    tasks: int
    cspa_crews: int | None
    status: str
    crews: int | None
    crews_bound: int | None
    cost: float | None
    cost_bound: float | None
    gap: float | None
    loaded: float
    first_schedule: float | None
    final_crews: float | None
    finished: float
    mib: float


def prove(instance: Instance, counts: Sequence[int | None], limit: float) -> list[Outcome]:
    """Solve each crew count from scratch, after untimed runs that load the kernels."""
    for crews in counts:  # a harder count may need a kernel that the others do not
        graphcsp.solve(instance, crews=crews, time_limit=limit)
    outcomes = []
    for crews in counts:
        seconds, result = timed(partial(graphcsp.solve, instance, crews=crews, time_limit=limit))
        outcomes.append(Outcome(result.crews, result.cost, result.status == "optimal", seconds))
    return outcomes


def schedule_day(source: Path | int, date: str | None, limit: float) -> Day:
    """Schedule a file, or this many generated trips, under the bus rules."""
    began = perf_counter()
    if isinstance(source, int):
        instance = graphcsp.generate(source).with_rules("bus")
    else:
        instance = graphcsp.read(source, rules="bus", date=date)
    loaded = perf_counter() - began
    reached: dict[int | None, float] = {}

    def note(progress: Progress) -> None:
        if progress.crews:
            reached.setdefault(progress.crews, perf_counter() - began)

    result = graphcsp.solve(instance, time_limit=limit, callback=note)
    finished, mib = perf_counter() - began, peak_mib()
    return Day(
        name=instance.name,
        tasks=len(instance.tasks),
        cspa_crews=graphcsp.solve(instance, "cspa").crews,
        status=result.status,
        crews=result.crews,
        crews_bound=result.crews_bound,
        cost=result.cost,
        cost_bound=result.cost_bound,
        gap=result.gap,
        loaded=loaded,
        first_schedule=min(reached.values(), default=None),
        final_crews=reached.get(result.crews),
        finished=finished,
        mib=mib,
    )


def compile_kernels() -> None:
    """Fill numba's cache, as the first large run after installing does."""
    instance = graphcsp.generate(300).with_rules("bus")
    cspa = graphcsp.solve(instance, "cspa")

    def under_way(progress: Progress) -> bool:
        return progress.seconds > 3 and progress.cost != cspa.cost and bool(progress.cost_bound)

    graphcsp.solve(instance, time_limit=90, callback=under_way)
