"""Trips: where and when each begins and ends, or why it cannot be used."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ...model.errors import InputError
from ...model.limits import MAX_FEED_ROWS, require_within
from ...model.numbers import clock
from ...model.task import Task
from .feed import Feed
from .fields import parse_time, parse_whole

Ends: TypeAlias = list[tuple[int, str, str, str]]  # two calls, as plain tuples for speed


class Call(NamedTuple):
    """A row of stop_times.txt."""

    sequence: int
    arrival: str
    departure: str
    stop: str


@dataclass(slots=True)
class Trip:
    """A row of trips.txt, with what other files say of it. Times are seconds."""

    id: str
    route: str
    service: str
    block: str
    headsign: str
    fault: str = ""
    origin: str = ""
    destination: str = ""
    start: int = 0
    finish: int = 0
    frequencies: list[range] = field(default_factory=list)

    @property
    def departures(self) -> int:
        return sum(map(len, self.frequencies)) if self.frequencies else 1

    def tasks(self, route_name: str) -> Iterator[Task]:
        """A task for each departure. Those of a frequency are named as ``trip@05:30``."""
        extra = {"trip_id": self.id, "route": route_name, "service_id": self.service}
        if self.headsign:
            extra["headsign"] = self.headsign
        for start in sorted(set().union(*self.frequencies)) or [self.start]:
            yield Task(
                f"{self.id}@{clock(start / 60)}" if self.frequencies else self.id,
                start / 60,
                (start + self.finish - self.start) / 60,
                origin=self.origin,
                destination=self.destination,
                vehicle=self.block,
                extra=extra,
            )


def read_trips(feed: Feed) -> tuple[dict[str, Trip], list[str]]:
    """The trips by id, and the ids that have stop times but no row in trips.txt."""
    trips: dict[str, Trip] = {}
    columns = "trip_id route_id service_id", "block_id trip_headsign"
    for trip in feed.parsed("trips.txt", Trip, *columns):
        if trips.setdefault(trip.id, trip) is not trip:
            trips[trip.id].fault = "differing rows in trips.txt"
    ends = _ends(feed, trips)
    _add_frequencies(feed, trips)
    for trip in trips.values():
        trip.fault = trip.fault or _place(trip, ends.get(trip.id))
    return trips, [id for id in ends if id not in trips]


def _ends(feed: Feed, trips: Mapping[str, Trip]) -> dict[str, Ends]:
    """Each trip's first and last call. Nothing else is kept of the feed's largest file."""
    if "stop_times.txt" not in feed.files:
        raise InputError(f"{feed.source}: there is no stop_times.txt. GTFS requires it.")
    ends: dict[str, Ends] = {}
    columns = "trip_id stop_sequence arrival_time departure_time stop_id"
    with feed.rows("stop_times.txt", columns) as rows:
        for id, sequence, arrival, departure, stop in rows:
            id = id.strip()
            if (number := parse_whole(sequence)) is None:
                if id in trips:
                    trips[id].fault = "a stop_sequence that is no whole number"
                continue
            call = number, arrival, departure, stop
            if (pair := ends.get(id)) is None:
                ends[id] = [call, call]
                require_within(len(ends), MAX_FEED_ROWS, "trips", "Split the feed.")
            elif call > pair[1]:
                pair[1] = call
            elif call < pair[0]:
                pair[0] = call
    return ends


def _place(trip: Trip, ends: Ends | None) -> str:
    """Give ``trip`` its times and stops. Return what is wrong with them, if anything."""
    if not ends:
        return "no stop times"
    first, last = map(Call._make, ends)
    if first.sequence == last.sequence:
        return "only one stop"
    start = parse_time(first.departure.strip() or first.arrival)
    finish = parse_time(last.arrival.strip() or last.departure)
    if start is None or finish is None:
        return "no valid time at the first or last stop"
    trip.start, trip.finish = start, finish
    trip.origin, trip.destination = first.stop.strip(), last.stop.strip()
    if not (trip.origin and trip.destination):
        return "no stop_id at the first or last stop"
    return "a finish before the start" if trip.finish < trip.start else ""


def _add_frequencies(feed: Feed, trips: Mapping[str, Trip]) -> None:
    """With exact_times or without, departures run from start_time until just before end_time."""
    columns = "trip_id start_time end_time headway_secs"
    for id, start, end, headway in feed.parsed("frequencies.txt", lambda *row: row, columns):
        if trip := trips.get(id):
            if (departures := _departures(start, end, headway)) is None:
                trip.fault = "a bad time or headway in frequencies.txt"
            else:
                trip.frequencies.append(departures)
    for trip in trips.values():
        if not trip.departures:
            trip.fault = trip.fault or "no departure in frequencies.txt"


def _departures(start: str, end: str, headway: str) -> range | None:
    first, until, step = parse_time(start), parse_time(end), parse_whole(headway) or 0
    if first is None or until is None or until < first or step <= 0:
        return None
    return range(first, until, step)
