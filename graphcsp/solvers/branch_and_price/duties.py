"""Sets of duties, stored as the sparse columns of the set-partitioning problem."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...graphs.paths import NONE
from ...model.columns import Array

# Odd multipliers that spread small integers over all 64 bits.
_HASH_FIRST = np.uint64(0x9E3779B97F4A7C15)
_HASH_SECOND = np.uint64(0xBF58476D1CE4E5B9)


class ArcFlows(NamedTuple):
    """The total primal value of the duties that use each arc, sorted by tail and head."""

    tails: Array
    heads: Array
    flows: Array


class Duties(NamedTuple):
    """Duty ``d`` does ``tasks[first[d]:first[d + 1]]``, in that order, for ``cost[d]``.

    The cost of an illegal duty is infinite. ``kind[d]`` is the number of its type.
    """

    first: Array
    tasks: Array
    cost: Array
    kind: Array

    @classmethod
    def of(cls, paths: Sequence[Sequence[int]] = ()) -> "Duties":
        """The duties along these paths. ``Network.evaluate`` gives them costs and types."""
        first = np.cumsum([0, *map(len, paths)])
        tasks = np.array([task for path in paths for task in path], np.int32)
        return cls.at(first, tasks)

    @classmethod
    def at(cls, first: Array, tasks: Array) -> "Duties":
        """The same, from paths that are stored one after another."""
        count = len(first) - 1
        return cls(first, tasks, np.zeros(count), np.zeros(count, np.int64))

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def total_cost(self) -> float:
        return self.cost.sum()

    @property
    def lengths(self) -> Array:
        return self.first[1:] - self.first[:-1]

    @property
    def firsts(self) -> Array:
        """The first task of each duty."""
        return self.tasks[self.first[:-1]]

    @property
    def lasts(self) -> Array:
        """The last task of each duty."""
        return self.tasks[self.first[1:] - 1]

    def paths(self) -> list[list[int]]:
        tasks = self.tasks.tolist()
        return [tasks[start:end] for start, end in pairwise(self.first.tolist())]

    def following(self) -> Array:
        """The task after each entry of ``tasks``, or NONE at the end of a duty."""
        following = np.roll(self.tasks, -1)
        following[self.first[1:] - 1] = NONE
        return following

    def owners(self) -> Array:
        """The duty of each entry of ``tasks``."""
        return np.repeat(np.arange(self.size), self.lengths)

    def arc_flows(self, primal: Array) -> ArcFlows:
        """The flow on each arc, where each duty has the value in ``primal``."""
        following = self.following()
        is_arc = following != NONE
        n = np.int64(self.tasks.max(initial=0) + 1)
        arcs, arc_of_entry = np.unique(
            self.tasks[is_arc] * n + following[is_arc], return_inverse=True
        )
        weights = np.repeat(primal, self.lengths)[is_arc]
        return ArcFlows(arcs // n, arcs % n, np.bincount(arc_of_entry, weights, len(arcs)))

    def sums(self, by_task: Array) -> Array:
        """For each duty, the sum of a value that each task has."""
        return self.entry_sums(by_task[self.tasks])

    def entry_sums(self, by_entry: Array) -> Array:
        """For each duty, the sum of a value that each entry of ``tasks`` has."""
        if not self.size:
            return by_entry[:0]
        return np.add.reduceat(by_entry, self.first[:-1])

    def keys(self) -> Array:
        """A 64-bit hash of each duty's set of tasks."""
        hashes = (self.tasks.astype(np.uint64) + np.uint64(1)) * _HASH_FIRST
        hashes ^= hashes >> np.uint64(29)
        hashes *= _HASH_SECOND
        return self.entry_sums(hashes >> 5)

    def select(self, mask: Array) -> "Duties":
        """The duties at which the mask is true."""
        first = np.concatenate(([0], self.lengths[mask].cumsum()))
        tasks = self.tasks[mask.repeat(self.lengths)]
        return Duties(first, tasks, self.cost[mask], self.kind[mask])

    def take(self, indices: Array) -> "Duties":
        """The duties at these indices, in that order."""
        lengths = self.lengths[indices]
        first = np.concatenate(([0], lengths.cumsum()))
        shifts = self.first[indices] - first[:-1]
        entries = np.arange(first[-1]) + shifts.repeat(lengths)
        return Duties(first, self.tasks[entries], self.cost[indices], self.kind[indices])

    def best_in_bands(self, reduced_costs: Array, first_band: int, most: int) -> "Duties":
        """Those of least reduced cost, in ever wider bands of it, and within a band by length.

        A loop over duties of equal length is much quicker, since its branches are predictable.
        """
        best = reduced_costs.argsort(kind="stable")[:most]
        bands = (2 * np.log2(np.arange(len(best)) / first_band + 1)).astype(int)
        return self.take(best[np.lexsort((self.lengths[best], bands))])

    def renumbered(self, new_number: Array) -> "Duties":
        """The same duties, with each task ``i`` called ``new_number[i]``."""
        return self._replace(tasks=new_number[self.tasks])

    def distinct(self) -> "Duties":
        """The first copy of each duty, in order."""
        _, first_copies = np.unique(self.keys(), return_index=True)
        return self.take(np.sort(first_copies))

    def is_partition(self, tasks: int) -> bool:
        """Whether each of so many tasks is in exactly one duty."""
        return np.array_equal(np.sort(self.tasks), np.arange(tasks))

    def legal(self) -> "Duties":
        return self.select(self.cost < np.inf)

    def joined(self, other: "Duties") -> "Duties":
        return Duties(
            np.concatenate((self.first, other.first[1:] + self.first[-1])),
            np.concatenate((self.tasks, other.tasks)),
            np.concatenate((self.cost, other.cost)),
            np.concatenate((self.kind, other.kind)),
        )
