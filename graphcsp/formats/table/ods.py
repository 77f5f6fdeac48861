"""The sheets of an OpenDocument workbook, through calamine."""

import io
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import IO, Any
from zipfile import ZipFile

from defusedxml.ElementTree import iterparse
from python_calamine import CalamineWorkbook, SheetVisibleEnum

from ...model.limits import MAX_CELLS
from ..cells import Valueless
from .sheets import HEADER_ROWS, Row, Sheet, cells_of, fill_down, gather, too_large

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_EPOCH = datetime(1899, 12, 30)


@dataclass
class _Survey:
    """What calamine does not tell of a sheet. Rows count from 1, and columns from 0."""

    merges: list[tuple[int, int, int]] = field(default_factory=list)
    valueless: dict[int, dict[int, Valueless]] = field(default_factory=dict)


def read_ods(data: bytes, archive: ZipFile, source: str, most: int) -> list[Sheet]:
    """Each sheet, of at most ``most`` rows, with the saved values of its formulas."""
    with archive.open("content.xml") as xml:
        surveys = dict(_survey(xml, source, most))
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        survey = surveys[about.name]
        values = book.get_sheet_by_name(about.name).to_python(skip_empty_area=False)
        numbered = enumerate((cells_of(map(_value, row)) for row in values), 1)
        rows = gather((Row(k, c | survey.valueless.get(k, {})) for k, c in numbered), source)
        fill_down(rows, survey.merges)
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(Sheet(source, rows, about.name, hidden=hidden))
    return sheets


def _survey(xml: IO[bytes], source: str, most: int) -> Iterator[tuple[str, _Survey]]:
    """Each sheet by name. A few bytes can repeat a cell without end, so its size is checked."""
    survey, number, height, width, area = _Survey(), 1, 0, 0, 0
    for _, node in iterparse(xml):
        if node.tag == f"{_TABLE}table-row":
            column, repeats = 0, _count(node, "rows-repeated")
            for cell in node:
                columns, formula = _count(cell, "columns-repeated"), cell.get(f"{_TABLE}formula")
                if formula or len(cell) or any("value" in name for name in cell.attrib):
                    height, width = number + repeats - 1, max(width, column + columns)
                if (spanned := _count(cell, "rows-spanned")) > 1:
                    survey.merges.append((column, number, number + spanned - 1))
                if formula and (shown := _in_place_of_value(cell, formula)):
                    survey.valueless.setdefault(number, {})[column] = Valueless(shown)
                column += columns
            number += repeats
            if height > most + HEADER_ROWS:
                raise too_large(source, most, "rows in a sheet")
            if area + height * width > MAX_CELLS:
                raise too_large(source, MAX_CELLS, "cells")
            node.clear()
        elif node.tag == f"{_TABLE}table":
            yield node.get(f"{_TABLE}name", ""), survey
            survey, number, height, width, area = _Survey(), 1, 0, 0, area + height * width


def _count(node: Any, what: str) -> int:
    return max(1, int(node.get(f"{_TABLE}number-{what}", 1)))


def _in_place_of_value(cell: Any, formula: str) -> str | None:
    shown = "".join(cell.itertext()).strip()
    if shown.startswith(("#", "Err:")):
        return shown
    is_saved = len(cell) or cell.get(f"{_OFFICE}value-type")
    return None if is_saved else "=" + formula.split("=", 1)[-1]


def _value(value: Any) -> Any:
    if isinstance(value, datetime) and value.year <= _EPOCH.year + 1:  # a time past 24:00
        return value - _EPOCH
    return value
