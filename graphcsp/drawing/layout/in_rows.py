"""The layout in rows: a lane to a row, and each vertex at its time or, with none, at its depth."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from operator import itemgetter
from typing import TypeAlias

import numpy as np

from ...model.instance import Instance
from ..canvas import Box, Canvas, Look, Node, Spot
from ..colours import PAPER
from ..style import Style
from .axis import OVERHANG, Axis
from .diagram import TERMINAL, Diagram, Edge, Group, Lane, Remark
from .painting import NAME_GAP, Layout, usual_width, width_of
from .routing import Ground

Window: TypeAlias = tuple[float, float]
_Slot: TypeAlias = tuple[float, int]  # a time, and how many of a lane's vertices are there already
_Row: TypeAlias = list[tuple[_Slot, float]]  # each vertex's slot and width

FEW_TASKS, MANY_TASKS = 16, 120
_NODE_HEIGHT = 17
_NARROWEST, _WIDEST = 520, 3200
_MOST_LANES = 40  # with more rows than this, those that are apart in time may share a lane
_TERMINAL_GAP, _NEAR_TERMINAL_GAP = 47, 12


class RowLayout(Layout):
    """No two boxes overlap. ``peers`` are the diagrams that share one axis, this one among them."""

    def __init__(
        self,
        diagram: Diagram,
        style: Style,
        instance: Instance,
        window: Window | None = None,
        peers: Sequence[Diagram] = (),
    ):
        super().__init__(style)
        self._instance, self._window, peers = instance, window, peers or [diagram]
        self._timed = any(vertex.time is not None for vertex in diagram.vertices.values())
        self._terminals = {
            name: width_of(v, style) for name, v in diagram.vertices.items() if v.kind == TERMINAL
        }
        size, tight = len(diagram.vertices) - len(self._terminals), bool(style.width)
        few, usual, many = (46, 27, 25) if tight else (62, 34, 30)
        self._pitch = few if size <= FEW_TASKS else usual if size <= MANY_TASKS else many
        costs = (e.text for peer in peers for e in peer.edges if e.text and e.kind != "unused")
        self._room = usual_width(costs, style) + (36 if size <= FEW_TASKS else 27)  # for an arc
        self._terminal_gap = _NEAR_TERMINAL_GAP if tight else _TERMINAL_GAP
        rows = [row for peer in peers for row in self._rows(peer)]
        if tight:
            names = max(style.measure(lane.label) for peer in peers for lane in peer.lanes)
            ends = sum(width + self._terminal_gap for width in self._terminals.values())
            margins = names + NAME_GAP + 6 + (ends or OVERHANG)
            places = self._filling(rows, style.room - margins)
        else:
            places = self._spread(rows, self._natural_scale(rows, size, len(diagram.lanes)))
        self._mark_axis(places)
        for lane, row in zip(diagram.lanes, self._rows(diagram), strict=True):
            for name, (slot, width) in zip(lane.names, row, strict=True):
                self.boxes[name] = Box(places[slot], 0, width, _NODE_HEIGHT)
        self._shares_lanes = not self._terminals and len(diagram.lanes) > _MOST_LANES
        self._stack(diagram.lanes)
        self._place_terminals()

    def _rows(self, diagram: Diagram) -> list[_Row]:
        depths = {} if self._timed else diagram.depths()
        earliest = self._window[0] if self._window and self._timed else -np.inf
        rows: list[_Row] = []
        for lane in diagram.lanes:
            seen: Counter[float] = Counter()
            rows.append([])
            for name in lane.names:
                vertex = diagram.vertices[name]
                time = depths[name] if vertex.time is None else max(vertex.time, earliest)
                rows[-1].append(((time, seen[time]), width_of(vertex, self.style)))
                seen[time] += 1
        return rows

    def _slots(self, rows: list[_Row]) -> list[_Slot]:
        ends = self._window if self._window and self._timed else ()
        return sorted({*(slot for row in rows for slot, _ in row), *((end, 0) for end in ends)})

    def _period(self, rows: list[_Row]) -> float:
        slots = self._slots(rows)
        return slots[-1][0] - slots[0][0] or 1

    def _natural_scale(self, rows: list[_Row], size: int, lanes: int) -> float:
        """Points a minute: enough for every row to fit, within reason."""
        period = self._period(rows)
        needs = [
            ((a + b) / 2 + self._room) / (later - time)
            for row in rows
            for ((time, _), a), ((later, _), b) in pairwise(row)
            if later > time
        ]
        widest = min(_WIDEST, 700 + 3 * size + 4 * max(width for row in rows for _, width in row))
        least = max(_NARROWEST, min(widest, 0.8 * self._pitch * lanes))
        return float(np.clip(max(needs, default=0) * period, least, max(least, widest))) / period

    def _filling(self, rows: list[_Row], width: float) -> dict[_Slot, float]:
        """The places at the greatest scale that stays within ``width``, with short arcs allowed."""
        self._room -= 23 if self._room > 56 else min(self._room - 16, 19)
        low, high = 0.0, max(width, 1) / self._period(rows)
        for _ in range(12):
            places = self._spread(rows, scale := (low + high) / 2)
            boxes = [Box(places[slot], 0, size, 0) for row in rows for slot, size in row]
            boxes += [Box(x, 0, 0, 0) for x in places.values()]
            low, high = (scale, high) if Box.around(boxes).width <= width else (low, scale)
        return self._spread(rows, low)

    def _spread(self, rows: list[_Row], scale: float) -> dict[_Slot, float]:
        """Go through the slots by time. Where a vertex still lacks room, stretch the axis there."""
        waiting = defaultdict(list)
        for r, row in enumerate(rows):
            for slot, width in row:
                waiting[slot].append((r, width / 2))
        edges, slots = [-np.inf] * len(rows), self._slots(rows)
        x, now, places = 0.0, slots[0][0], {}
        for slot in slots:
            needs = (edges[r] + self._room + half for r, half in waiting[slot])
            x = places[slot] = max([x + (slot[0] - now) * scale, *needs])
            now = slot[0]
            for r, half in waiting[slot]:
                edges[r] = x + half
        self._stretched = x > (now - slots[0][0]) * scale + 1
        return places

    def _mark_axis(self, places: dict[_Slot, float]) -> None:
        marks = {time: x for (time, _), x in reversed(places.items())}
        self.axis = Axis(sorted(marks), sorted(marks.values()))
        self._extent = [Box(x, 0, 0, 0) for x in (min(marks.values()), max(marks.values()))]
        if self._stretched and self._timed:
            self.notes.append("The time axis is stretched where tasks follow closely.")

    def _box_of(self, lane: Lane | Group) -> Box:
        return Box.around([self.boxes[name] for name in lane.names])

    def _stack(self, rows: list[Lane]) -> None:
        extents = [
            (box.left - self.style.measure(row.label) - NAME_GAP, box.right + self._room)
            for row, box in zip(rows, map(self._box_of, rows), strict=True)
        ]
        stack = lanes(extents) if self._shares_lanes else [[r] for r in range(len(rows))]
        for k, lane in enumerate(stack):
            for name in (name for r in lane for name in rows[r].names):
                self.boxes[name] = self.boxes[name]._replace(y=k * self._pitch)

    def _place_terminals(self) -> None:
        """The source and the sink span the rows, so that their arcs are level."""
        area = Box.around([*self.boxes.values(), *self._extent])
        for (name, width), side in zip(self._terminals.items(), (-1, 1), strict=False):
            x = area.x + side * ((area.width + width) / 2 + self._terminal_gap)
            self.boxes[name] = Box(x, area.y, width, area.height + 28)

    def _route(self, ground: Ground, edge: Edge, tail: Node, head: Node) -> Sequence[Spot]:
        swerve = 20 * (edge.kind == "unused")
        if tail.kind == TERMINAL:
            tail = tail._replace(box=tail.box._replace(y=head.box.y - swerve, height=0))
        if head.kind == TERMINAL:
            head = head._replace(box=head.box._replace(y=tail.box.y + swerve, height=0))
        return super()._route(ground, edge, tail, head)

    def _draw_group(self, canvas: Canvas, group: Group) -> None:
        box = Box.around([self._box_of(group)], 3.5)
        canvas.node("merged", box, "", group.look, group.tip, group.name)

    def _name_lanes(self, canvas: Canvas, ground: Ground, diagram: Diagram) -> list[Remark]:
        for lane in diagram.lanes if self._shares_lanes else ():
            if lane.label:
                ground.occupy(self._write_name(canvas, lane, self._box_of(lane).left, PAPER))
        return []

    def _finish(self, canvas: Canvas, diagram: Diagram) -> None:
        padded = [self._box_of(lane)._replace(height=0.8 * self._pitch) for lane in diagram.lanes]
        area = Box.around([canvas.bounds(6), *padded, *self._extent])
        if self._timed:
            self.axis.draw(canvas, self._instance, area, "start time")
        for lane in () if self._shares_lanes else diagram.lanes:
            if lane.label:
                self._write_name(canvas, lane, area.left)

    def _write_name(self, canvas: Canvas, lane: Lane, x: float, ground: str | None = None) -> Box:
        look = Look(fill=ground, rounded=False, ink=lane.ink, align="right")
        with canvas.fading(lane.faded):
            return canvas.text((x - NAME_GAP, self._box_of(lane).y), lane.label, look, lane.tip)


def lanes(extents: Iterable[tuple[float, float]]) -> list[list[int]]:
    """Positions in ``extents``, in the fewest lanes within which no two overlap."""
    result: list[list[int]] = []
    ends: list[float] = []
    for k, (start, end) in sorted(enumerate(extents), key=itemgetter(1)):
        lane = next((lane for lane, last in enumerate(ends) if last <= start), len(ends))
        if lane == len(ends):
            result.append([])
            ends.append(end)
        result[lane].append(k)
        ends[lane] = end
    return result
