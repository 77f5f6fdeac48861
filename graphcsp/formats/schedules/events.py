"""A duty as the events of a crew's day, from which every writer takes its rows."""

from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from ...model.instance import Instance
from ...model.schedule import Duty
from ...model.task import Task
from ..table import key

Kind: TypeAlias = Literal["sign-on", "travel", "trip", "break", "sign-off"]


class Event(NamedTuple):
    """Something that a crew does. Only a trip has a ``task``."""

    kind: Kind
    start: float
    finish: float
    origin: str | None
    destination: str | None
    task: Task | None = None
    unpaid: bool = False


def duty_events(instance: Instance, duty: Duty) -> list[Event]:
    """The events from sign-on to sign-off. A wait that is no break is not an event."""
    places, depot = instance.places, instance.rules.depot
    tasks = [instance.task(id) for id in duty]
    first, last = tasks[0], tasks[-1]
    out, back = places.depot_trips(first)[0], places.depot_trips(last)[1]
    base = depot if out else first.origin or depot
    home = depot if back else last.destination or depot

    events = [Event("sign-on", duty.sign_on, first.start - out, base, base)]
    if out:
        events.append(Event("travel", first.start - out, first.start, base, first.origin))
    events.append(_trip(first))
    for k, (before, after) in enumerate(pairwise(tasks)):
        gap = _gap(instance, before, after, k in duty.breaks or k in duty.splits)
        events += [e._replace(unpaid=e.kind == "break" and k in duty.splits) for e in gap]
        events.append(_trip(after))
    if back:
        events.append(Event("travel", last.finish, last.finish + back, last.destination, home))
    return [*events, Event("sign-off", last.finish + back, duty.sign_off, home, home)]


def route_of(task: Task) -> str:
    """The route of a GTFS trip, or what a timetable's column Route or Line says."""
    routes = (value for name, value in task.extra.items() if key(name) in ("route", "line"))
    return str(next(routes, ""))


def _trip(task: Task) -> Event:
    return Event("trip", task.start, task.finish, task.origin, task.destination, task)


def _gap(instance: Instance, before: Task, after: Task, is_break: bool) -> list[Event]:
    """Travel and then any break, unless a break is allowed only where the crew is."""
    places, here, there = instance.places, before.destination, after.origin
    start, end = before.finish, after.start
    minutes = places.travel(here, there) or 0
    if is_break and not places.allows_break(there):
        rest = Event("break", start, end - minutes, here, here)
        events = [rest, Event("travel", end - minutes, end, here, there)]
    else:
        events = [Event("travel", start, start + minutes, here, there)]
        if is_break:
            events.append(Event("break", start + minutes, end, there or here, there or here))
    return [event for event in events if event.finish > event.start]
