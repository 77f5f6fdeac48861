"""The instances that the benchmarks share."""

import csv
from pathlib import Path

import numpy as np

import graphcsp
from graphcsp import Instance, Task
from graphcsp.model.transitions import Transitions

SIZES = list(range(50, 501, 50))
_ARCS_A_TASK = 200


def orlib(data: Path, size: int, limit_on: str = "work") -> Instance:
    return graphcsp.read(data / "orlib" / f"csp{size}.txt", limit_on=limit_on)


def reference(data: Path, size: int, column: str) -> dict[int, int | None]:
    """A column of reference.csv for one instance, by crew count. A blank is None."""
    with (data / "orlib" / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"] == f"csp{size}"]
    return {int(row["crews"]): int(row[column]) if row[column] else None for row in rows}


def random_dag(arcs: int, *, whole_costs: bool) -> Instance:
    """Tasks ten minutes apart, each with arcs to the next that can follow it, at random costs."""
    random, offsets = np.random.default_rng(0), np.arange(_ARCS_A_TASK, dtype=np.int32) + 12
    tails = np.arange(arcs // _ARCS_A_TASK, dtype=np.int32)
    lengths = random.integers(30, 120, len(tails) + offsets[-1]).tolist()
    tasks = [Task(k, 10 * k, 10 * k + length) for k, length in enumerate(lengths)]
    tail, head = tails.repeat(_ARCS_A_TASK), (tails[:, None] + offsets).ravel()
    cost = random.uniform(0, 1000, len(tail))
    listed = Transitions(tail, head, cost.round() if whole_costs else cost)
    return Instance(tasks, listed, {"max_work": 480})
