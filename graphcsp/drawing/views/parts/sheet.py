"""The crews in rows: a grid of tasks, which says less about each as its width shrinks."""

from collections.abc import Hashable, Iterator
from math import ceil, inf, sqrt
from typing import NamedTuple, TypeAlias

from ....model.numbers import show
from ....model.task import Task
from ...canvas import Arc, Box, Canvas, Look, Node, Spot, Stroke, along, straight
from ...colours import ALERT, BAND, BROKEN, CUT, INK, MUTED, PAPER
from ...fonts import SMALL_SIZE, TINY_SIZE
from ...frame import Key
from .measures import Measures
from .rows import FAULTY_ARC, Link, Roster, Row, arc_tip

Cuts: TypeAlias = dict[Hashable, tuple[Hashable, float]]  # by tail: the head, and the cost
CUT_ARC, CUT_TIP = Stroke(INK, 1.2, "dashed"), "cut, to make one more crew"

_DEPOT = Look(Stroke(MUTED, 0.8), PAPER, rounded=False, ink=MUTED, size=SMALL_SIZE)
_DEPOT_ARC = Stroke("#9aa1ac", 0.8)
_DETAIL = Look(ink=MUTED, size=TINY_SIZE)
_CUT_GAP, _PANEL_GAP, _WRAP_ROOM = 18, 30, 9
_WIDEST_LINE = 1000  # of tasks, before a duty wraps
_WIDEST_FLAT_LINE = 400  # of text, before times go under the ids instead of beside them
_TALLEST_PANEL = 1300  # before rows go into panels side by side
_WIDEST_JOURNEY = 130  # longer names of places are left to the tooltips
_WIDEST_CIRCLE, _MOST_STRETCH = 22, 40


class _Form(NamedTuple):
    """What is shown besides the ids."""

    times: bool
    journeys: bool = False
    flat: bool = False
    """Whether the times stand beside the id, and not under it."""
    depots: bool = False


def chains_of(rows: list[Row], cuts: Cuts) -> Iterator[list[Row]]:
    """The rows in groups, each of which was one path before the cuts."""
    beginning = {row.tasks[0].id: k for k, row in enumerate(rows)}
    heads = {k: cuts[row.tasks[-1].id][0] for k, row in enumerate(rows) if row.tasks[-1].id in cuts}
    following = {k: beginning[head] for k, head in heads.items() if head in beginning}
    for k in sorted(set(range(len(rows))) - set(following.values())):
        chain = [k]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        yield [rows[k] for k in chain]


