import networkx as nx
import pytest
from brute_force import optima
from random_instances import listed, timetable

import graphcsp


def network_simplex(instance, crews):
    network = graphcsp.flow_network(instance, crews)
    try:
        return nx.network_simplex(network)[0] / network.graph["scale"]
    except nx.NetworkXUnfeasible:
        return None


@pytest.mark.parametrize("seed", range(25))
def test_every_crew_count_costs_what_network_simplex_says(seed):
    instance = listed(seed, 18)
    expected = pytest.approx([network_simplex(instance, k) for k in range(1, 19)], abs=1e-6)
    assert [graphcsp.solve(instance, "flow", k).cost for k in range(1, 19)] == expected
    assert [point.cost for point in graphcsp.curve(instance, "flow", first=1)] == expected


@pytest.mark.parametrize("seed", range(25))
def test_without_duty_rules_it_proves_the_optimum(seed):
    instance = listed(seed, 8, limit="none")
    best = optima(instance)
    assert [point[:3] for point in graphcsp.curve(instance, "flow")] == [
        (crews, pytest.approx(cost), "optimal") for crews, cost in best.items()
    ]
    fewest = graphcsp.solve(instance, "flow")
    assert (fewest.status, fewest.crews, fewest.crews_bound) == ("optimal", min(best), min(best))


@pytest.mark.parametrize("seed", range(60))
def test_under_any_rules_its_bounds_and_statuses_hold(seed):
    instance = timetable(seed)
    best = optima(instance)
    for point in graphcsp.curve(instance, "flow", first=1):
        result = graphcsp.solve(instance, "flow", point.crews)
        assert (result.status, result.cost) == (point.status, pytest.approx(point.cost))
        assert result.cost_bound == pytest.approx(point.cost_bound)
        if point.crews in best:
            assert result.crews_bound <= min(best)
            assert point.cost_bound <= best[point.crews] + 1e-6
        if point.status == "optimal":
            assert point.cost == pytest.approx(best[point.crews])


def test_it_shows_which_of_its_paths_break_a_rule():
    result = graphcsp.solve(graphcsp.read("sample:csp50"), "flow", 27)
    assert (result.status, result.cost, result.cost_bound) == ("illegal", 2367, 2367)
    assert {(v.duty, v.rule, v.amount) for v in result.violations} == {
        (duty.name, "max_work", duty.work - 480) for duty in result.duties if duty.work > 480
    }


def test_fewer_crews_than_paths_is_proven_infeasible():
    result = graphcsp.solve(graphcsp.read("sample:csp50"), "flow", 15)
    assert (result.status, result.crews_bound) == ("infeasible", 16)


def test_with_no_time_it_says_so_and_claims_no_cost():
    result = graphcsp.solve(graphcsp.read("sample:csp50"), "flow", time_limit=0)
    assert (result.status, result.stopped, result.cost_bound) == ("unknown", "time limit", None)
