"""An instance's tasks as arrays, with the rules' places and times worked in."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .errors import InputError, unknown
from .geography.places import Places
from .rules import Rules
from .rules.values import amount
from .task import Task, absent

Array: TypeAlias = NDArray[Any]
ANY = -1  # the code of a place or a vehicle that a task leaves open


class Columns(NamedTuple):
    """One entry a task in each array but ``travel``. Places, groups and vehicles are numbered.

    Where tasks have no times, the four arrays of times are zeros, which only the solvers may see.
    """

    start: Array
    finish: Array
    work: Array
    cost: Array
    from_depot_cost: Array
    to_depot_cost: Array
    sign_on: Array  # when a duty that begins with this task signs on
    sign_off: Array
    origin: Array
    destination: Array
    vehicle: Array
    break_before: Array  # whether a gap at this task's origin can be a break
    break_after: Array
    change_before: Array  # whether a crew may change vehicle at this task's origin
    change_after: Array
    origin_group: Array
    destination_group: Array
    sums: Array  # a row for each entry of max_sum
    travel: Array  # among the places that the rules list, which are numbered first; inf: no way

    def travel_between(self, here: Array, there: Array) -> Array:
        """Minutes between arrays of place codes: inf where there is no way."""
        last = len(self.travel) - 1  # a row and a column of inf, for every unlisted place
        listed = self.travel[np.minimum(here, last), np.minimum(there, last)]
        return np.where((here == there) | (here == ANY) | (there == ANY), 0.0, listed)

    def changes_vehicle(self, tail: Array | int, head: Array) -> Array:
        before, after = self.vehicle[tail], self.vehicle[head]
        return (before != after) & (before != ANY) & (after != ANY)


def frozen(values: Any, dtype: type) -> Array:
    """``values`` as an array that cannot be written to."""
    array: Array = np.asarray(values, dtype)
    array.flags.writeable = False
    return array


def tabulate(tasks: Sequence[Task], places: Places, rules: Rules) -> Columns:
    def numbered(names: Iterable[str | None], codes: dict[str, int]) -> Array:
        return frozen([codes.setdefault(n, len(codes)) if n else ANY for n in names], np.int64)

    def column(name: str) -> Array:
        return frozen([getattr(task, name) or 0 for task in tasks], float)

    codes: dict[str, int] = {}
    numbered((place for pair in places.legs for place in pair), codes)
    travel = np.full((len(codes) + 1, len(codes) + 1), np.inf)
    for (here, there), minutes in places.legs.items():
        travel[codes[here], codes[there]] = minutes
    out, back = np.array([places.depot_trips(task) for task in tasks], float).T
    if not tasks[0].timed:
        out = back = np.zeros(len(tasks))
    start, finish = column("start"), column("finish")
    groups: dict[str, int] = {}
    sums = [_summands(tasks, name) for name, _ in rules.max_sum or ()]
    return Columns(
        start=start,
        finish=finish,
        work=column("work"),
        cost=column("cost"),
        from_depot_cost=column("from_depot_cost"),
        to_depot_cost=column("to_depot_cost"),
        sign_on=frozen(start - out - (rules.sign_on or 0), float),
        sign_off=frozen(finish + back + (rules.sign_off or 0), float),
        origin=numbered((places.of(task.origin) for task in tasks), codes),
        destination=numbered((places.of(task.destination) for task in tasks), codes),
        vehicle=numbered((task.vehicle for task in tasks), {}),
        break_before=frozen([places.allows_break(task.origin) for task in tasks], bool),
        break_after=frozen([places.allows_break(task.destination) for task in tasks], bool),
        change_before=frozen([places.allows_change(task.origin) for task in tasks], bool),
        change_after=frozen([places.allows_change(task.destination) for task in tasks], bool),
        origin_group=numbered((places.group(task.origin) for task in tasks), groups),
        destination_group=numbered((places.group(task.destination) for task in tasks), groups),
        sums=frozen(np.reshape(sums, (-1, len(tasks))), float),
        travel=frozen(travel, float),
    )


def _summands(tasks: Sequence[Task], name: str) -> list[float]:
    """Each task's value in a column that max_sum limits."""
    rows = [{"cost": task.cost, "work": task.work, **task.extra} for task in tasks]
    if not any(name in row for row in rows):
        known = dict.fromkeys(str(key) for row in rows for key in row)
        raise InputError(f"max_sum names an {unknown('column', name, known)}")
    values = []
    for position, (task, row) in enumerate(zip(tasks, rows, strict=True)):
        what = f"the {name} of task {task.id}, which max_sum adds up,"
        try:
            if absent(row.get(name)) or row[name] == "":
                raise InputError(f"{what} is missing. Give every task one, 0 if need be.")
            values.append(amount(row[name], what))
        except InputError as error:
            raise InputError(str(error), task=position) from None
    return values
