"""A job that improves the best schedule, whoever found it: first its crews, and then its cost."""

from collections.abc import Sequence

import numpy as np

from ...compiling import clock
from ..duties import Duties
from ..findings import Findings, Schedule
from ..jobs import Work
from ..master.columns import Rows
from ..master.multipliers import Multipliers
from ..master.relaxation import Relaxation
from ..pricing.network import Network
from .annealing import Annealer
from .replanning import Replanner

_PATIENCE = 300  # rounds of annealing before the first merge that stays illegal is given up
_POLISH_TIME = 0.01  # seconds for each crew


class Improver:
    def __init__(self, network: Network, findings: Findings, seed: Sequence[int]):
        self._network, self._findings, rng = network, findings, np.random.default_rng(seed)
        self._rows = Rows.of(network.book.quotas, 1, network.size)
        self._annealer, self._replanner = (
            Annealer(network, rng, self._offer),
            Replanner(network, rng),
        )
        self._seen: tuple[Schedule, Duties] | None = None

    def run(self, start: Duties | None = None) -> Work[None]:
        """Work for ever. Given the ``start``, which may be illegal, it does the annealing too."""
        findings, annealer = self._findings, self._annealer
        if start:
            legalising = annealer.legalise(start, findings.crews)
            while not findings.best():
                next(legalising, None)
                yield
        patience, polished, stuck = float(_PATIENCE), 0, 0.0
        while True:
            yield
            if (duties := self._best()) is None:
                continue
            began = clock()
            if start and findings.has_crews_to_save and stuck <= 0:
                saved = yield from annealer.shrink(
                    duties, findings.crews or 1, patience, lambda k=duties.size: self._is_beaten(k)
                )
                patience *= 1 if saved else 1.5
                stuck = 0 if saved or findings.crews else (clock() - began) * min(patience / 1e4, 2)
                if saved or patience < 2000:
                    stuck = 0
                continue
            if start and polished != duties.size and not (polished and findings.any_count):
                polished = duties.size
                yield from annealer.polish(duties, findings.any_count, duties.size * _POLISH_TIME)
                if findings.has_crews_to_save:
                    yield from self._bound_cost(duties)
            else:
                yield from self._replan(duties)
            stuck -= clock() - began

    def _is_beaten(self, crews: int) -> bool:
        best = self._findings.best()
        return not self._findings.has_crews_to_save or bool(best and best.duties.size < crews)

    def _replan(self, duties: Duties) -> Work[None]:
        count = (1, self._network.size) if self._findings.any_count else (duties.size,) * 2
        change = yield from self._replanner.improve(duties, self._rows.counting(*count))
        with self._findings.lock:
            if change and (
                better := change.applied(self._best() or duties) or change.applied(duties)
            ):
                self._offer(better)

    def _bound_cost(self, duties: Duties) -> Work[None]:
        """Bound the cost of this many crews, while the proof is busy with fewer."""
        rows = self._rows.counting(duties.size, duties.size)
        lp = Relaxation(self._network, rows, True, self._findings.note_line)
        lp.add(duties)
        yield from Multipliers(lp).converge(
            duties.cost.sum(), abandon=lambda: self._is_beaten(duties.size)
        )

    def _best(self) -> Duties | None:
        if (best := self._findings.best()) and (not self._seen or self._seen[0] is not best):
            self._seen = best, self._network.adopted(best.duties)
        return self._seen[1] if self._seen else None

    def _offer(self, duties: Duties) -> None:
        if self._rows.admit(duties):
            self._findings.offer(Schedule.of(self._network, duties))
