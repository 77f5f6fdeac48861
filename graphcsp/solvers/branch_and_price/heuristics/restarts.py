"""Restarts: round the root LP to a new schedule, at first and whenever local search stalls.

LNS only mends a schedule here and there, so how good it gets depends on where it starts. The first
rounding is quick. Later ones take more *care*, which is about their multiple of that time. After
one careful dive the next are randomised, or else they would all end in the same schedule.
"""

from collections.abc import Callable

import numpy as np

from ...kernels import clock
from ..duties import Duties
from ..incumbent import Incumbent
from ..jobs import Work
from ..master.warm_start import WarmStart
from ..parameters import PARAMETERS
from ..pricing.network import Network
from ..tree.diving import dive_with_reserves
from .beam_search import beam_search, has_short_duties


class Restarts:
    """It passes every legal schedule to ``on_schedule``, with what found it."""

    def __init__(
        self,
        network: Network,
        rng: np.random.Generator,
        deadline: float,
        on_schedule: Callable[[Duties, str], object],
    ):
        self._network = network
        self._rng = rng
        self._deadline = deadline
        self._on_schedule = on_schedule
        self._crews: int | None = 0  # of the LP that was last rounded, or None if it was free
        self._last_dive_was_careful = False
        self._next_care = 1.0
        self._first_seconds = 0.0
        self._review_seconds = 0.0
        self._review_at = 0.0
        self._cost_at_review = np.inf

    def is_first(self, root: WarmStart) -> bool:
        """Whether no LP for this crew count has been rounded yet."""
        return root.rows.crews != self._crews

    def is_due(self, root: WarmStart, duties: Duties) -> bool:
        """Whether to leave the search that has reached these duties. Ask after each move."""
        if self.is_first(root):
            return True
        has_time = self._affordable_care() >= PARAMETERS.least_restart_care
        if clock() < self._review_at or not has_time:
            return False
        gain = self._cost_at_review - duties.total_cost
        gap = root.reduced_costs(duties).sum()
        self._plan_review(duties.total_cost)
        return gain <= PARAMETERS.stalling_gain * abs(gap)

    def restart(self, root: WarmStart) -> Work[Duties | None]:
        """A new schedule that meets the rows of the LP, if one is found."""
        began = clock()
        care = 1.0 if self.is_first(root) else min(self._next_care, self._affordable_care())
        duties = yield from self._round(root, care)
        seconds = clock() - began
        if self.is_first(root):
            self._first_seconds = seconds
            self._crews = root.rows.crews
        if duties:
            self._next_care = PARAMETERS.restart_care
            self._review_seconds = PARAMETERS.review_share * self._first_seconds
            self._plan_review(duties.total_cost)
        else:  # the other heuristics get as long, and then it tries harder
            self._next_care = PARAMETERS.care_growth * care
            self._review_seconds = seconds
            self._plan_review(-np.inf)
        return duties

    def _round(self, root: WarmStart, care: float) -> Work[Duties | None]:
        network = self._network
        master = root.resumed()
        found = Incumbent(self._on_schedule)
        if has_short_duties(network, root.crews):
            width = int(PARAMETERS.first_beam_width * care)
            duties = yield from beam_search(network, root, width, self._rng)
            found.update(duties, master.lp, "beam search")
        else:
            master.price_harder(care)
            rng = self._rng if self._last_dive_was_careful else None
            self._last_dive_was_careful = care > 1
            yield from dive_with_reserves(master, found, care, rng)
        return found.duties

    def _affordable_care(self) -> float:
        seconds = PARAMETERS.restart_time_share * (self._deadline - clock())
        return seconds / max(self._first_seconds, PARAMETERS.turn_seconds)

    def _plan_review(self, cost: float) -> None:
        self._review_at = clock() + max(self._review_seconds, PARAMETERS.least_review_seconds)
        self._cost_at_review = cost
