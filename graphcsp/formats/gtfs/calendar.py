"""Which services run on which days."""

from collections import defaultdict
from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from ...model.errors import InputError
from .feed import Feed
from .fields import parse_date, parse_whole

WEEKDAYS = "monday tuesday wednesday thursday friday saturday sunday"


class Period(NamedTuple):
    """A row of calendar.txt. Days are ordinals, of which the first is a Monday."""

    first: int
    last: int
    weekdays: Array


class Calendar:
    """calendar.txt, calendar_dates.txt or both."""

    def __init__(self, feed: Feed):
        self._periods: dict[str, list[Period]] = defaultdict(list)
        self._exceptions: dict[str, dict[int, bool]] = defaultdict(dict)
        feed.parsed("calendar.txt", self._add_period, f"service_id start_date end_date {WEEKDAYS}")
        feed.parsed("calendar_dates.txt", self._add_exception, "service_id date exception_type")
        self.services = {*self._periods, *self._exceptions}
        if not self.services:
            raise InputError(
                f"{feed.source}: neither calendar.txt nor calendar_dates.txt has a row. GTFS "
                "requires one of them."
            )

    def _add_period(self, service: str, first: str, last: str, *flags: str) -> None:
        for weekday, flag in zip(WEEKDAYS.split(), flags, strict=True):
            if parse_whole(flag) not in (0, 1):
                raise InputError(f"{weekday} is {flag!r}. Give 1 or 0.")
        ends = parse_date(first, "start_date").toordinal(), parse_date(last, "end_date").toordinal()
        self._periods[service].append(
            Period(*ends, np.array([parse_whole(flag) == 1 for flag in flags]))
        )

    def _add_exception(self, service: str, day: str, kind: str) -> None:
        if parse_whole(kind) not in (1, 2):
            raise InputError(f"exception_type is {kind!r}. Give 1 to add the day, 2 to remove it.")
        runs = parse_whole(kind) == 1
        if self._exceptions[service].setdefault(parse_date(day).toordinal(), runs) != runs:
            raise InputError(f"service {service} is both added and removed on {day}. Keep one.")

    def running(self, day: date) -> set[str]:
        """The services that run on ``day``."""
        days = np.array([day.toordinal()])
        return {service for service in self.services if self._runs(service, days)[0]}

    def loads(self, trips: Mapping[str, int]) -> dict[date, int]:
        """Trips by day, given those of each service, for days that have any, in order.

        Weeks repeat until the calendar changes, so only the week on each side of a change is
        listed. The first, the last and the earliest busiest day are always among those.
        """
        changes = {day for rows in self._periods.values() for row in rows for day in row[:2]}
        changes.update(day for days in self._exceptions.values() for day in days)
        near = np.add.outer(list(changes), np.arange(-7, 8))
        days = np.unique(near.clip(1, date.max.toordinal()))
        load = np.zeros(len(days))
        for service, count in trips.items():
            load[self._runs(service, days)] += count
        return {date.fromordinal(days[k]): int(load[k]) for k in np.flatnonzero(load)}

    def _runs(self, service: str, days: Array) -> Array:
        runs = np.zeros(len(days), bool)
        for first, last, weekdays in self._periods.get(service, ()):
            runs |= (first <= days) & (days <= last) & weekdays[(days - 1) % 7]
        if exceptions := self._exceptions.get(service):
            runs |= np.isin(days, [day for day, added in exceptions.items() if added])
            runs &= ~np.isin(days, [day for day, added in exceptions.items() if not added])
        return runs
