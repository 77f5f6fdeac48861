import networkx as nx
import pytest

import graphcsp
from graphcsp import InputError, Instance, Task

TASKS = [Task("a", 0, 10, cost=1, from_depot_cost=2), Task("b", 20, 30, cost=4, to_depot_cost=8)]
INSTANCE = Instance(TASKS, [("a", "b", 0.25)])


def test_each_task_is_split_and_fractional_costs_get_whole_weights():
    network = graphcsp.flow_network(INSTANCE, 2)
    assert network.graph["scale"] == 100
    assert {(a, b): (e["cost"], e["weight"]) for a, b, e in network.edges(data=True)} == {
        ("source", ("in", "a")): (3, 300),
        ("source", ("in", "b")): (4, 400),
        (("out", "a"), ("in", "b")): (4.25, 425),
        (("out", "a"), "sink"): (0, 0),
        (("out", "b"), "sink"): (8, 800),
    }
    assert (network.nodes["source"]["demand"], network.nodes["sink"]["demand"]) == (-2, 2)


def test_by_default_it_carries_the_fewest_crews():
    cost, flow = nx.network_simplex(graphcsp.flow_network(INSTANCE))
    assert (cost, sum(flow["source"].values())) == (1525, 1)


def test_no_crews_is_refused():
    with pytest.raises(InputError, match="crews is 0"):
        graphcsp.flow_network(INSTANCE, 0)
