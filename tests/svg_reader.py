"""Reading a finished SVG, with nothing from the code that drew it."""

from functools import cache
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
from PIL import ImageFont

NS = "{http://www.w3.org/2000/svg}"


def texts(svg):
    return [text.text for text in ElementTree.fromstring(svg).iter(f"{NS}text")]


def words(svg):
    """All the text, with wrapped lines joined again."""
    return " ".join(texts(svg))


def tips(svg, kind=None):
    """The tooltip of each part of this class."""
    return [
        group.findtext(f"{NS}title")
        for group in ElementTree.fromstring(svg).iter(f"{NS}g")
        if group.findtext(f"{NS}title") and kind in (None, *group.get("class", "").split())
    ]


def arcs(svg, kind):
    """The (tail, head) of each arc of this class."""
    return {tuple(tip.split(": cost")[0].split(" → ")) for tip in tips(svg, kind)}


def task_ids(svg):
    return [tip.split(": ")[0].removeprefix("task ") for tip in tips(svg, "task")]


@cache
def _font(bold):
    name = "DejaVuSans-Bold.ttf" if bold else "DejaVuSans.ttf"
    return ImageFont.truetype(Path(matplotlib.get_data_path(), "fonts", "ttf", name), 100)


@cache
def _ink(text, bold, anchor):
    return _font(bold).getbbox(text, anchor=anchor)


def label_boxes(svg):
    """(left, right, top, bottom, text) of the ink of each label of a Graphviz picture."""
    for text in ElementTree.fromstring(svg).iter(f"{NS}text"):
        anchor = {"start": "ls", "middle": "ms", "end": "rs"}[text.get("text-anchor")]
        ink = _ink(text.text, text.get("font-weight") == "bold", anchor)
        left, top, right, bottom = (edge * float(text.get("font-size")) / 100 for edge in ink)
        x, y = float(text.get("x")), float(text.get("y"))
        yield x + left, x + right, y + top, y + bottom, text.text


def overlaps(svg):
    """The pairs of labels that touch."""
    found, reaching = [], []
    for box in sorted(label_boxes(svg)):
        reaching = [other for other in reaching if other[1] > box[0]]
        found += [(o[4], box[4]) for o in reaching if o[2] < box[3] and box[2] < o[3]]
        reaching.append(box)
    return found
