"""The jobs of the exact method, and their shares of the time.

Each part of the network has a proof, and two adaptive searches that improve its incumbent. Only the
proofs can end the search, and then their own schedules are the answer. What the heuristics find is
the answer only when time runs out. So one seed gives one answer when no limit is hit.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import TypeAlias

from ...model.result import Callback, Stopped
from ..kernels import clock
from .duties import Duties
from .heuristics.adaptive import AdaptiveSearch
from .jobs import Unfinished, Work, Workers
from .master.warm_start import WarmStarts
from .parameters import PARAMETERS
from .parts import gather, split
from .pricing.network import Network
from .proof import BranchAndPrice
from .state import Schedule, SearchState

Proof: TypeAlias = Callable[[BranchAndPrice], Work[None]]


class Search:
    """Works towards the goal of the ``state``, from ``start``, whose duties may be illegal."""

    def __init__(
        self, network: Network, state: SearchState, start: Duties, seed: int, deadline: float
    ):
        self._network = network
        self._state = state
        self._start = start
        self._seed = abs(seed)
        self._began = clock()
        self._workers = Workers(deadline)
        self._parts: list[SearchState] = []
        self._unproven: set[SearchState] = {state}

    def run(self, callback: Callback | None, proof: Proof | None = None) -> Stopped:
        """Return why it ended early, if it did. ``proof`` stands in for that of the goal."""
        state = self._state

        def should_stop() -> bool:
            if self._parts:
                gather(state, self._parts)
            if state.log.is_on:
                state.log.heartbeat(state.progress())
            return callback is not None and callback(state.progress()) is True

        stopped = self._workers.run(partial(self._add_jobs, proof), should_stop)
        if not self._unproven:
            stopped = None
        with suppress(KeyboardInterrupt):
            should_stop()
        return stopped

    def _add_jobs(self, proof: Proof | None) -> None:
        may_split = proof is None and self._state.crews is None
        parts = split(self._network) if may_split else []
        if len(parts) < 2:
            self._add_jobs_for(self._network, self._state, proof or BranchAndPrice.prove)
            return
        networks = [self._network.part(tasks) for tasks in parts]
        self._parts = [self._state.part(network.order) for network in networks]
        self._unproven = set(self._parts)
        for network, state in zip(networks, self._parts, strict=True):
            self._add_jobs_for(network, state, BranchAndPrice.prove)

    def _add_jobs_for(self, network: Network, state: SearchState, proof: Proof) -> None:
        start = network.adopt(self._start)
        if self._parts and start.legal().size == start.size:
            state.update_incumbent(Schedule.of(network, start), "CSPA")
        warm_starts: WarmStarts = {}
        solver = BranchAndPrice(network, state, start, self._seed, warm_starts)
        heuristics_begin = self._began + self._head_start(network)

        def urgency() -> float:
            """The weight of this part beside the others."""
            if state not in self._unproven:
                return 0.0
            return network.size * (PARAMETERS.crews_urgency if state.has_crews_to_save else 1)

        def proof_share() -> float:
            return 1.0 if self._branching_may_end(network, state) else solver.share

        def first_weight() -> float:
            return urgency() if clock() >= heuristics_begin else 0.0

        def second_weight() -> float:
            """It takes up the time that the proof leaves."""
            return first_weight() * (1 - proof_share()) if state.incumbents else 0.0

        deadline = self._workers.deadline
        first = AdaptiveSearch(network, state, [self._seed, 0], warm_starts, deadline)
        second = AdaptiveSearch(network, state, [self._seed, 1], warm_starts, deadline)
        self._workers.add(self._prove(state, proof(solver)), lambda: urgency() * proof_share())
        self._workers.add(first.run(start), first_weight)
        self._workers.add(second.run(), second_weight)

    def _head_start(self, network: Network) -> float:
        """The seconds for which the proof runs alone. That of a small network often needs less."""
        if network.arc_count >= PARAMETERS.head_start_arcs:
            return 0.0
        return min(PARAMETERS.head_start_seconds, (self._workers.deadline - self._began) / 10)

    def _branching_may_end(self, network: Network, state: SearchState) -> bool:
        if network.size > PARAMETERS.provable_tasks:
            return False
        if clock() < self._began + PARAMETERS.branching_seconds:
            return True
        progress = state.progress()
        if progress.cost is None or progress.cost_bound is None:
            return False
        return progress.cost - progress.cost_bound < PARAMETERS.branching_gap * abs(progress.cost)

    def _prove(self, state: SearchState, proof: Work[None]) -> Work[None]:
        try:
            yield from proof
        except Unfinished:
            if self._workers.deadline == inf:
                self._workers.deadline = clock() + PARAMETERS.seconds_after_giving_up
            return
        if state.is_infeasible:
            self._unproven.clear()
        self._unproven.discard(state)
        if not self._unproven:
            self._workers.end()
