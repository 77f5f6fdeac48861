"""What the positions of stops say: which are near, which are far apart, and which are made up."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..task import Stop, Task

_EARTH_RADIUS = 6_371_000  # metres, as are all distances here
_OUT_OF_REACH, _TOP_SPEED = 300_000, 17_000  # no trip goes so far, and so many in a minute
_COMMON = {"at", "av", "ave", "avenue", "de", "lane", "rd", "road", "rue", "st", "street", "the"}


def is_placed(stop: Stop | None) -> bool:
    return stop is not None and stop.latitude is not None and stop.longitude is not None


def metres(here: Stop, others: Sequence[Stop]) -> Any:
    """The distance from one placed stop to each of some others."""
    return _metres(_radians([here])[:, 0], _radians(others))


def extent(stops: Sequence[Stop]) -> float:
    """About how far apart the farthest of some placed stops are."""
    rim = stops[metres(stops[0], stops).argmax()]
    return float(metres(rim, stops).max())


def neighbours(stops: Mapping[str, Stop], radius: float) -> Iterator[tuple[str, ...]]:
    """Each placed stop, followed by the stops to its north that are within ``radius``."""
    ids = sorted(stops, key=lambda id: (*stops[id][1:3], id))
    if not ids or not radius:
        return
    points = _radians([stops[id] for id in ids])
    reach = np.searchsorted(points[0], points[0] + radius / _EARTH_RADIUS, side="right")
    for i, end in enumerate(reach):
        near = _metres(points[:, i], points[:, i:end]) <= radius
        yield tuple(ids[i + k] for k in np.flatnonzero(near))


def placeholders(stops: Mapping[str, Stop], tasks: Iterable[Task]) -> set[str]:
    """The stops whose position only fills the column.

    That is a position such as 0,0, or one that all stops share. So is one that stops with
    unrelated names share, if there are three of them, if a trip runs from one to another, or if
    no trip could get there.
    """
    spots: dict[Any, list[str]] = defaultdict(list)
    for id, stop in stops.items():
        if is_placed(stop):
            spots[stop[1:3]].append(id)
    false = {spot for spot in spots if _is_conventional(*spot)}
    shared = {spot: n for spot, ids in spots.items() if (n := _unrelated(ids, stops)) > 1}
    false.update(spot for spot, count in shared.items() if count > 2 or spot[0] == spot[1])
    false.update(spot for spot, ids in spots.items() if len(spots) == 1 and len(ids) > 2)
    doubtful = {s for s in spots if s in shared or 0 in s or max(map(abs, s)) < 1} - false
    usable = {id for spot, ids in spots.items() if spot not in false for id in ids}
    legs = {(t.origin or "", t.destination or ""): t.duration for t in tasks} if doubtful else {}
    for ends, minutes in legs.items():
        if usable.issuperset(ends) and (doubted := {stops[id][1:3] for id in ends} & doubtful):
            (apart,) = metres(stops[ends[0]], [stops[ends[1]]])
            in_place = not apart and minutes > 5 and _unrelated(ends, stops) > 1
            if in_place or apart > max(_OUT_OF_REACH, _TOP_SPEED * minutes):
                false |= doubted
    return {id for spot in false for id in spots[spot]}


def _is_conventional(north: float, east: float) -> bool:
    """0,0, a pole, the date line, 1,1 or -1,-1."""
    ones = abs(north) == abs(east) == 1
    return ones or abs(north) >= 90 or abs(east) >= 180 or max(abs(north), abs(east)) < 1e-4


def _unrelated(ids: Sequence[str], stops: Mapping[str, Stop]) -> int:
    """How many of these stops share no parent and no part of a name with one before them."""
    if len(ids) == 1:
        return 1
    seen: set[str] = set()
    count = 0
    for stop in (stops[id] for id in ids):
        words = re.findall(r"[^\W\d]{2,}", stop.name.casefold())
        marks = {word[: 4 if word.isascii() else 2] for word in words if word not in _COMMON}
        count += bool(marks) and seen.isdisjoint([*marks, f"in {stop.parent}"])
        seen.update(marks, [f"in {stop.parent}"] if stop.parent else [])
    return count


def _radians(stops: Sequence[Stop]) -> Any:
    return np.radians(np.array([stop[1:3] for stop in stops], float)).T


def _metres(here: Any, others: Any) -> Any:
    north, east = np.sin((others - here[:, None]) / 2) ** 2
    chord = np.sqrt(north + np.cos(here[0]) * np.cos(others[0]) * east)
    return 2 * _EARTH_RADIUS * np.arcsin(chord.clip(max=1))
