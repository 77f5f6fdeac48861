from copy import deepcopy

import igraph
import networkx as nx
import pytest
from random_instances import listed, listed_timetable, timetable

import graphcsp
from graphcsp import InputError, Rules


def users_graph():
    graph = nx.DiGraph(title="Monday")
    graph.add_node(("bus", 1), start=0, finish=60, colour="red", name="first")
    graph.add_node(7, start=70, finish=130, cost=2.5)
    graph.add_node("<depot>", start=140, finish=200)
    graph.add_edge(("bus", 1), 7, cost=10, note="tight")
    graph.add_edge(("bus", 1), "<depot>", cost=1)
    graph.add_edge(7, "<depot>", cost=-4.5)
    return graph


@pytest.mark.parametrize("library", ["networkx", "igraph"])
@pytest.mark.parametrize("family", [listed, timetable, listed_timetable])
def test_an_instance_survives_a_round_trip(family, library):
    for seed in range(25):
        instance = family(seed)
        back = graphcsp.from_graph(getattr(instance, f"to_{library}")())
        assert (back.name, back.tasks) == (instance.name, instance.tasks)
        assert back.rules.to_dict() == instance.rules.to_dict()
        assert (back.listing is None) == (instance.listing is None)
        before, after = instance.transitions, back.transitions
        assert [arc[:2] for arc in after] == [arc[:2] for arc in before]
        assert after.cost == pytest.approx(before.cost, abs=1e-9)


def test_a_graph_keeps_its_names_and_attributes_through_both_libraries():
    instance = graphcsp.from_graph(users_graph())
    assert nx.utils.graphs_equal(instance.to_networkx(), users_graph())
    by_igraph = graphcsp.from_graph(instance.to_igraph())
    assert nx.utils.graphs_equal(by_igraph.to_networkx(), users_graph())


FUNCTIONS = {
    "cspa": lambda graph, rules: graphcsp.solve(graph, "cspa", rules=rules).duties,
    "flow": lambda graph, rules: graphcsp.solve(graph, "flow", rules=rules).duties,
    "exact": lambda graph, rules: graphcsp.solve(graph, "exact", rules=rules).duties,
    "check": lambda graph, rules: graphcsp.check(graph, [[7]], rules=rules).violations,
    "curve": lambda graph, rules: graphcsp.curve(graph, rules=rules).points,
    "contract": lambda graph, rules: graphcsp.contract(graph, rules=rules).paths(),
    "fewest_paths": lambda graph, rules: graphcsp.fewest_paths(graph, rules=rules),
    "flow_network": lambda graph, rules: dict(graphcsp.flow_network(graph, rules=rules).edges),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_a_graph_and_leaves_it_unchanged(name):
    function, rules = FUNCTIONS[name], Rules(max_work=120)
    instance = graphcsp.from_graph(users_graph())
    graph, other = users_graph(), instance.to_igraph()
    before = deepcopy(other.to_dict_list())
    assert function(graph, rules) == function(other, rules) == function(instance, rules)
    assert nx.utils.graphs_equal(graph, users_graph())
    assert other.to_dict_list() == before


def test_results_use_the_graphs_own_node_names():
    result = graphcsp.solve(users_graph(), "cspa", rules=Rules(max_work=120))
    assert [duty.tasks for duty in result.duties] == [(("bus", 1),), (7, "<depot>")]


def test_an_igraph_graph_without_names_numbers_its_tasks():
    times = {"start": [0, 20], "finish": [10, 30]}
    graph = igraph.Graph([(0, 1)], directed=True, vertex_attrs=times, edge_attrs={"cost": [3]})
    assert [(duty.tasks, duty.cost) for duty in graphcsp.solve(graph).duties] == [((0, 1), 3)]


def test_an_edge_removed_from_a_timetables_graph_stays_removed():
    graph = timetable(0, rules=["max_work"]).to_networkx()
    graph.remove_edge(*next(iter(graph.edges)))
    assert list(graphcsp.from_graph(graph).to_networkx().edges) == list(graph.edges)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda graph: graph.nodes[7].pop("start"), "task 7 has no start"),
        (lambda graph: graph[7]["<depot>"].clear(), "cost of transition 7 -> <depot>"),
        (lambda graph: graph.add_edge("<depot>", 7, cost=1), "cycle 7 -> <depot> -> 7"),
        (lambda graph: graph.add_node("7", start=0, finish=1), "two tasks have the id 7"),
    ],
)
def test_a_bad_graph_is_refused_with_the_culprit(damage, message):
    graph = users_graph()
    damage(graph)
    with pytest.raises(InputError, match=message):
        graphcsp.from_graph(graph)


def test_only_directed_graphs_are_taken():
    with pytest.raises(InputError, match="undirected"):
        graphcsp.from_graph(users_graph().to_undirected())
    with pytest.raises(InputError, match=r"graphcsp\.read"):
        graphcsp.solve("csp50.txt")
