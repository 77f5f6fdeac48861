"""One round of pricing: fill the completion bounds, extend the labels, and close them."""

from math import prod
from threading import local
from typing import Any, NamedTuple

import numpy as np

from ....model.columns import Array
from ...resources.resource import STEP, Record, settings
from ..duties import Duties
from ..jobs import Unfinished, stop_flag
from ..parameters import PARAMETERS
from .closing import close_labels
from .completion import Costs, Grid, Grids, grids_of
from .graph import PricingGraph
from .labelling import Bounds, extend_labels
from .labels import BLANK, CELL, CELLS, COMPARISONS_PER_STEP, HINT, LABEL, SEARCH, Workspace
from .network import Network
from .phases import phases_of

_NO_BUCKETS = np.zeros(0, np.int64)
# Irrational-looking factors, which turn one number into several unrelated fractions.
_SHIFT_FACTORS = {"age_shift": 0.618, "work_shift": 0.755, "stretch_shift": 0.57}
_BLEND_FACTOR = 0.414
_this_thread = local()


class Effort(NamedTuple):
    """How hard pricing looks. With enough labels in a cell, it is exact."""

    labels_per_cell: int
    buckets: int
    """Of the completion bounds."""
    age_cells: int
    """By paid time so far or, where time does not count, by work."""
    enumerates: int = 0
    """The most duties to list, dominated or not. At 0 it writes out only the best."""
    most_steps: float = np.inf
    """After so many, the search gives up, and has no bound."""

    @classmethod
    def of(cls, labels_per_cell: int, buckets: int) -> "Effort":
        return cls(labels_per_cell, buckets, PARAMETERS.age_cells)

    @classmethod
    def narrow(cls, network: Network) -> "Effort":
        """Where work is the only limit, fine buckets give exact bounds, and leave no search."""
        if network.limits_only_work and network.size > PARAMETERS.tiny_tasks:
            return cls.of(1, PARAMETERS.fine_buckets)
        return cls.of(1, PARAMETERS.buckets)

    @classmethod
    def at_level(cls, network: Network, level: int) -> "Effort":
        """One of the levels that the master moves between, to keep within its budget."""
        labels_per_cell, buckets, age_cells = PARAMETERS.effort_levels[level]
        if network.limits_only_work:
            return cls.narrow(network)._replace(labels_per_cell=labels_per_cell)
        return cls(labels_per_cell, buckets, age_cells)

    @classmethod
    def listing(cls, most_duties: int) -> "Effort":
        """Keeps every label, and is exact only if it writes out every duty that it seeks."""
        return cls(
            labels_per_cell=PARAMETERS.listing_labels,
            buckets=PARAMETERS.fine_buckets,
            age_cells=1,
            enumerates=most_duties,
            most_steps=PARAMETERS.listing_steps * most_duties,
        )

    def greater(self) -> "Effort":
        labels_per_cell = PARAMETERS.label_growth * self.labels_per_cell
        buckets = min(PARAMETERS.bucket_growth * self.buckets, PARAMETERS.most_buckets)
        return Effort(labels_per_cell, buckets, max(self.age_cells, PARAMETERS.age_cells))

    @property
    def is_greatest(self) -> bool:
        return self.labels_per_cell >= PARAMETERS.most_labels_per_cell


class Window(NamedTuple):
    """The times at which the duties that are searched may sign on."""

    earliest: float = -np.inf
    latest: float = np.inf


_ALL_DAY = Window()


class Priced(NamedTuple):
    duties: Duties  # of negative reduced cost
    least_by_last: Array  # by task: a bound, at most 0, on that of any duty that ends with it
    is_exact: bool  # whether more effort could find nothing better
    steps: int  # how much work it was
    labelling_steps: int  # the same, without that of the completion bounds

    @property
    def least_reduced_cost(self) -> float:
        return self.least_by_last.min()


