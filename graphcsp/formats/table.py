"""The one table reader: CSV, TSV, xlsx and pandas frames, as sheets of numbered rows."""

import csv
import io
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from typing import Any, NamedTuple

from ..model.errors import InputError, some
from ..model.files import FilePath
from ..model.limits import MAX_CELLS, MAX_ROWS
from .cells import as_text, clean, unguard
from .text import decode, read_bytes

HEADER_ROWS = 100  # how far down a header is looked for
_SEPARATORS = ",;\t|"
_END = "\uffff"  # a last line, which only an unclosed quote can swallow


class Row(NamedTuple):
    """A row that is not empty. ``cells`` has its values by column, counted from 0."""

    number: int
    cells: dict[int, Any]
    width: int = 0  # in a text file, how many fields the line has


@dataclass(frozen=True)
class Sheet:
    """The rows of a text file, a frame, or one sheet of a workbook, which alone has a ``name``."""

    source: str
    rows: Sequence[Row]
    name: str | None = None
    notes: tuple[str, ...] = ()
    hidden: bool = False
    separator: str | None = None  # of a text file

    def __str__(self) -> str:
        return self.source if self.name is None else f"{self.source}, sheet {self.name!r}"

    def address(self, row: Row, column: int | None = None) -> str:
        """Words for a row or a cell: ``line 7``, ``line 7, column C``, ``cell C7``."""
        line = f"{'line' if self.separator else 'row'} {row.number}"
        if column is None:
            return line
        name = letters(column)
        return f"{line}, column {name}" if self.name is None else f"cell {name}{row.number}"

    def where(self, row: Row, column: int | None = None) -> str:
        """The address with the file and the sheet, to put before a message."""
        return f"{self}, {self.address(row, column)}"


@dataclass(frozen=True)
class Table:
    """A sheet's header, as names by column, and the rows below it."""

    sheet: Sheet
    header: dict[int, str]
    rows: Sequence[Row]

    @classmethod
    def at(cls, sheet: Sheet, index: int) -> "Table":
        """The table whose header is ``sheet.rows[index]``."""
        return cls(sheet, names_of(sheet.rows[index]), sheet.rows[index + 1 :])

    def column(self, *names: str) -> int | None:
        """The column that has the first of these names, whatever its case and spacing."""
        keys = {key(name): column for column, name in reversed(self.header.items())}
        return next((keys[key(name)] for name in names if key(name) in keys), None)


def key(name: Any) -> str:
    """A column's name without case, accents, spaces or punctuation: ``starttime``."""
    text = unicodedata.normalize("NFKD", as_text(name)).casefold()
    return "".join(filter(str.isalnum, text))


def letters(column: int) -> str:
    """A column's name in a spreadsheet: A for 0, AA for 26."""
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def names_of(row: Row) -> dict[int, str]:
    """A row as a header."""
    return {column: " ".join(as_text(value).split()) for column, value in row.cells.items()}


def find_table(sheet: Sheet, score: Callable[[set[str]], float]) -> Table | None:
    """The table under the row that is most like a header, if any row scores above 0.

    ``score`` is given the ``key`` of each cell of a row. The first of equals wins.
    """
    scores = [score(set(map(key, row.cells.values()))) for row in sheet.rows[:HEADER_ROWS]]
    best = max(scores, default=0)
    return Table.at(sheet, scores.index(best)) if best > 0 else None


def read_sheets(path: FilePath, encoding: str | None = None) -> list[Sheet]:
    """Each sheet of a workbook, or the one sheet of a text file. The content tells which."""
    return parse_sheets(read_bytes(path), str(path), encoding)


