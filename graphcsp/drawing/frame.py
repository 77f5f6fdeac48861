"""What surrounds every view: a title, a legend, and notes."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..model.instance import Instance
from ..model.numbers import show
from ..model.result import Result
from ..model.schedule import Violation
from .canvas import Box, Canvas, Look, Spot, Stroke
from .fonts import text_width, wrap
from .style import (
    ALERT,
    BROKEN,
    INK,
    METHOD_STYLES,
    MUTED,
    SMALL_SIZE,
    TEXT_SIZE,
    TITLE_SIZE,
)

_TITLE = Look(size=TITLE_SIZE, bold=True, align="left")
_LEAD = Look(ink=INK, size=TEXT_SIZE, align="left")
_NOTE = Look(ink=MUTED, size=SMALL_SIZE, align="left")
_SAMPLE, _LEGEND_PITCH, _LEADING = 26, 19, 1.45
_NARROWEST, _WIDEST = 480, 1100
_PLAIN_WIDTH, _MOST_ZOOM = 1300, 2  # a wider picture is seen shrunk, so its frame grows with it
_MOST_VIOLATIONS = 8


class Key(NamedTuple):
    """An entry of the legend: a line, or a node with ``mark`` in it, and what that means."""

    sample: Stroke | Look
    meaning: str
    mark: str = ""


def method_label(result: Result) -> str:
    style = METHOD_STYLES.get(result.method)
    return style.label if style else "schedule"


def crew_name(duty: str) -> str:
    return f"crew {duty}" if duty.isdecimal() else duty


def count(number: int, noun: str) -> str:
    """``1 crew``, ``1,200 arcs``."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def summary(result: Result) -> str:
    """``CSPA: 20 crews, cost 4503, feasible``."""
    measures = f"{count(len(result.duties), 'crew')}, cost {show(result.cost or 0)}"
    if shortfall := sum(duty.paid - duty.span for duty in result.duties):
        measures += f" (of which {show(shortfall)} to meet the guarantee)"
    stopped = f" ({result.stopped})" if result.stopped else ""
    return f"{method_label(result)}: {measures}, {result.status}{stopped}"


def heading(instance: Instance, subject: str) -> str:
    return f"{instance.name}: {subject}" if instance.name else subject.capitalize()


def conditions(instance: Instance) -> str:
    return f"{count(len(instance.tasks), 'task')} under {instance.rules}"


def broken_rules(violations: Sequence[Violation], whose: str = "") -> list[str]:
    """A line for each of the first violations."""
    shown = _MOST_VIOLATIONS + (len(violations) == _MOST_VIOLATIONS + 1)
    lines = [
        f"{BROKEN} {v.message}"
        if v.duty is None
        else f"{BROKEN} {whose}{crew_name(v.duty)}: {v.message}"
        for v in violations[:shown]
    ]
    more = len(violations) - len(lines)
    return lines + [f"{BROKEN} and {count(more, f'more {whose}violation')}"] * bool(more)


def frame(
    canvas: Canvas,
    instance: Instance,
    subject: str,
    *,
    lead: Iterable[str],
    keys: Iterable[Key],
    notes: Iterable[str] = (),
    alerts: Iterable[str] = (),
) -> Canvas:
    """Put a title, ``lead`` lines and a legend above what is drawn, and remarks below it."""
    body = canvas.bounds()
    zoom = round(min(max(body.width / _PLAIN_WIDTH, 1), _MOST_ZOOM), 1)
    width = min(max(body.width, _NARROWEST), _WIDEST * zoom)
    canvas.title = heading(instance, subject)

    above = [(canvas.title, _TITLE), *((line, _LEAD) for line in lead)]
    above = _wrapped([*above, (conditions(instance), _NOTE)], width, zoom)
    legend, pitch = _legend_lines(keys, width / zoom), _LEGEND_PITCH * zoom
    top = body.top - 10 * zoom - len(legend) * pitch
    _write(canvas, above, body.left, top - 6 - sum(look.size for _, look in above) * _LEADING)
    for k, line in enumerate(legend):
        for offset, key in line:
            _draw_key(canvas, key, (body.left + offset * zoom, top + (k + 0.5) * pitch), zoom)

    below = [(line, _NOTE._replace(ink=ALERT)) for line in alerts]
    below += [(line, _NOTE) for line in notes]
    _write(canvas, _wrapped(below, width, zoom), body.left, body.bottom + 10 * zoom)
    return canvas


def _wrapped(
    paragraphs: list[tuple[str, Look]], width: float, zoom: float
) -> list[tuple[str, Look]]:
    return [
        (line, look._replace(size=look.size * zoom))
        for text, look in paragraphs
        for line in wrap(text, width, look.size * zoom, look.bold)
    ]


def _write(canvas: Canvas, lines: list[tuple[str, Look]], left: float, top: float) -> None:
    for text, look in lines:
        canvas.text((left, top + look.size * _LEADING / 2), text, look)
        top += look.size * _LEADING


def _legend_lines(keys: Iterable[Key], width: float) -> list[list[tuple[float, Key]]]:
    """The keys in lines, each with its distance from the left."""
    lines: list[list[tuple[float, Key]]] = [[]]
    offset = 0.0
    for key in keys:
        needed = _sample_width(key) + 5 + text_width(key.meaning, SMALL_SIZE)
        if lines[-1] and offset + needed > width:
            lines.append([])
            offset = 0
        lines[-1].append((offset, key))
        offset += needed + 12
    return lines


def _sample_width(key: Key) -> float:
    return max(_SAMPLE, text_width(key.mark, SMALL_SIZE) + 8)


def _draw_key(canvas: Canvas, key: Key, spot: Spot, zoom: float) -> None:
    (left, y), size = spot, SMALL_SIZE * zoom
    right = left + _sample_width(key) * zoom
    if isinstance(key.sample, Stroke):
        canvas.lines.append((spot, (right, y), key.sample._replace(width=key.sample.width * zoom)))
    else:
        box = Box.between(left, right, y, 13 * zoom)
        canvas.node("key", box, key.mark, key.sample._replace(size=size))
    canvas.text((right + 5 * zoom, y), key.meaning, _NOTE._replace(ink=INK, size=size))
