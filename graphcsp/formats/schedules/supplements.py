"""The TODS supplement files, which lie beside run_events.txt and amend the GTFS feed."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ...model.errors import InputError, located
from ...model.files import FilePath
from ..cells import as_text
from ..gtfs.calendar import WEEKDAYS
from ..gtfs.fields import parse_date
from ..table import Table, read_sheets
from ..text import write_text

RUN_EVENTS = "run_events.txt"


class Supplements:
    """Those of ``monday_run_events.txt`` are named as ``monday_stops_supplement.txt``."""

    def __init__(self, run_events: Path):
        self._beside = run_events.expanduser()
        name = run_events.name
        self._prefix = name[: -len(RUN_EVENTS)] if name.lower().endswith(RUN_EVENTS) else ""

    def _path(self, kind: str) -> Path:
        return self._beside.with_name(f"{self._prefix}{kind}_supplement.txt")

    def read(self, kind: str) -> list[dict[str, str]]:
        """The rows that amend the GTFS file of this name. An absent file has none."""
        if not self._path(kind).exists() or not (sheet := read_sheets(self._path(kind))[0]).rows:
            return []
        table = Table.at(sheet, 0)
        return [
            {name: as_text(row.cells.get(column)) for column, name in table.header.items()}
            for row in table.rows
        ]

    def add(self, kind: str, record: dict[str, str]) -> None:
        """Add a row, unless one has its id, which is its first value. Other rows are kept."""
        records = self.read(kind)
        id = next(iter(record))
        if all(other.get(id) != record[id] for other in records):
            records.append(record)
            write_records(self._path(kind), list(records[0] | record), records)

    def amend(self, runs: Mapping[str, bool], date: str) -> dict[str, bool]:
        """Whether each service runs on ``date``, once the calendar supplements have their say."""
        runs, day = dict(runs), parse_date(date)
        weekday = WEEKDAYS.split()[day.weekday()]
        for kind in "calendar", "calendar_dates":
            records = self.read(kind)
            with located(str(self._path(kind))):
                for record in records:
                    if not (service := record.get("service_id")):
                        raise InputError("a row has no service_id. Fill it in.")
                    was = runs.setdefault(service, False)
                    deleted = record.get("TODS_delete") == "1"
                    if kind == "calendar":
                        first = parse_date(record.get("start_date") or day, "start_date")
                        last = parse_date(record.get("end_date") or day, "end_date")
                        listed = record[weekday] == "1" if record.get(weekday) else was
                        runs[service] = listed and first <= day <= last and not deleted
                    elif parse_date(record.get("date")) == day:
                        runs[service] = not was if deleted else record.get("exception_type") == "1"
        return runs


def write_records(
    path: FilePath, columns: Sequence[str], records: Iterable[Mapping[str, object]]
) -> None:
    """Write a file for programs: ids stay exactly as the feed spells them."""
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, lineterminator="\n")
    writer.writeheader()
    writer.writerows(records)
    write_text(path, text.getvalue())
