"""``solve`` and ``check``: the way in to every method."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from numbers import Integral, Real
from time import perf_counter
from typing import TypeAlias

from ..graphs.task_graph import Source, from_graph
from ..model.errors import InputError, unknown
from ..model.instance import Instance
from ..model.result import Progress, Result
from ..model.rules import RulesLike
from .bounds import oversized
from .cspa import solve_cspa
from .flow import solve_flow

METHODS = "cspa", "flow", "exact"
Callback: TypeAlias = Callable[[Progress], object]
Schedule: TypeAlias = Result | Mapping[str, Iterable[Hashable]] | Iterable[Iterable[Hashable]]


def solve(
    source: Source,
    method: str = "exact",
    crews: int | None = None,
    *,
    rules: RulesLike = None,
    time_limit: float | None = 60,
    seed: int = 0,
    callback: Callback | None = None,
) -> Result:
    """Find the cheapest schedule with ``crews`` duties, or else the fewest crews at least cost.

    Parameters
    ----------
    source
        An Instance, or a networkx or igraph graph.
    method
        ``"exact"``, ``"cspa"`` or ``"flow"``.
    crews
        The exact number of duties.
    rules
        Rules to use in place of the source's own.
    time_limit
        Seconds, or None for no limit. At the limit, or on Ctrl-C, the exact method returns its
        best schedule and its bounds.
    seed
        One seed gives one answer, unless the time limit is hit.
    callback
        Called with the Progress of the exact method. If it returns True, the search stops.

    Examples
    --------
    >>> import graphcsp
    >>> solve(graphcsp.read("sample:csp50", limit_on="span"), crews=27)
    <Result exact: optimal, 27 crews, cost 3139 (max_span 480)>
    """
    began = perf_counter()
    require_request(method, crews, time_limit, seed)
    instance = from_graph(source, rules)
    deadline = began + (float("inf") if time_limit is None else time_limit)
    if reasons := impossible(instance, method, crews):
        result = Result(instance, method, "infeasible", notes=tuple(reasons))
    elif method == "cspa":
        result = solve_cspa(instance, crews)
    elif method == "flow":
        result = solve_flow(instance, crews, deadline)
    else:
        from .exact.driver import solve_exact

        result = solve_exact(instance, crews, deadline, seed, callback)
    return replace(result, seconds=perf_counter() - began)


def check(source: Source, schedule: Schedule, *, rules: RulesLike = None) -> Result:
    """Measure a schedule, and list every rule that it breaks.

    ``schedule`` is a Result, duties as lists of task ids, or a mapping from names to such lists.
    The status is ``feasible`` or ``illegal``.
    """
    if isinstance(schedule, Result):
        schedule = {duty.name: duty.tasks for duty in schedule.duties}
    elif isinstance(schedule, str) or not isinstance(schedule, Iterable):
        raise InputError(f"the schedule is {schedule!r}. Load a file with graphcsp.read_schedule.")
    elif not isinstance(schedule, Mapping):
        schedule = {str(k): duty for k, duty in enumerate(schedule, 1)}
    for duty in schedule.values():
        if isinstance(duty, str) or not isinstance(duty, Iterable):
            raise InputError(
                f"a duty is {duty!r}. Give a list of task ids for each duty, or load a file with "
                "graphcsp.read_schedule."
            )
    named = {str(name): duty for name, duty in schedule.items()}
    return Result.checked(from_graph(source, rules), "check", named)


def require_request(method: str, crews: object, time_limit: object, seed: object) -> None:
    """Refuse arguments that no method can work with."""
    if method not in METHODS:
        raise unknown("method", method, METHODS)
    if crews is not None and (not isinstance(crews, Integral) or crews < 1):
        raise InputError(f"crews is {crews!r}. Give a whole number, 1 or more.")
    if time_limit is not None and not (isinstance(time_limit, Real) and float(time_limit) >= 0):
        raise InputError(f"time_limit is {time_limit!r}. Give 0 or more seconds.")
    if not isinstance(seed, Integral):
        raise InputError(f"seed is {seed!r}. Give a whole number.")


def impossible(instance: Instance, method: str, crews: int | None) -> list[str]:
    """Why there is no schedule, where that is plain at a glance."""
    if crews is not None and crews > len(instance.tasks):
        return [f"{crews} crews cannot each have one of {len(instance.tasks)} tasks."]
    return [] if method == "flow" else oversized(instance)
