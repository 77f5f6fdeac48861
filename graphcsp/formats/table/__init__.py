"""The one table reader: CSV, TSV, workbooks and pandas frames, as sheets of numbered rows."""

from .reading import frame_sheet, is_frame, is_workbook, is_zip, parse_sheets, read_sheets
from .sheets import HEADER_ROWS, Row, Sheet, Table, choose_sheet, find_table, key, letters, names_of

__all__ = [
    "HEADER_ROWS",
    "Row",
    "Sheet",
    "Table",
    "choose_sheet",
    "find_table",
    "frame_sheet",
    "is_frame",
    "is_workbook",
    "is_zip",
    "key",
    "letters",
    "names_of",
    "parse_sheets",
    "read_sheets",
]
