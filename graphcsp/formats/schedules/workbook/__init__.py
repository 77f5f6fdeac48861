"""Workbooks to print and hand out. Importing this loads openpyxl, which is slow."""

from .book import write_workbook
from .vehicles import write_blocks_workbook

__all__ = ["write_blocks_workbook", "write_workbook"]
