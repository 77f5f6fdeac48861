"""The timeline view: a Gantt chart of the duties, with gaps, breaks and violations."""

from collections.abc import Sequence

import numpy as np

from ..model.numbers import show
from ..model.schedule import Duty, Violation
from ..model.task import Task
from .axis import Axis
from .canvas import Box, Canvas, Look, Stroke
from .fonts import text_width
from .frame import Key, broken_rules, count, frame, summary
from .measures import Measures
from .rows import ARC_RULES, Roster, Row, lanes
from .style import ALERT, BAND, BLUE, INK, MUTED, PAPER, SMALL_SIZE, TINY_SIZE

_BAR, _LANE, _PADDING = 14, 17, 4
_NARROWEST, _WIDEST = 560, 2400
_GAP = Stroke(MUTED, 0.8)
_BREAK = Look(Stroke(INK, 0.6), PAPER, size=TINY_SIZE)
_SIGNING = Look(fill=MUTED, rounded=False)
_EXCESS = Stroke(ALERT, 2)


def draw_timeline(roster: Roster) -> Canvas:
    chart = _Gantt(roster)
    notes = list(roster.notes())
    if chart.unlabelled:
        notes.append(
            f"No room for the id of {count(chart.unlabelled, 'task')}: see the SVG's tooltips, or "
            "pick a time window."
        )
    return frame(
        chart.canvas,
        roster.instance,
        "timeline",
        lead=[summary(roster.result)],
        keys=[*chart.keys, *roster.keys(arcs=False)],
        notes=notes,
        alerts=broken_rules(roster.violations()),
    )


