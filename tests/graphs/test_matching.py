from itertools import combinations

import networkx as nx
import pytest
from brute_force import optima
from published import orlib
from random_instances import listed

import graphcsp
from graphcsp import Instance, Task


@pytest.mark.parametrize("seed", range(30))
def test_the_fewest_paths_and_their_certificate(seed):
    instance = listed(seed, 8, limit="none")
    cover, graph = graphcsp.fewest_paths(instance), instance.to_networkx()
    assert graphcsp.check(instance, cover.paths).status == "feasible"
    assert len(cover.paths) == min(optima(instance))
    assert set(cover.successors) == {j for i in cover.bottleneck for j in graph[i]}
    assert len(cover.bottleneck) - len(cover.successors) == len(cover.paths)


@pytest.mark.parametrize("seed", range(30))
def test_the_antichain_is_as_large_as_any_that_networkx_lists(seed):
    graph = listed(seed, 14).to_networkx()
    found = graphcsp.antichain(graph)
    assert len(found) == max(map(len, nx.antichains(graph)))
    for a, b in combinations(found, 2):
        assert not nx.has_path(graph, a, b) and not nx.has_path(graph, b, a)


def test_paths_that_would_share_a_task_outnumber_the_antichain():
    tasks = [Task(id, k, k + 1) for id, k in zip("abxcd", (0, 0, 2, 4, 4), strict=True)]
    cover = graphcsp.fewest_paths(Instance(tasks, [(*arc, 0) for arc in ("ax", "bx", "xc", "xd")]))
    assert (len(cover.paths), len(cover.antichain)) == (3, 2)


def test_without_transitions_every_task_is_a_path():
    cover = graphcsp.fewest_paths(Instance([Task("a", 0, 1), Task("b", 2, 3)], []))
    assert (cover.paths, cover.antichain) == ((("a",), ("b",)), ("a", "b"))


@pytest.mark.parametrize(("size", "paths"), [(50, 16), (100, 20), (150, 28), (200, 37), (250, 44)])
def test_the_or_library_instances(shared, size, paths):
    assert len(graphcsp.fewest_paths(orlib(shared, size)).paths) == paths