def parse_sheets(
    data: bytes, source: str, encoding: str | None = None, most: int = MAX_ROWS
) -> list[Sheet]:
    """The sheets in the bytes of a file that messages call ``source``.

    A sheet may have ``most`` rows below its header.
    """
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{source} is an old .xls workbook, or has a password. Save it as plain xlsx or CSV."
        )
    if is_zip(data):
        from .workbook import read_workbook

        return read_workbook(data, source, most)
    text, notes = decode(data, source, encoding)
    declared = re.match(r'"?sep=([^\r\n"])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE)
    text = text[declared.end() :] if declared else text
    separator = declared[1] if declared else max(_SEPARATORS, key=lambda s: _regularity(text, s))
    _require_small(text, separator, source, most)
    rows = gather(_text_rows(text, separator, source), source)
    return [Sheet(source, rows, notes=notes, separator=separator)]


def is_zip(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_frame(source: object) -> bool:
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def frame_sheet(frame: Any, source: str = "the frame") -> Sheet:
    """A pandas frame as a sheet, its rows counted from 1. An index that says something is kept."""
    if any(frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    elif frame.index.inferred_type == "string":
        frame = frame.reset_index(names="index", allow_duplicates=True)
    header = [" ".join(map(str, name)) if isinstance(name, tuple) else name for name in frame]
    values = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
    rows = (Row(k, _cells(row)) for k, row in enumerate(chain([header], values)))
    return Sheet(source, gather(rows, source))


def choose_sheet(sheets: Sequence[Sheet], wanted: str | int) -> Sheet:
    """The sheet with this name or, failing that, this number from 1."""
    if sheets[0].name is None:
        raise InputError(f"{sheets[0].source} is not a workbook, so it has no sheet {wanted!r}.")
    by_name = {str(k): sheet for k, sheet in enumerate(sheets, 1)}
    by_name |= {str(sheet.name).strip().casefold(): sheet for sheet in sheets}
    if sheet := by_name.get(str(wanted).strip().casefold()):
        return sheet
    names = some((repr(sheet.name) for sheet in sheets), 20)
    raise InputError(f"{sheets[0].source} has no sheet {wanted!r}. Choose from {names}.")


def gather(rows: Iterable[Row], source: str) -> list[Row]:
    """The rows that are not empty, for as long as they are within the limit."""
    kept, cells = [], 0
    for row in rows:
        if row.cells:
            kept.append(row)
            if (cells := cells + len(row.cells)) > MAX_CELLS:
                raise too_large(source, MAX_CELLS, "cells")
    return kept


def too_large(source: str, limit: int, what: str) -> InputError:
    return InputError(f"{source} is over the limit of {limit:,} {what}. Split it.")


def _require_small(text: str, separator: str, source: str, most: int) -> None:
    """Refuse an oversized text by counting, before any row is built."""
    filled = re.finditer(r'[^\s,;|"][^\r\n]*', text)
    if next(islice(filled, most + HEADER_ROWS, None), None):
        raise too_large(source, most, "rows")
    if text.count(separator) > 5 * MAX_CELLS:  # most of them may be empty
        raise too_large(source, MAX_CELLS, "cells")


def _cells(values: Iterable[Any]) -> dict[int, Any]:
    return {column: cell for column, cell in enumerate(map(clean, values)) if cell is not None}


def _reader(text: str, separator: str) -> Any:
    lines = chain(io.StringIO(text, newline=""), [_END])
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _regularity(text: str, separator: str) -> tuple[int, int]:
    """How well a separator cuts the first lines into rows of one width."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        rows = islice(_reader(text[: 1 << 18], separator), 3 * HEADER_ROWS)
        widths.update(len(row) for row in rows if len(row) > 1)
    return max(((count + widths.total(), width) for width, count in widths.items()), default=(0, 0))


def _text_rows(text: str, separator: str, source: str) -> Iterator[Row]:
    reader, line = _reader(text, separator), 1
    with suppress(csv.Error):  # a field of over 128 KiB
        for fields in reader:
            if fields == [_END]:
                return
            yield Row(line, _cells(map(unguard, fields)), len(fields))
            if fields and fields[-1].endswith(_END):
                break
            line = reader.line_num + 1
    raise InputError(f"{source}, line {line}: a quote is never closed. Close it, or remove it.")
