"""A page as a TikZ picture, whose text the document sets in its own font."""

import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from math import dist

from ..model.display import LATEX_ESCAPES
from ..model.errors import some
from .canvas import Arc, Node, Page, Spot, Stroke
from .fonts import printable

_SPELLINGS = {
    **LATEX_ESCAPES,
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    "'": r"\textquotesingle{}",
    "–": "--",
    "…": r"\dots{}",
    "−": "$-$",
    "✗": r"$\times$",
    "✓": r"$\surd$",
    "✂": r"$\|$",
}
_JOINING = re.compile(r"(?<=-)(?=-)|(?<=,)(?=,)|(?<= )(?= )")  # what TeX would make one of
_LAST_LATIN = "\u017f"


def tex(text: str) -> str:
    """``text`` such that LaTeX shows it as typed."""
    parts = _JOINING.split(printable(text))
    return "{}".join("".join(_SPELLINGS.get(c, c) for c in part) for part in parts)


class Picture:
    """TikZ commands, in PostScript points from the top left. They need no TikZ library."""

    def __init__(self, width: float, height: float):
        self._lines = [rf"\useasboundingbox (0,0) rectangle {at((width, height))};"]
        self._colours: dict[str, str] = {}
        self._foreign: list[str] = []

    def path(self, shape: str, stroke: Stroke | None, fill: str | None, *options: str) -> None:
        paints = self._paint("fill", fill) if fill else []
        if stroke:
            paints += [*self._paint("draw", stroke.colour), f"line width={stroke.width:.2f}bp"]
            paints += [f"densely {stroke.line}"] * (stroke.line != "solid")
        if paints:
            self._lines.append(rf"\path[{', '.join([*paints, *options])}] {shape};")

    def text(self, spot: Spot, text: str, size: float, ink: str, bold: bool, *options: str) -> None:
        """Text whose baseline passes through ``spot``."""
        font = rf"font=\fontsize{{{size * 72.27 / 72:.2f}}}{{{1.2 * size:.1f}}}\selectfont"
        settings = ", ".join([*options, *self._paint("text", ink), font + r"\bfseries" * bold])
        self._lines.append(rf"\node[{settings}] at {at(spot)} {{{tex(text)}}};")
        self._foreign += [word for word in printable(text).split() if _foreign_letters(word)]

    def _paint(self, role: str, colour: str) -> list[str]:
        name = self._colours.setdefault(colour[1:7].upper(), f"csp{len(self._colours)}")
        opacity = [f"{role} opacity={int(colour[7:], 16) / 255:.2f}"] if colour[7:] else []
        return [f"{role}={name}", *opacity]

    def source(self) -> bytes:
        if self._foreign:
            warnings.warn(
                f"pdfLaTeX may lack the letters of {some(dict.fromkeys(self._foreign), 5)}, and "
                "then sets a ? for each. Use LuaLaTeX or XeLaTeX, with a font that has them.",
                stacklevel=2,
            )
        lines = [
            r"% Made by graphcsp. Put \usepackage{tikz} in the preamble, and \input this file.",
            r"\begin{tikzpicture}[x=1bp, y=-1bp, inner sep=0, outer sep=0]",
            *(rf"\definecolor{{{name}}}{{HTML}}{{{rgb}}}" for rgb, name in self._colours.items()),
            *_stand_ins(_foreign_letters("".join(self._foreign))),
            *self._lines,
            r"\end{tikzpicture}%",
        ]
        return "\n".join([*lines, ""]).encode("utf-8")


def at(spot: Spot) -> str:
    return f"({spot[0]:.2f},{spot[1]:.2f})"


def render(page: Page) -> bytes:
    picture, canvas = Picture(page.width, page.height), page.canvas
    for box, colour in canvas.patches:
        picture.path(
            f"{at((box.left, box.top))} rectangle {at((box.right, box.bottom))}", None, colour
        )
    for curve, stroke in canvas.ribbons:
        picture.path(_curve(curve), stroke, None, "line cap=round")
    for start, end, stroke in canvas.lines:
        picture.path(f"{at(start)} -- {at(end)}", stroke, None)
    for arc in canvas.arcs:
        _add_arc(picture, page, arc)
    for node in [*canvas.nodes.values(), *(arc.label for arc in canvas.arcs if arc.label)]:
        _add_node(picture, node, page.unit)
    return picture.source()


def _add_arc(picture: Picture, page: Page, arc: Arc) -> None:
    curve, length = page.arrow(arc)
    (x, y), tip = curve[-1], arc.curve[-1]
    share = 0.36 * (length + arc.stroke.width) / dist((x, y), tip)
    dx, dy = (tip[1] - y) * share, (x - tip[0]) * share
    picture.path(_curve(curve), arc.stroke, None)
    corners = tip, (x + dx, y + dy), (x - dx, y - dy)
    picture.path(" -- ".join([*map(at, corners), "cycle"]), None, arc.stroke.colour)


def _add_node(picture: Picture, node: Node, unit: float) -> None:
    box, look = node.box, node.look
    if look.oval:
        shape = f"{at(box[:2])} ellipse ({box.width / 2:.2f}bp and {box.height / 2:.2f}bp)"
    else:
        shape = f"{at((box.left, box.top))} rectangle {at((box.right, box.bottom))}"
    radius = min(box.width, box.height, 36) / 4
    rounding = [f"rounded corners={radius:.2f}bp"] * (look.rounded and not look.oval)
    picture.path(shape, look.outline, look.fill, *rounding)
    if node.label:
        x, anchor = {
            "left": (box.left + 5.8 * unit * (look.label_at == "left"), "base west"),
            "centre": (box.x, "base"),
            "right": (box.right, "base east"),
        }["left" if look.label_at == "left" else look.align]
        y = box.top + 2.2 * unit + 0.6 * look.size if look.label_at == "top" else box.y
        spot = x, y + 0.33 * look.size
        picture.text(spot, node.label, look.size, look.ink, look.bold, f"anchor={anchor}")


def _curve(curve: Sequence[Spot]) -> str:
    pieces = zip(*(map(at, curve[k::3]) for k in (1, 2, 3)), strict=True)
    return at(curve[0]) + "".join(" .. controls {} and {} .. {}".format(*p) for p in pieces)


def _foreign_letters(text: str) -> list[str]:
    return sorted(c for c in set(text) if c > _LAST_LATIN and c not in _SPELLINGS)


def _stand_ins(letters: Iterable[str]) -> Iterator[str]:
    """Within the picture, a letter that pdfLaTeX does not know is a ? and no error."""
    for letter in letters:
        name = rf"u8:\detokenize{{{letter}}}\endcsname"
        yield rf"\ifcsname {name}\else\expandafter\def\csname {name}{{?}}\fi"
