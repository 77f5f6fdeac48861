"""Times that are spread over a column of hours and a column of minutes."""

import re
from typing import Any

from ..cells import as_text
from ..table import Table, key
from .header import NAMES
from .words import HOURS, MINUTES, SECONDS


def join_hours(table: Table) -> tuple[Table, list[str]]:
    """The table with ``DepHour`` and ``DepMin`` as one time under the first name, and notes."""
    notes = []
    for column, name in table.header.items():
        stem = _stem(name, HOURS)
        if stem is None and key(name) in (*NAMES["start"], *NAMES["finish"]):
            stem = key(name)
        if stem is None:
            continue
        parts = [column]
        for units in MINUTES, SECONDS:
            fitting = [c for c, other in table.header.items() if _stem(other, units) == stem]
            if not fitting:
                break
            parts.append(min(fitting, key=lambda other: abs(other - column - len(parts))))
        if len(parts) > 1 and _are_whole(table, parts):
            others = " and ".join(repr(table.header[part]) for part in parts[1:])
            notes.append(f"{name!r} was read together with {others}.")
            rows = [row._replace(cells=_joined(row.cells, parts)) for row in table.rows]
            header = {c: text for c, text in table.header.items() if c not in parts[1:]}
            table = Table(table.sheet, header, rows)
    return table, notes


def _stem(name: str, units: str) -> str | None:
    """A name without the unit that it ends or begins with, if there is one."""
    unit = units.replace(" ", "|")
    match = re.fullmatch(f"(.*?)(?:{unit})", key(name)) or re.fullmatch(
        rf"(?:{unit})[\W_]+(.+)", name.lower()
    )
    return match and key(match[1])


def _are_whole(table: Table, parts: list[int]) -> bool:
    """Whether most rows hold whole hours with minutes, and not one time in two units."""
    rows = [[_whole(row.cells.get(part)) for part in parts] for row in table.rows]
    fitting = sum(h is not None and m is not None and m < 60 for h, m, *_ in rows)
    return fitting > len(rows) / 2


def _whole(value: Any) -> int | None:
    match = re.fullmatch(r"(\d{1,3})(?:\.0)?", as_text(value))
    return int(match[1]) if match else None


def _joined(cells: dict[int, Any], parts: list[int]) -> dict[int, Any]:
    values = [cells.get(part) for part in parts]
    if _whole(values[0]) is None:
        return {c: value for c, value in cells.items() if c not in parts[1:]} or cells
    texts = (as_text(v) if _whole(v) is None else f"{_whole(v):02}" for v in values)
    return {c: v for c, v in cells.items() if c not in parts} | {parts[0]: ":".join(texts)}
