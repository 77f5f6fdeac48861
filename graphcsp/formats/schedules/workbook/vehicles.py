"""The vehicles' sheet: each block from pull-out to pull-in, and who drives it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from ....model.files import FilePath
from ....model.instance import Instance
from ....model.numbers import show
from ....model.result import Result
from ....vehicles.blocks import Blocks
from ....vehicles.legs import Leg, legs_of
from ..events import Drivers, route_of
from .printing import BAND, CLOSING, LINE, QUIET, RULED, Printout, print_facts, printed, time_cell

_STYLES = {"pull-out": BAND, "trip": RULED, "pull-in": CLOSING}
_Day = Sequence[tuple[Leg, str]]  # a vehicle's legs, each with its driver


def vehicles_sheet(out: Printout, result: Result) -> None:
    instance, drivers = result.instance, Drivers(result)
    days = defaultdict(list)
    for task in sorted(instance.tasks, key=lambda task: (task.start, task.finish)):
        days[task.vehicle or ""] += [(leg, drivers.of(task)) for leg in legs_of(instance, task)]
    _print(out, instance, dict(sorted(days.items(), key=lambda day: (len(day[0]), day[0]))), True)


def write_blocks_workbook(blocks: Blocks, path: FilePath) -> None:
    own = blocks.to_dict()["own"]
    facts = {
        "Vehicles": blocks.vehicles,
        "Empty minutes": blocks.empty_minutes,
        "Status": "optimal: the fewest vehicles, and for those the fewest empty minutes",
        "Trips": len(blocks.instance.tasks),
        "Trips at the peak": blocks.peak,
        "The input's own": own
        and f"{own['vehicles']} blocks, {show(own['empty_minutes'])} empty minutes",
        "Garage": blocks.instance.places.label(blocks.garage),
        "Least layover": blocks.min_layover,
    }
    with printed(path, blocks.instance.name) as sheet:
        out = sheet("Summary")
        notes = [("Note", note) for note in blocks.notes]
        print_facts(out, blocks.instance.name or "Blocks", [*facts.items(), *notes])
        out.paginate(least_width=LINE + 18)
        days = {block.name: [(leg, "") for leg in block.legs] for block in blocks.blocks}
        _print(sheet("Vehicles"), blocks.instance, days, False)


def _print(out: Printout, instance: Instance, days: dict[str, _Day], crewed: bool) -> None:
    label = instance.places.label
    routed = any(route_of(leg.details) for day in days.values() for leg, _ in day)
    columns = "Vehicle", "Event", "Start", "Finish", "From", "To", *["Route"] * routed, "Trip"
    out.header([*columns, *["Driven by"] * crewed])
    for name, day in days.items():
        for (leg, driver), (following, _) in pairwise([*day, (None, "")]):
            assert leg
            times = time_cell(instance, leg.start), time_cell(instance, leg.finish)
            to = None if leg.kind == "layover" else label(leg.destination)
            row: list[Any] = [name, leg.title, *times, label(leg.origin), to]
            row += [*[route_of(leg.details)] * routed, leg.trip, *[driver] * crewed]
            out.add(row, _STYLES.get(leg.kind, QUIET))
            if following and following.kind == "pull-out":
                wait = times[1], time_cell(instance, following.start)
                out.add([name, "In the garage", *wait, *[None] * (len(row) - 4)], QUIET)
        out.add([])
        out.end_block()
    out.paginate(least_width=LINE + 8)
