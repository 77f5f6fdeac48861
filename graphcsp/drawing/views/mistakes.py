"""CSPA's mistakes: for each, the duties of the best schedule that it breaks up."""

from dataclasses import replace
from itertools import pairwise
from math import inf

from ...analysis.explanation import Explanation, Regret
from ...model.numbers import show
from ..canvas import Canvas, Look, Stroke
from ..colours import ALERT, BAND, INK, METHOD_STYLES, MUTED, SKY
from ..fonts import TEXT_SIZE, wrap
from ..frame import Figure, Key, count
from ..style import Style
from .crews import draw_crews
from .parts.rows import Roster, Selection, arc_tip
from .parts.task_diagram import IdPair, TaskDiagram

_MOST_PANELS, _GAP, _LEADING, _NARROWEST = 6, 18, 13, 320
_TASK = Look(Stroke(MUTED), BAND)
_KINDS = {
    "kept": (Stroke(INK, 1), "in the best schedule, before and after"),
    "ruled-out": (Stroke(METHOD_STYLES["exact"].colour, 2.2), "ruled out"),
    "instead": (Stroke(SKY, 1.6, "dashed"), "taken in its place"),
    "mistake": (Stroke(ALERT, 2.6, "dashed"), "CSPA's mistake"),
}


def draw_mistakes(explanation: Explanation, layered: bool, style: Style) -> Figure:
    """A panel for each of the dearest mistakes, in their order, one under the other."""
    if not explanation.mistakes:
        figure = draw_crews(Roster(explanation.best, Selection(), style, layered))
        return replace(figure, subject="CSPA's mistakes", lead=list(explanation.notes))
    dearest = sorted(explanation.mistakes, key=lambda mistake: -mistake.regret)[:_MOST_PANELS]
    canvas, top = Canvas(style), 0.0
    figure = Figure(canvas, explanation.instance, "CSPA's mistakes", lead=list(explanation.notes))
    for mistake in sorted(dearest, key=lambda mistake: mistake.step):
        panel = _panel(mistake, layered, style)
        box = panel.canvas.bounds()
        width = min(max(box.width, _NARROWEST), style.room)
        for line in wrap(_heading(mistake), width, TEXT_SIZE, bold=True):
            canvas.text((0, top + _LEADING / 2), line, Look(bold=True, align="left"), mistake.why)
            top += _LEADING
        canvas.paste(panel.canvas, (box.left, box.top - top - 4))
        top += box.height + 4 + _GAP
        figure.keys += panel.keys
        figure.warnings += panel.warnings
        figure.unlabelled += panel.unlabelled
        figure.wrapped += panel.wrapped
    figure.notes.append(
        "Rows are the best duties before the mistake. Only those that change are shown."
    )
    if hidden := len(explanation.mistakes) - len(dearest):
        figure.notes.append(f"Left out: {count(hidden, 'cheaper mistake')}.")
    return figure


def _heading(mistake: Regret) -> str:
    harm = "leaves no schedule" if mistake.regret == inf else f"has regret {show(mistake.regret)}"
    doubt = "" if mistake.proven else " (unproven)"
    return f"Step {mistake.step}: {mistake.tail} → {mistake.head} {harm}{doubt}"


def _panel(mistake: Regret, layered: bool, style: Style) -> Figure:
    assert mistake.before and mistake.after
    before, after = (
        {
            ids: cost
            for duty in result.duties
            for ids, cost in zip(pairwise(duty.tasks), duty.transition_costs, strict=True)
        }
        for result in (mistake.before, mistake.after)
    )
    kinds: dict[IdPair, str] = dict.fromkeys(after, "instead") | dict.fromkeys(before, "kept")
    kinds |= dict.fromkeys(mistake.ruled_out, "ruled-out")
    kinds[mistake.tail, mistake.head] = "mistake"
    touched = {id for ids, kind in kinds.items() if kind != "kept" for id in ids}
    names = [duty.name for duty in mistake.before.duties if touched.intersection(duty)]
    roster = Roster(mistake.before, Selection(names), style, layered)
    diagram = TaskDiagram(roster)
    for row in roster.rows:
        diagram.add_row(row, lambda row, t: diagram.vertex(row, t, roster.look(row, t, _TASK)))
    keys = []
    for (tail, head), kind in kinds.items():
        if tail in diagram.names:
            stroke, meaning = _KINDS[kind]
            cost = before.get((tail, head), after.get((tail, head), mistake.cost))
            ends, tip = (
                (diagram.names[tail], diagram.names[head]),
                arc_tip(tail, head, cost, meaning),
            )
            diagram.add_arc(
                *ends, kind, stroke, tip, show(cost), ALERT if kind == "mistake" else INK
            )
            keys.append(kind)
    return diagram.figure("", [Key(*_KINDS[k]) for k in _KINDS if k in keys], arcs=False)
