"""The rows of a timetable that are tasks, with their cells by field."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any

from ...model.errors import InputError, located, some
from ...model.limits import MAX_TASKS, require_within
from ...model.options import option
from ..cells import as_text, decimal_mark, plain
from ..table import Row, Table, key, letters, names_of
from .header import assign
from .moments import parse_moment

_TOTAL = re.compile(r"(?:grand |sub ?)?(?:totals?|sum)\b")
_NOTHING = {"-", "--", "–", "—", "?", "n/a", "#n/a", "nan", "null", "none"}
_NAMES = "id", "origin", "destination", "vehicle", "date", "finish_date"


class Rows:
    """A table's tasks. ``notes`` gathers what the user should hear about their reading."""

    def __init__(self, table: Table, chosen: Mapping[str, Any]):
        self.table, self.chosen = table, chosen
        self.fields = assign(table, chosen)
        self.notes: list[str] = []
        for needed in ["start"], ["finish", "duration"]:
            if not self.fields.keys() & needed:
                raise InputError(
                    f"{table.sheet} has no column for the {needed[0]}. Name it with "
                    f"{option('columns', {needed[0]: 'NAME'})}, "
                    f"from {some(map(repr, table.header.values()), 30)}."
                )
        self._rows: list[Row] = []
        skipped: list[Row] = []
        for row in table.rows:
            (skipped if self._is_remark(row) else self._rows).append(row)
        if skipped:
            listed = (f"{table.sheet.address(row)} ({_first_text(row)[:30]!r})" for row in skipped)
            self.notes.append(f"Left out, as they are not tasks: {some(listed, 5)}.")
        with located(str(table.sheet)):
            if not self._rows:
                raise InputError("there are no tasks below the header. Give at least one.")
            require_within(len(self), MAX_TASKS, "tasks", "Split the timetable by day or by depot.")
        require_aligned(table, self._rows)
        widths = {row.width for row in self._rows[:-1]}
        if len(widths) == 1 and self[-1].width < min(widths):
            self.notes.append(f"{self.where(self[-1])} is short. Check that it was not cut off.")

    def __iter__(self) -> Iterator[Row]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, k: int) -> Row:
        return self._rows[k]

    def get(self, row: Row, field: str) -> Any:
        """A cell, or None if it is empty or the table has no such field."""
        return row.cells.get(self.fields.get(field, -1))

    def name(self, field: str) -> str:
        return self.table.header[self.fields[field]]

    def address(self, row: Row, field: str | None = None) -> str:
        return self.table.sheet.address(row, self.fields.get(field or ""))

    def where(self, row: Row, field: str | None = None) -> str:
        return self.table.sheet.where(row, self.fields.get(field or ""))

    @cached_property
    def mark(self) -> str | None:
        """The decimal mark. Without other evidence, only semicolons put the point in doubt."""
        numeric = [field for field in self.fields if field not in _NAMES]
        return mark_of(self.table, [self.get(row, field) for row in self for field in numeric])

    def texts(self, field: str) -> list[str]:
        """A column as text. Where every number ends in .0, as pandas saves them, none does."""
        texts = [as_text(self.get(row, field)) for row in self]
        if all(re.fullmatch(r"(\d+\.0)?", text) for text in texts):
            return [text.removesuffix(".0") for text in texts]
        return texts

    def names(self, *fields: str) -> list[list[str | None]]:
        """For each field, a name a row. Spellings that differ in case or spacing become one."""
        columns = list(map(self.texts, fields))
        usual: dict[str, str] = {}
        spelling: dict[str, str | None] = {"": None}
        counts = Counter(name for names in zip(*columns, strict=True) for name in names if name)
        for name, _ in counts.most_common():
            same = plain(name).casefold()
            spelling[name] = None if same in _NOTHING else usual.setdefault(same, name)
        changes = (
            f"{name!r} as {repr(read) if read else 'empty'}"
            for name, read in spelling.items()
            if name and read != name
        )
        if listed := some(changes, 5):
            self.notes.append(f"In {' and '.join(fields)}, read {listed}.")
        return [[spelling[name] for name in column] for column in columns]

    def extras(self) -> dict[int, str]:
        """The columns that hold no field, each under a name of its own."""
        names: dict[int, str] = {}
        taken: set[str] = set()
        for column in sorted({c for row in self for c in row.cells} - set(self.fields.values())):
            name = self.table.header.get(column, "")
            if not name or name in taken:
                name = f"{name} (column {letters(column)})" if name else f"column {letters(column)}"
            names[column] = name
            taken.add(name)
        return names

    def _is_remark(self, row: Row) -> bool:
        """Whether a row is a total, a footnote, a row of units or the header again."""
        times = [self.get(row, field) for field in ("start", "finish")]
        if all(re.search(r"\d", as_text(value)) or parse_moment(value) for value in times):
            return plain(_first_text(row)) in ("total", "totals", "grand total")
        text = _first_text(row)
        if _TOTAL.match(plain(text)):
            return True
        if len(row.cells) == 1:
            run_together = len(re.findall(r"\d:\d\d(?::\d\d)?", text)) > 1  # a task, mistyped
            return not (run_together or parse_moment(text)) and (" " in text or not key(text))
        cells, header = names_of(row), self.table.header
        if all(key(cells.get(c)) == key(header[c]) for c in self.fields.values()):
            return True
        wordy = times[0] is not None and not any(re.search(r"\d", t) for t in cells.values())
        return wordy and row is self.table.rows[0] and len(self.table.rows) > 1


def mark_of(table: Table, numbers: list[Any]) -> str | None:
    """The decimal mark that a table's numbers show. Semicolons leave 1.234 in doubt."""
    commas = any(isinstance(value, str) and "," in value for value in numbers)
    return decimal_mark(numbers) or (None if commas or table.sheet.separator == ";" else ".")


def require_aligned(table: Table, rows: list[Row]) -> None:
    """Refuse a line with more fields than the header, since its cells may have slid along."""
    sheet = table.sheet
    header = sheet.rows[len(sheet.rows) - len(table.rows) - 1]
    width = max(header.width, max(table.header) + 1)
    for row in rows:
        if sheet.separator and max(row.cells) >= width:
            raise InputError(
                f"{sheet.where(row)}: there are {max(row.cells) + 1} fields, and the header has "
                f"{width}. Put quotes round a value with {sheet.separator!r} in it, or name the "
                "column."
            )


def _first_text(row: Row) -> str:
    return as_text(row.cells[min(row.cells)])
