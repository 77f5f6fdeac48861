"""The columns that give each duty's cost, work and span."""

from collections.abc import Iterable

from ..model.numbers import show
from .canvas import Canvas, Look
from .fonts import text_width
from .rows import Row
from .style import ALERT, BROKEN, INK, MUTED, SMALL_SIZE

_NAMES = "cost", "work", "span"
_LIMITED_BY = {"max_work": "work", "max_span": "span", "min_span": "span"}


class Measures:
    """Three columns, wide enough for every row. A measure that breaks a rule is marked."""

    def __init__(self, rows: Iterable[Row]):
        cells = [text for row in rows for text in _cells(row)]
        self._pitch = 10 + max(map(text_width, [*cells, *_NAMES]))
        self.width = self._pitch * len(_NAMES)

    def write_header(self, canvas: Canvas, left: float, y: float) -> None:
        look = Look(ink=MUTED, size=SMALL_SIZE, align="right")
        for k, name in enumerate(_NAMES, 1):
            canvas.text((left + k * self._pitch, y), name, look)

    def write(self, canvas: Canvas, row: Row, left: float, y: float) -> None:
        for k, text in enumerate(_cells(row), 1):
            look = Look(ink=ALERT if BROKEN in text else INK, align="right")
            canvas.text((left + k * self._pitch, y), text, look, row.tip)


def _cells(row: Row) -> list[str]:
    broken = {_LIMITED_BY.get(violation.rule) for violation in row.violations}
    return [
        f"{BROKEN} " * (name in broken) + show(getattr(row.duty, name))
        for name in (_NAMES if row.duty else ())
    ]
