"""The workbook: a summary, the duties to print and hand out, and any broken rules.

Only the sheet of duties lists tasks, so that there is one place to edit them.
"""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from textwrap import wrap
from typing import Any

from openpyxl import Workbook

from ...model.files import FilePath, replacing
from ...model.instance import Instance
from ...model.numbers import clock, show, tidy
from ...model.result import Result
from ...model.schedule import Duty, as_sum, is_itemised, part_label
from ...model.versions import FORMAT, format_number
from .duty_table import AS_WRITTEN
from .events import Event, duty_events, route_of
from .printing import ALERT, BAND, CLOSING, PLAIN, QUIET, RULED, TITLE, Printout

_LINE = 72  # characters of running text
_MEASURES = "Span", "Work", "Idle", "Paid"
_STYLES = {"sign-on": BAND, "trip": RULED, "travel": QUIET, "break": QUIET, "sign-off": CLOSING}
_MEANINGS = {
    "optimal": "legal, and proven best",
    "feasible": "legal",
    "illegal": "it breaks the rules; see the sheet Violations",
    "infeasible": "no schedule exists",
    "unknown": "this method found no schedule",
}
_EDITING = (
    "On the sheet Duties, move a trip's row to another duty, or type that duty's name in the "
    "row. Then run graphcsp check on this file. This summary is not read back."
)


def write_workbook(result: Result, path: FilePath) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    book.properties.creator = "graphcsp"
    sheets = {"Summary": _summary, "Duties": _duties}
    if result.violations:
        sheets["Violations"] = _violations
    for title, fill in sheets.items():
        caption = ": ".join(filter(None, (title, result.instance.name)))
        fill(Printout(book.create_sheet(title), caption), result)
    with replacing(path) as scratch:
        book.save(scratch)


def _summary(out: Printout, result: Result) -> None:
    instance = result.instance
    out.add([instance.name or "Schedule"], TITLE, spills=True)
    out.add([])
    for label, value in _facts(result):
        lines = wrap(value, _LINE) if isinstance(value, str) else [value] * (value is not None)
        for k, line in enumerate(lines):
            out.add(["" if k else label, line], PLAIN, spills=isinstance(line, str))
    out.add([])
    parts = list(result.pay) if is_itemised(result.pay) else []
    typed, labels = bool(result.types), [part_label(part) for part in parts]
    terms = [f"{'plus' if k else 'Of which'} {label}" for k, label in enumerate(labels)]
    figures = "Sign-on", "Sign-off", "Trip count", "Breaks", *_MEASURES, "Cost"
    out.header(["Duty", *figures, *terms, *["Type"] * typed])
    for duty in result.duties:
        ends = (_time(instance, minutes) for minutes in (duty.sign_on, duty.sign_off))
        measures = (_time(instance, minutes) for minutes in _measures(duty))
        costs = map(_rounded, (duty.cost, *(duty.pay.get(part) for part in parts)))
        counts = len(duty), len(duty.breaks)
        out.add([duty.name, *ends, *counts, *measures, *costs, *[duty.type] * typed])
    out.paginate(least_width=_LINE + 18)


def _measures(duty: Duty) -> tuple[float, ...]:
    return duty.span, duty.work, duty.paid - duty.work, duty.paid


def _facts(result: Result) -> Iterator[tuple[str, Any]]:
    instance, totals = result.instance, result.totals
    yield "Status", f"{result.status}: {_MEANINGS[result.status]}"
    yield "Method", result.method + (f", stopped early: {result.stopped}" if result.stopped else "")
    yield "Rules", str(result.rules)
    yield "Tasks", len(instance.tasks)
    yield "Crews", result.crews
    yield "Bound on crews", result.crews_bound
    yield "Types", ", ".join(f"{count} {name}" for name, count in result.types.items())
    yield "Cost", _rounded(result.cost)
    yield "Parts of the cost", as_sum(result.pay) if is_itemised(result.pay) else None
    yield "Bound on cost", _rounded(result.cost_bound)
    yield "Gap", None if result.gap is None else f"{result.gap:.2%}"
    if result.duties:
        for label, total in ("Paid time", "paid"), ("Work", "work"), ("Idle time", "idle"):
            yield label, _time(instance, totals[total] or 0)
        yield "Paid over work", _rounded(totals["paid_over_work"])
    yield from (("Note", note) for note in (*instance.notes, *result.notes))
    yield "To edit", _EDITING if result.duties else None


