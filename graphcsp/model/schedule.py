"""The parts of a schedule, as the checker measures them."""

from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from .numbers import show

# The order in which the parts of a cost are shown. Those of a user's rules follow.
PAY_PARTS = ["transitions", "gaps", "paid_time", "working_time", "guarantee", "overtime", "spread"]
PAY_PARTS += [
    "span",
    "travel",
    "splits",
    "vehicle_changes",
    "task_costs",
    "depot_costs",
    "duty_cost",
]


@dataclass(frozen=True)
class Duty:
    """One crew's day. Iterating over it gives its task ids.

    Where tasks have no times, ``span``, ``paid``, ``sign_on`` and ``sign_off`` are None.
    """

    name: str
    tasks: tuple[Hashable, ...]
    cost: float
    work: float
    span: float
    paid: float
    """The span less unpaid time, or the guarantee if that is longer."""
    sign_on: float
    sign_off: float
    transition_costs: tuple[float, ...]
    """The cost from each task to the next."""
    breaks: tuple[int, ...]
    """Each k for which the gap after ``tasks[k]`` is a break, under rules that speak of breaks."""
    splits: tuple[int, ...] = ()
    """Each k for which the gap after ``tasks[k]`` is unpaid, and splits the duty."""
    type: str | None = None
    """The name of the first of the rules' types whose limits the duty meets."""
    pay: Mapping[str, float] = field(default_factory=dict, hash=False)
    """The parts of the cost that are not 0, by name."""

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self.tasks)

    def __len__(self) -> int:
        return len(self.tasks)

    def to_dict(self) -> dict[str, Any]:
        measures = "cost", "work", "span", "paid", "sign_on", "sign_off"
        return {
            "name": self.name,
            "tasks": [str(id) for id in self.tasks],
            **{name: getattr(self, name) for name in measures},
            "breaks_after": [str(self.tasks[k]) for k in self.breaks],
            "splits_after": [str(self.tasks[k]) for k in self.splits],
            "type": self.type,
            "pay": dict(self.pay),
        }


@dataclass(frozen=True)
class Violation:
    """A broken rule.

    ``rule`` is a field of Rules, a quota of a type, the name of your own rule, or one of
    ``transition``, ``overlap``, ``uncovered``, ``repeated`` and ``unknown_task``. ``amount`` is
    how far a limit is missed: in minutes where it is a time, and in duties for a quota.
    """

    rule: str
    duty: str | None
    tasks: tuple[Hashable, ...]
    amount: float | None
    message: str

    def __str__(self) -> str:
        return self.message if self.duty is None else f"duty {self.duty}: {self.message}"

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"tasks": [str(id) for id in self.tasks]}


def part_label(part: str) -> str:
    """What people call a part of a cost."""
    return part.replace("_", " ") if part in PAY_PARTS else part


def as_sum(pay: Mapping[str, float]) -> str:
    """``paid time 455 + guarantee 25``."""
    return " + ".join(f"{part_label(part)} {show(cost)}" for part, cost in pay.items()) or "0"


def is_itemised(pay: Mapping[str, float]) -> bool:
    """Whether a cost has more to it than its transitions, so that its parts are worth showing."""
    return bool(pay.keys() - {"transitions", "gaps"})
