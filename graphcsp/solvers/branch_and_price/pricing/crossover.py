"""Heuristic pricing by crossover: join the beginning of one column to the end of another.

Where duties are long, the labelling algorithm returns many variants of a few best paths, and the
master gains little from each round. Crossing the columns in use gives good columns all over the
day, for a fraction of the time. It proves nothing.

It weighs only the tariff and the limits on totals. The other rules judge the duties afterwards.
"""

from math import ceil
from typing import NamedTuple

import numpy as np

from ....graphs.paths import NONE
from ....model.columns import Array
from ...kernels import Kernel
from ...kernels.data import KernelData
from ...resources.resource import Record, record, settings
from ...resources.totals import describe_gap, gap_cost
from ..duties import Duties
from ..parameters import PARAMETERS
from .graph import PricingGraph
from .network import Links, listed_cost

# The part of a column up to a task, or from it on. ``time`` is of signing on, or of signing off.
# ``stretch`` is the work between that task and the nearest break.
_PART = record("reduced work stretch unpaid time")
_JOIN = record("reduced", "prefix suffix")


class _Parts(NamedTuple):
    """Those at task ``i`` are from ``first[i]`` to ``first[i + 1]``."""

    first: Array
    slots: Array  # where the parts at each entry of the columns are stored
    prefixes: Array
    suffixes: Array


def crossover(
    graph: PricingGraph, parents: Duties, duals: Array, threshold: float, weight: float, seed: int
) -> Duties:
    """For each task, the best join found just before it and just after it, if the graph allows.

    A join's weighted cost, less the duals of its tasks, must be below the ``threshold``.
    """
    network = graph.network
    joins_per_link = (len(parents.tasks) / network.size) ** 2 + 1
    links = min(ceil(PARAMETERS.crossover_joins / joins_per_link), PARAMETERS.crossover_links)
    tails, heads = network.links.sample(links, np.random.default_rng(seed))
    is_open = ~graph.rules_out(tails, heads)
    entries = parents.tasks.argsort(kind="stable")
    parts = _Parts(
        first=parents.tasks[entries].searchsorted(np.arange(network.size + 1)),
        slots=entries.argsort(),
        prefixes=np.empty(len(entries), _PART),
        suffixes=np.empty(len(entries), _PART),
    )
    joins = settings(_JOIN, 2 * network.size, reduced=threshold, prefix=NONE)
    _, steps = network.rules.scratch()
    problem = network.data, network.links, parents, duals, weight
    _cross.compiled(*problem, tails[is_open], heads[is_open], parts, joins, steps)
    joins = joins[joins["prefix"] != NONE]
    children = _children(parents, entries[joins["prefix"]], entries[joins["suffix"]])
    return network.evaluate(children.distinct()).legal()


def _children(parents: Duties, prefix_ends: Array, suffix_begins: Array) -> Duties:
    """The duties that run up to one entry of the parents, and then on from another."""
    owners = parents.owners()
    begins = np.column_stack((parents.first[owners[prefix_ends]], suffix_begins)).ravel()
    ends = np.column_stack((prefix_ends + 1, parents.first[owners[suffix_begins] + 1])).ravel()
    lengths = ends - begins
    first = np.append(0, lengths.cumsum())
    entries = np.arange(first[-1]) + (begins - first[:-1]).repeat(lengths)
    return Duties.at(first[::2].copy(), parents.tasks[entries])


@Kernel
def _cross(
    data: KernelData,
    links: Links,
    parents: Duties,
    duals: Array,
    weight: float,
    tails: Array,
    heads: Array,
    parts: _Parts,
    joins: Array,
    steps: Array,
) -> None:
    """Fill in the best join after each task, and then the best before each."""
    step = steps[0]
    for duty in range(len(parents.cost)):
        begin = parents.first[duty]
        last = parents.first[duty + 1] - 1
        _total_parts(data, links, parents, duals, weight, begin, last, 1, parts, step)
        _total_parts(data, links, parents, duals, weight, last, begin, -1, parts, step)
    for k in range(len(tails)):
        tail = tails[k]
        head = heads[k]
        cost = weight * _describe_link(data, links, tail, head, step)
        after_tail = joins[tail]
        before_head = joins[len(duals) + head]
        _join(data.limits[0], parts, tail, head, cost, step, after_tail, before_head)


