"""The views of a schedule, and ``draw``, the way in to them."""

from ..picture import NoSchedule
from .entry import VEHICLE_VIEWS, VIEWS, draw, require_picture_format

__all__ = ["VEHICLE_VIEWS", "VIEWS", "NoSchedule", "draw", "require_picture_format"]
