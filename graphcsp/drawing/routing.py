"""Finding a way for an arc between nodes, and a free place for its label."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import ceil, dist

from .canvas import Box, Spot, along

_CELL = 3  # points
_SHARES = 0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78, 0.14, 0.86  # places for a label, best first
_Cell = tuple[int, int]


class Ground:
    """What already stands in a picture, in small square cells."""

    def __init__(self) -> None:
        self._solid: set[_Cell] = set()
        self._lines: Counter[_Cell] = Counter()

    def occupy(self, box: Box) -> None:
        self._solid.update(_cells(box))

    def route(self, tail: Box, head: Box, *, tries: int) -> list[Spot]:
        """Of a few curves from ``tail`` to ``head``, the one that nodes hide least."""
        best: tuple[int, list[Spot]] | None = None
        for curve in _curves(tail, head)[:tries]:
            hidden = sum(cell in self._solid for cell in _trail(curve)) if tries > 1 else 0
            if best is None or hidden < best[0]:
                best = hidden, curve
            if not hidden:
                break
        assert best
        return best[1]

    def mark(self, curve: Sequence[Spot], weight: int) -> None:
        """Have labels keep off this curve, if they can."""
        self._lines.update(dict.fromkeys(_trail(curve), weight))

    def place(self, size: Box, curve: Sequence[Spot]) -> Box | None:
        """A free box of this size beside ``curve``, where the fewest lines cross it."""
        return self.claim([box for share in _SHARES for box in _beside(size, curve, share)])

    def claim(self, choices: Sequence[Box]) -> Box | None:
        """Take the free one of ``choices`` that the fewest lines cross, the first among equals."""
        best, fewest = None, 0
        for box in choices:
            cells = _cells(box)
            if self._solid.isdisjoint(cells):
                crossings = sum(self._lines.get(cell, 0) for cell in cells)
                if best is None or crossings < fewest:
                    best, fewest = box, crossings
                if not crossings:
                    break
        if best:
            self.occupy(best)
        return best


def _curves(a: Box, b: Box) -> list[list[Spot]]:
    """Ways from the right of ``a`` to the left of ``b``, the plainest first."""
    reach = max((b.left - a.right) / 2, 14)
    if a.y == b.y:
        rise = min(14 + abs(b.x - a.x) / 22, 34)
        start, end = a.right - 4, b.left + 4
        pull = (end - start) / 5
        arches = [
            [(start, y), (start + pull, y + lift), (end - pull, y + lift), (end, y)]
            for y, lift in ((a.top, -rise / 2), (a.bottom, rise / 2))
        ]
        level = [(a.right, a.y), (a.right + 1, a.y), (b.left - 1, b.y), (b.left, b.y)]
        return [level, *arches] if a.right < b.left else arches
    side = 1 if b.y > a.y else -1
    start_, end_ = (a.right, a.y + side * 3), (b.left, b.y - side * 3)
    drop = b.y - a.y
    return [
        [
            start_,
            (a.right + reach * out, start_[1] + drop * early),
            (b.left - reach * into, end_[1] - drop * late),
            end_,
        ]
        for out, early, into, late in (
            (0.8, 0.2, 0.8, 0.2),
            (0.3, 0.7, 1.0, 0.15),
            (1.0, 0.15, 0.3, 0.7),
            (1.5, 0.0, 0.4, 0.1),
            (0.4, 0.1, 1.5, 0.0),
            (0.2, 0.6, 0.2, 0.6),
        )
    ]


def _beside(size: Box, curve: Sequence[Spot], share: float) -> Iterator[Box]:
    """The boxes that just touch the curve at ``share`` of its way, on either side."""
    (x, y), (x1, y1) = along(curve, share), along(curve, share + 0.01)
    length = dist((x, y), (x1, y1)) or 1
    nx, ny = (y1 - y) / length, (x - x1) / length
    clear = abs(nx) * size.width / 2 + abs(ny) * size.height / 2 + _CELL
    yield from (size._replace(x=x + nx * d, y=y + ny * d) for d in (clear, -clear))


def _cells(box: Box) -> list[_Cell]:
    across = range(int(box.left // _CELL), int(box.right // _CELL) + 1)
    down = range(int(box.top // _CELL), int(box.bottom // _CELL) + 1)
    return [(i, j) for i in across for j in down]


def _trail(curve: Sequence[Spot]) -> list[_Cell]:
    """The cells along a curve, but for its two ends."""
    steps = ceil(min(dist(curve[0], curve[-1]) / _CELL, 120))
    spots = (along(curve, k / steps) for k in range(2, steps - 1))
    return [(int(x // _CELL), int(y // _CELL)) for x, y in spots]
