"""Every method against published values."""

import pytest
from published import SIZES, column, orlib

import graphcsp


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize(
    ("method", "limit_on", "name"),
    [("cspa", "work", "cspa_work"), ("cspa", "span", "cspa_span"), ("flow", "work", "flow")],
)
def test_cspa_and_flow(shared, size, method, limit_on, name):
    instance, expected = orlib(shared, size, limit_on), column(shared, size, name)
    assert {k: graphcsp.solve(instance, method, k).cost for k in expected} == expected
    curve = graphcsp.curve(instance, method, first=min(expected), last=max(expected))
    assert {point.crews: point.cost for point in curve} == expected


@pytest.mark.parametrize("size", SIZES)
def test_the_optima_under_the_span_rule(shared, size):
    instance = orlib(shared, size, "span")
    for crews, cost in column(shared, size, "optimum_span").items():
        result = graphcsp.solve(instance, crews=crews, time_limit=None)
        assert (result.status, result.crews, result.cost) == ("optimal", crews, cost)


@pytest.mark.parametrize("size", SIZES[:5])
def test_the_optima_under_the_work_rule(shared, size):
    known = {k: cost for k, cost in column(shared, size, "optimum_work").items() if cost}
    curve = graphcsp.curve(
        orlib(shared, size), "exact", first=min(known), last=max(known), time_limit=None
    )
    assert [point[:3] for point in curve] == [(k, cost, "optimal") for k, cost in known.items()]


def test_csp300_has_no_schedule_with_129_crews(shared):
    result = graphcsp.solve(orlib(shared, 300, "span"), crews=129, time_limit=None)
    assert (result.status, result.crews) == ("infeasible", None)


def test_csp50_needs_17_crews_under_the_work_rule():
    curve = graphcsp.curve(graphcsp.read("sample:csp50"), "exact", first=16, last=20)
    assert [point[:3] for point in curve] == [
        (16, None, "infeasible"),
        (17, 5903, "optimal"),
        (18, 5213, "optimal"),
        (19, 4504, "optimal"),
        (20, 4177, "optimal"),
    ]


@pytest.mark.parametrize(
    ("rules", "cost"), [({}, 1293), ({"min_span": 390}, 1902), ({"guarantee": 390}, 1738)]
)
def test_the_three_optima_of_bus50(shared, rules, cost):
    rules = graphcsp.Rules.preset("bus").replace(**rules)
    instance = graphcsp.read(shared / "timetables" / "bus50.csv", rules=rules)
    result = graphcsp.solve(instance, time_limit=None)
    assert (result.status, result.crews, result.cost) == ("optimal", 8, cost)
