"""The number of the format that a stored file needs. A file that fits format 1 stays there."""

from .errors import InputError
from .instance import Instance
from .rules import Rules

FORMAT = 1  # of a file that needs nothing newer
NEWEST_FORMAT = 2

_RULES_OF_FORMAT_1 = {
    *("max_work", "max_span", "min_span", "sign_on", "sign_off", "max_stretch", "min_break"),
    *("break_places", "min_gap", "max_gap", "change_gap", "change_cost", "guarantee"),
    *("end_where_started", "travel", "same_place", "walk_radius", "depot"),
}


def format_number(subject: Instance | Rules) -> int:
    """The lowest format that holds ``subject``, and any result for it."""
    if isinstance(subject, Rules):
        given = {name for name, value in vars(subject).items() if value is not None}
        return FORMAT if given <= _RULES_OF_FORMAT_1 else NEWEST_FORMAT
    if not subject.timed or any(task.own_work is not None for task in subject.tasks):
        return NEWEST_FORMAT
    return format_number(subject.rules)


def require_known_format(version: object) -> None:
    """Refuse a file whose format this version does not read."""
    if version is True or version not in range(FORMAT, NEWEST_FORMAT + 1):
        newer = isinstance(version, int | float) and version > NEWEST_FORMAT
        raise InputError(
            f"its format is {version!r}, and this version of graphcsp reads up to format "
            f"{NEWEST_FORMAT}. " + ("Upgrade graphcsp." if newer else f'Write "format": {FORMAT}.')
        )
