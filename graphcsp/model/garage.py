"""What an instance of segments holds on to when its rules are replaced.

Its garage, places and travel times are stated as rules, so that methods need know nothing of
vehicles. But they are facts of the day, not of a contract, and outlast a change of contract.
"""

from collections.abc import Mapping
from typing import Any

from .options import option
from .places import Places
from .rules import Rules

OUTINGS = "outings"  # the key in meta under which segments remember how they were cut
_GEOGRAPHY = "depot", "travel", "same_place", "walk_radius"


def outings_of(meta: Mapping[str, Any]) -> Mapping[str, Any]:
    """How the tasks were cut from blocks. It is empty unless they are segments."""
    outings = meta.get(OUTINGS)
    is_ours = isinstance(outings, Mapping) and isinstance(outings.get("legs"), Mapping)
    return outings if is_ours else {}  # type: ignore[return-value]


def geography(rules: Rules) -> Rules:
    return Rules(**{name: getattr(rules, name) for name in _GEOGRAPHY})


def over_geography(given: Rules, own: Rules, places: Places) -> Rules:
    """``given``, with the geography of ``own``, whose ``places`` these are, where it is silent."""
    if geography(given) == geography(own):
        return given
    listed = {frozenset(map(places.of, leg[:2])) for leg in given.travel or ()}
    kept = [leg for leg in own.travel or () if frozenset(map(places.of, leg[:2])) not in listed]
    groups = dict.fromkeys((*(given.same_place or ()), *(own.same_place or ())))
    return (geography(own) | given).replace(
        travel=[*(given.travel or ()), *kept] or None, same_place=[*groups] or None
    )


def estimates_note(speed: object) -> str:
    return (
        f"Travel times are estimates, from straight lines at {speed} km/h. To correct them, "
        f"convert this input to a .toml file, edit its table, and give that with {option('rules')}."
    )
