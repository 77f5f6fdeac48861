"""The type of a duty, and the quotas on types."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ..numbers import SLACK, show, tidy
from ..rules import DutyType
from ..schedule import Violation
from .day import Day
from .pay import PaidTime

_SHARE_SLACK = 1e-9  # in duties: a third of three is one


def check_type(day: Day, paid: PaidTime) -> DutyType | None:
    """The first type whose limits the duty meets. Where there are types, it must have one."""
    misses = {}
    for kind in day.rules.types or ():
        if not (missed := list(_misses(kind, day, paid))):
            return kind
        misses[kind.name] = max(missed)
    if misses:
        reasons = "; ".join(f"as {name}, {reason}" for name, (_, reason) in misses.items())
        day.broken("types", f"is of none of the types: {reasons}", amount=min(misses.values())[0])
    return None


def _misses(kind: DutyType, day: Day, paid: PaidTime) -> Iterator[tuple[float, str]]:
    time = day.instance.show_time
    for what, value, lower, upper, shown in (
        ("sign-on", day.sign_on, "earliest_sign_on", "latest_sign_on", time),
        ("sign-off", day.sign_off, "earliest_sign_off", "latest_sign_off", time),
        ("span", day.span, "min_span", "max_span", show),
        ("work", day.work, "min_work", "max_work", show),
        ("paid time", paid.minutes, "min_paid", "max_paid", show),
        ("the number of unpaid gaps", len(paid.splits), "min_splits", "max_splits", show),
    ):
        for rule, sign, side in (lower, -1, "under"), (upper, 1, "over"):
            limit = getattr(kind, rule)
            if limit is not None and (amount := sign * (value - limit)) > SLACK:
                by = f"{show(amount)} {side} {rule} {shown(limit)}"
                yield amount, f"{what} is {shown(value)}, {by}"


def check_quotas(types: Sequence[DutyType], counts: Counter[str | None]) -> Iterator[Violation]:
    """The quotas that so many duties of each type miss, each by a number of duties."""
    total = counts.total()
    for kind in types:
        count = counts[kind.name]
        for rule, sign, side, scale in (
            ("min_count", -1, "under", 1),
            ("max_count", 1, "over", 1),
            ("min_share", -1, "under", total),
            ("max_share", 1, "over", total),
        ):
            quota = getattr(kind, rule)
            if quota is not None and (amount := sign * (count - quota * scale)) > _SHARE_SLACK:
                have = f"{count} of {total} duties {'is' if count == 1 else 'are'} {kind.name}"
                message = f"{have}, {show(amount)} {side} {rule} {quota:g}"
                yield Violation(rule, None, (), tidy(amount), message)
