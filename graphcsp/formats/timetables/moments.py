"""Cells that name a day, a time, or both: ``Mon 5:30``, ``31/01/2024 17:30``, ``2024-01-31``."""

import re
from datetime import date, datetime
from typing import Any, NamedTuple

from ...model.errors import InputError
from ...model.options import option
from ..cells import as_text, clock_minutes, plain

DAY = 1440
DATE_ORDERS = "dmy", "mdy"
WEEKDAYS = "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"
_MONTHS = "january february march april may june july august september october november december"
_MONTH_NAME = r"(?P<name>[a-z]{3,9})\.?"
_DAY_NUMBER = r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(rf"{pattern}(?:$|,? (?:at )?|t)")
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-/.]?)(?P<month>\d\d)(?P=mark)(?P<day>\d\d)",
        r"(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)",
        r"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4}|\d\d(?= ))",
        rf"(?P<first>\d\d?)[-/](?P<second>\d\d?)[-/]{_YEAR}",
        rf"{_DAY_NUMBER}[ -]{_MONTH_NAME},?[ -]{_YEAR}",
        rf"{_MONTH_NAME} {_DAY_NUMBER},? {_YEAR}",
    )
]
_ZONE = re.compile(r"(?<=:\d\d)(\.\d+)? ?(?:z|utc|gmt|([+-])(\d\d):?(\d\d)?)$")


class Moment(NamedTuple):
    """What a cell says. ``dates`` has its date under each order that makes sense of it."""

    minutes: float | None = None
    weekday: int | None = None
    dates: dict[str, date] | None = None
    offset: float | None = None  # minutes ahead of UTC
    day_number: int | None = None  # as in "day 2"

    @property
    def day_kind(self) -> tuple[bool, ...]:
        return self.weekday is not None, self.dates is not None, self.day_number is not None

    @property
    def has_day(self) -> bool:
        return any(self.day_kind)


def parse_moment(value: Any) -> Moment | None:
    """What a cell says of a day and a time, or None if it is neither. A bare number is neither."""
    if isinstance(value, datetime):
        ahead = clock_minutes(value.utcoffset())
        return Moment(clock_minutes(value.time()), None, _always(value.date()), ahead)
    if isinstance(value, date):
        return Moment(dates=_always(value))
    if (minutes := clock_minutes(value)) is not None:
        return Moment(minutes)
    if len(text := plain(value)) > 60:
        return None
    weekday, text = _take_weekday(text)
    dates, text = _take_date(text)
    offset, text = _take_zone(text)
    minutes = clock_minutes(text)
    if (text and minutes is None) or (weekday is None and dates is None):
        return None
    return Moment(minutes, None if dates else weekday, dates, offset)


def date_orders(cells: dict[str, tuple[Any, Moment]], wanted: str | None) -> list[str]:
    """The orders of day and month that fit all ``cells``, which are keyed by where they are."""
    orders = [wanted] if wanted else list(DATE_ORDERS)
    dated = {where: (value, m.dates) for where, (value, m) in cells.items() if m.dates}
    for where, (value, dates) in dated.items():
        if not (fitting := [order for order in orders if order in dates]):
            raise InputError(
                f"{where}: {as_text(value)!r} is no date in the order {orders[0]}, which "
                f"{option('date_order') if wanted else 'the dates above it'} set. Correct it."
            )
        orders = fitting
    if len({tuple(dates.items()) for _, dates in dated.values()}) == 1:
        return orders  # with one day, the times are the same either way
    for where, (value, dates) in dated.items():
        if len(readings := {dates[order] for order in orders}) > 1:
            raise InputError(
                f"{where}: {as_text(value)!r} may be {min(readings)} or {max(readings)}. "
                f"Give {option('date_order', 'dmy')} or {option('date_order', 'mdy')}."
            )
    return orders[:1]


def _always(day: date) -> dict[str, date]:
    return dict.fromkeys(DATE_ORDERS, day)


def _number_of(name: str, names: Any, shortest: int) -> int | None:
    found = (k for k, full in enumerate(names) if len(name) >= shortest and full.startswith(name))
    return next(found, None)


def _take_weekday(text: str) -> tuple[int | None, str]:
    match = re.search(r"^([a-z]+)[.,]* ?| \(?([a-z]{3,9})\.?\)?$", text)
    if not match or (weekday := _number_of(match[1] or match[2], WEEKDAYS, 2)) is None:
        return None, text
    return weekday, text[: match.start()] + text[match.end() :]


def _take_date(text: str) -> tuple[dict[str, date] | None, str]:
    for pattern in _DATES:
        if (match := pattern.match(text)) and (dates := _dates(match.groupdict())):
            return dates, text[match.end() :]
    return None, text


def _dates(parts: dict[str, Any]) -> dict[str, date]:
    year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
    if "name" in parts:
        month = _number_of(parts["name"], _MONTHS.split(), 3)
        parts["month"] = 0 if month is None else month + 1
    if "first" in parts:
        pairs = (parts["second"], parts["first"]), (parts["first"], parts["second"])
    else:
        pairs = (parts["month"], parts["day"]), (parts["month"], parts["day"])
    dates = {}
    for order, (month_number, day) in zip(DATE_ORDERS, pairs, strict=True):
        try:
            dates[order] = date(year, int(month_number), int(day))
        except ValueError:
            continue
    return dates


def _take_zone(text: str) -> tuple[float | None, str]:
    if not (match := _ZONE.search(text)):
        return None, text
    minutes = int(match[3] or 0) * 60 + int(match[4] or 0)
    return -minutes if match[2] == "-" else minutes, text[: match.start()] + (match[1] or "")
