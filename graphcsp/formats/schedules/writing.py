"""Writing a schedule in the format that the file's name asks for."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeAlias

from ...model.errors import InputError
from ...model.files import FilePath, require_writable
from ...model.instance import Instance
from ...model.result import Result
from .duty_table import write_table
from .orlib_solution import require_plain_ids, write_solution
from .result_json import write_json
from .supplements import RUN_EVENTS
from .tods import require_gtfs, write_run_events

Writer: TypeAlias = Callable[[Result, FilePath], None]


def _write_workbook(result: Result, path: FilePath) -> None:
    from .workbook import write_workbook  # openpyxl is slow to import

    write_workbook(result, path)


_WRITERS: dict[str, Writer] = {  # by how the name ends; the first match wins
    ".csv": write_table,
    ".tsv": write_table,
    ".xlsx": _write_workbook,
    ".json": write_json,
    RUN_EVENTS: write_run_events,
    ".txt": write_solution,
    ".sol": write_solution,
}
_NEEDS: dict[Writer, Callable[[Instance, FilePath], None]] = {
    write_run_events: require_gtfs,
    write_solution: require_plain_ids,
}


def write_schedule(result: Result, path: FilePath) -> None:
    """Write a result's duties.

    Parameters
    ----------
    result
        What ``solve`` or ``check`` returned.
    path
        Its name ends in ``.csv``, ``.tsv``, ``.xlsx`` or ``.json``, in ``run_events.txt`` for
        TODS, or in ``.txt`` or ``.sol`` for an OR-Library solution.
    """
    require_schedule_format(path, result.instance)
    _writer(path)(result, path)


def require_schedule_format(path: FilePath, instance: Instance | None = None) -> None:
    """Refuse, before any solving, a path to which a schedule of ``instance`` cannot be written."""
    writer = _writer(path)
    require_writable(path)
    if instance is not None and writer in _NEEDS:
        _NEEDS[writer](instance, path)


def _writer(path: FilePath) -> Writer:
    for ending, writer in _WRITERS.items():
        if Path(path).name.lower().endswith(ending):
            return writer
    raise InputError(
        f"{path}: no schedule format has such a name. End it in one of {', '.join(_WRITERS)}."
    )
