"""The sheets of an xlsx workbook. Only the table reader calls this."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from openpyxl.cell.read_only import EMPTY_CELL
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils import column_index_from_string
from openpyxl.utils.datetime import to_excel

from ..model.errors import InputError, located
from ..model.limits import MAX_CELLS, MAX_DOCUMENT_BYTES, MAX_ROWS, require_within
from .cells import clean
from .table import HEADER_ROWS, Row, Sheet, gather, too_large

_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')


def read_workbook(data: bytes, source: str, most: int) -> list[Sheet]:
    """Each worksheet, of at most ``most`` rows, with the saved values of its formulas."""
    try:
        _require_small(data, source, most)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and extensions, which hold no data
            typed, saved = _load(data, values=False), _load(data, values=True)
            parts = {sheet.name: link.target for sheet, link in saved.parser.find_sheets()}
            sheets = [
                _sheet(sheet, typed.wb[sheet.title], saved.archive.read(parts[sheet.title]), source)
                for sheet in saved.wb.worksheets
            ]
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(
            f"{source} is damaged, or is not an xlsx workbook ({str(error)[:80]}). Save it again "
            "as xlsx or CSV."
        ) from None
    if not sheets:
        raise InputError(f"{source} has no worksheet. Add one that holds the table.")
    return sheets


def _load(data: bytes, values: bool) -> Any:
    """A streamed workbook's reader, which knows where in the archive each sheet is."""
    reader = ExcelReader(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
    reader.read()
    return reader


def _require_small(data: bytes, source: str, most: int) -> None:
    """Refuse an oversized workbook by counting filled cells, and the rows that end in one."""
    ends = b"</v>", b"</is>"
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        with located(source):
            require_within(size, MAX_DOCUMENT_BYTES, "unpacked bytes", "Save the table as CSV.")
        if damaged := archive.testzip():  # so that no part is larger than it says
            raise zipfile.BadZipFile(damaged)
        for xml in map(archive.read, archive.infolist()):
            if sum(xml.count(end + b"</c></row>") for end in ends) > most + HEADER_ROWS:
                raise too_large(source, most, "rows in a sheet")
            if sum(map(xml.count, ends)) > MAX_CELLS:
                raise too_large(source, MAX_CELLS, "cells in a sheet")


def _sheet(saved: Any, typed: Any, xml: bytes, source: str) -> Sheet:
    """A sheet's rows. Streamed, it does not tell its merged cells, so its ``xml`` has to."""
    has_formulas = re.search(rb"<(?:\w+:)?f[ >]", xml)
    rows = gather(_rows(saved, typed if has_formulas else None, source), source)
    numbers = [row.number for row in rows]
    for name, top, bottom in set(_MERGED_DOWN.findall(xml)):
        column = column_index_from_string(name.decode()) - 1
        merged = rows[bisect_left(numbers, int(top)) : bisect_right(numbers, int(bottom))]
        if merged and merged[0].number == int(top) and column in merged[0].cells:
            for row in merged[1:]:
                row.cells.setdefault(column, merged[0].cells[column])
    return Sheet(source, rows, saved.title, hidden=saved.sheet_state != "visible")


def _rows(saved: Any, typed: Any, source: str) -> Iterator[Row]:
    """The rows. A formula that was never calculated stays as its text, lest it pass for empty."""
    for sheet in filter(None, (saved, typed)):
        sheet.reset_dimensions()  # the size that a sheet claims is often wrong
    formulas = typed and typed.iter_rows(values_only=True)
    seen = 0
    for number, row in enumerate(saved.iter_rows(), 1):
        written = formulas and next(formulas)
        if number > MAX_ROWS or (seen := seen + len(row)) > 5 * MAX_CELLS:
            raise InputError(
                f"{source}: sheet {saved.title!r} reaches too far. Copy the table to a new one."
            )
        cells = {}
        for column, cell in enumerate(row):
            if cell is not EMPTY_CELL:
                unsaved = written and cell.value is None and cell.data_type == "n"
                value = written[column] if unsaved else cell.value
                if (value := _value(value, saved.parent.epoch)) is not None:
                    cells[column] = value
        yield Row(number, cells)


def _value(value: Any, epoch: datetime) -> Any:
    if isinstance(value, datetime) and value.year <= epoch.year + 1:  # a time past 24:00
        return timedelta(seconds=round(to_excel(value, epoch) * 86400, 3))
    return clean(value)
