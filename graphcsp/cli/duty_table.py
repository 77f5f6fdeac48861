"""A result as people read it: a headline, a row a duty, the totals and the violations."""

from typing import TYPE_CHECKING

from ..analysis.tables import Table, percent
from ..model.numbers import clock, show
from ..model.schedule import Duty, as_sum, is_itemised, part_label

if TYPE_CHECKING:
    from ..model.result import Result


def duty_table(result: "Result") -> Table:
    def time(minutes: float | None) -> str:
        return "" if minutes is None else result.instance.show_time(minutes)

    def work(duty: Duty) -> float | None:
        return duty.work if result.instance.timed or has_work else None

    has_work = any(duty.work for duty in result.duties)
    shows_paid = any(duty.paid != duty.span for duty in result.duties)
    parts = list(result.pay) if is_itemised(result.pay) else []
    header = "duty", "type", "sign-on", "sign-off", "work", "span", "paid"
    rows = [
        (
            *(duty.name, duty.type or "", time(duty.sign_on), time(duty.sign_off)),
            *(time(work(duty)), time(duty.span), time(duty.paid) if shows_paid else ""),
            *(show(duty.pay[part]) if part in duty.pay else "" for part in parts),
            *(show(duty.cost), _tasks(duty)),
        )
        for duty in result.duties
    ]
    terms = [f"{'+ ' * bool(k)}{part_label(part)}" for k, part in enumerate(parts)]
    columns = *header, *terms, "= cost" if parts else "cost", "tasks"
    return Table(str(result.instance), columns, rows, [*_totals(result), *summary(result)])


def summary(result: "Result") -> list[str]:
    """The violations, the notes, and last, where the eye rests, the verdict."""
    count = len(result.violations)
    heading = [f"{count:,} violation{'s' * (count != 1)}:"] if count else []
    violations = [f"  {violation}" for violation in result.violations]
    return [*heading, *violations, *result.notes, *_bounds(result), _verdict(result)]


def _tasks(duty: Duty) -> str:
    """The tasks in order, with a bar at each break and two at each split."""
    names = [f'"{id}"' if " " in str(id) else str(id) for id in duty]
    bars = dict.fromkeys(duty.breaks, " |") | dict.fromkeys(duty.splits, " ||")
    return " ".join(name + bars.get(k, "") for k, name in enumerate(names))


def _totals(result: "Result") -> list[str]:
    if not result.duties:
        return []
    totals = result.totals
    if not result.instance.timed:
        return [f"Total work: {show(totals['work'])}."] if totals["work"] else []
    length, unit = (clock, "h:min") if result.instance.meta.get("clock") else (show, "min")
    parts = [f"{name} {length(totals[name] or 0)}" for name in ("paid", "work", "idle")]
    if ratio := totals["paid_over_work"]:
        parts.append(f"paid over work {ratio:.2f}")
    if "platform" in totals:
        parts = [
            f"pay {length(totals['pay'] or 0)}",
            f"platform time {length(totals['platform'] or 0)}",
        ]
        parts.append(f"pay over platform {totals['pay_over_platform'] or 0:.2f}")
    legend = ["A | is a break."] if any(duty.breaks for duty in result.duties) else []
    legend += ["A || is an unpaid gap."] if any(duty.splits for duty in result.duties) else []
    lines = [" ".join(legend)] * bool(legend) + [f"Totals ({unit}): {', '.join(parts)}."]
    if "platform" in totals:
        lines.append(
            f"Vehicles: {totals['vehicles']}. Changes of vehicle: {totals['vehicle_changes']}."
        )
    if result.types:
        lines.append(f"Types: {', '.join(f'{n} {name}' for name, n in result.types.items())}.")
    if is_itemised(result.pay):
        lines.append(f"Cost: {as_sum(result.pay)} = {show(result.cost or 0)}.")
    return lines


def _bounds(result: "Result") -> list[str]:
    if result.status == "optimal":
        return []
    parts = [] if result.crews_bound is None else [f"at least {result.crews_bound} crews"]
    if result.cost_bound is not None:
        gap = f" (gap {percent(result.gap)})" if result.gap else ""
        parts.append(f"at this crew count, a cost of at least {show(result.cost_bound)}{gap}")
    return [f"A legal schedule has {'; '.join(parts)}."] if parts else []


def _verdict(result: "Result") -> str:
    if result.method == "check":
        return str(result)
    stopped = f", stopped early ({result.stopped})" if result.stopped else ""
    return f"{result} in {result.seconds:.2f} s{stopped}"