def _duties(out: Printout, result: Result) -> None:
    instance = result.instance
    columns, itemised = _columns(instance), is_itemised(result.pay)
    broken = defaultdict(list)
    for violation in result.violations:
        broken[violation.duty].append(violation.message)
    out.header(columns)
    for duty in result.duties:
        for event in duty_events(instance, duty):
            cells = _cells(instance, duty, event)
            out.add([cells.get(name) for name in columns], _STYLES[event.kind])
        length = clock if instance.meta.get("clock") else show
        totals = (f"{name} {length(m)}" for name, m in zip(_MEASURES, _measures(duty), strict=True))
        out.add([None, None, "    ".join(totals)], PLAIN, spills=True)
        for line in wrap(_type_and_pay(duty, itemised), _LINE):
            out.add([None, None, line], PLAIN, spills=True)
        for line in (line for text in broken[duty.name] for line in wrap(f"Broken: {text}", _LINE)):
            out.add([None, None, line], ALERT, spills=True)
        out.add([])
        out.end_block()
    out.hide(columns.index(AS_WRITTEN) + 1)
    out.paginate(least_width=_LINE + 8)


def _type_and_pay(duty: Duty, itemised: bool) -> str:
    kind = f"Type {duty.type}    " if duty.type else ""
    return kind + (f"Cost {show(duty.cost)} = {as_sum(duty.pay)}" if itemised else "")


def _columns(instance: Instance) -> list[str]:
    """The columns that have something to say."""
    tasks = instance.tasks
    has_places = instance.rules.depot or any(task.origin or task.destination for task in tasks)
    return [
        *("Duty", AS_WRITTEN, "Event", "Start", "Finish"),
        *(["From", "To"] if has_places else []),
        *(["Route"] if any(map(route_of, tasks)) else []),
        *(["Vehicle"] if any(task.vehicle for task in tasks) else []),
        "Task",
    ]


def _cells(instance: Instance, duty: Duty, event: Event) -> dict[str, Any]:
    cells = {
        "Duty": duty.name,
        AS_WRITTEN: f"[{duty.name}]",
        "Event": "Unpaid break" if event.unpaid else event.kind.capitalize(),
        "Start": _time(instance, event.start),
        "Finish": _time(instance, event.finish),
        "From": instance.places.label(event.origin),
    }
    if event.kind in ("trip", "travel"):
        cells["To"] = instance.places.label(event.destination)
    if task := event.task:
        cells |= {"Route": route_of(task), "Vehicle": task.vehicle, "Task": str(task.id)}
    return cells


def _violations(out: Printout, result: Result) -> None:
    in_minutes = format_number(result.rules) == FORMAT  # other rules count pieces, duties or sums
    out.header(["Duty", "Rule", "Minutes" if in_minutes else "Missed by", "What is wrong"])
    for violation in result.violations:
        first, *rest = wrap(violation.message, _LINE - 16)
        out.add([violation.duty, violation.rule, _rounded(violation.amount), first], PLAIN)
        for line in rest:
            out.add([None, None, None, line], PLAIN)
    out.paginate()


def _time(instance: Instance, minutes: float) -> timedelta | float | str | None:
    """A time or a duration as a cell holds it. Spreadsheets cannot show a negative time."""
    if not instance.meta.get("clock"):
        return _rounded(minutes)
    return timedelta(seconds=round(minutes * 60)) if 0 <= minutes < 1e9 else clock(minutes)


def _rounded(value: float | None) -> float | None:
    return None if value is None else tidy(round(value, 3))
