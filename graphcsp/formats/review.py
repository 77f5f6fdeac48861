"""A look at a timetable once it is read: can its tasks follow one another at all?"""

from collections.abc import Iterator
from math import ceil

import numpy as np

from ..model.columns import Array
from ..model.errors import some
from ..model.geography.positions import metres
from ..model.instance import Instance
from ..model.numbers import SLACK
from ..model.options import option

_SAMPLE = 200  # tasks that are looked at, since all transitions may take long to derive
_LONGEST_WALK = 1000  # metres


def review(instance: Instance) -> Iterator[str]:
    """A note with the cause and a remedy, if so few tasks have a successor that crews abound."""
    tasks, rules = instance.columns, instance.rules
    sample = range(0, len(tasks.start), 1 + len(tasks.start) // _SAMPLE)
    in_time, stranded = 0, {}
    for i in sample:
        gap = tasks.start - tasks.finish[i]
        later = gap >= (rules.min_gap or 0) - SLACK
        later[i] = False
        if rules.max_gap is not None:
            later &= gap <= rules.max_gap + SLACK
        if rules.max_span is not None:
            later &= tasks.finish - tasks.start[i] <= rules.max_span + SLACK
        if later.any():
            in_time += 1
            if np.isinf(tasks.travel_between(tasks.destination[i], tasks.origin[later])).all():
                stranded[i] = later
    if stranded and len(stranded) >= min(in_time, max(2, in_time / 3)):
        ends = dict.fromkeys(instance.places.label(instance.tasks[i].destination) for i in stranded)
        yield (
            f"Few tasks can follow another, since {len(stranded) / in_time:.0%} of them end where "
            f"no later one starts: {some(map(repr, ends), 3)}. {_remedy(instance, stranded)}"
        )
    elif len(sample) > 2 and in_time <= len(sample) / 5:
        yield (
            "Few tasks can follow another: they overlap, or the gaps between them break min_gap, "
            "max_gap or max_span. Check the times and the days as they were read, and those rules."
        )


def _remedy(instance: Instance, stranded: dict[int, Array]) -> str:
    placed, walks = instance.places.placed, []
    origins = np.array([task.origin or "" for task in instance.tasks], object)
    for i, later in stranded.items():
        here = placed.get(instance.tasks[i].destination or "")
        if here and (others := [placed[id] for id in set(origins[later]) if id in placed]):
            walks.append(metres(here, others).min())
    if not walks:
        return "List the names of one place in the rule same_place, or the ways between in travel."
    if not (short := [walk for walk in walks if walk <= _LONGEST_WALK]):
        return (
            f"The nearest start is {min(walks) / 1000:.1f} km away, too far for "
            f"{option('walk_radius')}, so list the ways between places in the rule travel."
        )
    radius = 50 * ceil((max(short) + 1) / 50)
    return (
        f"If crews can walk {radius} m, set the rule {option('walk_radius', radius)}. For "
        "longer ways, list them in the rule travel."
    )
