"""The crews view: a row a crew, from depot to depot, as in Figs. 3 to 5 of the paper."""

from collections.abc import Hashable, Iterator
from math import ceil, sqrt
from typing import TypeAlias

from ..model.numbers import show
from ..model.result import Result
from ..model.task import Task
from ..solvers.cspa import contract
from .canvas import Arc, Box, Canvas, Look, Node, Spot, Stroke, along, arc_label, straight
from .fonts import text_width
from .frame import Key, broken_rules, count, frame, summary
from .measures import Measures
from .rows import FAULTY_ARC, Link, Roster, Row, arc_tip
from .style import ALERT, BAND, BLUE, BROKEN, CUT, INK, MUTED, PAPER, SMALL_SIZE, TINY_SIZE

Cuts: TypeAlias = dict[Hashable, tuple[Hashable, float]]  # by tail: the head, and the cost

_DEPOT = Look(Stroke(MUTED, 0.8), PAPER, rounded=False, ink=MUTED, size=SMALL_SIZE)
_DEPOT_ARC, _CUT_ARC = Stroke("#9aa1ac", 0.8), Stroke(INK, 1.2, "dashed")
_DETAIL = Look(ink=MUTED, size=TINY_SIZE)
_DEPOT_WIDTH, _LINE_GAP, _CUT_GAP, _PANEL_GAP = 34, 8, 18, 30
_WIDEST_LINE = 1000  # of tasks, before a duty wraps
_WIDEST_FLAT_LINE = 400  # of text, before times go under the ids instead of beside them
_TALLEST_PANEL = 1300  # before rows go into panels side by side
_WIDEST_JOURNEY = 130  # longer names of places are left to the tooltips


def draw_crews(roster: Roster) -> Canvas:
    cuts = _cuts(roster.result)
    sheet = _Sheet(roster, cuts)
    notes = list(roster.notes())
    keys = [
        Key(Look.tinted(BLUE), "task, with its start and finish"),
        Key(Stroke(BLUE, 1.4), "transition, with its cost"),
        *roster.keys(),
    ]
    if cuts:
        crews = len(roster.result.duties)
        keys.append(Key(_CUT_ARC, f"{CUT} arc cut to reach {crews} crews"))
        saved = show(sum(cost for _, cost in cuts.values()))
        notes.append(
            f"CSPA gets down to {count(crews - len(cuts), 'crew')}. For {crews}, it cuts the "
            f"dearest {count(len(cuts), 'arc')} (cost {saved})."
        )
    return frame(
        sheet.canvas,
        roster.instance,
        "crew paths",
        lead=[summary(roster.result)],
        keys=keys,
        notes=notes,
        alerts=broken_rules(roster.violations()),
    )


def _cuts(result: Result) -> Cuts:
    if result.method != "cspa":
        return {}
    arcs = contract(result.instance).cuts(len(result.duties))
    return {tail: (head, cost) for tail, head, cost in arcs}


def _chains(rows: list[Row], cuts: Cuts) -> Iterator[list[Row]]:
    """The rows in groups, each of which was one path before the cuts."""
    beginning = {row.tasks[0].id: k for k, row in enumerate(rows)}
    heads = {k: cuts[row.tasks[-1].id][0] for k, row in enumerate(rows) if row.tasks[-1].id in cuts}
    following = {k: beginning[head] for k, head in heads.items() if head in beginning}
    for k in sorted(set(range(len(rows))) - set(following.values())):
        chain = [k]
        while chain[-1] in following:
            chain.append(following[chain[-1]])
        yield [rows[k] for k in chain]


