"""Depth-first branch-and-bound over a list of columns, with reduced-cost fixing at every node.

It needs no pricing, so a node takes about a millisecond. ``fixing_kernel.py`` solves the nodes.
"""

from typing import NamedTuple

import numpy as np

from ....model.columns import Array
from ..duties import Duties
from ..incumbent import Incumbent
from ..jobs import Work
from ..log import Statistics
from ..master.augmented_lagrangian import IN_USE
from ..master.columns import Rows
from ..master.descent import Columns, Sweeps, Workspace, relative_work, side_rows
from ..master.relaxation import Solution
from ..parameters import PARAMETERS
from ..pricing.graph import Decision
from ..pricing.network import Network
from .fixing_kernel import Descent, NodeLP, Stopping, inherit, solve_node
from .pseudocosts import Pseudocosts

_COUNT_INTEGRALITY = 0.1  # a crew count this close to an integer is not branched on


class _Node(NamedTuple):
    lp: NodeLP
    bound: float


class FixingTree:
    """Searches one list of columns after another, and keeps what it learns about branching."""

    def __init__(self, network: Network, incumbent: Incumbent, statistics: Statistics):
        self.nodes = 0
        """Those of the last search."""
        self._network = network
        self._incumbent = incumbent
        self._statistics = statistics
        self._pseudocosts = Pseudocosts(network)

    def search(
        self,
        duties: Duties,
        rows: Rows,
        start: Solution,
        target: float,
        gap: float,
        most_nodes: float = np.inf,
    ) -> Work[bool]:
        """Make the incumbent the best schedule of these duties, if one costs less than ``target``.

        It begins at the duals of ``start``, whose bound is about ``gap`` below the target. Return
        whether it reached the end of the tree.
        """
        self.nodes = 0
        reduced_costs = rows.reduced_costs(duties, start.duals, start.row_duals)
        self._duties = duties.best_in_bands(reduced_costs, self._network.size, duties.size)
        self._rows = rows
        self._target = target
        root = self._root(start, PARAMETERS.node_penalty * gap)
        stack = [self._solve(root, PARAMETERS.first_node_rounds)]
        while stack:
            node = stack.pop()
            if node.bound > self._limit():
                continue
            if self.nodes > most_nodes:
                return False
            stack += sorted(self._children(node), key=lambda child: -child.bound)
            yield
        return True

    def _limit(self) -> float:
        """A node whose bound is above this holds nothing that is sought."""
        return self._network.precision.limit_below(min(self._target, self._incumbent.cutoff))

    def _root(self, start: Solution, penalty: float) -> NodeLP:
        duties = self._duties
        tasks = self._network.size
        work = relative_work(self._network)
        guess = (np.arange(duties.size) < tasks) * self._rows.fewest_crews / tasks
        rows = self._rows.finite()
        side, entries = side_rows(rows, start.row_duals, duties, guess, work, penalty)
        self._listed = Columns.of(duties, entries)
        room = min(PARAMETERS.active_columns * tasks, duties.size)
        self._descent = Descent(
            penalty=penalty,
            active_below=PARAMETERS.node_active_margin * penalty,
            sweeps=Sweeps.of(PARAMETERS.node_updates, 1),
            demand=np.ones(tasks, np.uint8),
            active=Columns.empty(room, duties.lengths.max(initial=0), len(side)),
            primal=np.empty(room),
            positions=np.empty(room, np.int64),
            workspace=Workspace.of(tasks, room),
            reduced_costs=np.empty(duties.size),
        )
        return NodeLP(np.arange(duties.size, dtype=np.uint32), guess, start.duals.copy(), side)

    def _solve(self, lp: NodeLP, fewest_rounds: int = 1) -> _Node:
        self.nodes += 1
        self._statistics.nodes += 1
        most_rounds = fewest_rounds + PARAMETERS.node_rounds
        stopping = Stopping(self._limit(), fewest_rounds, most_rounds, PARAMETERS.node_tolerance)
        bound, size = solve_node.compiled(self._listed, lp, stopping, self._descent)
        return _Node(lp._replace(columns=lp.columns[:size], primal=lp.primal[:size]), bound)

    def _children(self, node: _Node) -> list[_Node]:
        """Branch on the number of duties, or else on an arc, and solve both children."""
        lp = node.lp
        crews = lp.primal.sum()
        is_within_range = lp.rows["low"][0] < crews < lp.rows["high"][0]
        if is_within_range and abs(crews - round(crews)) > _COUNT_INTEGRALITY:
            fewer = _with_crews(lp, lp.rows["low"][0], np.floor(crews))
            more = _with_crews(lp, np.ceil(crews), lp.rows["high"][0])
            return [self._solve(fewer), self._solve(more)]

        is_used = lp.primal > IN_USE
        used = self._duties.take(lp.columns[is_used])
        branching = self._pseudocosts.choose(used, lp.primal[is_used])
        if branching is None:
            self._offer(lp.columns[lp.primal > 0.5])
            return self._children_by_columns(node)
        forbidding, forcing = self._split(lp, branching.decision)
        if len(forcing.columns) == len(lp.columns):  # the arc's flow should have been 1
            return self._children_by_columns(node)
        children = [self._solve(forbidding), self._solve(forcing)]
        for forced, child in zip((False, True), children, strict=True):
            gain = min(child.bound, self._limit()) - node.bound
            self._pseudocosts.record(branching, forced, gain)
        return children

    def _children_by_columns(self, node: _Node) -> list[_Node]:
        """Branch on any arc about which the columns differ, where the LP suggests none.

        The LP is approximate, so only a bound, or the lack of any choice, closes a node.
        """
        node = self._solve(node.lp)
        if node.bound > self._limit():
            return []
        lp = node.lp
        duties = self._duties.take(lp.columns)
        decision = self._pseudocosts.disputed_arc(duties) if duties.size else None
        if decision is None:
            _, one_of_each = np.unique(duties.firsts, return_index=True)
            self._offer(lp.columns[one_of_each])
            return []
        return [self._solve(child) for child in self._split(lp, decision)]

    def _split(self, parent: NodeLP, decision: Decision) -> list[NodeLP]:
        """The LPs that forbid the decision's arc, and that force it."""
        children = []
        for forced in False, True:
            columns = np.empty_like(parent.columns)
            primal = np.empty_like(parent.primal)
            lp = NodeLP(columns, primal, parent.duals.copy(), parent.rows.copy())
            size = inherit.compiled(self._listed, parent, decision._replace(forced=forced), lp)
            children.append(lp._replace(columns=columns[:size], primal=primal[:size]))
        return children

    def _offer(self, columns: Array) -> None:
        """Make these columns the incumbent, if they are a better schedule."""
        schedule = self._duties.take(columns)
        is_schedule = schedule.is_partition(self._network.size) and self._rows.admit(schedule)
        if is_schedule and schedule.total_cost < self._incumbent.cutoff:
            self._incumbent.accept(schedule, "enumeration")


def _with_crews(parent: NodeLP, fewest: float, most: float) -> NodeLP:
    lp = NodeLP(*(array.copy() for array in parent))
    lp.rows["low"][0] = fewest
    lp.rows["high"][0] = most
    return lp
