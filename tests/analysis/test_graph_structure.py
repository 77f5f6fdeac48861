import random
from itertools import combinations, pairwise

import networkx as nx
import pytest

from graphcsp import Instance, Task, structure


def random_instance(seed):
    rng = random.Random(seed)
    starts = [rng.randrange(12) for _ in range(rng.randint(1, 9))]
    tasks = [Task(k, start, start + rng.randrange(4)) for k, start in enumerate(starts)]
    ordered = sorted(tasks, key=lambda task: (task.start, task.finish))
    density = rng.random()
    arcs = [
        (a.id, b.id, 1)
        for a, b in combinations(ordered, 2)
        if a.finish <= b.start and rng.random() < density
    ]
    rng.shuffle(arcs)
    return Instance(tasks, arcs)


@pytest.mark.parametrize("seed", range(60))
def test_measures_equal_networkx_and_brute_force(seed):
    instance = random_instance(seed)
    graph, tasks = instance.to_networkx(), instance.tasks
    split = nx.Graph((("out", i), ("in", j)) for i, j in graph.edges)
    paths = sum(len(list(nx.all_simple_paths(graph, i, j))) for i in graph for j in graph if i != j)

    measured = structure(graph)

    assert (measured.tasks, measured.transitions) == (len(graph), graph.number_of_edges())
    assert measured.components == nx.number_weakly_connected_components(graph)
    assert measured.depth == len(nx.dag_longest_path(graph))
    assert measured.width == max(map(len, nx.antichains(graph)))
    assert measured.fewest_paths == len(graph) - len(nx.max_weight_matching(split))
    assert measured.paths == paths + len(graph)
    assert measured.peak_concurrency == max(
        sum(task.start <= minute < task.finish for task in tasks) for minute in range(16)
    )


def test_paths_are_counted_exactly_past_any_machine_integer():
    measured = structure(Instance([Task(k, 2 * k, 2 * k + 1) for k in range(200)]))
    assert measured.paths == measured.to_dict()["paths"] == 2**200 - 1
    assert "1.607e+60" in str(measured)


def test_a_long_chain_needs_no_recursion():
    ids = range(3000)
    chain = Instance([Task(k, k, k + 1) for k in ids], [(i, j, 0) for i, j in pairwise(ids)])
    assert (structure(chain).depth, structure(chain).width) == (3000, 1)
