"""The published values for the OR-Library instances."""

import csv
from pathlib import Path

import graphcsp

SIZES = range(50, 501, 50)


def orlib(shared: Path, size: int, limit_on: str = "work") -> graphcsp.Instance:
    return graphcsp.read(shared / "orlib" / f"csp{size}.txt", limit_on=limit_on)


def column(shared: Path, size: int, name: str) -> dict[int, int | None]:
    """A column of reference.csv for one instance, by crew count. A blank is None."""
    with (shared / "orlib" / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["instance"] == f"csp{size}"]
    assert rows
    return {int(row["crews"]): int(row[name]) if row[name] else None for row in rows}
