"""The exact method must agree with enumeration on every question that it answers."""

from itertools import combinations
from math import inf

import pytest
from brute_force import legal_duties, optima, relaxed_optimum
from random_instances import COSTS, RULES, listed, listed_timetable, packing, timetable

import graphcsp
from graphcsp import Instance, Task


def close(cost):
    return pytest.approx(cost, rel=1e-12, abs=1e-6)


def assert_proves(result, crews, cost):
    assert (result.status, result.crews, result.cost) == ("optimal", crews, close(cost))
    assert result.cost_bound == result.cost
    assert graphcsp.check(result.instance, result).violations == ()


def assert_equals_brute_force(instance):
    best, counts = optima(instance), range(1, len(instance.tasks) + 1)

    fewest = graphcsp.solve(instance, time_limit=None)
    if best:
        assert_proves(fewest, min(best), best[min(best)])
        assert fewest.crews_bound == min(best)
    else:
        assert (fewest.status, fewest.duties) == ("infeasible", ())

    for crews in counts:
        result = graphcsp.solve(instance, crews=crews, time_limit=None)
        if crews in best:
            assert_proves(result, crews, best[crews])
            assert result.crews_bound <= min(best)
        else:
            assert (result.status, result.duties) == ("infeasible", ()), crews

    curve = graphcsp.curve(instance, "exact", time_limit=None)
    assert [point[:3] for point in curve] == [
        (k, close(best[k]), "optimal") if k in best else (k, None, "infeasible")
        for k in counts[min(best, default=counts[-1]) - 1 :]
    ]


@pytest.mark.parametrize("costs", COSTS)
@pytest.mark.parametrize("limit", ["work", "span"])
def test_listed_graphs(limit, costs):
    for seed in range(4):
        assert_equals_brute_force(listed(seed, limit=limit, costs=costs))


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_where_it_changes_the_optimum(rule):
    def binds(instance):
        without = instance.with_rules(instance.rules.replace(**{rule: None}))
        return optima(instance) != optima(without)

    instances = filter(binds, (timetable(seed, rules=[rule]) for seed in range(100)))
    for _ in range(4):
        assert_equals_brute_force(next(instances))


@pytest.mark.parametrize("seed", range(60))
def test_mixes_of_rules(seed):
    assert_equals_brute_force(timetable(seed, 8 + seed % 5))


@pytest.mark.parametrize("seed", range(15))
def test_mixes_of_rules_on_listed_transitions(seed):
    assert_equals_brute_force(listed_timetable(seed))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_smallest_instances(size):
    for seed in range(8):
        assert_equals_brute_force(listed(seed, size))
        assert_equals_brute_force(timetable(seed, size))


@pytest.mark.parametrize(
    ("family", "size", "seed"),
    [
        *((packing, 12, seed) for seed in (4, 10, 14, 19, 30, 32)),
        *((listed, 12, seed) for seed in (4, 10, 25)),
        *((timetable, 14, seed) for seed in (11, 13, 22)),
    ],
)
def test_instances_whose_lp_is_fractional(family, size, seed):
    instance = family(seed, size)
    assert any(relaxed_optimum(instance, k) < cost - 1e-6 for k, cost in optima(instance).items())
    assert_equals_brute_force(instance)


def triangles(count, **rules):
    """Separate sets of three tasks, of which any two make a duty. An LP takes half of each pair."""
    tasks = [Task(k, 100 * k, 100 * k + 60) for k in range(3 * count)]
    arcs = [(i, j, i + j) for i, j in combinations(range(3 * count), 2) if i // 3 == j // 3]
    return Instance(tasks, arcs, {"max_work": 120, **rules})


def test_the_fewest_crews_may_be_well_above_the_lp():
    instance = triangles(4)
    assert (relaxed_optimum(instance, None), min(optima(instance))) == (close(6), 8)
    assert_equals_brute_force(instance)


def test_there_may_be_no_schedule_though_the_lp_has_one():
    instance = triangles(2, min_span=100)
    assert relaxed_optimum(instance, 3) < inf
    assert not optima(instance)
    assert_equals_brute_force(instance)


def test_there_may_be_no_schedule_though_every_task_fits_some_duty():
    def is_subtle(instance):
        return len(set().union(*legal_duties(instance))) == 9 and not optima(instance)

    rules = ["min_span", "end_where_started", "max_work"]
    instances = filter(is_subtle, (timetable(seed, rules=rules) for seed in range(500)))
    for _ in range(4):
        assert_equals_brute_force(next(instances))


def test_a_duty_over_max_span_may_become_legal_by_ending_nearer_the_depot():
    tasks = [Task("out", 0, 60, to_depot=200), Task("back", 70, 130)]
    instance = Instance(tasks, rules={"max_span": 150})
    assert optima(instance) == {1: 10}
    assert_equals_brute_force(instance)
