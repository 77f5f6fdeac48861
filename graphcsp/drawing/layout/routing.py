"""Finding a way for an arc between nodes, and a free place for its label."""

from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import islice, pairwise
from math import ceil, dist, inf

from ..canvas import Box, Spot, along, straight

_CELL = 3  # points
_BLOCK = 3  # cells. Arcs that pass through one block are hard to tell apart
_HIDDEN, _BACKWARD, _DETOUR = 3, 2, 0.2  # a route's faults, against 1 for a near miss
_OVER_A_NODE = 12
_SWERVE = 30  # the most that an arc is pulled back in time, to get round a node
_SHARES = 0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.14, 0.86  # places for a label, best first
_REACHES = (0.8, 0.8), (0.2, 1.4), (1.4, 0.2), (0.1, 0.1), (0, 2), (2, 0), (1.6, 1.6)
_SWERVING_REACHES = (-0.5, 2.2), (2.2, -0.5), (2.4, 2.4)
_BENDS = [  # how far a curve reaches out and down at its start, then at its end
    (out, early, into, late)
    for reaches in (_REACHES, _SWERVING_REACHES)
    for early, late in ((0.2, 0.2), (0.55, 0.1), (0.1, 0.55))
    for out, into in reaches
]
_Cell = tuple[int, int]


class Ground:
    """What already stands in a picture, in small square cells."""

    def __init__(self) -> None:
        self._solid: set[_Cell] = set()
        self._margins: set[_Cell] = set()
        self._lines: Counter[_Cell] = Counter()
        self._blocks: set[_Cell] = set()

    def occupy(self, box: Box) -> None:
        self._solid.update(_cells(box))
        self._margins.update(_cells(Box.around([box], _CELL)))

    def route(self, tail: Box, head: Box, *, tries: int | None) -> list[Spot]:
        """Of a few curves from ``tail`` to ``head``, the one clearest of nodes and marked arcs."""
        level = tail.y == head.y
        curves = (_arches if level else _slopes)(tail, head)
        best: list[Spot] = []
        least = inf
        for k, curve in enumerate(islice(curves, tries)):
            if least <= k * _DETOUR:
                break
            trail = _trail(curve)
            fault = (
                len(self._solid.intersection(trail)) * _HIDDEN
                + len(self._margins.intersection(trail))
                + sum(max(a[0] - b[0], 0) for a, b in pairwise(trail)) * _BACKWARD
                + (0 if level else len(self._blocks & _blocks(trail)))
                + k * _DETOUR
            )
            if fault < least:
                best, least = curve, fault
        return best

    def mark(self, curve: Sequence[Spot]) -> None:
        """Have labels keep off this curve if they can and, if it changes rows, later arcs too."""
        trail = _trail(curve)
        self._lines.update(set(trail))
        if curve[0][1] != curve[-1][1]:
            self._blocks |= _blocks(trail)

    def place(self, size: Box, curve: Sequence[Spot]) -> Box | None:
        """A free box of this size on ``curve`` or, if that is too short, beside it."""
        roomy = dist(curve[0], curve[-1]) > size.width + 22
        on = [Box(*along(curve, share), *size[2:]) for share in _SHARES * roomy]
        clear = [box for box in on if dist(box[:2], curve[-1]) > size.width / 2 + 11]
        own = set(_trail(curve))
        beside = (box for share in _SHARES for box in _beside(size, curve, share, _CELL))
        # Over an arc that is shorter than its label, that has to clear the nodes too.
        raised = _beside(size, curve, 0.5, _OVER_A_NODE)
        return self.claim(clear, own) or self.claim(beside) or self.claim(raised)

    def claim(self, choices: Iterable[Box], own: Container[_Cell] = ()) -> Box | None:
        """Take the free one of ``choices`` with the fewest lines near, but for its ``own``."""
        best, fewest = None, 0
        for box in choices:
            if self._solid.isdisjoint(_cells(box)):
                near = _cells(box._replace(width=box.width + 2 * _CELL))
                crossings = sum(self._lines[cell] > (cell in own) for cell in near)
                if best is None or crossings < fewest:
                    best, fewest = box, crossings
                if not crossings:
                    break
        if best:
            self.occupy(best)
        return best


def _arches(a: Box, b: Box) -> Iterator[list[Spot]]:
    """Ways along a row: straight, then over and under whatever lies between."""
    if a.right < b.left:
        yield straight((a.right, a.y), (b.left, b.y))
    start, end = a.right - 5, b.left + 5
    pull, rise = (end - start) / 8, min(9 + abs(end - start) / 40, 18)
    for y, lift in (a.top, -rise), (a.bottom, rise):
        yield [(start, y), (start + pull, y + lift), (end - pull, y + lift), (end, y)]


def _slopes(a: Box, b: Box) -> Iterator[list[Spot]]:
    """Ways to another row, the plainest first: from the right of ``a`` to the left of ``b``."""
    side = 1 if b.y > a.y else -1
    start = a.right - min(2, a.height), a.y + side * a.height / 3
    end = b.left + min(1, b.height), b.y - side * b.height / 3
    reach, drop = max((b.left - a.right) / 2, 22), end[1] - start[1]
    for out, early, into, late in _BENDS:
        first = start[0] + max(reach * out, -_SWERVE), start[1] + drop * early
        yield [start, first, (end[0] - max(reach * into, -_SWERVE), end[1] - drop * late), end]


def _beside(size: Box, curve: Sequence[Spot], share: float, gap: float) -> Iterator[Box]:
    """The boxes at a ``gap`` from the curve at ``share`` of its way, on either side."""
    (x, y), (x1, y1) = along(curve, share), along(curve, share + 0.01)
    length = dist((x, y), (x1, y1)) or 1
    nx, ny = (y1 - y) / length, (x - x1) / length
    clear = abs(nx) * size.width / 2 + abs(ny) * size.height / 2 + gap
    yield from (size._replace(x=x + nx * d, y=y + ny * d) for d in (clear, -clear))


def _cells(box: Box) -> list[_Cell]:
    across = range(int(box.left // _CELL), int(box.right // _CELL) + 1)
    down = range(int(box.top // _CELL), int(box.bottom // _CELL) + 1)
    return [(i, j) for i in across for j in down]


def _blocks(cells: Iterable[_Cell]) -> set[_Cell]:
    return {(i // _BLOCK, j // _BLOCK) for i, j in cells}


def _trail(curve: Sequence[Spot]) -> list[_Cell]:
    """The cells along a curve, but for those at its two ends."""
    start, end = curve[0], curve[-1]
    steps = ceil(min(dist(start, end) / _CELL, 160))
    spots = (along(curve, k / steps) for k in range(1, steps))
    inner = (spot for spot in spots if min(dist(spot, start), dist(spot, end)) > 3 * _CELL)
    return [(int(x // _CELL), int(y // _CELL)) for x, y in inner]
