"""What a caller of the exact method can ask for: seeds, progress, limits and interruption."""

from math import inf

import pytest

import graphcsp
from graphcsp import InputError

CSP50 = graphcsp.read("sample:csp50")
FEWEST, COSTS = 17, {17: 5903, 18: 5213, 19: 4504, 20: 4177}
CITY = graphcsp.generate(400, seed=1).with_rules("bus")  # far too large to prove in an instant


def assert_no_worse_than_cspa(result, crews):
    cspa = graphcsp.solve(result.instance, "cspa", crews)
    assert result.status in ("feasible", "optimal")
    assert graphcsp.check(result.instance, result).violations == ()
    assert (result.crews, result.cost) <= (cspa.crews, cspa.cost)
    assert crews in (None, result.crews)
    assert 1 <= result.crews_bound <= result.crews
    assert result.cost_bound is None or result.cost_bound <= result.cost


@pytest.mark.parametrize("seed", [0, 7, -3, 2**70])
def test_one_seed_gives_one_answer(seed):
    instance = graphcsp.generate(40, seed=2).with_rules("bus")
    first, second = (graphcsp.solve(instance, seed=seed, time_limit=None) for _ in range(2))
    assert first.status == "optimal"
    assert first.duties == second.duties


@pytest.mark.parametrize("crews", [None, 20])
def test_progress_only_improves_and_its_bounds_hold(crews):
    seen = []
    result = graphcsp.solve(CSP50, crews=crews, callback=seen.append, time_limit=None)
    schedules = [(p.crews, p.cost) for p in seen if p.crews]
    assert schedules == sorted(schedules, reverse=True)
    assert schedules[-1] == (result.crews, result.cost)
    assert [p.seconds for p in seen] == sorted(p.seconds for p in seen)
    for progress in seen:
        assert (progress.crews_bound or 0) <= FEWEST
        assert (progress.cost_bound or 0) <= COSTS[progress.crews or result.crews]


@pytest.mark.parametrize("crews", [None, 20])
def test_with_no_time_it_still_has_a_schedule_and_valid_bounds(crews):
    result = graphcsp.solve(CSP50, crews=crews, time_limit=0)
    assert (result.status, result.stopped) == ("feasible", "time limit")
    assert_no_worse_than_cspa(result, crews)
    assert result.crews_bound <= FEWEST
    assert (result.cost_bound or 0) <= COSTS[result.crews]


def test_with_no_time_and_no_schedule_it_does_not_claim_that_there_is_none():
    result = graphcsp.solve(CSP50, crews=FEWEST, time_limit=0)
    assert (result.status, result.stopped, result.duties) == ("unknown", "time limit", ())


def test_at_the_time_limit_it_returns_its_best_schedule():
    result = graphcsp.solve(CITY, time_limit=0.5)
    assert result.stopped == "time limit" or result.status == "optimal"
    assert_no_worse_than_cspa(result, None)


@pytest.mark.parametrize(
    "rules",
    [
        {},
        {"max_gap": 120, "change_gap": 10, "change_cost": 15},
        {"guarantee": 360, "break_places": ["Hub 1"]},
        {"min_span": 150},
        {"end_where_started": True},
    ],
    ids=lambda rules: "-".join(rules) or "bus",
)
def test_an_unfinished_search_improves_on_cspa_with_a_legal_schedule(rules):
    instance = CITY.with_rules(CITY.rules.replace(**rules))
    cspa = graphcsp.solve(instance, "cspa")
    to_beat = inf if cspa.violations else cspa.crews
    result = graphcsp.solve(instance, callback=lambda progress: (progress.crews or inf) < to_beat)
    assert graphcsp.check(instance, result).status == "feasible"
    assert result.crews_bound <= result.crews < to_beat


def interrupt(progress):
    raise KeyboardInterrupt


@pytest.mark.parametrize("callback", [interrupt, lambda progress: True], ids=["ctrl-c", "true"])
def test_an_interrupted_search_returns_its_best_schedule(callback):
    result = graphcsp.solve(CITY, callback=callback)
    assert (result.status, result.stopped) == ("feasible", "interrupted")
    assert_no_worse_than_cspa(result, None)


def test_an_error_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        graphcsp.solve(CITY, callback=lambda progress: 1 / 0)


def test_a_task_that_fits_no_duty_is_named_with_the_rule():
    tasks = [graphcsp.Task(id, k, k + 60) for id, k in (("a", 0), ("b", 70), ("owl", 900))]
    result = graphcsp.solve(graphcsp.Instance(tasks, rules={"min_span": 100, "max_span": 200}))
    assert result.status == "infeasible"
    assert any("owl" in note and "min_span" in note for note in result.notes)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"method": "exakt"}, "Did you mean 'exact'"),
        ({"crews": 0}, "crews is 0"),
        ({"crews": 2.5}, "crews is 2.5"),
        ({"time_limit": -1}, "time_limit is -1"),
        ({"time_limit": float("nan")}, "time_limit is nan"),
        ({"seed": "x"}, "seed is 'x'"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        graphcsp.solve(CSP50, **arguments)


@pytest.mark.parametrize("method", ["cspa", "flow", "exact"])
def test_more_crews_than_tasks_is_infeasible(method):
    assert graphcsp.solve(CSP50, method, 51).status == "infeasible"
