"""A picture as nodes, arcs and lines at fixed places. Units are points, and y grows downward."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from .fonts import text_width
from .style import INK, PAPER, SMALL_SIZE, TEXT_SIZE, tint

Spot: TypeAlias = tuple[float, float]
Align: TypeAlias = Literal["left", "centre", "right"]
LINE_HEIGHT = 1.2  # in ems


class Box(NamedTuple):
    """A rectangle, by its centre and its size."""

    x: float
    y: float
    width: float
    height: float

    @classmethod
    def between(cls, left: float, right: float, y: float, height: float) -> "Box":
        return cls((left + right) / 2, y, right - left, height)

    @classmethod
    def of_text(cls, spot: Spot, text: str, size: float, bold: bool = False) -> "Box":
        return cls(*spot, text_width(text, size, bold), size * LINE_HEIGHT)

    @classmethod
    def around(cls, boxes: Sequence["Box"], margin: float = 0) -> "Box":
        left, right = min(b.left for b in boxes), max(b.right for b in boxes)
        top, bottom = min(b.top for b in boxes), max(b.bottom for b in boxes)
        return cls.between(
            left - margin, right + margin, (top + bottom) / 2, bottom - top + 2 * margin
        )

    @property
    def left(self) -> float:
        return self.x - self.width / 2

    @property
    def right(self) -> float:
        return self.x + self.width / 2

    @property
    def top(self) -> float:
        return self.y - self.height / 2

    @property
    def bottom(self) -> float:
        return self.y + self.height / 2


class Stroke(NamedTuple):
    """How a line is drawn. ``line`` is ``solid``, ``dashed`` or ``dotted``."""

    colour: str
    width: float = 1.0
    line: str = "solid"


class Look(NamedTuple):
    """How a node is drawn. Without an outline or a fill, only its label shows."""

    outline: Stroke | None = None
    fill: str | None = None
    rounded: bool = True
    ink: str = INK
    size: float = TEXT_SIZE
    bold: bool = False
    align: Align = "centre"
    label_at: Literal["centre", "top", "left"] = "centre"
    """Where in the node its label lies, to leave room for other text."""

    @classmethod
    def tinted(cls, colour: str) -> "Look":
        return cls(Stroke(colour), tint(colour))

    @classmethod
    def tag(cls, ink: str = INK, ground: str = PAPER) -> "Look":
        """Small text that hides what lies under it."""
        return cls(fill=ground, ink=ink, size=SMALL_SIZE, rounded=False)


class Node(NamedTuple):
    name: str
    kind: str
    box: Box
    label: str
    look: Look
    tip: str


class Arc(NamedTuple):
    tail: Node
    head: Node
    kind: str
    curve: Sequence[Spot]
    """The control points of cubic Bézier pieces, up to the tip of the arrow."""
    stroke: Stroke
    tip: str
    label: Node | None = None


@dataclass
class Canvas:
    """Patches lie at the back, then lines, then arcs, and nodes in front.

    The ``kind`` of a node or an arc is its class in SVG and DOT, and its ``tip`` is its tooltip.
    """

    title: str = ""
    patches: list[tuple[Box, str]] = field(default_factory=list)
    lines: list[tuple[Spot, Spot, Stroke]] = field(default_factory=list)
    arcs: list[Arc] = field(default_factory=list)
    nodes: dict[str, Node] = field(default_factory=dict)

    def node(
        self, kind: str, box: Box, label: str, look: Look, tip: str = "", name: str = ""
    ) -> Node:
        """Add a node, under ``name`` if that is free and DOT can spell it."""
        if not name.isprintable() or "\\" in name or name.startswith("%"):
            name = ""
        while not name or name in self.nodes:
            name = f"{name or kind} #{len(self.nodes)}"
        self.nodes[name] = Node(name, kind, box, label, look, tip)
        return self.nodes[name]

    def text(self, spot: Spot, text: str, look: Look, tip: str = "") -> Box:
        """Add a line of text that begins, centres or ends at ``spot``, and return its box."""
        box = Box.of_text(spot, text, look.size, look.bold)
        box = box._replace(
            x=box.x + {"left": 1, "centre": 0, "right": -1}[look.align] * box.width / 2
        )
        return self.node("text", box, text, look, tip).box

    def bounds(self, margin: float = 0) -> Box:
        """The box around all that is drawn."""
        return Box.around(list(self._boxes()), margin)

    def _boxes(self) -> Iterable[Box]:
        yield from (node.box for node in self.nodes.values())
        yield from (box for box, _ in self.patches)
        yield from (Box(*spot, 0, 0) for *ends, _ in self.lines for spot in ends)
        for arc in self.arcs:
            yield Box(*along(arc.curve, 0.5), 0, 0)
            if arc.label:
                yield arc.label.box


def arc_label(spot: Spot, text: str, look: Look, tip: str) -> Node:
    """The label of an arc, centred on ``spot``."""
    return Node("", "text", Box.of_text(spot, text, look.size), text, look, tip)


def along(curve: Sequence[Spot], share: float) -> Spot:
    """The spot at ``share``, from 0 to 1, of the way along a curve."""
    pieces = len(curve) // 3
    piece = min(int(share * pieces), pieces - 1)
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = curve[3 * piece : 3 * piece + 4]
    t = share * pieces - piece
    a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
    return a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3


def straight(start: Spot, end: Spot) -> list[Spot]:
    """A straight line, as a curve."""
    return [
        (start[0] + (end[0] - start[0]) * k / 3, start[1] + (end[1] - start[1]) * k / 3)
        for k in range(4)
    ]