class _Sheet:
    """Tasks in the cells of a grid. A row that follows a cut goes on where the last one stopped."""

    def __init__(self, roster: Roster, cuts: Cuts):
        self.canvas, self._roster, self._cuts = Canvas(), roster, cuts
        chains = list(_chains(roster.rows, cuts))
        self._size_cells(max(sum(len(row.tasks) for row in chain) for chain in chains))
        self._measures = Measures(roster.rows)
        self._names = 14 + max(text_width(row.label) for row in roster.rows)
        self._end = _DEPOT_WIDTH + self._columns * self._pitch + self._gap  # of the last arc
        self._width = self._names + self._end + _DEPOT_WIDTH + self._measures.width + 8
        self._left, self._top, self._stripe = 0.0, 0.0, 0
        self._fill_panels(chains)

    def _size_cells(self, longest: int) -> None:
        roster = self._roster
        journeys = max(text_width(roster.journey(task), TINY_SIZE) for task in roster.tasks)
        self._journeys = 0 < journeys <= _WIDEST_JOURNEY
        ids = max(map(roster.label_width, roster.tasks))
        details = max(
            text_width(t, TINY_SIZE) for task in roster.tasks for t in self._details(task)
        )
        self._flat = not self._journeys and longest * (ids + details) <= _WIDEST_FLAT_LINE
        if self._flat:
            self._cell = Box(0, 0, ids + details + 17, 17)
        else:
            self._cell = Box(0, 0, max(ids, details) + 12, 26 + 10 * self._journeys)
        labels = [_link_text(link) for row in roster.rows for link in row.links()]
        labels += [show(c) for t in roster.tasks for c in (t.from_depot_cost, t.to_depot_cost)]
        self._gap = 14 + max(text_width(text, SMALL_SIZE) for text in [*labels, "000"])
        self._pitch = self._cell.width + self._gap
        self._columns = max(1, min(longest, int(_WIDEST_LINE // self._pitch)))

    def _details(self, task: Task) -> list[str]:
        times = self._roster.times(task) + f", cost {show(task.cost)}" * bool(task.cost)
        return [times] + [self._roster.journey(task)] * self._journeys

    def _fill_panels(self, chains: list[list[Row]]) -> None:
        lines = sum(ceil(len(row.tasks) / self._columns) for row in self._roster.rows)
        height = lines * (self._cell.height + _LINE_GAP)
        height += _CUT_GAP * (len(self._roster.rows) - len(chains))
        panels = max(1, round(sqrt(height / self._width))) if height > _TALLEST_PANEL else 1
        for chain in chains:
            if panels > 1 and self._top >= height / panels:
                self._left, self._top = self._left + self._width + _PANEL_GAP, 0
            if not self._top:
                self._measures.write_header(self.canvas, self._left + self._end + _DEPOT_WIDTH, -8)
            self._draw_chain(chain)

    def _draw_chain(self, chain: list[Row]) -> None:
        column, last = 0, None
        for row in chain:
            self._top += _CUT_GAP * bool(last)
            nodes = self._draw_row(row, column)
            if last:
                self._draw_cut(*last, nodes[0])
            column, last = (column + len(nodes)) % self._columns, (row.tasks[-1], nodes[-1])

    def _draw_row(self, row: Row, first_column: int) -> list[Node]:
        line_pitch = self._cell.height + _LINE_GAP
        nodes = []
        for k, task in enumerate(row.tasks, first_column):
            line, column = divmod(k, self._columns)
            x = self._left + _DEPOT_WIDTH + self._gap + column * self._pitch + self._cell.width / 2
            nodes.append(self._draw_task(row, task, (x, self._top + (line + 0.5) * line_pitch)))
        for link in row.links():
            self._draw_link(row, link, nodes[link.before], nodes[link.after])
        if row.duty:
            self._draw_depots(row, nodes[0], nodes[-1])
        row.write_label(self.canvas, (self._left - 8, nodes[0].box.y))
        self._measures.write(
            self.canvas, row, self._left + self._end + _DEPOT_WIDTH, nodes[-1].box.y
        )

        band = Box.around([node.box for node in nodes], _LINE_GAP / 2)
        left = self._left - self._names
        band = Box.between(left, left + self._width, band.y, band.height)
        self._top, self._stripe = band.bottom, self._stripe + 1
        self.canvas.patches.append((band, BAND if self._stripe % 2 else PAPER))
        return nodes

    def _draw_task(self, row: Row, task: Task, spot: Spot) -> Node:
        roster, box = self._roster, self._cell._replace(x=spot[0], y=spot[1])
        look, tip = roster.look(row, task), roster.tip(row, task)
        look = look._replace(label_at="left" if self._flat else "top")
        node = self.canvas.node("task", box, roster.label(task), look, tip, str(task.id))
        for k, text in enumerate(self._details(task)):
            if self._flat:
                self.canvas.text((box.right - 5, box.y), text, _DETAIL._replace(align="right"), tip)
            else:
                self.canvas.text((box.x, box.top + 18.5 + 9 * k), text, _DETAIL, tip)
        return node

    def _draw_link(self, row: Row, link: Link, tail: Node, head: Node) -> None:
        a, b = tail.box, head.box
        curve = straight((a.right, a.y), (b.left, b.y)) if a.y == b.y else _wrapping(a, b)
        stroke = FAULTY_ARC if link.faults else Stroke(row.colour, 1.4)
        ids = row.tasks[link.before].id, row.tasks[link.after].id
        tip = arc_tip(*ids, link.cost, *["a break"] * link.is_break, *link.faults)
        label = self._label(_link_text(link), b, ALERT if link.faults else INK, tip)
        self.canvas.arcs.append(Arc(tail, head, "used", curve, stroke, tip, label))
        if link.is_break:
            self.canvas.text((b.left - self._gap / 2 - 1, b.y + 7), "break", _DETAIL, tip)

    def _draw_depots(self, row: Row, first: Node, last: Node) -> None:
        """Where the window hides an end of the duty, dots stand for the depot."""
        out, back = row.tasks[0].from_depot_cost, row.tasks[-1].to_depot_cost
        start = self._depot(row, self._left, first.box.y, row.has_first)
        end = self._depot(row, self._left + self._end, last.box.y, row.has_last)
        for tail, head, cost in (
            (start, first, out * row.has_first),
            (last, end, back * row.has_last),
        ):
            curve = straight((tail.box.right, tail.box.y), (head.box.left, head.box.y))
            tip = arc_tip(tail.label, head.label, cost)
            label = self._label(show(cost), head.box, INK, tip) if cost else None
            self.canvas.arcs.append(Arc(tail, head, "depot", curve, _DEPOT_ARC, tip, label))

    def _depot(self, row: Row, left: float, y: float, shown: bool) -> Node:
        box = Box.between(left, left + _DEPOT_WIDTH, y, 15)
        label, look = ("depot", _DEPOT) if shown else ("…", Look(ink=MUTED))
        return self.canvas.node("depot", box, label, look, row.tip)

    def _draw_cut(self, task: Task, tail: Node, head: Node) -> None:
        id, cost = self._cuts[task.id]
        a, b = tail.box, head.box
        curve = [(a.x, a.bottom), (a.x, b.top - 4), (b.x, a.bottom - 2), (b.x, b.top)]
        tip = arc_tip(task.id, id, cost, "cut, to make one more crew")
        label = arc_label(along(curve, 0.5), f"{CUT} {show(cost)}", Look.tag(), tip)
        self.canvas.arcs.append(Arc(tail, head, "cut", curve, _CUT_ARC, tip, label))

    def _label(self, text: str, head: Box, ink: str, tip: str) -> Node:
        spot = head.left - self._gap / 2 - 1.5, head.y - 7
        return arc_label(spot, text, Look(ink=ink, size=SMALL_SIZE), tip)


def _link_text(link: Link) -> str:
    return f"{BROKEN} " * bool(link.faults) + show(link.cost)


def _wrapping(a: Box, b: Box) -> list[Spot]:
    """From the end of one line, back between the lines, to the start of the next."""
    y, out, back = (a.y + b.y) / 2, a.right + 14, b.left - 46
    return [
        *((a.right, a.y), (out, a.y), (out, y)),
        *straight((a.right, y), (back + 12, y)),
        *((back - 4, y), (back - 4, b.y)),
        *straight((back + 12, b.y), (b.left, b.y)),
    ]
