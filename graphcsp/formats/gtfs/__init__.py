"""GTFS feeds: the trips of one service day, as tasks. ``day.py`` is the way in."""
