"""What a solved LP can tell a heuristic. It is a copy, so the LP may go on in another thread."""

from typing import TypeAlias

import numpy as np

from ....model.columns import Array
from ..duties import Duties
from .augmented_lagrangian import IN_USE, AugmentedLagrangian
from .relaxation import Relaxation


class WarmStart:
    def __init__(self, master: AugmentedLagrangian):
        self.duals = master.duals
        self.row_duals = master.row_duals
        self.rows = master.lp.rows
        self.crews = master.crews
        self.pool = master.lp.pool.duties
        is_used = master.primal > IN_USE
        self.arcs = self.pool.select(is_used).arc_flows(master.primal[is_used])
        self._master = master.fork()

    def resumed(self) -> AugmentedLagrangian:
        """A master that goes on from here, and shares nothing with the first."""
        master = self._master.moved_to(Relaxation(self._master.lp.network, self.rows))
        master.price_like(self._master)
        return master

    def guide(self, master: AugmentedLagrangian, tasks: Array) -> None:
        """Give the master of a subproblem on these tasks the duals, and the effort of pricing."""
        master.resume(self.duals[tasks], self.row_duals)
        master.price_like(self._master)

    def reduced_costs(self, duties: Duties) -> Array:
        return self.rows.reduced_costs(duties, self.duals, self.row_duals)

    def flow_on(self, tails: Array, heads: Array) -> Array:
        n = np.int64(len(self.duals))
        # A last arc with no flow stands for all those that the LP does not use.
        used = np.append(self.arcs.tails * n + self.arcs.heads, n * n)
        flows = np.append(self.arcs.flows, 0)
        wanted = tails * n + heads
        found = used.searchsorted(wanted)
        return np.where(used[found] == wanted, flows[found], 0.0)


WarmStarts: TypeAlias = dict[int, WarmStart]  # by the crew count of their LPs
