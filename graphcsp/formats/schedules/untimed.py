"""The tables of a schedule whose tasks have no times."""

from typing import Any

from ...model.files import FilePath
from ...model.repair import Repair
from ...model.result import Result
from ..cells import write_csv
from ..timetables.writer import write_sheets
from .duty_table import with_pay


def write_untimed_table(result: Result, path: FilePath) -> None:
    header, *rows = _duty_rows(result)
    write_csv(path, header, rows)


def write_untimed_workbook(result: Result, path: FilePath) -> None:
    facts = result.to_dict() | {"rules": str(result.rules)}
    names = "method", "status", "rules", "crews", "crews_bound", "cost", "cost_bound"
    summary = [["name", facts["name"]], *([name, facts[name]] for name in names)]
    if isinstance(result, Repair):
        summary += [[name, facts[name]] for name in ("extra_crews", "changed_duties")]
        summary += [["change", sentence] for sentence in result.announcements().values()]
    summary += [["note", note] for note in facts["notes"]]
    summary += [["violation", str(violation)] for violation in result.violations]
    write_sheets({"Summary": summary, "Duties": _duty_rows(result)}, path)


def _duty_rows(result: Result) -> list[list[Any]]:
    task = result.instance.task
    width = 3 if any(task.own_work is not None for task in result.instance.tasks) else 2
    rows = [[[d.name, str(id), task(id).own_work][:width] for id in d] for d in result.duties]
    header, table = with_pay(result, ["duty", "task", "work"][:width], rows)
    return [header, *table]
