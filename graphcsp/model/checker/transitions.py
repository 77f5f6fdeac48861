"""The rules on going from one task to the next."""

from ..numbers import SLACK, show
from .day import Day, ends


def check_transition(day: Day, k: int) -> float:
    """Check that one crew can cross the gap after task ``k``, and return its own cost."""
    rules, places, listing = day.rules, day.places, day.instance.listing
    gap = day.gaps[k]
    pair = before, after = gap.before, day.tasks[k + 1]
    here, there = before.destination, after.origin

    cost = listing.cost(day.path[k], day.path[k + 1]) if listing else max(gap.length, 0)
    if cost is None:
        day.broken("transition", f"there is no transition {ends(pair)}", pair)
    elif not listing and here != there and places.travel(here, there) is None:
        way = f"{places.label(here)} to {places.label(there)}"
        day.broken("travel", f"{ends(pair)}, travel lists no way from {way}", pair)

    if gap.changes_vehicle and rules.change_places is not None:
        barred = [place for place in (here, there) if not places.allows_change(place)]
        if barred:
            where = places.label(barred[0]) or "no named place"
            change = f"the change of vehicle {ends(pair)} is at {where}"
            day.broken("change_places", f"{change}, which is not among change_places", pair)

    if gap.length < -SLACK:
        overlap = f"starts {show(-gap.length)} min before task {before.id} finishes"
        day.broken("overlap", f"task {after.id} {overlap}", pair, -gap.length)
        return cost or 0

    rule, needed = "min_gap", rules.min_gap or 0
    if gap.changes_vehicle and (rules.change_gap or 0) > needed:
        rule, needed = "change_gap", rules.change_gap or 0
    if gap.changes_vehicle and (rules.transfer_gap or 0) > needed and places.same(here, there):
        rule, needed = "transfer_gap", rules.transfer_gap or 0
    if gap.idle < needed:
        less = f", less {show(gap.travel)} of travel," if gap.travel else ""
        day.at_least(rule, f"gap {ends(pair)}{less}", gap.idle, pair, limit=needed)
    if rules.max_gap is not None:
        day.at_most("max_gap", f"gap {ends(pair)}", gap.length, pair)
    return cost or 0
