from itertools import pairwise

import networkx as nx
import pytest
from brute_force import optima
from random_instances import RULES, listed, timetable

import graphcsp
from graphcsp import InputError, Instance, Task
from graphcsp.model.checker import DutyCheck

CSP50 = graphcsp.read("sample:csp50")


def figure_2(instance):
    """The paper's steps on plain lists: the paths for each crew count that they reach."""
    paths = [(i,) for i in range(len(instance.tasks))]
    covers = {len(paths): set(paths)}
    for i, j, _ in sorted(instance.transitions, key=lambda arc: arc[2]):
        before = next((path for path in paths if path[-1] == i), None)
        after = next((path for path in paths if path[0] == j), None)
        if before and after:
            violations = DutyCheck(instance, before + after).violations
            if all(violation.rule == "min_span" for violation in violations):
                paths = [path for path in paths if path not in (before, after)] + [before + after]
                covers[len(paths)] = set(paths)
    return covers


def assert_follows_figure_2(instance):
    covers, contraction = figure_2(instance), graphcsp.contract(instance)
    assert contraction.crews == min(covers)
    assert {k: set(map(tuple, contraction.paths(k))) for k in covers} == covers
    for point in contraction.curve():
        result = graphcsp.solve(instance, "cspa", point.crews)
        assert point[:3] == (result.crews, pytest.approx(result.cost), result.status)


@pytest.mark.parametrize("seed", range(40))
def test_listed_graphs_follow_figure_2(seed):
    assert_follows_figure_2(listed(seed, 14))


@pytest.mark.parametrize("rule", sorted(RULES.keys() - {"end_where_started"}))
def test_each_rule_follows_figure_2(rule):
    for seed in range(5):
        assert_follows_figure_2(timetable(seed, 16, rules=[rule]))
        assert_follows_figure_2(timetable(seed, 16, rules=sorted({"max_stretch", "depot", rule})))


def test_it_never_beats_the_optimum_and_breaks_only_rules_that_it_cannot_promise():
    statuses = set()
    for seed in range(80):
        instance = timetable(seed)
        result, best = graphcsp.solve(instance, "cspa"), optima(instance)
        statuses.add(result.status)
        if result.status == "feasible":
            assert result.cost >= best[result.crews] - 1e-6
        for violation in result.violations:
            alone = violation.rule == "max_span" and len(violation.tasks) == 1  # far from the depot
            assert alone or violation.rule in ("min_span", "end_where_started")
            assert 'method="exact"' in result.notes[-1]
    assert {"feasible", "illegal"} <= statuses


def test_it_keeps_a_round_trip_whole():
    legs = ("A", "B"), ("B", "A"), ("A", "C"), ("C", "D")
    tasks = [Task(k, 60 * k, 60 * k + 50, origin=a, destination=b) for k, (a, b) in enumerate(legs)]
    contraction = graphcsp.contract(Instance(tasks, rules={"end_where_started": True}))
    assert contraction.paths() == [[0, 1], [2, 3]]
    assert "end_where_started" in {step.reason for step in contraction.trace()}


def test_csp50_gives_the_figures_of_the_paper():
    result = graphcsp.solve(CSP50, "cspa")
    assert (result.status, result.crews, result.cost) == ("feasible", 20, 4503)
    costs = {point.crews: point.cost for point in graphcsp.curve(CSP50)}
    assert list(costs) == list(range(20, 51))
    assert [costs[k] for k in range(27, 32)] == [2432, 2250, 2069, 1891, 1724]
    cuts = [("33", "40", 490), ("3", "18", 360), ("36", "43", 294), ("20", "32", 286)]
    assert graphcsp.contract(CSP50).cuts(24) == cuts


def test_where_cost_comes_first_it_stops_at_the_cheapest_point_of_its_curve():
    priced = CSP50.with_rules(CSP50.rules.replace(objective="cost", duty_cost=250))
    result = graphcsp.solve(priced, "cspa")
    assert (result.crews, result.cost) == (24, 9073)
    assert result.cost == min(point.cost for point in graphcsp.curve(priced))
    assert graphcsp.solve(priced, "cspa", 20).cost == 9503
    quota = priced.rules.replace(types={"any": {"min_count": 25}})
    assert graphcsp.solve(priced, "cspa", rules=quota).crews == 25


