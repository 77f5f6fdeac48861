"""The way in to the exact method, and its results."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise
from time import perf_counter

from ...graphs.paths import paths_in
from ...model.instance import Instance
from ...model.numbers import tidy
from ...model.result import Point, Result, Stopped
from ..cover import Cover
from ..cspa import contract
from ..flow import solve_flow
from ..solve import Callback
from .board import Board, Schedule
from .proof import Prover
from .search import Search


def solve_exact(
    instance: Instance, crews: int | None, deadline: float, seed: int, callback: Callback | None
) -> Result:
    """The optimum for ``crews`` or for the fewest, or else the best found by the deadline."""
    board, cspa = Board(instance), contract(instance)
    start = cspa.paths(max(crews or 0, cspa.crews))
    greedy = Result.of_paths(instance, "exact", start)
    if greedy.cost is not None and not greedy.violations:
        board.offer(Schedule(greedy.cost, start))
        if not cspa.refusals:
            try:
                _consult_flow(board, crews, (perf_counter() + deadline) / 2)
            except KeyboardInterrupt:
                return _result(board, crews, "interrupted")
    search = Search(board, start, crews, seed, deadline)
    if crews is None:
        return _result(board, None, search.run(None, callback))
    if board.rules_out(crews):
        return _result(board, crews, None)
    return _result(board, crews, search.run(lambda prover: prover.exactly(crews), callback))


def _consult_flow(board: Board, crews: int | None, deadline: float) -> None:
    """Where the rules hardly bind, duties are long and the LP is slow, but flow may settle it."""
    flow = solve_flow(board.instance, crews, deadline)
    board.crews_bound = max(board.crews_bound, flow.crews_bound or 0)
    if flow.crews and flow.cost_bound is not None:
        board.raise_cost_bounds(flow.crews, flow.cost_bound)
        if flow.status == "optimal":
            board.settle(flow.crews, Schedule(flow.cost_bound, paths_in(flow)))


def exact_curve(
    instance: Instance,
    first: int | None,
    last: int,
    deadline: float,
    seed: int,
    callback: Callback | None,
) -> tuple[list[Point], Stopped]:
    """A point for each crew count from ``first`` to ``last``, and why it ended early, if it did."""
    board, cspa = Board(instance), contract(instance)
    counts = range(last, (first or 1) - 1, -1)  # the more crews, the easier the proof
    points: dict[int, Point] = {}

    def prove(prover: Prover) -> None:
        prover.bound_crews()
        for k in counts:
            if not board.rules_out(k):
                prover.settle(k, cspa.paths(max(k, cspa.crews)), afresh=False)
                points[k] = _point(board, k)

    start = cspa.paths(max(first or 0, cspa.crews))
    began, greedy = perf_counter(), cspa.curve()
    deadline -= 2 * (perf_counter() - began)  # filling in the open counts takes about this long
    stopped = Search(board, start, first, seed, deadline).run(prove, callback)
    best = points.copy()
    in_hand = next((k for k in counts if k not in best), None), board.fewest()
    for k in counts:
        if k not in best and (k in in_hand or board.rules_out(k)):
            best[k] = _point(board, k)
        best.setdefault(k, Point(k, None, "unknown", tidy(board.cost_bounds[k])))
    for k, cost, status, _ in chain(greedy, _by_cutting(board)) if stopped else ():
        if k in best and cost is not None and status == "feasible":
            known = best[k].cost
            if known is None or cost < known:
                best[k] = Point(k, cost, status, min(cost, tidy(board.cost_bounds[k])))
    return list(best.values()), stopped


def _by_cutting(board: Board) -> Iterator[Point]:
    """What cutting its dearest links makes of the schedule with the fewest crews."""
    if crews := board.fewest():
        instance, cover = board.instance, Cover(board.instance)
        links: list[tuple[float, tuple[int, int]]] = []
        result = Result.of_paths(instance, "exact", board.schedules[crews].paths)
        for duty, path in zip(result.duties, paths_in(result), strict=True):
            links += zip(duty.transition_costs, pairwise(path), strict=True)
        for _, link in sorted(links):
            cover.link([link])
            yield cover.point()


def _result(board: Board, crews: int | None, stopped: Stopped) -> Result:
    instance, bound, fewest = board.instance, board.crews_bound, board.fewest()
    if board.is_hopeless:
        notes = board.reasons or ["No set of legal duties covers each task once."]
        return Result(instance, "exact", "infeasible", notes=tuple(notes))
    if crews is not None and board.rules_out(crews):
        why = f"it takes at least {bound}" if crews < bound else "try another count, or give none"
        note = f"No legal schedule has exactly {crews} crew{'s' * (crews > 1)}: {why}."
        return Result(instance, "exact", "infeasible", crews_bound=bound, notes=(note,))
    count = crews or fewest
    if count is None or count not in board.schedules:
        best = f" The fewest crews so far are {fewest}." if fewest else ""
        note = f"The search ended before it found a schedule.{best} Raise --time-limit."
        result = Result(instance, "exact", "unknown", crews_bound=bound, notes=(note,))
        cost_bound = tidy(board.cost_bounds[crews]) if crews else None
        return replace(result, cost_bound=cost_bound, stopped=stopped)
    proven = count in board.proven  # read first: the proof may still be writing
    result = Result.of_paths(instance, "exact", board.schedules[count].paths)
    cost_bound = result.cost if proven else float(board.cost_bounds[count])
    return replace(result.bounded(bound, cost_bound, fewest=crews is None), stopped=stopped)


def _point(board: Board, crews: int) -> Point:
    result = _result(board, crews, None)
    return Point(crews, result.cost, result.status, result.cost_bound)
