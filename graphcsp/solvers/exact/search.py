"""The threads of the exact method: a proof, a local search, and the caller's, which watches.

The proof alone can end the search, and then its schedule is the answer. What the local search
finds is the answer only when time runs out. So one seed gives one answer when no limit is hit.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from threading import Event, Thread
from time import perf_counter
from typing import TypeAlias

from ...model.result import Stopped
from ..solve import Callback
from .board import Board
from .local_search import LocalSearch
from .network import Network
from .parts import gather, split
from .proof import Prover
from .shift import Shift, Unfinished

Proof: TypeAlias = Callable[[Prover], None]

_TICK = 0.1  # seconds between calls of the callback
_HEAD_START = 1.0  # seconds in which the proof of a small network is usually done
_SMALL = 20_000  # transitions
_FIRST_ROUND = 8.0  # seconds for all the parts
_LAST_CHANCE = 60.0  # seconds for the local search, where there is no limit and no proof


class Search:
    """Seeks ``crews`` duties, or else the fewest, from CSPA's paths ``start``."""

    def __init__(
        self, board: Board, start: list[list[int]], crews: int | None, seed: int, deadline: float
    ):
        self._board, self._start, self._crews, self._seed = board, start, crews, abs(seed)
        self._deadline, self._shift = deadline, Shift(deadline)
        self._parts: list[Board] = []
        self._over, self._proven = Event(), False
        self._error: BaseException | None = None

    def run(self, proof: Proof | None, callback: Callback | None) -> Stopped:
        """Work on ``proof``, or else on the fewest crews. Return why it ended early, if it did."""

        def called_off() -> bool:
            if self._parts:
                gather(self._board, self._parts)
            return callback is not None and callback(self._board.progress(self._crews)) is True

        try:
            interrupted = called_off()
            if not interrupted and perf_counter() < self._deadline:
                self._spawn(partial(self._lead, proof))
            while not interrupted and (left := self._deadline - perf_counter()) > 0:
                if self._over.wait(min(_TICK, left)):
                    break
                if (shift := self._shift).left() < 0:
                    shift.end()
                interrupted = called_off()
        except KeyboardInterrupt:
            interrupted = True
        finally:
            self._over.set()
            self._shift.end()
        if self._error:
            raise self._error
        proven = self._proven
        with suppress(KeyboardInterrupt):
            called_off()
        return None if proven else "interrupted" if interrupted else "time limit"

    def _spawn(self, work: Callable[[], None]) -> None:
        def guarded() -> None:
            try:
                work()
            except Unfinished:
                pass
            except BaseException as error:
                self._error = error
                self._over.set()

        Thread(target=guarded, name="graphcsp").start()

    def _lead(self, proof: Proof | None) -> None:
        network = Network(self._board.instance)
        if proof is None and not self._board.proven and len(parts := split(network)) > 1:
            self._proven = self._work_in_turns([network.part(tasks) for tasks in parts])
        else:
            self._proven = self._work(network, self._board, proof or Prover.fewest, self._deadline)
        self._over.set()

    def _work_in_turns(self, networks: list[Network]) -> bool:
        """Share ever longer rounds among the parts that are still open."""
        self._parts = [self._board.part(network.order) for network in networks]
        todo, seconds = list(zip(networks, self._parts, strict=True)), _FIRST_ROUND
        for network, board in todo:
            if network.ends_well(start := network.duties(self._start)).all():
                board.offer(network.schedule(start))
        while todo and (left := self._deadline - perf_counter()) > 0:
            end = self._deadline if left < 4 * seconds else perf_counter() + seconds
            weights = [network.size * (1 + 2 * board.has_crews_to_save) for network, board in todo]
            for k, (network, board) in enumerate(todo):
                share = max(weights[k] / sum(weights[k:]), 0.5 / len(weights[k:]))
                until = perf_counter() + share * (end - perf_counter())
                if all(other.proven for _, other in todo if other is not board):
                    until = self._deadline  # a turn that ends loses its proof so far
                if self._work(network, board, Prover.fewest, until) and board.is_hopeless:
                    return True
            todo = [(network, board) for network, board in todo if not board.proven]
            todo.sort(key=lambda part: not part[1].has_crews_to_save)
            seconds *= 6
        return not todo

    def _work(self, network: Network, board: Board, proof: Proof, until: float) -> bool:
        """One shift on one network. Return whether the proof is complete."""
        self._shift = shift = Shift(until)
        if self._over.is_set():
            raise Unfinished
        start = network.duties(self._start)

        def improve() -> None:
            if not shift.wait(
                min(_HEAD_START, shift.left() / 10) * (len(network.arcs.head) < _SMALL)
            ):
                LocalSearch(network, board, self._crews, self._seed, shift).run(start)

        self._spawn(improve)
        try:
            proof(Prover(network, board, start, self._seed, shift.stop))
        except Unfinished:
            shift.wait(_LAST_CHANCE if until == float("inf") else shift.left())
            return False
        finally:
            shift.end()
        return True
