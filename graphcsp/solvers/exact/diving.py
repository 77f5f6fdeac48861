"""Diving: round the LP to a schedule by forcing the transitions that it is surest of."""

import numpy as np

from ...graphs.paths import NONE, paths_of
from ...model.columns import Array
from .columns import Duties
from .proximal import Proximal
from .subgraph import Decision, Subgraph

_SURE = 0.99  # a flow that is forced without counting as a guess
_GUESSES = 0.03  # a round, as a share of the transitions still to choose
_FEWEST_STEPS = 4  # of the LP between rounds
_MOST_STEPS, _MOST_UNCOSTED = 40, 12  # the same, with costs and without
_NARROW = 16  # labels a task that are enough without costs
_COVERED = 5e-4  # missing cover, for each task, at which the LP has recovered


def dive(start: Proximal, may_hire: bool = True, reserve: float = 0.0) -> Duties | None:
    """A legal schedule near the LP's solution, if the dive ends in one.

    Where the crew count turns out too tight, it takes another crew or else gives up. Every
    guess uses up some of the LP's slack, so a ``reserve`` of crews is let go only bit by bit.
    """
    master = start.fork()
    lp, network = master.lp, master.lp.network
    if not lp.crews:
        master.wide = lp.width = min(lp.width, _NARROW)
    successor = np.full(network.size, NONE)
    chains = network.costed(paths_of(successor.tolist()))
    while chains.size != lp.crews:
        master.reserve = reserve * min(3 * (chains.size - (lp.crews or 0)) / network.size, 1)
        if not _recover(master) and lp.crews:
            if not may_hire:
                return None
            lp.crews += 1
        shares = master.shares
        used = shares > 1e-3
        guesses = _GUESSES * (chains.size - shares.sum())
        arcs = _surest(lp.pool.duties.only(used), shares[used], successor, guesses)
        if not (arcs := arcs[: chains.size - (lp.crews or 0)]):
            break
        for tail, head in arcs:
            successor[tail] = head
        forced = [Decision(i, j, True) for i, j in enumerate(successor.tolist()) if j != NONE]
        master.graph = Subgraph(network, forced)
        master.keep(master.graph.allows(lp.pool.duties))
        chains = network.costed(paths_of(successor.tolist()))
        lp.add(chains.only(network.ends_well(chains)))
    return chains if network.ends_well(chains).all() else None


def _recover(master: Proximal) -> bool:
    """Step until the tasks are covered again. Return whether the crew count seems to do."""
    lp, n = master.lp, master.lp.network.size
    for step in range(1, (_MOST_STEPS if lp.crews else _MOST_UNCOSTED) + 1):
        solution, _ = master.step()
        if step >= _FEWEST_STEPS and solution.error < _COVERED * n:
            return True
    return solution.shares.sum() * (1 + solution.error / n) < (lp.crews or n) + 0.3


def _surest(
    duties: Duties, shares: Array, successor: Array, guesses: float
) -> list[tuple[int, int]]:
    """Open transitions by falling flow, skipping those that the earlier choices undermine.

    Each lies on a duty that holds every choice that it touches, so chains stay within the limits.
    """
    following, owner = duties.following(), duties.owners()
    by_task = np.argsort(duties.tasks, kind="stable")
    first = np.searchsorted(duties.tasks[by_task], np.arange(len(successor) + 1))
    tails, heads, flows = duties.flows(shares)
    undecided = np.flatnonzero((successor[tails] == NONE) & (flows > 0.05))
    chosen: list[tuple[int, int]] = []
    for k in undecided[np.argsort(-flows[undecided], kind="stable")]:
        tail, head, flow = tails[k], heads[k], flows[k]
        if chosen and flow < _SURE and (guesses <= 0 or flow < 0.5):
            break
        at_tail, at_head = (by_task[first[task] : first[task + 1]] for task in (tail, head))
        holders = owner[at_tail[following[at_tail] == head]]
        if (held := shares[holders]).sum() >= 0.8 * flow:
            shares[owner[at_tail]] = shares[owner[at_head]] = 0
            shares[holders] = held
            chosen.append((tail, head))
            guesses -= flow < _SURE
    return chosen
