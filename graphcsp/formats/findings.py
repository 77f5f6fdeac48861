"""Comparisons, curves, batches and summaries as CSV, JSON, Markdown or LaTeX."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from ..model.display import LATEX_ESCAPES
from ..model.errors import InputError, some
from ..model.files import FilePath, require_writable
from .cells import write_csv
from .text import write_text

SUFFIXES = ".csv", ".tsv", ".json", ".md", ".tex"
_FIGURE = re.compile(r"[-+]?\d[\d,.:e+-]*%?|")
_LATEX = LATEX_ESCAPES | {"[": "{[}", "*": "{*}"}  # after a row's end, they would be its options


@runtime_checkable
class Findings(Protocol):
    def to_dict(self) -> dict[str, Any]: ...

    def records(self) -> tuple[Sequence[str], Sequence[Sequence[Any]]]: ...

    def table(self) -> Any: ...


def require_findings_format(path: FilePath) -> None:
    if Path(path).suffix.lower() not in SUFFIXES:
        raise InputError(
            f"{path}: no format of a table has such a name. End it in {some(SUFFIXES)}."
        )
    require_writable(path)


def write_findings(findings: Findings, path: FilePath) -> None:
    """CSV and JSON get every value in full. Markdown and LaTeX get the table as it is printed."""
    require_findings_format(path)
    suffix = Path(path).suffix.lower()
    if suffix == ".json":
        write_text(path, json.dumps(findings.to_dict(), indent=2) + "\n")
    elif suffix in (".csv", ".tsv"):
        write_csv(path, *findings.records())
    else:
        title, header, rows, notes = findings.table()
        columns = [c for c in zip(header, *rows, strict=True) if any(c[1:]) or not rows]
        right = [all(map(_FIGURE.fullmatch, column[1:])) for column in columns]
        cells = [list(map(_one_line, row)) for row in zip(*columns, strict=True)]
        typeset = _markdown if suffix == ".md" else _latex
        lines = typeset(cells, right, [_one_line(text) for text in (title, *notes) if text])
        write_text(path, "\n".join(lines) + "\n")


def _one_line(text: str) -> str:
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text).split())


def _markdown(rows: list[list[str]], right: list[bool], remarks: list[str]) -> list[str]:
    def literal(text: str) -> str:
        text = re.sub(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^#", r"\\\g<0>", text)
        return text.replace("&", "&amp;").replace("<", "&lt;")

    header, *body = (f"| {' | '.join(map(literal, row))} |" for row in rows)
    rule = f"|{'|'.join('---:' if is_figure else '---' for is_figure in right)}|"
    return [header, rule, *body, *(f"\n{literal(remark)}" for remark in remarks)]


def _latex(rows: list[list[str]], right: list[bool], remarks: list[str]) -> list[str]:
    def literal(text: str, is_figure: bool) -> str:
        text = "".join(_LATEX.get(char, char) for char in text)
        return f"$-${text[1:]}" if is_figure and text.startswith("-") else text

    header, *body = (" & ".join(map(literal, row, right)) + r" \\" for row in rows)
    return [
        rf"\begin{{tabular}}{{{''.join('r' if is_figure else 'l' for is_figure in right)}}}",
        *(r"\hline", header, r"\hline", *body, r"\hline", r"\end{tabular}"),
        *(f"% {remark.replace('^^', '^ ^')}" for remark in remarks),  # TeX reads ^^M as a line end
    ]
