"""Repairs after seeded disruptions, against solving each disrupted day afresh."""

from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from typing import Any, NamedTuple

from harness import header, parser_with_data, require_equal, row

import graphcsp
from graphcsp import Instance, Result

DAYS: dict[str, tuple[str, dict[str, Any]]] = {
    "csp500": ("orlib/csp500.txt", {}),
    "cairns": ("gtfs/cairns.zip", {"date": "2014-06-02", "rules": "bus"}),
    "nyc-subway": ("gtfs/nyc-subway.zip", {"date": "2024-12-17", "rules": "bus"}),
}
DELAYS, CANCELLATIONS, NEW_TRIPS = 5, 2, 2


class Trial(NamedTuple):
    first_legal: float  # seconds
    final: float
    extra_crews: int
    changed: int
    changed_afresh: int
    is_least_change: bool  # proven, for the crews and the changes
    is_optimal: bool


def with_relief_trips(day: Instance, doubled: list[graphcsp.Task]) -> Instance:
    """Each new trip runs beside an old one, and shares any transitions that are listed for it."""
    twins = {task.id: replace(task, id=f"{task.id}+", vehicle=None) for task in doubled}
    ids = [[task.id, *([twins[task.id].id] if task.id in twins else [])] for task in day.tasks]
    arcs = day.listing and [
        (tail, head, cost) for i, j, cost in day.transitions for tail in ids[i] for head in ids[j]
    ]
    tasks = [*day.tasks, *twins.values()]
    return Instance(tasks, arcs, day.rules, name=day.name, stops=day.stops, meta=day.meta)


def disrupt(base: Result, seed: int, limit: float, afresh_limit: float) -> Trial:
    """Five delays of 5 to 30 minutes, two cancellations, two new trips and an absent crew."""
    random = Random(seed)
    tasks = iter(random.sample(base.instance.tasks, DELAYS + CANCELLATIONS + NEW_TRIPS))
    delay = {next(tasks).id: random.randint(5, 30) for _ in range(DELAYS)}
    cancel = [next(tasks).id for _ in range(CANCELLATIONS)]
    day, absent = with_relief_trips(base.instance, list(tasks)), random.choice(base.duties).name
    began, legal = perf_counter(), []

    def note(progress: graphcsp.Progress) -> None:
        if progress.crews:
            legal.append(perf_counter() - began)

    repair = graphcsp.repair(
        day, base, delay=delay, cancel=cancel, absent=[absent], time_limit=limit, callback=note
    )
    seconds = perf_counter() - began
    require_equal(day.name, graphcsp.check(repair.instance, repair).status, "feasible")
    afresh = graphcsp.solve(repair.instance, time_limit=afresh_limit)
    is_optimal = repair.status == "optimal"
    return Trial(
        *(legal[0], seconds, repair.extra_crews or 0, repair.changed_duties or 0),
        replace(repair, duties=afresh.duties).changed_duties or 0,
        is_optimal or any("changed duties are proven" in note for note in repair.notes),
        is_optimal,
    )


def base_schedule(data: Path, name: str, limit: float) -> Result:
    path, options = DAYS[name]
    return graphcsp.solve(graphcsp.read(data / path, **options), time_limit=limit)


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--days", nargs="+", choices=DAYS, default=list(DAYS))
    parser.add_argument("--disruptions", type=int, default=20, help="for each day")
    parser.add_argument("--time-limit", type=float, default=8, help="seconds a repair")
    parser.add_argument("--base-limit", type=float, default=20, help="seconds a first schedule")
    parser.add_argument("--afresh-limit", type=float, default=2, help="seconds to solve afresh")
    options = parser.parse_args()

    header(
        *("input", "crews", "disruptions", "slowest legal (s)", "slowest final (s)"),
        *("median extra crews", "median changed", "most changed", "median changed afresh"),
        *("median ratio", "crews and changes proven", "cost proven too"),
    )
    for name in options.days:
        base = base_schedule(options.data, name, options.base_limit)
        trials = [
            disrupt(base, seed, options.time_limit, options.afresh_limit)
            for seed in range(options.disruptions)
        ]
        first, final, extra, changed, afresh, least, optimal = zip(*trials, strict=True)
        row(
            *(base.instance.name, base.crews, len(trials), max(first), max(final), median(extra)),
            *(median(changed), max(changed), median(afresh)),
            median(trial.changed / max(trial.changed_afresh, 1) for trial in trials),
            *(sum(least), sum(optimal)),
        )
    print("\nSeconds count from the call of repair. The ratio is of its changed duties to those")
    print("of solving afresh. The targets are 1 s, 10 s and a ratio of 0.2.")


if __name__ == "__main__":
    main()
