"""A graph to draw, before it has positions. Vertices are known by their names."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..canvas import Look, Stroke, free_name
from ..colours import INK, PAPER

TERMINAL = "terminal"  # the kind of a source or a sink, which belongs to no lane


class Vertex(NamedTuple):
    kind: str
    label: str
    look: Look
    tip: str
    time: float | None = None
    faded: bool = False
    is_split: bool = False
    """Whether it has an in half for the arcs that enter, and an out half for those that leave."""


class Edge(NamedTuple):
    tail: str
    head: str
    kind: str
    stroke: Stroke
    tip: str
    text: str = ""
    ink: str = INK
    ground: str = PAPER
    faded: bool = False


class Lane(NamedTuple):
    """Vertices that belong on one straight line, and the name to write by the first."""

    names: Sequence[str]
    label: str = ""
    ink: str = INK
    tip: str = ""
    faded: bool = False


class Group(NamedTuple):
    """Neighbours in a lane, shown as one."""

    name: str
    names: Sequence[str]
    look: Look
    tip: str


class Remark(NamedTuple):
    """Text above or below some vertices or, by choice, on one ``side`` of them."""

    names: Sequence[str]
    text: str
    look: Look
    tip: str = ""
    side: Literal["left", "right", None] = None
    faded: bool = False


@dataclass
class Diagram:
    """Labels are placed in the order of their edges, while there is room."""

    vertices: dict[str, Vertex] = field(default_factory=dict)
    edges: list[Edge] = field(default_factory=list)
    lanes: list[Lane] = field(default_factory=list)
    groups: list[Group] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    columns: dict[str, list[str]] = field(default_factory=dict)
    """Under their headings, the vertices of each layer, where the layers are prescribed."""
    thinned_out: list[Edge] = field(default_factory=list)
    """The edges that are too many to draw, which only DOT holds."""

    def add(self, name: str, vertex: Vertex) -> str:
        """Add a vertex under ``name``, or one like it if that is not free. Return the name."""
        name = free_name(name, vertex.kind, self.vertices)
        self.vertices[name] = vertex
        return name

    def bottom_up(self) -> list[str]:
        """The vertices in an order that puts the first lane on top: dot stacks upward."""
        in_lanes = (name for lane in reversed(self.lanes) for name in lane.names)
        return list(dict.fromkeys([*in_lanes, *self.vertices]))

    def depths(self) -> dict[str, int]:
        """Each vertex's layer: the most edges on a path to it. An illegal cycle counts as one."""
        if self.columns:
            return {name: k for k, names in enumerate(self.columns.values()) for name in names}
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph((edge.tail, edge.head) for edge in self.edges)
        graph.add_nodes_from(self.vertices)
        dag = nx.condensation(graph)
        return {
            name: depth
            for depth, parts in enumerate(nx.topological_generations(dag))
            for part in parts
            for name in dag.nodes[part]["members"]
        }
