"""The checker: the table of rules in plain Python. It shares no code with the solvers."""

from .duty import DutyCheck
from .whole import check_schedule

__all__ = ["DutyCheck", "check_schedule"]
