"""Figures as the frames of a GIF, or the pages of a PDF."""

from collections.abc import Callable, Iterator, Sequence
from io import BytesIO
from typing import TYPE_CHECKING

from . import graphviz
from .canvas import Box, Page
from .fitting import Fit, best_fit
from .frame import Figure, Frame
from .picture import FILM_FORMATS, RENDERING, Drawing
from .style import Style

if TYPE_CHECKING:
    from PIL import Image

_PAUSE, _LAST_PAUSE = 900, 3000  # milliseconds
_GIF_DPI, _GIF_SIDE = 144, 1280  # the most of each
_COLOURS = 128


def animate(
    film: Callable[[Style], Callable[[int], Figure]], steps: Sequence[int], style: Style
) -> Drawing:
    """A frame for each step, all of one size, with the body and the title of each in one place.

    ``film`` lays the picture out for a style, and gives the function that draws a step on it.
    """
    style = best_fit(lambda style: film(style)(steps[-1]), style).style
    with RENDERING:
        figures = list(map(film(style), steps))
    frame = Frame(style, Box.around([figure.canvas.bounds() for figure in figures]))
    heading = max(map(frame.height_of_heading, figures))
    for figure in figures:
        frame.draw(figure, heading)
    box = Box.around([figure.canvas.bounds() for figure in figures])

    def render(format: str) -> bytes:
        pages = (Fit(figure, box).page() for figure in figures)
        return (
            {"gif": _gif, "pdf": _pdf}[format](pages)
            if format != "svg"
            else graphviz.render(last, format)
        )

    last = Fit(figures[-1], box).page()
    return Drawing(last.title, render, FILM_FORMATS, last.texts())


def _gif(pages: Iterator[Page]) -> bytes:
    from PIL import Image

    frames = []
    for page in pages:
        dpi = min(_GIF_DPI, _GIF_SIDE * 72 / max(page.width, page.height))
        with Image.open(BytesIO(graphviz.render(page, "png", dpi))) as image:
            frames.append(_in_few_colours(image.convert("RGB")))
    pauses = [_PAUSE] * (len(frames) - 1) + [_LAST_PAUSE]
    first, *rest = frames
    first.save(
        content := BytesIO(), "gif", save_all=True, append_images=rest, duration=pauses, loop=0
    )
    return content.getvalue()


def _in_few_colours(image: "Image.Image") -> "Image.Image":
    """With a white ground that stays white."""
    from PIL import Image

    frame = image.quantize(_COLOURS, Image.Quantize.FASTOCTREE)
    palette, ground = frame.getpalette() or [], 3 * frame.tobytes()[0]
    palette[ground : ground + 3] = 255, 255, 255
    frame.putpalette(palette)
    return frame


def _pdf(pages: Iterator[Page]) -> bytes:
    from pypdf import PdfWriter

    document = PdfWriter()
    for page in pages:
        document.append(BytesIO(graphviz.render(page, "pdf")))
    document.write(content := BytesIO())
    return content.getvalue()
