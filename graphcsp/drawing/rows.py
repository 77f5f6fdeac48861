"""The rows of a picture: the duties that the user picked, and what is said about their tasks."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple, TypeAlias

from ..model.errors import InputError, unknown
from ..model.instance import Instance
from ..model.numbers import show
from ..model.result import Result
from ..model.schedule import Duty, Violation
from ..model.task import Task
from .canvas import Box, Canvas, Look, Spot, Stroke
from .fonts import text_width
from .frame import Key, count, crew_name
from .style import ALERT, BROKEN, INK, PAPER, TEXT_SIZE, crew_colour

Window: TypeAlias = tuple[float, float]
FAULTY_TASK = Look(Stroke(ALERT, 1.5, "dashed"), PAPER)
FAULTY_ARC = Stroke(ALERT, 1.8, "dashed")
ARC_RULES = "transition", "travel", "overlap", "min_gap", "change_gap", "max_gap"
_FEW_TASKS, _LONG_ID, _LONGEST_ID, _SHORTEST_TAIL = 40, 16, 64, 7


class Selection(NamedTuple):
    """The names of the duties to show, and the minutes. None shows them all."""

    duties: Sequence[str] | None = None
    window: Window | None = None

    def holds(self, task: Task) -> bool:
        if self.window is None:
            return True
        first, last = self.window
        return first <= task.start < last or task.start < first < task.finish


class Link(NamedTuple):
    """Two tasks that a crew does one after the other, by their places in its row."""

    before: int
    after: int
    cost: float
    is_break: bool
    faults: list[Violation]


@dataclass(frozen=True)
class Row:
    """The shown tasks of one duty or, with no duty, some that the schedule leaves out."""

    duty: Duty | None
    colour: str
    tasks: Sequence[Task]
    places: Sequence[int] = ()
    """Where each of the tasks stands in the duty."""
    violations: Sequence[Violation] = ()

    @property
    def label(self) -> str:
        if self.duty is None:
            return f"{BROKEN} left out"
        name = crew_name(self.duty.name)
        return f"{BROKEN} {name}" if self.violations else name

    @property
    def tip(self) -> str:
        if (duty := self.duty) is None:
            return "These tasks are in no duty."
        measures = f"cost {show(duty.cost)}, work {show(duty.work)}, span {show(duty.span)}"
        return "\n".join([f"{self.label}: {measures}", *(v.message for v in self.violations)])

    @property
    def has_first(self) -> bool:
        return bool(self.duty) and self.places[0] == 0

    @property
    def has_last(self) -> bool:
        return self.duty is not None and self.places[-1] == len(self.duty) - 1

    def links(self) -> Iterator[Link]:
        for k, (place, following) in enumerate(pairwise(self.places)):
            if self.duty and following == place + 1:
                pair = self.duty.tasks[place : place + 2]
                faults = [v for v in self.violations if v.rule in ARC_RULES and v.tasks == pair]
                cost = self.duty.transition_costs[place]
                yield Link(k, k + 1, cost, place in self.duty.breaks, faults)

    def write_label(self, canvas: Canvas, spot: Spot, ground: str | None = None) -> Box:
        """Write the row's name so that it ends at ``spot``."""
        ink = ALERT if self.violations or not self.duty else INK
        look = Look(fill=ground, rounded=False, ink=ink, align="right")
        return canvas.text(spot, self.label, look, self.tip)


