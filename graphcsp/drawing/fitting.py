"""From a view to a drawing: the size of text that fits the width, the frame, and the page."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from math import ceil, floor
from typing import NamedTuple, TypeAlias

from ..model.options import option
from . import graphviz, tikz
from .canvas import Box, Canvas, Page
from .fonts import TEXT_SIZE
from .frame import Figure, Frame, count
from .picture import GRAPH_FORMATS, RENDERING, Drawing
from .style import LEGIBLE, POINTS, Style

View: TypeAlias = Callable[[Style], Figure]
_TALLEST_PAGE, _TALLEST_SHAPE = 700, 1.5  # points; and as a multiple of a greater width
_SIZE_STEP = 0.88
_UNLABELLED_SHARE = 0.25  # of the tasks, above which missing labels are worth a warning


class Fit(NamedTuple):
    """A framed figure, and the box around it."""

    figure: Figure
    box: Box

    @property
    def style(self) -> Style:
        return self.figure.canvas.style

    @property
    def shrinking(self) -> float:
        """The factor by which it has to shrink to the style's width."""
        return min(1, self.style.room / (self.box.width - 1e-6))

    @property
    def unit(self) -> float:
        return self.style.scale * self.shrinking

    @property
    def is_too_tall(self) -> bool:
        tallest = max(_TALLEST_PAGE, _TALLEST_SHAPE * self.style.page_width)
        return self.box.height * self.unit > tallest

    @property
    def faults(self) -> int:
        return self.figure.unlabelled + self.figure.wrapped + self.is_too_tall

    def page(self) -> Page:
        style, box, unit = self.style, self.box, self.unit
        width = style.page_width if style.width else ceil(box.width * unit + 2 * style.margin)
        height = ceil(box.height * unit + 2 * style.margin)
        canvas, corner = Canvas(style), (box.x - width / 2 / unit, box.y - height / 2 / unit)
        canvas.paste(self.figure.canvas, corner, unit, final=True)
        return Page(canvas, width, height, self.figure.title, unit)


def present(view: View, style: Style, formats: Sequence[str] = GRAPH_FORMATS) -> Drawing:
    """The drawing of a view, which may be called several times to find the size that fits."""
    fit = best_fit(view, style)
    page, dot = fit.page(), fit.figure.dot

    def render(format: str) -> bytes:
        if format == "dot" and dot:
            return dot(page.title if style.title else "").encode("utf-8")
        return tikz.render(page) if format == "tex" else graphviz.render(page, format)

    return Drawing(page.title, render, formats, page.texts())


def best_fit(view: View, style: Style) -> Fit:
    """The view at the largest text that has no faults, or else the fewest for its size.

    Warns if even that is not fit to print.
    """
    fits: list[Fit] = []
    size = style.font_size or style.usual_size
    while True:
        with RENDERING:
            figure = view(replace(style, font_size=size))
        Frame(figure.canvas.style, figure.canvas.bounds()).draw(figure)
        fits.append(fit := Fit(figure, figure.canvas.bounds()))
        settled = style.font_size or not style.width or size <= LEGIBLE
        if settled or (fit.shrinking == 1 and not fit.faults):
            break
        size = max(LEGIBLE, floor(size * min(_SIZE_STEP, 1.2 * fit.shrinking) + 0.2))
    whole = [fit for fit in fits if fit.shrinking == 1] or fits[-1:]
    best = min(whole, key=lambda fit: fit.faults / fit.unit**2)
    for warning in [*best.figure.warnings, *_complaints(best)]:
        warnings.warn(warning, stacklevel=4)
    return best


def _complaints(fit: Fit) -> list[str]:
    style, figure = fit.style, fit.figure
    if not style.width:
        return []
    problems = []
    if fit.shrinking < 1:
        size, asked = TEXT_SIZE * fit.unit, TEXT_SIZE * style.scale
        verdict = "too small to be legible" if size < LEGIBLE else f"not {asked:g}"
        needed = _millimetres(fit.box.width * style.scale + 2 * style.margin)
        problems.append(f"has text of {size:.1f} pt, {verdict} ({asked:g} pt needs {needed})")
    if fit.is_too_tall:
        problems.append(f"is {_millimetres(fit.box.height * fit.unit)} tall, more than a page")
    tasks = sum(node.kind == "task" for node in figure.canvas.nodes.values())
    if figure.unlabelled > _UNLABELLED_SHARE * tasks:
        problems.append(f"has no room for {count(figure.unlabelled, 'label')}")
    if not problems:
        return []
    fewer = f"crews with {option('duties')}"
    fewer += f", or times with {option('window')}" * figure.instance.timed
    width = f"{float(style.width) / POINTS['mm']:.0f} mm"
    return [
        f"at a width of {width}, the picture {' and '.join(problems)}. Leave out {fewer}, "
        f"shorten the {option('labels')}, or give a greater {option('width')}."
    ]


def _millimetres(points: float) -> str:
    return f"{ceil(points / POINTS['mm']):,} mm"
