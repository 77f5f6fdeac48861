"""GTFS feeds: the trips of one service day, as tasks."""

from .day import read_gtfs
from .feed import is_feed

__all__ = ["is_feed", "read_gtfs"]