class Roster:
    """The part of a result that a picture shows."""

    def __init__(self, result: Result, selection: Selection):
        self.result, self.instance, self.selection = result, result.instance, selection
        self._repeated = {v.tasks[0] for v in result.violations if v.rule == "repeated"}
        self._labels = short_ids(self.instance)
        self.rows = [*self._duty_rows(), *self._left_out_rows()]
        if not self.rows:
            raise InputError(
                f"no task to draw runs {self._period()}. The tasks run from "
                f"{self.instance.show_time(self.instance.columns.start.min())} to "
                f"{self.instance.show_time(self.instance.columns.finish.max())}: widen the window."
            )
        self.tasks = [task for row in self.rows for task in row.tasks]

    def _duty_rows(self) -> Iterator[Row]:
        names = [duty.name for duty in self.result.duties]
        for name in self.selection.duties or ():
            if name not in names:
                raise unknown("duty", name, names)
        violations = defaultdict(list)
        for violation in self.result.violations:
            violations[violation.duty].append(violation)
        for k, duty in enumerate(self.result.duties):
            tasks = [self.instance.task(id) for id in duty]
            places = [place for place, task in enumerate(tasks) if self.selection.holds(task)]
            if places and duty.name in (self.selection.duties or [duty.name]):
                shown = [tasks[place] for place in places]
                yield Row(duty, crew_colour(k), shown, places, violations[duty.name])

    def _left_out_rows(self) -> Iterator[Row]:
        ids = [v.tasks[0] for v in self.result.violations if v.rule == "uncovered"]
        tasks = [task for task in map(self.instance.task, ids) if self.selection.holds(task)]
        if self.selection.duties is None:
            for lane in lanes((task.start, task.finish) for task in tasks):
                yield Row(None, ALERT, [tasks[k] for k in lane])

    def label(self, task: Task) -> str:
        """A task's id, with a mark if it is covered more than once."""
        return f"{BROKEN} " * (task.id in self._repeated) + self._labels[task.id]

    def label_width(self, task: Task, size: float = TEXT_SIZE) -> float:
        return text_width(self.label(task), size)

    def look(self, row: Row, task: Task) -> Look:
        faulty = row.duty is None or task.id in self._repeated
        return FAULTY_TASK if faulty else Look.tinted(row.colour)

    def times(self, task: Task) -> str:
        return f"{self.instance.show_time(task.start)}–{self.instance.show_time(task.finish)}"

    def journey(self, task: Task) -> str:
        ends = [self.instance.places.label(place) for place in (task.origin, task.destination)]
        return " → ".join(ends).strip() if any(ends) else ""

    def tip(self, row: Row, task: Task) -> str:
        lines = [f"task {task.id}: {self.times(task)}", self.journey(task)]
        lines += [f"vehicle {task.vehicle}"] * bool(task.vehicle)
        lines += [f"cost {show(task.cost)}"] * bool(task.cost)
        return "\n".join(filter(None, [*lines, row.tip]))

    def violations(self) -> list[Violation]:
        """The result's violations, but for those of duties that are not shown."""
        hidden = {duty.name for duty in self.result.duties}
        hidden -= {row.duty.name for row in self.rows if row.duty}
        return [violation for violation in self.result.violations if violation.duty not in hidden]

    def keys(self, *, arcs: bool = True) -> Iterator[Key]:
        """The legend's entries for whatever is broken. ``arcs``: whether faulty arcs are drawn."""
        if any(row.violations for row in self.rows):
            yield Key(Look(ink=ALERT), "crew that breaks a rule", BROKEN)
        if arcs and any(link.faults for row in self.rows for link in row.links()):
            yield Key(FAULTY_ARC, "transition that is not allowed")
        if self._repeated or not self.rows[-1].duty:
            yield Key(FAULTY_TASK, "task left out or covered twice")

    def notes(self) -> Iterator[str]:
        """What the picture leaves out."""
        if self.selection != Selection():
            crews = f"{sum(bool(row.duty) for row in self.rows):,} of "
            crews += count(len(self.result.duties), "crew")
            tasks = f"{len(self.tasks):,} of {count(len(self.instance.tasks), 'task')}"
            period = f", {self._period()}" if self.selection.window else ""
            yield f"Showing {crews} and {tasks}{period}."
        if any(self._labels[task.id] != str(task.id) for task in self.tasks):
            yield "Long task ids are shortened to their ends. The SVG's tooltips give them whole."

    def _period(self) -> str:
        return "from " + " to ".join(map(self.instance.show_time, self.selection.window or ()))


def arc_tip(tail: Hashable, head: Hashable, cost: float, *remarks: object) -> str:
    return "\n".join([f"{tail} → {head}: cost {show(cost)}", *map(str, remarks)])


def lanes(extents: Iterable[tuple[float, float]]) -> list[list[int]]:
    """Positions in ``extents``, in the fewest lanes within which no two overlap."""
    result: list[list[int]] = []
    ends: list[float] = []
    for k, (start, end) in sorted(enumerate(extents), key=itemgetter(1)):
        lane = next((lane for lane, last in enumerate(ends) if last <= start), len(ends))
        if lane == len(ends):
            result.append([])
            ends.append(end)
        result[lane].append(k)
        ends[lane] = end
    return result


def short_ids(instance: Instance) -> dict[Hashable, str]:
    """Ids as typed or, where many are long, the shortest ends that tell them apart."""
    ids = {task.id: str(task.id) for task in instance.tasks}
    many = sum(len(text) > _LONG_ID for text in ids.values()) > _FEW_TASKS
    longest = _LONG_ID if many else _LONGEST_ID
    long = [text for text in ids.values() if len(text) > longest]
    sizes = range(_SHORTEST_TAIL if many else _LONGEST_ID, _LONGEST_ID)
    keep = next((n for n in sizes if len({text[-n:] for text in long}) == len(long)), _LONGEST_ID)
    return {
        id: f"…{text[-keep:]}" if len(text) > max(longest, keep + 1) else text
        for id, text in ids.items()
    }
