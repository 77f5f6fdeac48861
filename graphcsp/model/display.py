"""The HTML table by which objects show themselves in a notebook, and text as LaTeX takes it."""

from collections.abc import Iterable, Sequence
from html import escape

LATEX_ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "→": r"$\rightarrow$",
}
_MOST_ROWS = 40


def html_table(
    caption: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    notes: Iterable[str] = (),
) -> str:
    """A table of the first rows, without its empty columns, and notes below it."""
    texts = [["" if cell is None else str(cell) for cell in row] for row in rows]
    filled = [k for k in range(len(header)) if any(row[k] for row in texts)]

    def line(tag: str, cells: Sequence[str]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cells[k])}</{tag}>' for k in filled)}</tr>"

    body = "".join(line("td", row) for row in texts[:_MOST_ROWS])
    more = [f"… and {len(texts) - _MOST_ROWS:,} more rows"] if len(texts) > _MOST_ROWS else []
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(caption)}</b></p>'
        f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"
        f"{''.join(f'<p>{escape(note)}</p>' for note in (*more, *notes))}</div>"
    )
