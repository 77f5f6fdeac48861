"""The sheets of an old binary Excel workbook, through xlrd."""

import io
from datetime import timedelta
from typing import Any

import xlrd

from ..cells import Valueless
from .sheets import Row, Sheet, cells_of, fill_down, gather

_FIRST_DATE = 731  # a smaller count of days is a time of day, or past it


def read_xls(data: bytes, source: str, encoding: str | None) -> list[Sheet]:
    """Each worksheet, with the saved values of its formulas. The format limits their size."""
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        encoding_override=encoding,
        formatting_info=True,  # for merged cells
        ragged_rows=True,
    )
    return [_sheet(sheet, book.datemode, source) for sheet in book.sheets()]


def _sheet(sheet: Any, epoch: int, source: str) -> Sheet:
    values = ((_value(cell, epoch) for cell in row) for row in sheet.get_rows())
    rows = gather((Row(k, cells_of(row)) for k, row in enumerate(values, 1)), source)
    fill_down(rows, ((column, above + 1, last) for above, last, column, _ in sheet.merged_cells))
    return Sheet(source, rows, sheet.name, hidden=bool(sheet.visibility))


def _value(cell: Any, epoch: int) -> Any:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Valueless(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE:
        return cell.value
    if cell.value < _FIRST_DATE:
        return timedelta(seconds=round(cell.value * 86400, 3))
    return xlrd.xldate_as_datetime(cell.value, epoch)