def price(
    graph: PricingGraph,
    duals: Array,
    type_duals: Array,
    cost_weight: float,
    effort: Effort,
    number: int = 0,
    window: Window = _ALL_DAY,
) -> Priced:
    """Search for duties whose weighted cost is below the duals of their tasks and their type.

    The arcs that prove useful are marked with ``number``.
    """
    network = graph.network
    if effort not in network.cache:
        network.cache[effort] = _prepare(graph, effort)
    grids, searches = network.cache[effort]
    searches = searches.copy()
    search = searches[0]
    # The search gives every duty the best type's dual, and charges the other types the difference.
    threshold = type_duals.max()
    type_costs = threshold - type_duals
    search["weight"] = cost_weight
    search["threshold"] = threshold
    search["number"] = number
    search["earliest"] = window.earliest
    search["latest"] = window.latest
    _shift_cells(search, grids, len(graph.arcs) + 1e6 * abs(duals.max() + duals.clip(0).sum()))

    costs = _costs_by_node(graph, duals, type_costs, cost_weight, window)
    bounds = _completion_bounds(graph, grids, costs)
    arcs = int(graph.first[costs.end_node] - graph.first[costs.first_node])
    rows = arcs + PARAMETERS.rows_for_a_node * (costs.end_node - costs.first_node)
    table_steps = rows * sum(grid.row for grid in grids if grid) // PARAMETERS.buckets_per_step
    search["most_steps"] = max(effort.most_steps, PARAMETERS.table_multiple * table_steps)
    space = _workspace(search, graph.nodes, network.precision.terms)
    stop = stop_flag()
    labels_per_node = min(len(space.cells) * effort.labels_per_cell, graph.nodes / 4 + 2)
    expected_steps = (len(graph.arcs) + graph.nodes) * labels_per_node * 10 * network.rules.effort
    extend = extend_labels.sized(expected_steps)
    extend(network.data, graph.first, graph.arcs, bounds, costs, searches, space, stop)
    if stop[0]:
        raise Unfinished
    close = close_labels.sized(search["labels"] * 10)
    close(network.data, costs.of_ending, type_costs, searches, space)

    first = space.first[: search["duties"] + 1].copy()
    found = Duties.at(first, space.tasks[: first[-1]].copy())
    steps = int(search["steps"] + search["comparisons"] // COMPARISONS_PER_STEP)
    sought_below = threshold if effort.enumerates else search["least"]
    return Priced(
        duties=network.evaluate(found),
        least_by_last=np.minimum(space.least_by_last, search["dropped"]) - threshold,
        is_exact=search["dropped"] >= sought_below,
        steps=steps + table_steps,
        labelling_steps=steps,
    )


def _shift_cells(search: Record, grids: Grids, seed: float) -> None:
    """Each search cuts its cells elsewhere, so that what one misses another finds."""
    for name, factor in _SHIFT_FACTORS.items():
        search[name] = seed * factor % 0.999
    has_two_bounds = grids.work and (grids.span or grids.paid)
    search["blend"] = seed * _BLEND_FACTOR % 1 if has_two_bounds else 0


def _costs_by_node(
    graph: PricingGraph, duals: Array, type_costs: Array, weight: float, window: Window
) -> Costs:
    network = graph.network
    task_nodes = slice(graph.stride - 1, None, graph.stride)
    node_duals = np.zeros(graph.nodes)
    node_duals[task_nodes] = duals
    of_ending = np.full(graph.nodes, np.inf)
    tasks = network.data.tasks
    may_end = graph.may_end & (
        tasks["sign_off"] <= window.latest + network.rules.limits["max_span"]
    )
    of_ending[task_nodes] = np.where(may_end, tasks["last_cost"] * weight, np.inf)
    first_task = np.argmax(tasks["sign_on"] >= window.earliest)
    end_task = network.size - np.argmax(may_end[::-1])
    first_node = graph.stride * int(first_task)
    end_node = max(graph.stride * int(end_task), first_node)
    return Costs(weight, node_duals, of_ending, type_costs, first_node, end_node)


def _completion_bounds(graph: PricingGraph, grids: Grids, costs: Costs) -> Bounds:
    def table(name: str, grid: Grid | None) -> Array:
        values = _buffer(name, graph.nodes * grid.row if grid else 0, float)
        if grid:
            grid.fill(graph, costs, values)
        return values

    work, span, paid = grids
    no_origin = np.zeros(0)
    return Bounds(
        work=table("work", work),
        phase_after_break=work.phase_after_break if work else _NO_BUCKETS,
        last_work_bucket=work.last_bucket if work else _NO_BUCKETS,
        span=table("span", span),
        span_origin=span.origin if span else no_origin,
        paid=table("paid", paid),
        paid_origin=paid.origin if paid else no_origin,
        next_phase=phases_of(graph.network).next_phase,
    )


def _prepare(graph: PricingGraph, effort: Effort) -> tuple[Grids, Array]:
    """The grids, and the record of a search with what it needs to know of them and its cells."""
    network = graph.network
    limits = network.rules.limits
    tasks = network.data.tasks
    planes = max(phases_of(network).admits.sum(), PARAMETERS.coarse_work_phases)
    buckets = min(effort.buckets, PARAMETERS.most_table_entries // int(planes) // graph.nodes + 2)
    if (Grids, buckets) not in network.cache:
        network.cache[Grids, buckets] = grids_of(network, graph.stride, buckets)
    grids = network.cache[Grids, buckets]

    # Work cannot outrun the clock, unless the input gives tasks work of their own.
    keeps_pace = (tasks["work"] <= tasks["finish"] - tasks["start"]).all()
    span_limits_work = keeps_pace and max(limits["max_work"], limits["max_span"]) < np.inf
    searches = settings(
        SEARCH,
        stride=graph.stride,
        state_size=network.rules.state_size,
        safe=tasks["sign_off"].max() - limits["harmless"],
        reach=limits["max_work"] - limits["max_span"] - 1e-9 if span_limits_work else -np.inf,
        labels_per_cell=effort.labels_per_cell,
        enumerates=effort.enumerates,
        **_cells(network, grids, effort),
    )
    for name, grid in grids._asdict().items():
        if grid:
            searches[f"{name}_step"] = 1 / grid.step
            searches[f"{name}_row"] = grid.row
            searches[f"{name}_buckets"] = grid.buckets
    return grids, searches


def _cells(network: Network, grids: Grids, effort: Effort) -> dict[str, float]:
    """How many cells a node has along each resource, and how many of them a minute spans."""
    limits = network.rules.limits
    tasks = network.data.tasks
    varieties = prod(resource.varieties for resource in network.rules.resources)
    varieties = min(varieties, PARAMETERS.most_varieties)
    time_counts = grids.paid is not None or (grids.span is not None and grids.span.buckets > 1)
    ages = works = stretches = 1
    if time_counts:
        ages = effort.age_cells
    elif limits["max_work"] < np.inf:
        works = effort.age_cells
    # A rule with three varieties or more already sorts labels by much the same thing.
    if limits["max_stretch"] < np.inf and varieties < 3:
        is_only_resource = ages * works == 1
        stretches = PARAMETERS.lone_stretch_cells if is_only_resource else PARAMETERS.stretch_cells
    day = tasks["sign_off"].max() - tasks["sign_on"].min()
    longest = min(limits["max_span"], limits["max_paid"], day) + 1e-3
    return {
        "ages": ages,
        "works": works,
        "stretches": stretches,
        "varieties": varieties,
        "per_age": (ages - 1) / longest,
        "per_work": (works - 1) / (limits["max_work"] * 1.001),
        "per_stretch": (stretches - 1) / (limits["max_stretch"] * 1.001),
    }


def _workspace(search: Record, nodes: int, longest_duty: int) -> Workspace:
    cells = int(search["ages"] * search["works"] * search["stretches"] * search["varieties"])
    in_cells = cells * int(search["labels_per_cell"])
    state_size = int(search["state_size"])
    label_size = LABEL.itemsize // 8
    most_stored = PARAMETERS.most_labels
    if search["enumerates"]:
        for_duties = PARAMETERS.listing_labels_per_duty * int(search["enumerates"]) + nodes
        most_stored = min(for_duties, PARAMETERS.most_listing_labels)
    most_stored = most_stored * label_size // (label_size + state_size)
    count = CELLS + in_cells + 1 + min(in_cells * nodes, most_stored)
    labels = _buffer("labels", count, LABEL)
    states = _buffer("states", count * state_size, np.int64)
    labels[BLANK] = 0
    states[:state_size] = 0
    most_entries = min((nodes + search["enumerates"]) * longest_duty, PARAMETERS.most_labels)
    return Workspace(
        labels=labels,
        states=states,
        first_label=np.empty(nodes + 2, np.int64),
        cells=settings(CELL, cells, cutoff=np.inf),
        hints=np.zeros(search["varieties"], HINT),
        steps=np.zeros(2, STEP),
        first=np.empty(2 * nodes + 1 + search["enumerates"], np.int64),
        tasks=_buffer("tasks", most_entries, np.int32),
        least_by_last=np.empty(nodes // search["stride"]),
    )


def _buffer(name: str, size: int, dtype: Any) -> Array:
    """This thread's memory for one purpose. Fresh pages would cost more than a search itself.

    A large one is for a long search, and is not kept: each thread would come to hold its own.
    """
    if size * np.dtype(dtype).itemsize > PARAMETERS.largest_kept_buffer:
        return np.empty(size, dtype)
    buffer: Array | None = getattr(_this_thread, name, None)
    if buffer is None or len(buffer) < size:
        buffer = np.empty(size, dtype)
        setattr(_this_thread, name, buffer)
    return buffer[:size]
