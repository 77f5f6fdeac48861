"""A compact CP-SAT model: a Boolean for each transition, and running totals at each task.

It has no index for the crew, and so no symmetry. It knows the span rule and the bus rules with
``min_span``, and takes whole minutes.
"""

from collections.abc import Sequence
from time import perf_counter

from harness import Outcome
from ortools.sat.python import cp_model

from graphcsp import Instance
from graphcsp.solvers.bounds import crews_bound


def prove(
    instance: Instance, counts: Sequence[int | None], limit: float, workers: int
) -> list[Outcome]:
    """Solve each crew count. For None, find the fewest crews and then the lowest cost."""
    return [_solve(instance, crews, limit, workers) for crews in counts]


def _solve(instance: Instance, crews: int | None, limit: float, workers: int) -> Outcome:
    began = perf_counter()
    duties, solver = _Duties(instance), cp_model.CpSolver()
    solver.parameters.num_workers = workers

    def minimise(objective: cp_model.LinearExprT) -> int | None:
        duties.model.minimize(objective)
        solver.parameters.max_time_in_seconds = max(limit - (perf_counter() - began), 0)
        status = solver.solve(duties.model)
        return round(solver.objective_value) if status == cp_model.OPTIMAL else None

    if crews is None:
        duties.model.add(duties.crews >= crews_bound(instance))  # the bound that we start from
        if (crews := minimise(duties.crews)) is None:
            return Outcome(None, None, False, limit)
        for used in duties.arcs.values():
            duties.model.add_hint(used, solver.value(used))
    duties.model.add(duties.crews == crews)
    cost = minimise(duties.cost)
    return Outcome(crews, cost, cost is not None, limit if cost is None else perf_counter() - began)


class _Duties:
    def __init__(self, instance: Instance):
        self.model = model = cp_model.CpModel()
        self._tasks, self._rules = tasks, rules = instance.tasks, instance.rules
        self._signing = int((rules.sign_on or 0) + (rules.sign_off or 0))
        self._room = int(rules.max_span or 0) - self._signing
        costs = {
            (i, j): int(cost)
            for i, j, cost in instance.transitions
            if tasks[j].finish - tasks[i].start <= self._room
        }
        self.arcs = {arc: model.new_bool_var("") for arc in costs}
        self._first, self._last = ([model.new_bool_var("") for _ in tasks] for _ in range(2))
        into, out_of = [[first] for first in self._first], [[last] for last in self._last]
        for (i, j), used in self.arcs.items():
            out_of[i].append(used)
            into[j].append(used)
        for choices in *into, *out_of:
            model.add_exactly_one(choices)
        self.crews = sum(self._first)
        self.cost = sum(costs[arc] * used for arc, used in self.arcs.items())
        self._limit_span()
        if rules.max_work:
            self._limit_work(int(rules.max_work), reset_by=float("inf"))
        if rules.max_stretch:
            self._limit_work(int(rules.max_stretch), reset_by=rules.min_break or 0)

    def _limit_span(self) -> None:
        """Each task knows when its duty began. Without min_span, a time no later will do."""
        model, shortest = self.model, self._rules.min_span
        began = [
            model.new_int_var(int(task.finish) - self._room, int(task.start), "")
            for task in self._tasks
        ]
        for (i, j), used in self.arcs.items():
            model.add(began[j] == began[i] if shortest else began[j] <= began[i]).only_enforce_if(
                used
            )
        if shortest:
            for k, task in enumerate(self._tasks):
                model.add(began[k] == int(task.start)).only_enforce_if(self._first[k])
                span = int(task.finish) + self._signing - began[k]
                model.add(span >= int(shortest)).only_enforce_if(self._last[k])

    def _limit_work(self, most: int, reset_by: float) -> None:
        """Each task knows the work up to its end, since the last gap of ``reset_by`` or more."""
        tasks = self._tasks
        work = [self.model.new_int_var(int(task.duration), most, "") for task in tasks]
        for (i, j), used in self.arcs.items():
            if tasks[j].start - tasks[i].finish < reset_by:
                self.model.add(work[j] >= work[i] + int(tasks[j].duration)).only_enforce_if(used)
