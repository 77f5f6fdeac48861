"""A titled table, as text and as HTML, by which answers show themselves."""

import re
from abc import ABC, abstractmethod
from collections.abc import Sequence
from textwrap import wrap
from typing import Any, NamedTuple

from rich.cells import cell_len

from ..model.display import html_table
from ..model.numbers import show

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FIGURE = re.compile(r"[-+]?\d[\d,.:e+-]*%?|")
_NARROWEST_WRAP = 24


class Table(NamedTuple):
    """Rows of cells under a title. A column with nothing in it is left out."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    notes: Sequence[str] = ()

    def text(self, width: int | None = None) -> str:
        """The table as lines. The last column wraps to ``width``, and nothing is ever cut."""
        columns = [
            [printable(cell) for cell in column]
            for column in zip(self.header, *self.rows, strict=True)
            if any(column[1:])
        ]
        lines = [line for row in zip(*_aligned(columns), strict=True) for line in _lay(row, width)]
        parts = [printable(self.title)], lines, [printable(note) for note in self.notes]
        return "\n\n".join("\n".join(part) for part in parts if any(part))


class Tabulated(ABC):
    """An answer that prints as its table, and displays as it in a notebook."""

    @abstractmethod
    def table(self) -> Table:
        """This answer, formatted for people."""

    def __str__(self) -> str:
        return self.table().text()

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return html_table(*self.table())


class Recorded(Tabulated):
    """An answer whose rows are data: ``graphcsp.write`` saves it, and pandas takes it."""

    @abstractmethod
    def records(self) -> tuple[Sequence[str], Sequence[Sequence[Any]]]:
        """The names of the columns, and the rows with every value in full."""

    def to_pandas(self) -> Any:
        """The rows as a pandas DataFrame, with the columns that a CSV file gets."""
        try:
            import pandas as pd
        except ImportError:
            raise ImportError("to_pandas needs pandas. Install it: pip install pandas") from None
        header, rows = self.records()
        return pd.DataFrame(list(rows), columns=list(header))


def figure(value: float | None) -> str:
    """A number for a cell, or nothing."""
    return "" if value is None else show(value)


def percent(share: float | None) -> str:
    """A share for a cell. One that is not zero never shows as zero."""
    if share is None:
        return ""
    return f"{share:.1%}" if share == 0 or abs(share) >= 0.001 else f"{100 * share:.1g}%"


def printable(text: str) -> str:
    """``text`` with its control characters spelt out, so that a terminal does not obey them."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def _aligned(columns: list[list[str]]) -> list[list[str]]:
    """Each column padded to one width: figures to the right, and words to the left."""
    aligned = []
    for column in columns:
        width = max(map(cell_len, column))
        pad = str.rjust if all(map(_FIGURE.fullmatch, column[1:])) else str.ljust
        aligned.append([pad(cell, width + len(cell) - cell_len(cell)) for cell in column])
    return aligned


def _lay(row: Sequence[str], width: int | None) -> list[str]:
    start, last = "".join(f"{cell}  " for cell in row[:-1]), row[-1].rstrip()
    indent = cell_len(start)
    if width is None or width - indent < _NARROWEST_WRAP or indent + cell_len(last) <= width:
        return [(start + last).rstrip()]
    room = (width - indent) * len(last) // cell_len(last)
    first, *more = wrap(last, room, break_long_words=False, break_on_hyphens=False)
    return [start + first, *(" " * indent + line for line in more)]
