"""The fewest paths that cover the task graph, and the certificates that no fewer do."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass

import igraph
import numpy as np

from ..model.columns import Array
from ..model.instance import Instance
from ..model.rules import RulesLike
from .paths import NONE, paths_of
from .task_graph import Source, from_graph


@dataclass(frozen=True)
class PathCover:
    """The fewest paths, whatever the duty rules say, with two certificates.

    ``antichain`` is a largest set of tasks of which no two lie on one path, so each needs a path
    of its own. It is as large as ``paths`` where the graph is transitive (Dilworth), and may be
    smaller elsewhere, because paths may not share a task.

    ``bottleneck`` always closes that gap (König and Hall): its tasks have only ``successors``
    to go on to, so ``len(bottleneck) - len(successors) == len(paths)`` of them must end a path.
    """

    paths: tuple[tuple[Hashable, ...], ...]
    antichain: tuple[Hashable, ...]
    bottleneck: tuple[Hashable, ...]
    successors: tuple[Hashable, ...]


def fewest_paths(source: Source, *, rules: RulesLike = None) -> PathCover:
    """Cover the tasks with the fewest paths, by a maximum matching of tasks to successors.

    Examples
    --------
    >>> import graphcsp
    >>> len(fewest_paths(graphcsp.read("sample:csp50")).paths)
    16

    References
    ----------
    D. R. Fulkerson (1956), Note on Dilworth's decomposition theorem for partially ordered sets.
    """
    instance = from_graph(source, rules)
    n, arcs = len(instance.tasks), instance.transitions
    successor = maximum_matching(instance)
    # Walk alternating paths from the tasks that end a path; vertex 2n is where the walk starts.
    linked, last = np.flatnonzero(successor != NONE), np.flatnonzero(successor == NONE)
    walk = _digraph(
        2 * n + 1, (arcs.tail, arcs.head + n), (successor[linked] + n, linked), (2 * n, last)
    )
    reached = np.sort(walk.subcomponent(2 * n, mode="out"))[:-1]
    return PathCover(
        paths=tuple(_ids(instance, path) for path in paths_of(successor.tolist())),
        antichain=antichain(instance),
        bottleneck=_ids(instance, reached[reached < n]),
        successors=_ids(instance, reached[reached >= n] - n),
    )


def maximum_matching(instance: Instance) -> Array:
    """Each task's successor in a cover by the fewest paths."""
    n, arcs = len(instance.tasks), instance.transitions
    split = _digraph(2 * n, (arcs.tail, arcs.head + n))
    mates = np.array(split.maximum_bipartite_matching([False] * n + [True] * n).matching[:n])
    return np.where(mates < 0, NONE, mates - n)


def antichain(source: Source, *, rules: RulesLike = None) -> tuple[Hashable, ...]:
    """A largest set of tasks of which no two lie on one path. Its size is the graph's width.

    It comes from a minimum cut in the matching network, in which flow may also pass through a
    task. That matches over the transitive closure without building it.
    """
    instance = from_graph(source, rules)
    n, arcs = len(instance.tasks), instance.transitions
    leave, enter, start, end = np.arange(n), np.arange(n) + n, 2 * n, 2 * n + 1
    network = _digraph(
        2 * n + 2, (start, leave), (enter, end), (enter, leave), (arcs.tail, arcs.head + n)
    )
    capacity = [1] * (2 * n) + [n + 1] * (n + len(arcs))
    side = np.array(network.maxflow(start, end, capacity).membership)
    return _ids(instance, np.flatnonzero((side[leave] == side[start]) & (side[enter] == side[end])))


def _digraph(vertices: int, *arcs: tuple[Array | int, Array | int]) -> igraph.Graph:
    graph = igraph.Graph(vertices, directed=True)
    graph.add_edges(np.vstack([np.column_stack(np.broadcast_arrays(*ends)) for ends in arcs]))
    return graph


def _ids(instance: Instance, positions: Iterable[int]) -> tuple[Hashable, ...]:
    return tuple(instance.tasks[i].id for i in positions)
