"""The table of a batch."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from ..analysis.tables import Table, Tabulated, figure, percent
from ..model.result import FORMAT
from ..model.rules import as_rules
from .jobs import Job

TABLE_NAME = "results.csv"


class Row(NamedTuple):
    """One job. Its fields are the columns of ``results.csv``."""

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

    @classmethod
    def without_result(cls, job: Job, method: str, status: str, why: str = "") -> "Row":
        return cls(job.input, job.date, job.variant, method, status, notes=why)

    @classmethod
    def of(cls, job: Job, result: Mapping[str, Any], file: str) -> "Row":
        """The row of a result, as JSON holds it."""
        own = {"input": job.input, "date": job.date, "variant": job.variant, "file": file}
        texts = {"rules": str(as_rules(result["rules"])), "notes": " ".join(result["notes"])}
        values = {**result, **result["totals"], **own, **texts}
        return cls(*(values[name] for name in cls._fields))


@dataclass(frozen=True, repr=False)
class Batch(Tabulated):
    """A row for each job, in the order given. Iterating gives the rows."""

    directory: Path
    rows: tuple[Row, ...]
    reused: int
    """How many results an earlier run had left."""
    interrupted: bool

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def __len__(self) -> int:
        return len(self.rows)

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        return {
            "format": FORMAT,
            "table": str(self.directory / TABLE_NAME),
            "reused": self.reused,
            "interrupted": self.interrupted,
            "results": [row._asdict() for row in self],
        }

    def table(self) -> Table:
        header = "input", "date", "variant", "status", "crews", "bound", "cost", "gap", "rules"
        cells = [
            (
                *(row.input, row.date or "", row.variant, row.status),
                *map(figure, (row.crews, row.crews_bound, row.cost)),
                *(percent(row.gap), row.rules),
            )
            for row in self
        ]
        solved = sum(row.file is not None for row in self)
        title = f"{self.rows[0].method}: {solved} of {len(self)} jobs done"
        title += f", {self.reused} of them by an earlier run" if self.reused else ""
        notes = [f"The table is in {self.directory / TABLE_NAME}."]
        notes += ["Interrupted. Run it again to do the rest."] if self.interrupted else []
        return Table(title, header, cells, notes)
