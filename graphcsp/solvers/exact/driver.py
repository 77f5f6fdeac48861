"""Runs the exact method: a proof in one thread, a local search in another, and the clock.

The proof alone can end the search, and then its schedule is the answer. What the local search
finds is the answer only when time runs out. So one seed gives one answer when no limit is hit.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from threading import Event, Thread
from time import perf_counter

from ...model.instance import Instance
from ...model.numbers import tidy
from ...model.result import Point, Progress, Result, Stopped
from ..contraction import Contraction
from ..cspa import contract
from .board import Board, Schedule
from .local_search import LocalSearch
from .network import Network
from .pricing import Unfinished
from .proof import Prover

Callback = Callable[[Progress], object] | None

_TICK = 0.1  # seconds between calls of the callback
_HEAD_START = 1.0  # seconds in which the proof of a small instance is usually done
_SMALL = 20_000  # transitions


def solve_exact(
    instance: Instance, crews: int | None, deadline: float, seed: int, callback: Callback
) -> Result:
    """The optimum for ``crews`` or for the fewest, or else the best found by the deadline."""
    board, cspa = Board(instance, deadline), contract(instance)
    start = cspa.paths(max(crews or 0, cspa.crews))
    greedy = Result.of_paths(instance, "exact", start)
    if greedy.cost is not None and not greedy.violations:
        board.offer(Schedule(greedy.cost, start))

    def prove(prover: Prover) -> None:
        if crews is None:
            return prover.fewest()
        if greedy.crews != crews or greedy.violations:
            prover.bound_crews(crews)
        if not board.rules_out(crews):
            prover.settle(crews)

    stopped = None
    if crews is None or not board.rules_out(crews):
        stopped = _Search(board, cspa, crews, seed).run(prove, callback)
    return _result(board, crews, stopped)


def exact_curve(
    instance: Instance, first: int | None, last: int, deadline: float, seed: int, callback: Callback
) -> tuple[list[Point], Stopped]:
    """A point for each crew count from ``first`` to ``last``, and why it ended early, if it did."""
    board, cspa = Board(instance, deadline), contract(instance)
    counts = range(last, (first or 1) - 1, -1)  # the more crews, the easier the proof
    points: dict[int, Point] = {}

    def prove(prover: Prover) -> None:
        prover.bound_crews()
        for k in counts:
            if not board.rules_out(k):
                prover.settle(k)
                points[k] = _point(board, k)

    stopped = _Search(board, cspa, first, seed).run(prove, callback)
    greedy = {p.crews: p.cost for p in cspa.curve() if p.status == "feasible"} if stopped else {}
    curve = []
    for k in counts:
        point = points.get(k) or _point(board, k)
        cost = greedy.get(k)
        if cost is not None and (point.cost is None or cost < point.cost):
            point = Point(k, cost, "feasible", min(cost, tidy(board.cost_bounds[k])))
        curve.append(point)
    return curve, stopped


class _Search:
    """The two threads, watched from the caller's, which stays free for Ctrl-C and callbacks."""

    def __init__(self, board: Board, cspa: Contraction, crews: int | None, seed: int):
        self._board, self._cspa, self._crews, self._seed = board, cspa, crews, seed
        self._over = Event()
        self._proven = False
        self._error: BaseException | None = None

    def run(self, prove: Callable[[Prover], None], callback: Callback) -> Stopped:
        board = self._board

        def called_off() -> bool:
            return callback is not None and callback(board.progress(self._crews)) is True

        try:
            interrupted = called_off()
            if not interrupted and perf_counter() < board.deadline:
                self._start(partial(self._prove, prove))
            while not interrupted and (left := board.deadline - perf_counter()) > 0:
                if self._over.wait(min(_TICK, left)):
                    break
                interrupted = called_off()
        except KeyboardInterrupt:
            interrupted = True
        finally:
            board.stop[0] = 1
            self._over.set()
        if self._error:
            raise self._error
        with suppress(KeyboardInterrupt):
            called_off()
        return None if self._proven else "interrupted" if interrupted else "time limit"

    def _start(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except Unfinished:
                pass
            except BaseException as error:
                self._error = error
                self._over.set()

        Thread(target=guarded, name="graphcsp").start()

    def _prove(self, prove: Callable[[Prover], None]) -> None:
        network = Network(self._board.instance)
        self._start(partial(self._improve, network))
        try:
            prove(Prover(network, self._board, self._cspa, self._seed))
        except Unfinished:  # no proof is to be had, so the local search gets a last minute
            if self._board.deadline == float("inf"):
                self._board.deadline = perf_counter() + 60
        else:
            self._proven = True
            self._over.set()

    def _improve(self, network: Network) -> None:
        if not self._over.wait(_HEAD_START if len(network.arcs.head) < _SMALL else 0):
            start = self._cspa.paths(max(self._crews or 0, self._cspa.crews))
            LocalSearch(network, self._board, self._crews, self._seed).run(start)


def _result(board: Board, crews: int | None, stopped: Stopped) -> Result:
    instance, bound, fewest = board.instance, board.crews_bound, board.fewest()
    if bound > len(instance.tasks):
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
