"""The last touches to the SVG of either renderer."""

from collections.abc import Callable, Mapping
from xml.etree import ElementTree

from .fonts import printable

_SVG, _XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"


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
