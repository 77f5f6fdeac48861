"""Several schedules side by side, on one scale, each under its cost."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from ....model.result import Result
from ...canvas import Canvas, Look
from ...fonts import TEXT_SIZE, wrap
from ...frame import Figure, broken_rules, method_label, summary
from ...style import Style
from .rows import Roster

_GAP, _LEADING = 16, 13
_NARROWEST = 130  # points for a panel, below which they go one under the other
_HEADING = Look(bold=True, align="left")


def draw_panels(
    view: Callable[[Roster], Figure],
    rosters: Sequence[Roster],
    absent: Sequence[Result],
    style: Style,
) -> Figure:
    """A panel for each roster. The methods that are ``absent`` found no schedule."""
    share = (style.page_width - 2 * style.margin - (len(rosters) - 1) * _GAP * style.scale) / len(
        rosters
    )
    stacked = share < _NARROWEST
    narrow = (
        replace(style, width=share + 2 * style.margin) if style.width and not stacked else style
    )
    peers = [roster.sized(narrow) for roster in rosters]
    for roster in peers:
        roster.peers = peers
    panels = list(map(view, peers))
    boxes = [panel.canvas.bounds() for panel in panels]
    width = max(box.width for box in boxes)
    headings = [_heading(roster.result, width) for roster in peers]
    lines = max(map(len, headings))

    canvas, left, top = Canvas(style), 0.0, 0.0
    for panel, box, heading in zip(panels, boxes, headings, strict=True):
        for k, (text, look) in enumerate(heading):
            canvas.text((left, top + (k + 0.5) * _LEADING), text, look)
        below = top + lines * _LEADING + 4
        canvas.paste(panel.canvas, (box.left - left, box.top - below))
        left, top = (0, below + box.height + _GAP) if stacked else (left + width + _GAP, 0)

    figure = Figure(canvas, rosters[0].instance, f"{panels[0].subject} by method")
    for roster, panel in zip(peers, panels, strict=True):
        name = method_label(roster.result)
        shared = [note for note in panel.notes if all(note in other.notes for other in panels)]
        figure.notes += [note if note in shared else f"{name}: {note}" for note in panel.notes]
        figure.alerts += broken_rules(roster.violations(), f"{name} ")
        figure.keys += panel.keys
        figure.warnings += panel.warnings
        figure.unlabelled += panel.unlabelled
        figure.wrapped += panel.wrapped
    figure.notes += [f"{method_label(r)} found no schedule ({r.status})." for r in absent]
    figure.notes = list(dict.fromkeys(figure.notes))
    return figure


def _heading(result: Result, width: float) -> list[tuple[str, Look]]:
    lines = wrap(summary(result), width, TEXT_SIZE, bold=True)
    return [(line, _HEADING) for line in lines]
