"""Trips, with what else their input can tell."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import TypeAlias

from ..model.errors import InputError
from ..model.garage import outings_of
from ..model.instance import Instance
from ..model.options import option

Calls: TypeAlias = Mapping[str, Sequence[tuple[float, str]]]


class Source:
    """A timetable tells nothing more. A feed does, when it is asked."""

    path: str | None = None
    encoding: str | None = None

    def __init__(self, trips: Instance, depot: str | None = None):
        if outings_of(trips.meta):
            raise InputError(
                "its tasks are segments, already cut from blocks. Give the trips that they came "
                f"from, or leave out {option('garage')}."
            )
        if trips.listing is not None:
            raise InputError(
                "vehicles are planned from times and places, and this input lists its "
                "transitions. Give a GTFS feed or a timetable."
            )
        self.trips, self.depot = trips, depot or trips.rules.depot

    @cached_property
    def calls(self) -> Calls:
        """By trip, the time and stop of each timed arrival between its first and last stops."""
        return {}

    def other_blocks(self) -> Collection[str]:
        """The blocks of the trips that were not read. No new block may take such a name."""
        return ()

    def notes(self) -> list[str]:
        """What was said of the trips, but not of how crews would work them without vehicles."""
        return list(self.trips.with_rules(None).notes)
