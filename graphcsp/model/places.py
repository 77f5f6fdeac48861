"""Which names are one place, and how far places are apart."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from .errors import InputError
from .rules import Rules
from .task import Stop, Task

WALK_RADIUS = 250  # metres
_EARTH_RADIUS = 6_371_000


class Places:
    """The places of an instance under its rules.

    A task that names no place is taken to be wherever it is needed. Rules may name a GTFS stop
    by its id, its name or its parent station.
    """

    def __init__(self, tasks: Iterable[Task], stops: Mapping[str, Stop], rules: Rules):
        self._rules, self._stops = rules, stops
        self._leader: dict[str, str] = {}
        used = {name for task in tasks for name in (task.origin, task.destination) if name}
        named = list(dict.fromkeys(rules.named_places()))
        ends = {id: stop for id, stop in stops.items() if id in used}
        wanted = set(named) - used
        radius = WALK_RADIUS if rules.walk_radius is None else rules.walk_radius
        for group in (
            *(rules.same_place or ()),
            *((id, stop.parent) for id, stop in ends.items() if stop.parent),
            *((id, stop.name) for id, stop in ends.items() if stop.name in wanted),
            *_neighbours(ends, radius),
        ):
            for name in group[1:]:
                self._leader[self._find(name)] = self._find(group[0])
        self._leader = {name: self._find(name) for name in list(self._leader)}

        listed: dict[tuple[str, str], float] = {}
        for here, there, minutes in rules.travel or ():
            pair = self._find(here), self._find(there)
            listed[pair] = max(minutes, listed.get(pair, 0))
        legs = {(there, here): minutes for (here, there), minutes in listed.items()} | listed
        self.legs = {pair: minutes for pair, minutes in legs.items() if pair[0] != pair[1]}
        self._for_breaks = {self._find(name) for name in rules.break_places or ()}
        self._for_changes = {self._find(name) for name in rules.change_places or ()}
        self._groups: dict[str | None, str] = {}
        for title, members in rules.place_groups or ():
            for name in members:
                if (other := self._groups.setdefault(self._find(name), title)) != title:
                    both = f"is in both {other} and {title} of place_groups"
                    raise InputError(f"the place {name!r} {both}. Keep it in one.")
        real = {self.of(name) for name in (*used, rules.depot)}
        self.strays = [name for name in named if self.of(name) not in real]

    def _find(self, name: str) -> str:
        while (leader := self._leader.get(name, name)) != name:
            self._leader[name] = self._leader.get(leader, leader)
            name = leader
        return name

    def of(self, name: str | None) -> str | None:
        """The one name that stands for every name of this place."""
        return name and self._leader.get(name, name)

    def label(self, name: str | None) -> str:
        """What to call a task's origin or destination in front of people."""
        stop = self._stops.get(name or "")
        return (stop and stop.name) or name or ""

    def same(self, here: str | None, there: str | None) -> bool:
        return here is None or there is None or self.of(here) == self.of(there)

    def travel(self, here: str | None, there: str | None) -> float | None:
        """Minutes from one place to another, or None where the rules list no way."""
        if here is None or there is None or self.same(here, there):
            return 0
        return self.legs.get((self._find(here), self._find(there)))

    def allows_break(self, name: str | None) -> bool:
        return self._rules.break_places is None or self.of(name) in self._for_breaks

    def allows_change(self, name: str | None) -> bool:
        return self._rules.change_places is None or self.of(name) in self._for_changes

    def group(self, name: str | None) -> str | None:
        """A key for the group of a place. A place in none of place_groups is its own group."""
        title = self._groups.get(self.of(name))
        return name and (f"place {self.of(name)}" if title is None else f"group {title}")

    def same_group(self, here: str | None, there: str | None) -> bool:
        return here is None or there is None or self.group(here) == self.group(there)

    def group_label(self, name: str | None) -> str:
        return self._groups.get(self.of(name)) or self.label(name)

    def depot_trips(self, task: Task) -> tuple[float, float]:
        """Minutes from the depot to ``task``, and back. The task's own times come first."""
        depot = self._rules.depot
        out = task.from_depot or self.travel(depot, task.origin)
        back = task.to_depot or self.travel(task.destination, depot)
        if out is None or back is None:
            place = self.label(task.origin if out is None else task.destination)
            raise InputError(
                f"task {task.id} is at {place!r}, and travel has no time between there and the "
                f"depot {depot!r}. Add one to the rules."
            )
        return out, back


def _neighbours(stops: Mapping[str, Stop], radius: float) -> Iterator[tuple[str, ...]]:
    """Each stop, followed by the stops to its north that are within ``radius`` metres."""
    known = sorted(
        (stop.latitude, stop.longitude, id)
        for id, stop in stops.items()
        if stop.latitude is not None and stop.longitude is not None
    )
    if not known or not radius:
        return
    north, east = np.radians([stop[:2] for stop in known]).T
    angle = radius / _EARTH_RADIUS
    for i, end in enumerate(np.searchsorted(north, north + angle, side="right")):
        across = (east[i:end] - east[i] + np.pi) % (2 * np.pi) - np.pi
        near = np.hypot(north[i:end] - north[i], across * np.cos(north[i])) <= angle
        yield tuple(known[i + k][2] for k in np.flatnonzero(near))
