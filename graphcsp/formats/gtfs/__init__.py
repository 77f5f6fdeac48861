"""GTFS feeds: the trips of one service day, as tasks."""

from .archive import is_feed
from .day import read_gtfs

__all__ = ["is_feed", "read_gtfs"]