class _Gantt:
    def __init__(self, roster: Roster):
        self.canvas, self._roster = Canvas(), roster
        self.keys = {Key(_bar(Look.tinted(BLUE)), "task"): None, Key(_GAP, "gap"): None}
        """The legend: what has been drawn, in order."""
        self.unlabelled = 0
        self._first, self._last = self._period()
        self._width = self._fitting_width()
        self._x = Axis([self._first, self._last], [0, self._width])
        self._measures = Measures(roster.rows)
        self._names = 20 + max(text_width(row.label) for row in roster.rows)
        top = 0.0
        for k, row in enumerate(roster.rows):
            top = self._draw_row(row, top, PAPER if k % 2 else BAND)
        self._measures.write_header(self.canvas, self._width + 16, -8)
        self._x.draw(
            self.canvas, roster.instance, Box.between(0, self._width, top / 2, top), "time"
        )

    def _period(self) -> tuple[float, float]:
        rows = self._roster.rows
        times = [time for task in self._roster.tasks for time in (task.start, task.finish)]
        times += [
            time for row in rows if row.duty for time in (row.duty.sign_on, row.duty.sign_off)
        ]
        first, last = self._roster.selection.window or (-np.inf, np.inf)
        first, last = max(first, min(times)), min(last, max(times))
        return first, last if last > first else first + 1

    def _fitting_width(self) -> float:
        """Wide enough for most bars to hold their labels, within reason."""
        roster, period = self._roster, self._last - self._first
        needs = [
            (roster.label_width(t, SMALL_SIZE) + 3) / t.duration for t in roster.tasks if t.duration
        ]
        least = min(max(_NARROWEST, 0.5 * len(roster.rows) * (_LANE + _PADDING)), _WIDEST)
        widest = max(least, min(_WIDEST, 900 + 2 * len(roster.tasks)))
        return float(np.clip(np.quantile(needs or [0], 0.95) * period, least, widest))

    def _draw_row(self, row: Row, top: float, ground: str) -> float:
        """Draw a row below ``top``, with overlapping tasks one under the other. Return its foot."""
        stacks = lanes((task.start, task.finish) for task in row.tasks)
        y, height = top + (_LANE + _PADDING) / 2, len(stacks) * _LANE + _PADDING
        right = self._width + 22 + self._measures.width
        self.canvas.patches.append(
            (Box.between(-self._names, right, top + height / 2, height), ground)
        )
        for k, lane in enumerate(stacks):
            for place in lane:
                self._draw_task(row, row.tasks[place], y + k * _LANE)
        if row.duty:
            self._draw_duty(row, row.duty, y)
            for violation in row.violations:
                self._underline(row.duty, violation, top + height - 1.6)
        row.write_label(self.canvas, (-14, y))
        self._measures.write(self.canvas, row, self._width + 16, y)
        return top + height

    def _draw_task(self, row: Row, task: Task, y: float) -> None:
        roster, box = self._roster, self._box(task.start, task.finish, y, _BAR)
        sizes = [s for s in (SMALL_SIZE, TINY_SIZE) if roster.label_width(task, s) + 1 <= box.width]
        look = _bar(roster.look(row, task))._replace(size=max(sizes, default=TINY_SIZE))
        self.unlabelled += not sizes
        label = roster.label(task) if sizes else ""
        self.canvas.node("task", box, label, look, roster.tip(row, task), str(task.id))

    def _draw_duty(self, row: Row, duty: Duty, y: float) -> None:
        instance = self._roster.instance
        tasks, time = [instance.task(id) for id in duty], instance.show_time
        self.canvas.lines.append(((self._x(duty.sign_on), y), (self._x(duty.sign_off), y), _GAP))
        for what, start, end in (
            ("sign-on", duty.sign_on, tasks[0].start),
            ("sign-off", tasks[-1].finish, duty.sign_off),
        ):
            if self._x(start) < self._x(end):
                tip = f"{what}: {time(start)}–{time(end)}\n{row.tip}"
                self.canvas.node("signing", self._box(start, end, y, 6), "", _SIGNING, tip)
                self.keys[Key(Stroke(MUTED, 6), "sign-on, sign-off and depot travel")] = None
        for k in duty.breaks:
            self._draw_break(tasks[k].finish, tasks[k + 1].start, y, row.tasks)

    def _draw_break(self, start: float, end: float, y: float, tasks: Sequence[Task]) -> None:
        if self._x(start) < self._x(end):
            box, time = self._box(start, end, y, 9.5), self._roster.instance.show_time
            clear = not any(task.start < end and task.finish > start for task in tasks)
            label = "break" if clear and text_width("break", TINY_SIZE) + 2 < box.width else ""
            tip = f"break of {show(end - start)} min: {time(start)}–{time(end)}"
            self.canvas.node("break", box, label, _BREAK, tip)
            self.keys[Key(_BREAK, "break")] = None

    def _underline(self, duty: Duty, violation: Violation, y: float) -> None:
        """Mark the part of a duty that lies beyond a limit, or between two tasks at fault."""
        if violation.rule not in ("max_span", "max_work", "max_stretch", *ARC_RULES):
            return
        tasks, amount = (
            list(map(self._roster.instance.task, violation.tasks)),
            violation.amount or 0,
        )
        if violation.rule == "max_span":
            start, end = duty.sign_off - amount, duty.sign_off
        elif violation.rule in ARC_RULES:
            start, end = sorted((tasks[0].finish, tasks[1].start))
        else:
            start, end = _last_work(tasks, amount)
        if start <= self._last and end >= self._first:
            box = self._box(start, end, y, _EXCESS.width)
            self.canvas.node("fault", box, "", Look(fill=ALERT, rounded=False), str(violation))
            self.keys[Key(_EXCESS, "underlined: where a rule is broken")] = None

    def _box(self, start: float, end: float, y: float, height: float) -> Box:
        left = self._x(start)
        return Box.between(left, max(self._x(end), left + 1.5), y, height)


def _bar(look: Look) -> Look:
    return look._replace(rounded=False)


def _last_work(tasks: Sequence[Task], minutes: float) -> tuple[float, float]:
    """The period that holds the last ``minutes`` of the work in ``tasks``."""
    for task in reversed(tasks):
        if minutes <= task.duration:
            break
        minutes -= task.duration
    return task.finish - minutes, tasks[-1].finish
