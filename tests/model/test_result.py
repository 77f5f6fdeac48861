import json

import pytest

import graphcsp
from graphcsp import Instance, Task

INSTANCE = Instance([Task(1, 0, 60), Task(2, 90, 150), Task(3, 0, 40)], rules={"max_span": 480})
RESULT = graphcsp.check(INSTANCE, [[1, 2], [3]])


def test_its_json_has_the_public_keys_and_ids_as_text():
    document = json.loads(json.dumps(RESULT.to_dict()))
    expected = {"format": 1, "status": "feasible", "tasks": 3, "transitions": 2, "crews": 2}
    expected |= {"cost": 30, "rules": {"max_span": 480}, "violations": []}
    assert document.items() >= expected.items()
    assert document.keys() >= {"method", "crews_bound", "cost_bound"}
    duty = {"tasks": ["1", "2"], "cost": 30, "work": 120, "span": 150}
    assert document["duties"][0].items() >= duty.items()


def test_its_totals():
    assert RESULT.totals == {"paid": 190, "work": 160, "idle": 30, "paid_over_work": 1.1875}


@pytest.mark.parametrize(
    ("crews_bound", "cost_bound", "fewest", "status", "gap"),
    [
        (2, 30, True, "optimal", 0),
        (1, 30, False, "optimal", 0),
        (1, 30, True, "feasible", 0),
        (2, 24, True, "feasible", 0.25),
        (2, None, True, "feasible", None),
    ],
)
def test_it_is_optimal_only_where_it_meets_its_bounds(crews_bound, cost_bound, fewest, status, gap):
    result = RESULT.bounded(crews_bound, cost_bound, fewest=fewest)
    assert (result.status, result.gap) == (status, gap)


def test_an_illegal_schedule_is_never_optimal():
    assert graphcsp.check(INSTANCE, [[1, 2]]).bounded(1, 30, fewest=True).status == "illegal"
