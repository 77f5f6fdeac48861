"""A finished picture, and the files that it can become."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from threading import RLock
from xml.etree import ElementTree

from ..model.errors import InputError
from ..model.files import FilePath, replacing
from .fonts import printable

IMAGE_FORMATS = "svg", "png", "pdf"
GRAPH_FORMATS = *IMAGE_FORMATS, "dot"
RENDERING = RLock()  # neither Graphviz nor matplotlib's settings are safe for threads

_SVG, _XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"


class Drawing:
    """A picture that can be saved, and that shows itself in Jupyter."""

    def __init__(self, title: str, render: Callable[[str], bytes], formats: Sequence[str]):
        self.title = title
        self._render, self._formats = render, formats

    @cached_property
    def svg(self) -> str:
        """The picture as one ``<svg>`` element, with tooltips."""
        return self._bytes("svg").decode("utf-8")

    def save(self, path: FilePath) -> None:
        """Write the picture as SVG, PNG, PDF or, if it is a graph, DOT, as the file name says."""
        format = picture_format(path, self._formats)
        with replacing(path) as scratch:
            scratch.write_bytes(self._bytes(format))

    def _bytes(self, format: str) -> bytes:
        with RENDERING:
            return self._render(format)

    def _repr_svg_(self) -> str:
        return self.svg

    def __repr__(self) -> str:
        return f"<Drawing {self.title}>"


def picture_format(path: FilePath, formats: Sequence[str]) -> str:
    """The format that a file name asks for, which has to be one of ``formats``."""
    suffix = Path(path).suffix.lower()[1:]
    format = "dot" if suffix == "gv" else suffix
    if format not in formats:
        why = "DOT is for graphs, and this is a chart" if format == "dot" else "unknown format"
        endings = f"{', '.join(f'.{name}' for name in formats[:-1])} or .{formats[-1]}"
        raise InputError(f"{path}: {why}. End the picture's name with {endings}.")
    return format


def finish_svg(
    document: bytes,
    title: str,
    tips: Mapping[str, str],
    adjust: Callable[[ElementTree.Element], None] = lambda element: None,
) -> bytes:
    """A renderer's SVG, fit to stand in a page, with a tooltip for each id in ``tips``."""
    root = ElementTree.fromstring(document)
    for element in root.iter():
        element[:] = [c for c in element if c.tag not in (f"{_SVG}title", f"{_SVG}metadata")]
        element.tag = element.tag.removeprefix(_SVG)
        if link := element.attrib.pop(f"{_XLINK}href", None):
            element.set("href", link)
        if element.tag == "g" and (tip := tips.get(element.attrib.pop("id", ""))):
            element.insert(0, ElementTree.Element("title"))
            element[0].text = "\n".join(map(printable, tip.split("\n")))
        adjust(element)
    root.attrib |= {"xmlns": _SVG.strip("{}"), "role": "img", "aria-label": printable(title)}
    return ElementTree.tostring(root, encoding="unicode").encode("utf-8")
