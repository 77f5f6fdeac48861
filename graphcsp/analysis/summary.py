"""How each method did over many inputs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any, NamedTuple, Protocol

from ..model.versions import FORMAT
from .tables import Recorded, Table, percent


class Run(Protocol):
    """One method on one input."""

    @property
    def method(self) -> str: ...
    @property
    def legal(self) -> bool | None: ...
    @property
    def best(self) -> bool | None: ...
    @property
    def gap(self) -> float | None: ...
    @property
    def seconds(self) -> float | None: ...


class Score(NamedTuple):
    """One method's record."""

    method: str
    runs: int
    legal: int
    """The runs that gave a legal schedule."""
    wins: int
    """The runs in which no method's legal schedule was better. A tie is a win for each."""
    mean_gap: float | None
    """Over its legal schedules that have a gap."""
    mean_seconds: float | None


@dataclass(frozen=True, repr=False)
class Summary(Recorded):
    """A Score for each method. ``summary["cspa"]`` picks one."""

    rows: tuple[Score, ...]

    @classmethod
    def of(cls, runs: Iterable[Run]) -> "Summary":
        by_method: dict[str, list[Run]] = {}
        for run in runs:
            by_method.setdefault(run.method, []).append(run)
        return cls(tuple(_score(*entry) for entry in by_method.items()))

    def __iter__(self) -> Iterator[Score]:
        return iter(self.rows)

    def __getitem__(self, method: str) -> Score:
        return {score.method: score for score in self}[method]

    def records(self) -> tuple[tuple[str, ...], tuple[Score, ...]]:
        return Score._fields, self.rows

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "summary": [score._asdict() for score in self]}

    def table(self) -> Table:
        header = "method", "runs", "legal", "wins", "mean gap", "mean seconds"
        cells = [
            (
                *map(str, (score.method, score.runs, score.legal, score.wins)),
                percent(score.mean_gap),
                "" if score.mean_seconds is None else f"{score.mean_seconds:.3f}",
            )
            for score in self
        ]
        note = "Only legal schedules win, ties included, and count towards the mean gap."
        return Table("By method", header, cells, [note])


def _score(method: str, runs: list[Run]) -> Score:
    legal = [run for run in runs if run.legal]
    wins = sum(bool(run.best) for run in runs)
    gap, seconds = _mean(run.gap for run in legal), _mean(run.seconds for run in runs)
    return Score(method, len(runs), len(legal), wins, gap, seconds)


def _mean(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return fmean(known) if known else None