def test_forced_arcs_that_break_a_limit_get_the_blame():
    result = graphcsp.solve(graphcsp.read("sample:tiny"), "cspa", force=[(1, 4), (4, 7), (7, 8)])
    assert result.status == "illegal"
    assert result.notes[-1].startswith("The forced arcs 1 → 4 → 7 → 8 break max_work by themselves")


def test_a_work_rule_result_says_how_many_duties_span_more_than_the_limit():
    (note,) = graphcsp.solve(CSP50, "cspa").notes
    assert note.startswith("11 of 20 duties span more than 480")
    assert 'limit_on="span"' in note


def test_asked_for_too_few_crews_it_names_the_exact_method():
    result = graphcsp.solve(CSP50, "cspa", 19)
    assert (result.status, result.duties) == ("unknown", ())
    assert "20 crews" in result.notes[0] and "exact" in result.notes[0]
    with pytest.raises(InputError, match="20 to 50"):
        graphcsp.contract(CSP50).paths(19)


@pytest.mark.parametrize("cost", [5, 5.5, 40_000, -40_000])
def test_ties_go_in_input_order(cost):
    tasks = [Task("a", 0, 1), Task("b", 0, 1), Task("c", 2, 3)]
    for first, second in "ab", "ba":
        instance = Instance(tasks, [(first, "c", cost), (second, "c", cost)])
        assert (first, "c") in [duty.tasks for duty in graphcsp.solve(instance, "cspa").duties]


def test_the_trace_says_why_each_arc_is_taken_or_refused():
    tasks = [Task(id, 100 * k, 100 * k + 60) for k, id in enumerate("abcd")]
    arcs = [("a", "b", 1), ("a", "c", 2), ("b", "d", 3), ("c", "d", 5), ("b", "c", 6)]
    steps = list(graphcsp.contract(Instance(tasks, arcs, {"max_work": 130})).trace())
    assert [(step.number, step.reason, step.crews) for step in steps] == [
        (1, "contracted", 3),
        (2, "tail_taken", 3),
        (3, "max_work", 3),
        (4, "contracted", 2),
        (5, "max_work", 2),
    ]
    assert str(steps[1]) == "Arc a → c (cost 2) is refused: task a already goes on to b."
    assert "180 min, 50 over max_work 130" in steps[2].why


@pytest.mark.parametrize("seed", range(25))
def test_the_trace_has_every_arc_by_cost_and_can_start_anywhere(seed):
    instance = timetable(seed, 14)
    contraction = graphcsp.contract(instance)
    steps = list(contraction.trace())
    assert [step.cost for step in steps] == pytest.approx(sorted(instance.transitions.cost))
    assert sum(step.contracted for step in steps) == 14 - contraction.crews
    assert list(contraction.trace(len(steps) // 2 + 1)) == steps[len(steps) // 2 :]


@pytest.mark.parametrize("step", [0, 1, 40, 173])
def test_the_contracted_graph_after_any_step(step):
    contraction, tasks = graphcsp.contract(CSP50), CSP50.to_networkx()
    graph = contraction.graph(step)
    taken = {(s.tail, s.head) for s in contraction.trace() if s.contracted and s.number <= step}
    assert {arc for path in graph for arc in pairwise(path)} == taken
    assert sorted(task for path in graph for task in path) == sorted(tasks)
    assert set(graph.edges(data="cost")) == {
        (a, b, tasks[a[-1]][b[0]]["cost"]) for a in graph for b in graph if b[0] in tasks[a[-1]]
    }
    for path, node in graph.nodes(data=True):
        assert node["cost"] == nx.path_weight(tasks, path, "cost")
        assert node["work"] == sum(CSP50.task(id).duration for id in path)
        assert node["span"] == node["finish"] - node["start"]


def test_a_step_past_the_last_is_refused():
    with pytest.raises(InputError, match="0 to 173"):
        graphcsp.contract(CSP50).graph(174)
