"""What the search knows so far. Its threads write here, and the caller's thread reads."""

from threading import Lock
from time import perf_counter
from typing import NamedTuple

import numpy as np

from ...model.columns import Array
from ...model.instance import Instance
from ...model.numbers import tidy
from ...model.result import Progress
from ..bounds import crews_bound


class Schedule(NamedTuple):
    cost: float
    paths: list[list[int]]  # of positions in the instance's tasks


class Board:
    """The best schedule and the best bound on cost for each crew count, and a bound on crews."""

    def __init__(self, instance: Instance, tasks: Array | None = None, links: Array | None = None):
        self.instance, self._began = instance, perf_counter()
        self._links = _cheapest_links(instance) if links is None else links
        tasks = np.arange(len(instance.tasks)) if tasks is None else tasks
        c = instance.columns
        alone = (c.cost[tasks] + c.from_depot_cost[tasks] + c.to_depot_cost[tasks]).sum()
        # With K crews, n - K tasks have a link to a successor, each at best its cheapest.
        self.cost_bounds = np.append(
            np.inf, np.cumsum([alone, *np.sort(self._links[tasks])])[-2::-1]
        )
        """By crew count: inf where there is no schedule."""
        enough_links = int(np.isfinite(self.cost_bounds).argmax())
        self.crews_bound = max(crews_bound(instance, tasks), enough_links)
        self.schedules: dict[int, Schedule] = {}
        self.proven: set[int] = set()
        """The crew counts whose schedule is optimal."""
        self.reasons: list[str] = []
        """Why there is no schedule at all."""
        self._lock = Lock()

    def part(self, tasks: Array) -> "Board":
        """A new board for the tasks at these positions, which share no transition with the rest."""
        return Board(self.instance, tasks, self._links)

    @property
    def is_hopeless(self) -> bool:
        """Whether it is proven that no crew count has a schedule."""
        return self.crews_bound >= len(self.cost_bounds)

    @property
    def has_crews_to_save(self) -> bool:
        """Whether the bound on crews is still to be met."""
        return self.fewest() != self.crews_bound

    def refute(self, reasons: list[str]) -> None:
        self.reasons, self.crews_bound = reasons, len(self.cost_bounds)

    def offer(self, schedule: Schedule) -> None:
        """Keep a legal schedule, if it is the best for its crew count."""
        crews = len(schedule.paths)
        with self._lock:
            known = self.schedules.get(crews)
            if crews not in self.proven and (known is None or schedule.cost < known.cost):
                self.schedules[crews] = schedule

    def settle(self, crews: int, optimum: Schedule | None) -> None:
        """Record the optimum for a crew count, or that it has no schedule."""
        with self._lock:
            if optimum is not None:
                self.schedules[crews] = optimum
                self.proven.add(crews)
            self.cost_bounds[crews] = np.inf if optimum is None else optimum.cost
        while not self.is_hopeless and self.rules_out(self.crews_bound):
            self.crews_bound += 1

    def raise_cost_bounds(self, crews: int | slice, bounds: float | Array) -> None:
        with self._lock:
            self.cost_bounds[crews] = np.maximum(self.cost_bounds[crews], bounds)

    def rules_out(self, crews: int) -> bool:
        """Whether it is proven that no schedule has this many crews."""
        in_range = self.crews_bound <= crews < len(self.cost_bounds)
        return not in_range or self.cost_bounds[crews] == np.inf

    def fewest(self) -> int | None:
        """The fewest crews of any schedule found."""
        with self._lock:
            return min(self.schedules, default=None)

    def progress(self, crews: int | None) -> Progress:
        """The state of the search for this many crews, or else for the fewest."""
        crews, seconds = crews or self.fewest(), perf_counter() - self._began
        if crews is None or crews not in self.schedules:
            return Progress(seconds, None, None, self.crews_bound, None)
        cost = self.schedules[crews].cost
        bound = min(cost, self.cost_bounds[crews])
        return Progress(seconds, crews, tidy(cost), self.crews_bound, tidy(bound))


def _cheapest_links(instance: Instance) -> Array:
    """For each task, the least that a link to a successor adds to the cost of a schedule."""
    arcs, tasks = instance.transitions, instance.columns
    cheapest = np.full(len(instance.tasks), np.inf)
    np.minimum.at(cheapest, arcs.tail, arcs.cost - tasks.from_depot_cost[arcs.head])
    return cheapest - tasks.to_depot_cost
