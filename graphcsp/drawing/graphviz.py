"""Rendering a canvas with Graphviz. No other module knows pygraphviz."""

from collections.abc import Iterator, Sequence
from functools import cache
from html import escape
from math import dist, sqrt
from typing import Any
from xml.etree.ElementTree import Element

from .canvas import Arc, Canvas, Node, Spot
from .fonts import graphviz_fonts, printable
from .picture import finish_svg
from .style import FONT, FONT_STACK, PAPER

MAX_PIXELS, MAX_SIDE = 36_000_000, 16_000  # of a PNG: Cairo and many viewers fail not far above
_MARGIN = 18
_FINE_DPI, _PLAIN_DPI, _FINE_PIXELS = 144, 96, 12_000_000
_PDF_INCHES = 200  # the largest page that PDF viewers take
_ARROW = 10  # points from the base of an arrow to its tip, at an arrowsize of 1
_BOLD = f"{FONT} Bold"
_JUSTIFY = {"left": r"\l", "centre": "", "right": r"\r"}
_LABEL_PLACES: dict[str, dict[str, str]] = {  # only a node of free size heeds these
    "centre": {},
    "top": {"fixedsize": "false", "labelloc": "t", "margin": "0,0.03"},
    "left": {"fixedsize": "false", "margin": "0.08,0"},
}


def render(canvas: Canvas, format: str) -> bytes:
    """The canvas as ``svg``, ``png``, ``pdf`` or ``dot``."""
    import pygraphviz

    _load_fonts()
    page = _Page(canvas, for_dot=format == "dot")
    graph = pygraphviz.AGraph(name="graphcsp", directed=True, strict=False)
    try:
        graph.graph_attr.update(page.attributes(format))
        graph.node_attr.update(shape="box", fixedsize="shape", margin="0", fontname=FONT)
        graph.edge_attr.update(fontname=FONT)
        for node in canvas.nodes.values():
            graph.add_node(node.name, **page.node(node))
        for arc in canvas.arcs:
            graph.add_edge(arc.tail.name, arc.head.name, **page.arc(arc))
            if arc.label and format != "dot":  # as a node, it lies in front of every arc
                graph.add_node(f"\\{len(page.tips)}", **page.node(arc.label))
        graph.has_layout = True  # naming a program instead would warn of any graph over 1,000 nodes
        content: bytes = graph.draw(format=format)
    finally:
        graph.close()
    return finish_svg(content, canvas.title, page.tips, _set_font) if format == "svg" else content


@cache
def _load_fonts() -> None:
    import pygraphviz

    graph = pygraphviz.AGraph()
    graph.add_node("text", fontname=FONT)
    with graphviz_fonts():
        graph.draw(format="png", prog="dot")