def _describe_link(data: KernelData, links: Links, tail: int, head: int, step: Record) -> float:
    """Put the link's gap into ``step``, and return its cost."""
    limits = data.limits[0]
    describe_gap(limits, data.travel, data.tasks[tail], data.tasks[head], step)
    return gap_cost(limits, step, listed_cost(links, tail, head))


def _total_parts(
    data: KernelData,
    links: Links,
    parents: Duties,
    duals: Array,
    weight: float,
    start: int,
    finish: int,
    direction: int,
    parts: _Parts,
    step: Record,
) -> None:
    """Walk along a column's entries: forwards for its prefixes, and backwards for its suffixes."""
    outer = data.tasks[parents.tasks[start]]
    reduced = weight * (outer.first_cost if direction > 0 else outer.last_cost)
    work = stretch = unpaid = 0.0
    for entry in range(start, finish + direction, direction):
        task = int(parents.tasks[entry])
        if entry != start:
            neighbour = int(parents.tasks[entry - direction])
            tail = min(task, neighbour)
            head = max(task, neighbour)
            reduced += weight * _describe_link(data, links, tail, head, step)
            work += step.gap_work
            unpaid += step.unpaid
            is_break = step.pause >= data.limits[0].min_break
            stretch = 0.0 if is_break else stretch + step.gap_work
        reduced -= duals[task]
        work += data.tasks[task].work
        stretch += data.tasks[task].work
        slot = parts.slots[entry]
        part = parts.prefixes[slot] if direction > 0 else parts.suffixes[slot]
        part.reduced = reduced
        part.work = work
        part.stretch = stretch
        part.unpaid = unpaid
        part.time = outer.sign_on if direction > 0 else outer.sign_off


def _join(
    limits: Record,
    parts: _Parts,
    tail: int,
    head: int,
    cost: float,
    step: Record,
    after_tail: Record,
    before_head: Record,
) -> None:
    """Try every prefix at the tail of the link in ``step`` with every suffix at its head."""
    is_break = step.pause >= limits.min_break
    for p in range(parts.first[tail], parts.first[tail + 1]):
        prefix = parts.prefixes[p]
        so_far = prefix.reduced + cost
        reduced_left = max(after_tail.reduced, before_head.reduced) - so_far
        work_left = limits.max_work - prefix.work - step.gap_work
        stretch_left = np.inf if is_break else limits.max_stretch - prefix.stretch - step.gap_work
        earliest = prefix.time + limits.min_span
        latest = prefix.time + limits.max_span
        latest_paid = prefix.time + prefix.unpaid + step.unpaid + limits.max_paid
        for s in range(parts.first[head], parts.first[head + 1]):
            suffix = parts.suffixes[s]
            # The tests are joined by & so that the loop has one branch, which is seldom taken.
            is_within_work = (suffix.work <= work_left) & (suffix.stretch <= stretch_left)
            is_in_time = (suffix.time <= latest) & (suffix.time - suffix.unpaid <= latest_paid)
            is_long_enough = suffix.time >= earliest
            if (suffix.reduced < reduced_left) & is_within_work & is_in_time & is_long_enough:
                _keep_if_better(after_tail, so_far + suffix.reduced, p, s)
                _keep_if_better(before_head, so_far + suffix.reduced, p, s)


def _keep_if_better(join: Record, reduced: float, prefix: int, suffix: int) -> None:
    if reduced < join.reduced:
        join.reduced = reduced
        join.prefix = prefix
        join.suffix = suffix
