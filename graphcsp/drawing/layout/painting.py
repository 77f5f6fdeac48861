"""What both layouts share: putting a diagram on a canvas, once its vertices have their boxes."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence

import numpy as np

from ..canvas import Arc, Box, Canvas, Look, Node, Spot
from ..colours import MUTED, PAPER
from ..fonts import SMALL_SIZE
from ..style import Style
from .diagram import Diagram, Edge, Group, Remark, Vertex
from .routing import Ground

NAME_GAP = 6  # between the name of a lane and what it names
_OUT_WIDTH = 22  # of the out half of a split vertex
_HEADING = Look(ink=MUTED, size=SMALL_SIZE)


class Layout(ABC):
    """Places for the vertices of one diagram. Any diagram of them can be painted on it."""

    oval = False
    """Whether tasks are circles."""
    downward = False
    """Whether the lanes run from top to bottom."""

    def __init__(self, style: Style):
        self.style = style
        self.boxes: dict[str, Box] = {}
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self._routes: dict[tuple[str, str, bool], Sequence[Spot]] = {}

    def paint(self, diagram: Diagram) -> tuple[Canvas, int]:
        """The canvas, and how many labels found no room on it."""
        canvas, ground = Canvas(self.style), Ground()
        for group in diagram.groups:
            self._draw_group(canvas, group)
        ends = {name: self._draw_vertex(canvas, name, v) for name, v in diagram.vertices.items()}
        for name in ends:
            ground.occupy(self.boxes[name])
        remarks = [*self._name_lanes(canvas, ground, diagram), *diagram.remarks]
        arcs = [(edge, ends[edge.tail][-1], ends[edge.head][0]) for edge in diagram.edges]
        curves = [self._curve(ground, *arc) for arc in arcs]
        unlabelled = sum(not self._draw_remark(canvas, ground, remark) for remark in remarks)
        for (edge, tail, head), curve in zip(arcs, curves, strict=True):
            with canvas.fading(edge.faded):
                label = _label(canvas, ground, edge, curve)
                canvas.arc(Arc(tail, head, edge.kind, curve, edge.stroke, edge.tip, label))
            unlabelled += bool(edge.text and not label)
        top = canvas.bounds().top - 8 if diagram.columns else 0
        for heading, names in diagram.columns.items():
            canvas.text((self.boxes[names[0]].x, top), heading, _HEADING)
        self._finish(canvas, diagram)
        return canvas, unlabelled

    @abstractmethod
    def _draw_group(self, canvas: Canvas, group: Group) -> None: ...

    @abstractmethod
    def _name_lanes(self, canvas: Canvas, ground: Ground, diagram: Diagram) -> list[Remark]:
        """Write the names that arcs must keep off, and return those that have to find room."""

    def _finish(self, canvas: Canvas, diagram: Diagram) -> None:  # noqa: B027
        """Draw what lies around the graph."""

    def _route(self, ground: Ground, edge: Edge, tail: Node, head: Node) -> Sequence[Spot]:
        return ground.route(tail.box, head.box, tries=None if _matters(edge) else 3)

    def _curve(self, ground: Ground, edge: Edge, tail: Node, head: Node) -> Sequence[Spot]:
        """An arc keeps its route from one frame of an animation to the next."""
        if (key := (edge.tail, edge.head, _matters(edge))) not in self._routes:
            self._routes[key] = self._route(ground, edge, tail, head)
        if _matters(edge):
            ground.mark(self._routes[key])
        return self._routes[key]

    def _draw_vertex(self, canvas: Canvas, name: str, vertex: Vertex) -> list[Node]:
        box, (kind, label, look, tip, *_) = self.boxes[name], vertex
        with canvas.fading(vertex.faded):
            if not vertex.is_split:
                look = look._replace(oval=self.oval and look.rounded)
                return [canvas.node(kind, box, label, look, tip, name)]
            middle = box.right - _OUT_WIDTH
            into = Box.between(box.left, middle, box.y, box.height)
            out = Box.between(middle, box.right, box.y, box.height)
            return [
                canvas.node(kind, into, f"{label} in", look, tip, f"{name} in"),
                canvas.node(kind, out, "out", look._replace(fill=PAPER), tip, f"{name} out"),
            ]

    def _draw_remark(self, canvas: Canvas, ground: Ground, remark: Remark) -> bool:
        near = Box.around([self.boxes[name] for name in remark.names])
        size = canvas.box_of(near[:2], remark.text, remark.look)
        rise, shift = (near.height + size.height) / 2 + 3.1, (near.width + size.width) / 2 + 4
        beside = {"left": [-shift], "right": [shift], None: []}[remark.side]
        over = [size._replace(y=near.y + dy) for dy in (-rise, rise)]
        aside = [box._replace(x=near.x + dx) for dx in (-shift / 2, shift / 2) for box in over]
        box = (
            ground.claim(size._replace(x=near.x + dx) for dx in beside)
            or ground.claim(over)
            or ground.claim(aside)
        )
        if box:
            with canvas.fading(remark.faded):
                canvas.text(box[:2], remark.text, remark.look, remark.tip)
        return bool(box)


def width_of(vertex: Vertex, style: Style) -> float:
    """The room that a vertex's label needs."""
    padding, least = (6, 17) if style.width else (10, 22)
    if vertex.is_split:
        return style.measure(f"{vertex.label} in") + padding - 2 + _OUT_WIDTH
    return max(style.measure(vertex.label) + padding, least)


def usual_width(texts: Iterable[str], style: Style) -> float:
    """Of the labels of some arcs."""
    return float(np.median([style.measure(text, SMALL_SIZE) for text in texts] or [6]))


def _matters(edge: Edge) -> bool:
    """Arcs get the best of all routes, but for idle ones with no label, which may be many."""
    return bool(edge.text) or edge.kind != "unused"


def _label(canvas: Canvas, ground: Ground, edge: Edge, curve: Sequence[Spot]) -> Node | None:
    look = Look.tag(edge.ink, edge.ground)
    size = canvas.box_of((0, 0), f" {edge.text}", look)
    box = ground.place(size, curve) if edge.text else None
    return box and canvas.label(box[:2], edge.text, look, edge.tip)._replace(box=box)
