"""The layered layout: dot places the vertices and routes the edges."""

from collections.abc import Sequence
from itertools import pairwise

from .. import graphviz
from ..canvas import Box, Canvas, Look, Node, Spot, Stroke, straight
from ..colours import INK, MUTED, tint
from ..fonts import SMALL_SIZE, muted_stderr
from ..style import Style
from .diagram import TERMINAL, Diagram, Edge, Group, Remark, Vertex
from .dot_source import add_structure
from .painting import NAME_GAP, Layout, usual_width, width_of
from .routing import Ground

# dot works on the vertices, and on one more for each layer that an edge passes. It cannot be
# interrupted, and at this many it takes a second or two.
MOST_DOT_NODES = 5000
_NODE_HEIGHT, _WIDEST_CIRCLE, _HALO = 18, 30, 3.5
_FEW_EDGES = 30
_MOST_STRETCH = 60  # that is added between layers to fill a width


def is_quick(diagram: Diagram) -> bool:
    """Whether dot lays out these vertices and edges within a few seconds."""
    depth = diagram.depths()
    passed = sum(max(depth[edge.head] - depth[edge.tail], 1) for edge in diagram.edges)
    return len(depth) + passed <= MOST_DOT_NODES


class LayeredLayout(Layout):
    """From left to right or, where only that fits the width, from top to bottom.

    ``margins`` is the room that the view needs beside the graph.
    """

    def __init__(self, diagram: Diagram, style: Style, margins: float = 0):
        super().__init__(style)
        self._diagram, self._curves = diagram, dict[tuple[str, str], list[Spot]]()
        tasks = [v for v in diagram.vertices.values() if v.kind != TERMINAL]
        padding = 4.5 if style.width else 7
        self._diameter = max(_NODE_HEIGHT, *(style.measure(v.label) + padding for v in tasks))
        self.oval = self._diameter <= _WIDEST_CIRCLE and not any(v.is_split for v in tasks)
        label = usual_width((edge.text for edge in diagram.edges if edge.text), style)
        entered = {edge.head for edge in diagram.edges}
        if diagram.columns:
            usual, self._apart = 200.0, 2 if style.width else 4
        elif len(diagram.edges) == len(entered) == len({edge.tail for edge in diagram.edges}):
            # Bare paths, which may have been cut.
            named_above = any(lane.label and lane.names[0] in entered for lane in diagram.lanes)
            usual, self._apart = label + 26, 17 if named_above else 6 if style.width else 8
        else:
            is_sparse = len(diagram.edges) <= max(_FEW_EDGES, 1.3 * len(diagram.vertices))
            usual, self._apart = label + 40, 20 if is_sparse else 7
        self._run(usual)
        if style.width:
            names = max(style.measure(lane.label, SMALL_SIZE) for lane in diagram.lanes)
            self._fit(style.room - margins - names - NAME_GAP - 2 * _HALO, usual, label + 8)

    def _fit(self, width: float, usual: float, least: float) -> None:
        layers = len({box.x for box in self.boxes.values()})
        gap = usual + (width - self._width()) / max(layers - 1, 1)
        self._run(min(max(gap, least), usual + _MOST_STRETCH))
        if gap < least and not self._diagram.columns:
            across, self.downward = self._width(), True
            self._run(30)
            if self._width() > 0.8 * across:
                self.downward = False
                self._run(least)

    def _width(self) -> float:
        bends = (Box(*spot, 0, 0) for curve in self._curves.values() for spot in curve[::3])
        return Box.around([*self.boxes.values(), *bends]).width

    def _size(self, vertex: Vertex) -> tuple[float, float]:
        if vertex.kind == TERMINAL:
            return width_of(vertex, self.style), _NODE_HEIGHT + 8
        if self.oval:
            return self._diameter, self._diameter
        return width_of(vertex, self.style), _NODE_HEIGHT

    def _run(self, gap: float) -> None:
        """Lay out the bare shapes with ``gap`` between layers. Labels find their places later."""
        diagram = self._diagram
        graph = graphviz.new_graph(directed=True, strict=False)
        try:
            graph.graph_attr.update(ranksep=int(gap) / 72, nodesep=self._apart / 72)
            graph.node_attr.update(label="", fixedsize="true")
            graph.edge_attr.update(dir="none")
            for name in diagram.vertices if self.downward else diagram.bottom_up():
                width, height = self._size(vertex := diagram.vertices[name])
                shape = "ellipse" if self.oval and vertex.look.rounded else "box"
                graph.add_node(name, shape=shape, width=width / 72, height=height / 72)
            edges = add_structure(graph, diagram, [(e, {}) for e in diagram.edges], self.downward)
            with muted_stderr():
                graph.layout("dot")
            for name, vertex in diagram.vertices.items():
                self.boxes[name] = Box(
                    *_spot(graph.get_node(name).attr["pos"]), *self._size(vertex)
                )
            self._curves = {
                (edge[0][:], edge[1][:]): [*map(_spot, position.split())]
                for edge in edges
                if (position := edge.attr["pos"]) and ";" not in position
            }
        finally:
            graph.close()

    def _route(self, ground: Ground, edge: Edge, tail: Node, head: Node) -> Sequence[Spot]:
        return self._curves.get((edge.tail, edge.head)) or super()._route(ground, edge, tail, head)

    def _draw_group(self, canvas: Canvas, group: Group) -> None:
        """A band behind the vertices and their edges, however those bend."""
        boxes = [self.boxes[name] for name in group.names]
        fill = group.look.fill or MUTED
        colour = tint(fill[:7], int(fill[7:] or "ff", 16) / 255)  # its parts overlap, so opaque
        stroke = Stroke(colour, boxes[0].height + 2 * _HALO)
        for box in boxes:
            reach = max(box.width - box.height, 0) / 2 + 0.01
            canvas.ribbons.append(
                (straight((box.x - reach, box.y), (box.x + reach, box.y)), stroke)
            )
        for pair, (a, b) in zip(pairwise(group.names), pairwise(boxes), strict=True):
            inner = self._curves.get(pair, straight(a[:2], b[:2]))[1:-1]
            canvas.ribbons.append(([a[:2], *inner, b[:2]], stroke))

    def _name_lanes(self, canvas: Canvas, ground: Ground, diagram: Diagram) -> list[Remark]:
        """Left of a lane that nothing leads to, and else above its first vertex."""
        entered = {edge.head for edge in diagram.edges}
        return [
            Remark(
                *([lane.names[0]], lane.label, Look.tag(MUTED if lane.ink == INK else lane.ink)),
                *(lane.tip, None if self.downward or lane.names[0] in entered else "left"),
                lane.faded,
            )
            for lane in diagram.lanes
            if lane.label
        ]


def _spot(text: str) -> Spot:
    x, y = map(float, text.split(","))
    return x, -y
