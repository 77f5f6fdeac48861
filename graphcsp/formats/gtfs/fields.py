"""GTFS dates and times. Times are whole seconds, so that headways add up exactly."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache

from ...model.errors import InputError

DAY, NIGHT = 86_400, 14_400  # a service day is seldom over until 04:00
_DATE = re.compile(r"(\d{4})([-/.]?)(\d\d)\2(\d\d)(?:\.0)?")
_TIME = re.compile(r"(\d{1,3}):([0-5]?\d)(?::([0-5]?\d))?")


def parse_whole(text: str) -> int | None:
    """A whole number, also as ``3.0``, which is how data frames save one. Else None."""
    try:
        return int(float(text)) if float(text).is_integer() else None
    except ValueError:
        return None


def parse_date(value: object, what: str = "the date") -> datetime.date:
    """A date from ``2014-06-02``, ``20140602``, or a date or datetime."""
    if isinstance(value, datetime.date):
        value = value.isoformat()[:10]
    if match := _DATE.fullmatch(str(value).strip()):
        with suppress(ValueError):
            return datetime.date(int(match[1]), int(match[3]), int(match[4]))
    raise InputError(f"{what} is {value!r}. Give year, month and day, as 2014-06-02 or 20140602.")


@lru_cache(1 << 16)
def parse_time(text: str) -> int | None:
    """Seconds into the service day, from ``5:30:00`` or ``25:10:00``. Else None."""
    if not (match := _TIME.fullmatch(text.strip())):
        return None
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0)


def unwrap(times: Iterable[int]) -> list[int]:
    """Successive times, with each that falls back by half a day or more moved to the next day."""
    moved: list[int] = []
    for time in times:
        days = max(0, (moved[-1] - time + DAY // 2) // DAY) if moved else 0
        moved.append(time + days * DAY)
    return moved


def show_time(minutes: float) -> str:
    """A time in minutes, as GTFS writes it."""
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"{whole // 60:02}:{whole % 60:02}:{seconds:02}"
