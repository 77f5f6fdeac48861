"""The visual language that every picture and the report share. Sizes are points."""

from typing import NamedTuple

FONT = "DejaVu Sans"  # matplotlib ships it, so it is there even where the system has no fonts
FONT_STACK = "'DejaVu Sans', Verdana, 'Helvetica Neue', Arial, sans-serif"
TITLE_SIZE, TEXT_SIZE, SMALL_SIZE, TINY_SIZE = 15.0, 10.0, 8.5, 7.0

PAPER = "#ffffff"
INK = "#1f2430"
MUTED = "#5b6370"  # secondary text
UNUSED = "#c3c8d0"  # arcs that no crew takes
GRID = "#e6e8ec"
BAND = "#f5f6f8"  # every other row

# From the palette of Okabe and Ito, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9"
ALERT = "#c44600"  # kept for what is broken or refused
CREW_COLOURS = BLUE, ORANGE, GREEN, PURPLE, SKY

# Marks that say in text what a colour says.
BROKEN, TAKEN, CUT = "✗", "✓", "✂"


class MethodStyle(NamedTuple):
    label: str
    colour: str
    line: str
    """``solid``, ``dashed`` or ``dotted``."""


METHOD_STYLES = {
    "cspa": MethodStyle("CSPA", ORANGE, "dashed"),
    "flow": MethodStyle("flow", GREEN, "dotted"),
    "exact": MethodStyle("exact", BLUE, "solid"),
}


def crew_colour(k: int) -> str:
    """The colour of a schedule's ``k``-th duty, counted from 0."""
    return CREW_COLOURS[k % len(CREW_COLOURS)]


def tint(colour: str, strength: float = 0.22) -> str:
    """``colour`` thinned with white, as a ground for dark text."""
    channels = (round(255 - (255 - c) * strength) for c in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex()


def shade(colour: str) -> str:
    """``colour`` darkened, as text on white."""
    return "#" + bytes(round(0.7 * c) for c in bytes.fromhex(colour[1:])).hex()
