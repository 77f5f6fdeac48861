"""The table of a batch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..analysis.summary import Summary
from ..analysis.tables import Recorded, Table, figure, percent
from ..model.rules import as_rules
from ..model.versions import FORMAT
from .jobs import Job

TABLE_NAME = "results.csv"


class Row(NamedTuple):
    """One method on one job. Its fields are the columns of ``results.csv``."""

    input: str
    date: str | None
    variant: str
    method: str
    status: str
    """That of its result; or ``error`` for bad input, ``failed`` for a crash, or ``pending``."""
    tasks: int | None = None
    crews: int | None = None
    crews_bound: int | None = None
    cost: float | None = None
    cost_bound: float | None = None
    gap: float | None = None
    """To the best bound that any of the job's methods proved."""
    paid: float | None = None
    work: float | None = None
    idle: float | None = None
    paid_over_work: float | None = None
    seconds: float | None = None
    stopped: str | None = None
    rules: str = ""
    file: str | None = None
    """The result as JSON, in the batch's directory."""
    notes: str = ""
    name: str = ""
    """The instance's own."""
    legal: bool | None = None
    best: bool | None = None
    """Whether it is legal, and none of the job's methods did better."""

    @classmethod
    def without_result(cls, job: Job, method: str, status: str, why: str = "") -> "Row":
        return cls(job.input, job.date, job.variant, method, status, notes=why)

    @classmethod
    def of(cls, job: Job, result: Mapping[str, Any], file: str | None) -> "Row":
        """The row of a result, as JSON holds it."""
        own = {"input": job.input, "date": job.date, "variant": job.variant, "file": file}
        texts = {"rules": str(as_rules(result["rules"])), "notes": " ".join(result["notes"])}
        legal = not result["violations"] if result["duties"] else None
        values = {"legal": legal, "best": bool(legal), **result, **result["totals"], **own, **texts}
        values["gap"] = result.get("gap_to_bound", result["gap"])
        return cls(*(values[name] for name in cls._fields))


@dataclass(frozen=True, repr=False)
class Batch(Recorded):
    """A row for each job and method, in the order given. Iterating gives the rows."""

    directory: Path | None
    rows: tuple[Row, ...]
    reused: int
    """How many rows an earlier run had left."""
    interrupted: bool

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def summary(self) -> Summary:
        """Each method's mean gap, wins and time."""
        return Summary.of(self)

    def records(self) -> tuple[tuple[str, ...], tuple[Row, ...]]:
        return Row._fields, self.rows

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        return {
            "format": FORMAT,
            "table": self.directory and str(self.directory / TABLE_NAME),
            "reused": self.reused,
            "interrupted": self.interrupted,
            "results": [row._asdict() for row in self],
            "summary": self.summary().to_dict()["summary"],
        }

    def table(self) -> Table:
        methods = list(dict.fromkeys(row.method for row in self))
        several = len(methods) > 1
        header = "input", "date", "variant", "method", "status", "crews", "bound", "cost", "gap"
        cells = [
            (
                *(row.input, row.date or "", row.variant, row.method * several, row.status),
                *map(figure, (row.crews, row.crews_bound, row.cost)),
                percent(row.gap),
                f"{row.seconds:.3f}" if several and row.seconds is not None else "",
                row.rules,
            )
            for row in self
        ]
        solved = sum(row.tasks is not None for row in self)
        title = (
            f"{', '.join(methods)}: {solved} of {len(self)} {'runs' if several else 'jobs'} done"
        )
        title += f", {self.reused} of them by an earlier run" if self.reused else ""
        notes = [f"The table is in {self.directory / TABLE_NAME}."] if self.directory else []
        notes += ["Interrupted. Run it again to do the rest."] if self.interrupted else []
        return Table(title, (*header, "seconds", "rules"), cells, notes)
