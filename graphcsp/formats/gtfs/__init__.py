"""GTFS feeds: the trips of one service day, as tasks."""

from .archive import feed_files, is_feed
from .day import read_gtfs

__all__ = ["feed_files", "is_feed", "read_gtfs"]