class _Page:
    """The Graphviz attributes of a canvas and its parts. Here y grows upward from 0."""

    def __init__(self, canvas: Canvas, for_dot: bool):
        self._canvas, self._for_dot = canvas, for_dot
        self._box = canvas.bounds()
        self.tips: dict[str, str] = {}

    def attributes(self, format: str) -> dict[str, Any]:
        width, height = self._box.width + 2 * _MARGIN, self._box.height + 2 * _MARGIN
        by_format: dict[str, dict[str, Any]] = {
            "png": {"dpi": f"{_dpi(width, height):.4f}"},
            "pdf": {"dpi": 72, "size": _PDF_INCHES},
            "dot": {"layout": "nop2"},
        }
        return by_format.get(format, {}) | {
            "pad": _MARGIN / 72,
            "margin": 0,
            "bgcolor": PAPER,
            "notranslate": "true",
            "outputorder": "edgesfirst",
            "_background": " ".join(self._background()),
        }

    def node(self, node: Node) -> dict[str, Any]:
        look, outline = node.look, node.look.outline
        styles = ["filled"] * bool(look.fill) + ["rounded"] * look.rounded
        attributes = self._identity(node) | {
            "pos": self._at(node.box[:2]),
            "width": f"{node.box.width / 72:.4f}",
            "height": f"{node.box.height / 72:.4f}",
            "label": _literal(node.label)
            + _JUSTIFY["left" if look.label_at == "left" else look.align],
            "fontname": _BOLD if look.bold else FONT,
            "fontsize": look.size,
            "fontcolor": look.ink,
        }
        attributes |= _LABEL_PLACES[look.label_at]
        if not outline and not look.fill:
            return attributes | {"shape": "none"}
        return attributes | {
            "style": ",".join([*styles, outline.line if outline else "solid"]),
            "color": outline.colour if outline else "transparent",
            "penwidth": outline.width if outline else 0,
            "fillcolor": look.fill or "transparent",
        }

    def arc(self, arc: Arc) -> dict[str, Any]:
        stroke, size = arc.stroke, 0.32 + 0.14 * arc.stroke.width
        curve = _shortened(arc.curve, _ARROW * size + stroke.width)
        attributes = self._identity(arc) | {
            "pos": f"e,{self._at(arc.curve[-1])} {' '.join(map(self._at, curve))}",
            "arrowsize": f"{size:.2f}",
            "color": stroke.colour,
            "penwidth": stroke.width,
            "style": stroke.line,
        }
        if self._for_dot and (label := arc.label):
            attributes |= {"label": _literal(label.label), "lp": self._at(label.box[:2])}
            attributes |= {"fontcolor": label.look.ink, "fontsize": label.look.size}
        return attributes

    def _identity(self, part: Node | Arc) -> dict[str, Any]:
        """Graphviz unescapes a tooltip twice, so an SVG gets its tooltips afterwards, by id."""
        if self._for_dot:
            return {"class": part.kind, "tooltip": r"\n".join(map(_literal, part.tip.split("\n")))}
        self.tips[id := f"part{len(self.tips)}"] = part.tip
        return {"class": part.kind, "id": id}

    def _background(self) -> Iterator[str]:
        """Patches and lines in the xdot language, so that they are no part of the graph."""

        def word(code: str, text: str) -> str:
            return f"{code} {len(text)} -{text}"

        for box, colour in self._canvas.patches:
            left, right, top, bottom = box.left, box.right, box.top, box.bottom
            corners = (left, top), (right, top), (right, bottom), (left, bottom)
            yield from (word("c", "#ffffff00"), word("C", colour), "P 4")
            yield from (self._at(corner, " ") for corner in corners)
        for start, end, stroke in self._canvas.lines:
            yield from (word("S", stroke.line), word("S", f"setlinewidth({stroke.width})"))
            yield from (word("c", stroke.colour), "L 2", self._at(start, " "), self._at(end, " "))
        yield from (word("S", "solid"), word("S", "setlinewidth(1)"))

    def _at(self, spot: Spot, separator: str = ",") -> str:
        return f"{spot[0] - self._box.left:.2f}{separator}{self._box.bottom - spot[1]:.2f}"


def _dpi(width: float, height: float) -> float:
    """Fine for a small picture, plain for a large one, and less only to stay within the limits."""
    inches = width * height / 72**2
    wanted = max(_PLAIN_DPI, min(_FINE_DPI, sqrt(_FINE_PIXELS / inches)))
    return min(
        wanted, 0.999 * sqrt(MAX_PIXELS / inches), 0.999 * MAX_SIDE * 72 / max(width, height)
    )


def _shortened(curve: Sequence[Spot], length: float) -> list[Spot]:
    """The curve, ending ``length`` sooner to leave room for its arrow."""
    (x0, y0), (x1, y1) = curve[-2:]
    share = length / (dist(curve[-2], curve[-1]) or 1)
    dx, dy = (x1 - x0) * share, (y1 - y0) * share
    return [*curve[:-2], (x0 - dx, y0 - dy), (x1 - dx, y1 - dy)]


def _literal(text: str) -> str:
    """A label that Graphviz shows as typed."""
    return escape(printable(text).replace("\\", "\\\\"), quote=False)


def _set_font(element: Element) -> None:
    """Name fonts as a browser does, and undo the hard spaces that Graphviz puts in."""
    if element.tag == "text":
        if element.get("font-family") == _BOLD:
            element.set("font-weight", "bold")
        element.set("font-family", FONT_STACK)
        element.text = (element.text or "").replace("\xa0", " ")
