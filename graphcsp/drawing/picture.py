"""A finished picture, and the files that it can become."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from pathlib import Path
from threading import RLock
from typing import Any

from ..model.errors import InputError
from ..model.files import FilePath, replacing
from ..model.options import option
from . import graphviz
from .fonts import warn_of_missing_fonts

IMAGE_FORMATS = "tex", "svg", "png", "pdf"
GRAPH_FORMATS = *IMAGE_FORMATS, "dot"
FILM_FORMATS = "gif", "pdf"
RENDERING = RLock()  # neither Graphviz nor matplotlib's settings are safe for threads

_OTHER_NAMES = {"gv": "dot", "tikz": "tex"}


class NoSchedule(InputError):
    """There is nothing to draw, because the method found no schedule."""


class Drawing:
    """A picture that can be saved, and that shows itself in Jupyter."""

    def __init__(
        self,
        title: str,
        render: Callable[[str], bytes],
        formats: Sequence[str],
        texts: Iterable[str] = (),
    ):
        self.title = title
        self._render, self._formats, self._texts = render, formats, list(texts)

    @cached_property
    def svg(self) -> str:
        """The picture as one ``<svg>`` element, with tooltips. Of an animation, the last frame."""
        return self._bytes("svg").decode("utf-8")

    def save(self, path: FilePath) -> None:
        """Write the picture as SVG, PNG, PDF, TikZ, DOT or GIF, as the file name says."""
        format = picture_format(path, self._formats)
        with replacing(path) as scratch:
            scratch.write_bytes(self._bytes(format))
        if format in ("png", "pdf", "gif"):
            warn_of_missing_fonts(self._texts, path)

    def to_agraph(self) -> Any:
        """The picture's DOT as a new ``pygraphviz.AGraph``, to edit and to draw yourself."""
        if "dot" not in self._formats:
            raise InputError(f"{self.title} is not one graph, so it has no DOT. Draw another view.")
        with RENDERING:
            return graphviz.new_graph(string=self._render("dot").decode("utf-8"))

    def _bytes(self, format: str) -> bytes:
        with RENDERING:
            return self._render(format)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Drawing {self.title}>"


def saved(drawing: Drawing, path: FilePath | None) -> Drawing:
    if path is not None:
        drawing.save(path)
    return drawing


def picture_format(path: FilePath, formats: Sequence[str]) -> str:
    """The format that a file name asks for, which has to be one of ``formats``."""
    suffix = Path(path).suffix.lower()[1:]
    if (format := _OTHER_NAMES.get(suffix, suffix)) in formats:
        return format
    if "gif" in formats:
        why = f"{option('step', 'all')} makes many frames"
    elif format == "gif":
        why = f"a GIF is for {option('step', 'all')}, in the contraction view"
    else:
        why = "DOT is for graphs, one at a time" if format == "dot" else "unknown format"
    endings = f"{', '.join(f'.{name}' for name in formats[:-1])} or .{formats[-1]}"
    raise InputError(f"{path}: {why}. End the picture's name with {endings}.")
