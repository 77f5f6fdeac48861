import json

import pytest

import graphcsp
from graphcsp import InputError, Instance, Task, compare
from graphcsp.analysis import comparison as module


@pytest.fixture(scope="module")
def csp50():
    return graphcsp.read("sample:csp50")


def test_methods_meet_at_the_count_that_cspa_reaches(csp50):
    comparison = compare(csp50, methods=["flow", "cspa"])
    cspa, flow = comparison.rows()
    assert cspa[:4] == ("cspa", "feasible", 20, 4503)
    assert flow[:4] == ("flow", "illegal", 20, 3859)
    assert (cspa.legal, flow.legal) == (True, False)
    assert comparison.bound == 3859
    assert cspa.gap == pytest.approx((4503 - 3859) / 3859)


def test_the_gap_is_to_the_best_bound_of_any_method(csp50):
    comparison = compare(csp50)
    assert comparison.bound == comparison["exact"].cost == 4177
    assert [row.gap for row in comparison.rows()] == pytest.approx([326 / 4177, -318 / 4177, 0])


def test_the_default_count_holds_without_cspa(csp50):
    assert [(r.method, r.crews) for r in compare(csp50, methods="flow")] == [("flow", 20)]


def test_a_method_that_misses_the_count_has_an_empty_row(csp50):
    comparison = compare(csp50, 17, methods=["cspa", "flow"])
    assert comparison.rows()[0][:6] == ("cspa", "unknown", None, None, None, None)
    assert comparison["flow"].cost == 4900
    assert 'method="exact"' in str(comparison)


def test_ctrl_c_returns_the_methods_that_finished(csp50, monkeypatch):
    def solve(instance, method, *args, **kwargs):
        if method == "flow":
            raise KeyboardInterrupt
        return graphcsp.solve(instance, method, *args, **kwargs)

    monkeypatch.setattr(module, "solve", solve)
    comparison = compare(csp50)
    assert [result.method for result in comparison] == ["cspa"]
    assert comparison.interrupted and "Interrupted" in str(comparison)


def test_it_shows_itself_with_its_rules_and_keeps_names_as_text():
    instance = Instance([Task("a", 0, 5), Task("b", 6, 9)], rules={"max_work": 9}, name="<A & B>")
    comparison = compare(instance.to_networkx(), methods=["cspa", "flow"])
    assert "max_work 9" in str(comparison)
    assert "&lt;A &amp; B&gt;" in comparison._repr_html_()
    assert [r["cost"] for r in json.loads(json.dumps(comparison.to_dict()))["results"]] == [1, 1]


@pytest.mark.parametrize(
    "arguments", [{"methods": []}, {"methods": ["greedy"]}, {"crews": 0}, {"time_limit": -1}]
)
def test_bad_arguments_are_refused(csp50, arguments):
    with pytest.raises(InputError):
        compare(csp50, **arguments)
