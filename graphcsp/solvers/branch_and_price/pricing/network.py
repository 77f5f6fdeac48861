"""The task graph as the search sees it: its tasks are numbered so that every arc runs forward."""

from copy import copy
from typing import Any, NamedTuple, Self

import numpy as np

from ....graphs.paths import NONE
from ....model.columns import Array
from ....model.task_order import task_order
from ...fixed import Fixed
from ...kernels import Kernel
from ...kernels.data import CompiledRules, KernelData, evaluate_duty
from ...precision import Precision
from ..duties import Duties
from ..parameters import PARAMETERS

_MOST_TASKS_IN_BITSET = 25_000  # whose adjacency matrix takes 78 MB


class Links(NamedTuple):
    """The arcs out of task ``i`` are ``first[i]`` to ``first[i + 1]``, by ascending head."""

    first: Array
    head: Array
    listed: Array  # the costs that the input lists. A timetable has none
    bits: Array  # in a timetable, bit ``i * n + j`` says whether j may follow i

    @classmethod
    def of(cls, n: int, tail: Array, head: Array, listed: Array | None) -> "Links":
        keys = tail.astype(np.int64) * n + head
        costs = np.zeros(0) if listed is None else listed.copy()
        if not (keys[1:] > keys[:-1]).all():
            if listed is not None:
                costs = listed[keys.argsort()]
            keys.sort()
        has_bitset = listed is None and n <= _MOST_TASKS_IN_BITSET and len(keys) > 0
        bits = _bitset(keys, n * n) if has_bitset else np.zeros(0, np.uint8)
        return cls(
            keys.searchsorted(np.arange(n + 1) * n), (keys % n).astype(np.int32), costs, bits
        )

    def tails(self) -> Array:
        return np.arange(len(self.first) - 1, dtype=np.int32).repeat(np.diff(self.first))

    def degrees(self, tails: Array) -> Array:
        return self.first[tails + 1] - self.first[tails]

    def sample(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """The ends of so many random arcs out of each task, most to one of its first successors."""
        tails = np.flatnonzero(np.diff(self.first)).repeat(count)
        nearness = rng.random(len(tails)) ** PARAMETERS.short_arc_bias
        return tails, self.head[self.first[tails] + (self.degrees(tails) * nearness).astype(int)]

    def has(self, tail: int, head: int) -> bool:
        return head in self.head[self.first[tail] : self.first[tail + 1]]


def _bitset(sorted_keys: Array, size: int) -> Array:
    bits = np.zeros(size // 8 + 1, np.uint8)
    byte = sorted_keys >> 3
    starts = np.flatnonzero(np.diff(byte, prepend=-1))
    bits[byte[starts]] = np.bitwise_or.reduceat(1 << (sorted_keys & 7).astype(np.uint8), starts)
    return bits


class Network:
    """An instance in topological order.

    ``order[k]`` is the input position of task ``k``, and ``rank`` is its inverse. The costs of
    duties leave out the tasks' own costs, which every schedule pays.
    """

    def __init__(self, rules: CompiledRules, precision: Precision, fixed: Fixed):
        instance = rules.instance
        self.rules = rules
        self.precision = precision
        self.size = len(instance.tasks)
        self.order = task_order(instance).tasks
        self.rank = np.argsort(self.order).astype(np.int32)
        arcs = instance.transitions
        tasks = rules.data.tasks.copy()
        has_fixed_arc = np.zeros(self.size, bool)
        if fixed:
            tasks["may_begin"] = fixed.may_begin
            tasks["may_end"] = fixed.may_end
            has_fixed_arc[arcs.tail[fixed.forbidden]] = True
            has_fixed_arc[arcs.tail[fixed.forced]] = True
            arcs = arcs[fixed.allowed]
        self.has_fixed_arc = has_fixed_arc[self.order]
        """The tasks with a forced or forbidden arc out, which not every later task may follow."""
        self.data = rules.data._replace(tasks=tasks[self.order])
        listed = arcs.cost if instance.listing else None
        self.links = Links.of(self.size, self.rank[arcs.tail], self.rank[arcs.head], listed)
        self.cache: dict[Any, Any] = {}
        """For what pricing works out once for a network."""

    @property
    def arc_count(self) -> int:
        return len(self.links.head)

    @property
    def types(self) -> int:
        """The number of types of duty, which is 1 where the rules have none."""
        return self.rules.quotas.matrix.shape[1]

    @property
    def has_quotas(self) -> bool:
        return len(self.rules.quotas.low) > 0

    @property
    def task_costs(self) -> float:
        return self.rules.own_costs[self.order].sum()

    @property
    def limits_only_work(self) -> bool:
        others = min(self.rules.limits[name] for name in ("max_span", "max_paid", "max_stretch"))
        return others == np.inf and not len(self.data.calls) and not self.has_quotas

    def part(self, tasks: Array) -> Self:
        """The network of some tasks, which are given in ascending order and numbered afresh."""
        links = self.links
        number = np.full(self.size, NONE, np.int32)
        number[tasks] = np.arange(len(tasks))
        degrees = links.degrees(tasks)
        shifts = links.first[tasks + 1] - degrees.cumsum()
        arcs_out = np.arange(degrees.sum()) + shifts.repeat(degrees)
        tail = np.arange(len(tasks)).repeat(degrees)
        head = number[links.head[arcs_out]]
        is_inside = head != NONE
        listed = links.listed[arcs_out[is_inside]] if self.rules.instance.listing else None

        part = copy(self)
        part.size = len(tasks)
        part.order = self.order[tasks]
        part.rank = number[self.rank]
        part.has_fixed_arc = self.has_fixed_arc[tasks]
        part.data = self.data._replace(tasks=self.data.tasks[tasks])
        part.links = Links.of(len(tasks), tail[is_inside], head[is_inside], listed)
        part.cache = {}
        return part

    def under(self, rules: CompiledRules) -> Self:
        """The same tasks and arcs under other rules."""
        tasks = rules.data.tasks[self.order]
        for field in "may_begin", "may_end":
            tasks[field] = self.data.tasks[field]
        other = copy(self)
        other.rules = rules
        other.data = rules.data._replace(tasks=tasks)
        other.cache = {}
        return other

    def evaluate(self, duties: Duties) -> Duties:
        """The same paths, with their costs and types under the rules."""
        duties = duties._replace(cost=np.empty(duties.size), kind=np.zeros(duties.size, np.int64))
        kernel = _evaluate.sized(len(duties.tasks) * 20 * self.rules.effort)
        kernel(self.data, self.links, duties, np.zeros(self.size), *self.rules.scratch())
        return duties

    def illegal_alone(self) -> Array:
        """Which tasks are not a legal duty by themselves."""
        if "costs alone" not in self.cache:
            singles = Duties.at(np.arange(self.size + 1), np.arange(self.size, dtype=np.int32))
            self.cache["costs alone"] = self.evaluate(singles).cost
        return self.cache["costs alone"] == np.inf

    def adopt(self, duties: Duties) -> Duties:
        """Of some duties by input positions, those that lie wholly in this network, evaluated."""
        is_inside = duties.sums(self.rank == NONE) == 0
        return self.evaluate(duties.select(is_inside).renumbered(self.rank))


def listed_cost(links: Links, i: int, j: int) -> float:
    """What the input lists for doing task ``j`` after ``i``: inf where that is no arc."""
    if len(links.bits):
        key = i * (len(links.first) - 1) + j
        is_arc = (links.bits[key >> 3] >> (key & 7)) & 1
        return 0.0 if is_arc else np.inf
    low = links.first[i]
    high = links.first[i + 1]
    while low < high:
        middle = (low + high) >> 1
        if links.head[middle] == j:
            return links.listed[middle] if len(links.listed) else 0.0
        if links.head[middle] < j:
            low = middle + 1
        else:
            high = middle
    return np.inf


@Kernel
def _evaluate(
    data: KernelData, links: Links, duties: Duties, listed: Array, states: Array, steps: Array
) -> None:
    step = steps[0]
    for duty in range(len(duties.cost)):
        path = duties.tasks[duties.first[duty] : duties.first[duty + 1]]
        is_path = True
        for k in range(1, len(path)):
            listed[k] = listed_cost(links, int(path[k - 1]), int(path[k]))
            if listed[k] == np.inf:
                is_path = False
        duties.cost[duty] = np.inf
        if is_path:
            evaluate_duty(data, path, listed, len(path), states, step, 0.0)
            if step.excess == 0:
                duties.cost[duty] = step.cost
                duties.kind[duty] = step.kind