class Sheet:
    """Tasks in the cells of a grid. A row that follows a cut goes on where the last one stopped."""

    def __init__(self, roster: Roster, cuts: Cuts):
        self.canvas, self._roster, self._cuts = Canvas(roster.style), roster, cuts
        self._style = style = roster.style
        chains = list(chains_of(roster.rows, cuts))
        self._rows = [row for peer in roster.peers for row in peer.rows]  # they set the scale
        self._longest = max(sum(len(row.tasks) for row in chain) for chain in chains)
        self._names = (6 if style.width else 14) + max(style.measure(r.label) for r in self._rows)
        self._has_breaks = any(link.is_break for row in self._rows for link in row.links())
        longest = max(self._longest, *(len(row.tasks) for row in self._rows))
        choices = [(form, Measures(roster, style.room / 3)) for form in self._forms()]
        if style.width:
            choices.append((choices[-1][0], Measures(roster, only=["cost"])))
        for choice in choices:
            self._form, self.measures = choice
            self._size_cells(style.room - self._names - self.measures.width, longest)
            if not self.wrapped:
                break
        self._width = self._names + self._end + self.measures.width + (0 if style.width else 8)
        self._left, self._top, self._stripe = 0.0, 0.0, 0
        self._fill_panels(chains)

    def task_keys(self) -> list[Key]:
        what = "start and finish" if self._roster.instance.timed else "work"
        look = Look.tinted(self._roster.key_colour)._replace(oval=self._oval)
        return self._roster.task_keys(look, "task" + f", with its {what}" * self._form.times)

    def _forms(self) -> list[_Form]:
        """From the fullest to the barest. With no width to fit, only the fullest."""
        roster, tasks = self._roster, self._roster.tasks
        times = any(roster.times(task) or task.cost for task in tasks)
        widest = max(self._style.measure(roster.journey(task), TINY_SIZE) for task in tasks)
        journeys = times and 0 < widest <= _WIDEST_JOURNEY
        line = self._longest * sum(self._text_widths(_Form(times)))
        full = _Form(times, journeys, not journeys and line <= _WIDEST_FLAT_LINE, depots=True)
        if not self._style.width:
            return [full]
        priced = any(task.from_depot_cost or task.to_depot_cost for task in tasks)
        bare = _Form(False, depots=priced)
        return [full, _Form(times, depots=True), _Form(times, depots=priced), bare]

    def _text_widths(self, form: _Form) -> tuple[float, float]:
        """Of the widest id, and of the widest detail."""
        tasks = [task for row in self._rows for task in row.tasks]
        details = [text for task in tasks for text in self._details(task, form)]
        widest = max((self._style.measure(text, TINY_SIZE) for text in details), default=0)
        return max(map(self._roster.label_width, tasks)), widest

    def _size_cells(self, room: float, longest: int) -> None:
        form, style = self._form, self._style
        ids, details = self._text_widths(form)
        self._detail_pitch = style.size(TINY_SIZE) + 2
        self._oval = not form.times and ids + 5 <= _WIDEST_CIRCLE
        if not form.times:
            width = max(ids + 5, 17)
            self._cell = Box(0, 0, width, width) if self._oval else Box(0, 0, width + 3, 17)
        elif form.flat:
            self._cell = Box(0, 0, ids + details + 17, 17)
        else:
            height = 17 + self._detail_pitch * (1 + form.journeys) + form.journeys
            self._cell = Box(0, 0, max(ids, details) + (7 if style.width else 12), height)
        labels = [_link_text(link) for row in self._rows for link in row.links()]
        tasks = self._roster.tasks
        labels += [show(cost) for t in tasks for cost in (t.from_depot_cost, t.to_depot_cost)]
        widest = max(
            style.measure(text, SMALL_SIZE) for text in [*labels, "00" if style.width else "000"]
        )
        if self._has_breaks:
            widest = max(widest, style.measure("break", TINY_SIZE) - 4)
        self._gap = widest + (6 if style.width else 14)
        self._depot_width = (style.measure("depot", SMALL_SIZE) + 8) * form.depots
        self._lay_columns(room, longest)

    def _lay_columns(self, room: float, longest: int) -> None:
        """Set how many cells a line holds, where the first begins, and where the line ends."""
        cell, depots = self._cell.width, self._form.depots

        def margins(wraps: bool) -> tuple[float, float]:
            if depots:
                return self._depot_width + self._gap, self._depot_width + self._gap
            return (self._gap + 2, _WRAP_ROOM) if wraps else (0, 2)

        def columns(wraps: bool) -> int:
            space = _WIDEST_LINE if room == inf else room - sum(margins(wraps)) + self._gap
            return max(1, min(longest, int(space // (cell + self._gap))))

        wraps = columns(False) < longest
        self._columns = columns(wraps)
        self.wrapped = sum((len(row.tasks) - 1) // self._columns for row in self._rows) or wraps
        gaps = self._columns - 1 + (2 if depots else wraps)
        spare = room - sum(margins(wraps)) - self._columns * (cell + self._gap) + self._gap
        if 0 < spare < inf and gaps:
            self._gap += min((spare - 0.01) / gaps, _MOST_STRETCH)
        self._pitch, (self._start, after) = cell + self._gap, margins(wraps)
        self._end = self._start + self._columns * self._pitch - self._gap + after

    def _details(self, task: Task, form: _Form) -> list[str]:
        parts = self._roster.times(task), f"cost {show(task.cost)}" * bool(task.cost)
        return [", ".join(filter(None, parts))] * form.times + [
            self._roster.journey(task)
        ] * form.journeys

    @property
    def _line_pitch(self) -> float:
        is_close = self._style.width and not (self.wrapped or self._has_breaks)
        return self._cell.height + (4 if is_close else 8)

    def _fill_panels(self, chains: list[list[Row]]) -> None:
        lines = sum(ceil(len(row.tasks) / self._columns) for row in self._roster.rows)
        height = lines * self._line_pitch
        height += _CUT_GAP * (len(self._roster.rows) - len(chains))
        panels = max(1, round(sqrt(height / self._width))) if height > _TALLEST_PANEL else 1
        panels = 1 if self._style.width else panels
        for chain in chains:
            if panels > 1 and self._top >= height / panels:
                self._left, self._top = self._left + self._width + _PANEL_GAP, 0
            if not self._top:
                self.measures.write_header(self.canvas, self._left + self._end, -8)
            self._draw_chain(chain)

    def _draw_chain(self, chain: list[Row]) -> None:
        column, last = 0, None
        for row in chain:
            self._top += (_CUT_GAP - 7 * bool(self._style.width)) * bool(last)
            with self.canvas.fading(row.faded):
                nodes = self._draw_row(row, column)
                if last:
                    self._draw_cut(*last, nodes[0])
            column, last = (column + len(nodes)) % self._columns, (row.tasks[-1], nodes[-1])

    def _draw_row(self, row: Row, first_column: int) -> list[Node]:
        line_pitch = self._line_pitch
        nodes = []
        for k, task in enumerate(row.tasks, first_column):
            line, column = divmod(k, self._columns)
            x = self._left + self._start + column * self._pitch + self._cell.width / 2
            nodes.append(self._draw_task(row, task, (x, self._top + (line + 0.5) * line_pitch)))
        for link in row.links():
            self._draw_link(row, link, nodes[link.before], nodes[link.after])
        if row.duty and self._form.depots:
            self._draw_depots(row, nodes[0], nodes[-1])
        row.write_label(self.canvas, (self._left - (5 if self._style.width else 8), nodes[0].box.y))
        self.measures.write(self.canvas, row, self._left + self._end, nodes[-1].box.y)

        band = Box.around([node.box for node in nodes], (line_pitch - self._cell.height) / 2)
        left = self._left - self._names
        band = Box.between(left, left + self._width, band.y, band.height)
        self._top, self._stripe = band.bottom, self._stripe + 1
        self.canvas.patches.append((band, BAND if self._stripe % 2 else PAPER))
        return nodes

    def _draw_task(self, row: Row, task: Task, spot: Spot) -> Node:
        roster, form, box = self._roster, self._form, self._cell._replace(x=spot[0], y=spot[1])
        look, tip = roster.look(row, task)._replace(oval=self._oval), roster.tip(row, task)
        if form.times:
            look = look._replace(label_at="left" if form.flat else "top")
        node = self.canvas.node("task", box, roster.label(task), look, tip, str(task.id))
        for k, text in enumerate(self._details(task, form)):
            if form.flat:
                self.canvas.text((box.right - 5, box.y), text, _DETAIL._replace(align="right"), tip)
            else:
                y = box.top + 14 + self._detail_pitch * (k + 0.5)
                self.canvas.text((box.x, y), text, _DETAIL, tip)
        return node

    def _draw_link(self, row: Row, link: Link, tail: Node, head: Node) -> None:
        a, b = tail.box, head.box
        curve = (
            straight((a.right, a.y), (b.left, b.y)) if a.y == b.y else _wrapping(a, b, self._gap)
        )
        stroke = FAULTY_ARC if link.faults else Stroke(row.colour, 1.4)
        ids = row.tasks[link.before].id, row.tasks[link.after].id
        tip = arc_tip(*ids, link.cost, *["a break"] * link.is_break, *link.faults)
        label = self._label(_link_text(link), b, ALERT if link.faults else INK, tip)
        self.canvas.arc(Arc(tail, head, "used", curve, stroke, tip, label))
        if link.is_break:
            self.canvas.text((b.left - self._gap / 2 - 1, b.y + 7), "break", _DETAIL, tip)

    def _draw_depots(self, row: Row, first: Node, last: Node) -> None:
        """Where the window hides an end of the duty, dots stand for the depot."""
        out, back = row.tasks[0].from_depot_cost, row.tasks[-1].to_depot_cost
        start = self._depot(row, self._left, first.box.y, row.has_first)
        end = self._depot(row, self._left + self._end - self._depot_width, last.box.y, row.has_last)
        for tail, head, cost in (
            (start, first, out * row.has_first),
            (last, end, back * row.has_last),
        ):
            curve = straight((tail.box.right, tail.box.y), (head.box.left, head.box.y))
            tip = arc_tip(tail.label, head.label, cost)
            label = self._label(show(cost), head.box, INK, tip) if cost else None
            self.canvas.arc(Arc(tail, head, "depot", curve, _DEPOT_ARC, tip, label))

    def _depot(self, row: Row, left: float, y: float, shown: bool) -> Node:
        box = Box.between(left, left + self._depot_width, y, 15)
        label, look = ("depot", _DEPOT) if shown else ("…", Look(ink=MUTED))
        return self.canvas.node("depot", box, label, look, row.tip)

    def _draw_cut(self, task: Task, tail: Node, head: Node) -> None:
        id, cost = self._cuts[task.id]
        a, b = tail.box, head.box
        curve = [(a.x, a.bottom), (a.x, b.top - 4), (b.x, a.bottom - 2), (b.x, b.top)]
        tip = arc_tip(task.id, id, cost, CUT_TIP)
        label = self.canvas.label(along(curve, 0.5), f"{CUT} {show(cost)}", Look.tag(), tip)
        self.canvas.arc(Arc(tail, head, "cut", curve, CUT_ARC, tip, label))

    def _label(self, text: str, head: Box, ink: str, tip: str) -> Node:
        spot = head.left - self._gap / 2 - 1.5, head.y - 7
        return self.canvas.label(spot, text, Look(ink=ink, size=SMALL_SIZE), tip)


def _link_text(link: Link) -> str:
    return f"{BROKEN} " * bool(link.faults) + show(link.cost)


def _wrapping(a: Box, b: Box, gap: float) -> list[Spot]:
    """From the end of one line, back between the lines, to the start of the next."""
    y, out, back = (a.y + b.y) / 2, a.right + 14, b.left - min(gap + 2, 46)
    return [
        *((a.right, a.y), (out, a.y), (out, y)),
        *straight((a.right, y), (back + 12, y)),
        *((back - 4, y), (back - 4, b.y)),
        *straight((back + 12, b.y), (b.left, b.y)),
    ]
