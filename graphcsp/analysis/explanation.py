"""What ``explain`` returns."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from math import inf
from typing import Any

from ..model.instance import Instance
from ..model.numbers import show, tidy
from ..model.result import Result, Stopped
from ..model.versions import format_number
from .tables import Recorded, Table

_COLUMNS = "step", "tail", "head", "cost", "regret", "proven", "why"


@dataclass(frozen=True)
class Regret:
    """How much the optimum rises once this arc, and all that CSPA contracted before, are forced."""

    step: int
    """As the trace counts them: every arc that CSPA tries is a step."""
    tail: Hashable
    head: Hashable
    cost: float
    regret: float
    """Infinite where the arc leaves no legal schedule."""
    proven: bool
    why: str
    before: Result | None = field(default=None, repr=False)
    after: Result | None = field(default=None, repr=False)
    """For a mistake, the best schedules with the earlier arcs forced: without it, and with it."""
    ruled_out: tuple[tuple[Hashable, Hashable], ...] = ()
    """The arcs of ``before`` that ``after`` has had to give up."""

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _COLUMNS} | {
            "tail": str(self.tail),
            "head": str(self.head),
            "regret": None if self.regret == inf else self.regret,
            "ruled_out": [[str(i), str(j)] for i, j in self.ruled_out],
        }


@dataclass(frozen=True, repr=False)
class Explanation(Recorded):
    """The regret of each contraction in CSPA's schedule. They add up to its ``gap``."""

    instance: Instance
    crews: int | None
    cspa: Result
    best: Result
    contractions: tuple[Regret, ...]
    stopped: Stopped = None

    @property
    def mistakes(self) -> tuple[Regret, ...]:
        """The contractions that have a regret, in order."""
        return tuple(each for each in self.contractions if each.regret)

    @property
    def gap(self) -> float | None:
        """CSPA's cost less the best, where both have a legal schedule."""
        if self.cspa.violations or self.cspa.cost is None or self.best.cost is None:
            return None
        return tidy(self.cspa.cost - self.best.cost)

    @property
    def proven(self) -> bool:
        is_settled = self.best.status in ("optimal", "infeasible")
        return is_settled and all(each.proven for each in self.contractions)

    @property
    def notes(self) -> tuple[str, ...]:
        """The verdict, and what is left unproven."""
        notes = [self._verdict(), *self.best.notes]
        if not self.proven:
            open_ones = sum(not each.proven for each in self.contractions)
            what = (
                f"{open_ones} of {len(self.contractions)} regrets are" if open_ones else "This is"
            )
            cause = f" ({self.stopped})" if self.stopped else ""
            notes.append(f"{what} unproven{cause}: the figures rest on the best schedules found.")
        return tuple(notes)

    def _verdict(self) -> str:
        crews = f" with {self.crews} crews" if self.crews else ""
        if self.best.cost is None:
            found = "exists" if self.best.status == "infeasible" else "was found"
            return f"No legal schedule{crews} {found}, so there is nothing to regret."
        best = f"the {'optimum' if self.best.status == 'optimal' else 'best found'}"
        if self.gap is None:
            return f"CSPA has no legal schedule{crews}, and {best} costs {show(self.best.cost)}."
        count = len(self.mistakes)
        if not count:
            return f"CSPA's cost{crews}, {show(self.best.cost)}, is {best}."
        return (
            f"CSPA costs {show(self.best.cost + self.gap)}{crews}, and {best} "
            f"{show(self.best.cost)}. The gap of {show(self.gap)} comes from {count} of its "
            f"{len(self.contractions)} contractions."
        )

    def records(self) -> tuple[tuple[str, ...], list[tuple[Any, ...]]]:
        return _COLUMNS, [tuple(getattr(c, name) for name in _COLUMNS) for c in self.contractions]

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        return {
            "format": format_number(self.instance),
            "name": self.instance.name,
            "rules": self.instance.rules.to_dict(),
            "crews": self.crews,
            "cspa_cost": None if self.cspa.violations else self.cspa.cost,
            "best_cost": self.best.cost,
            "cost_bound": self.best.cost_bound,
            "gap": self.gap,
            "proven": self.proven,
            "stopped": self.stopped,
            "mistakes": [mistake.to_dict() for mistake in self.mistakes],
            "contractions": [each.to_dict() for each in self.contractions],
            "notes": [*self.instance.notes, *self.notes],
        }

    def table(self) -> Table:
        cells = [
            (
                *(str(m.step), f"{m.tail} → {m.head}", show(m.cost)),
                "no schedule" if m.regret == inf else show(m.regret),
                *("" if m.proven else "unproven", m.why),
            )
            for m in self.mistakes
        ]
        header = "step", "mistake", "cost", "regret", "proof", "what it ruled out"
        return Table(str(self.instance), header, cells, self.notes)
