"""How time and memory grow with the input. Each size runs in a process of its own."""

from argparse import ArgumentParser
from collections.abc import Sequence
from functools import partial

import numpy as np
from harness import header, isolated, peak_mib, row, timed
from inputs import random_dag
from runs import Day

import graphcsp


def cspa_on_arcs(arcs: int) -> tuple[int, float, float, float]:
    instance = random_dag(arcs, whole_costs=False)
    ours, _ = timed(partial(graphcsp.solve, instance, "cspa"), 3)
    mib = peak_mib()
    sort, _ = timed(partial(np.argsort, instance.transitions.cost, kind="stable"), 3)
    return len(instance.transitions), ours, sort, mib


def cspa_on_trips(trips: int) -> tuple[int, int, float, float]:
    timetable = graphcsp.generate(trips)
    seconds, result = timed(partial(graphcsp.solve, timetable, "cspa", rules="bus"), 5)
    return trips, len(result.instance.transitions), seconds, peak_mib()


def rows_and_growth(function: str, sizes: Sequence[int]) -> None:
    measured = [isolated(f"growth:{function}", size) for size in sizes]
    for measures in measured:
        row(*measures)
    row(*(f"×{last / first:.1f}" for first, last in zip(measured[0], measured[-1], strict=True)))


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--arcs", nargs="+", type=int, default=[1_000_000, 10_000_000])
    parser.add_argument("--trips", nargs="+", type=int, default=[1_000, 10_000])
    parser.add_argument("--time-limit", type=float, default=60, help="the exact method's seconds")
    options = parser.parse_args()

    isolated("runs:compile_kernels")
    header("arcs", "CSPA (s)", "stable argsort of the costs (s)", "peak MiB")
    rows_and_growth("cspa_on_arcs", options.arcs)
    header("generated trips", "transitions", "transitions and CSPA (s)", "peak MiB")
    rows_and_growth("cspa_on_trips", options.trips)
    header(
        *("generated trips", "CSPA crews", "exact crews", "bound", "status"),
        *("first schedule (s)", "wall (s)", "peak MiB"),
    )
    for trips in options.trips:
        day: Day = isolated("runs:schedule_day", trips, None, options.time_limit)
        crews = day.cspa_crews, day.crews, day.crews_bound
        row(trips, *crews, day.status, day.first_schedule, day.finished, day.mib)
    print(f"\nTrips are under the bus rules, and the exact method has {options.time_limit:g} s.")


if __name__ == "__main__":
    main()
