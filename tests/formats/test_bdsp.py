import csv
import json
from pathlib import Path

import pytest

import graphcsp
from graphcsp import InputError, Rules

KEYS = "tour", "start", "end", "startPos", "endPos"
LEGS = [(1, 300, 400, 0, 1), (2, 405, 500, 1, 2), (1, 440, 560, 1, 0), (3, 560, 600, 1, 1)]
TIMES = [[10, 20, 99999], [25, 10, 30], [99999, 35, 10]]


def document(**changes):
    return {
        "legs": [dict(zip(KEYS, leg, strict=True)) for leg in LEGS],
        "distances": {p: dict(enumerate(map(float, row))) for p, row in enumerate(TIMES)},
        "extra": {p: {"startWork": 15 * (p == 0), "endWork": 10 * (p == 0)} for p in range(3)},
    } | changes


@pytest.fixture
def small(saved):
    return graphcsp.read(saved(json.dumps(document()), "small.json"))


def test_an_instance_is_read_under_the_austrian_rules(small):
    assert [task.id for task in small.tasks] == ["0", "1", "2", "3"]
    assert small.rules.replace(travel=None) == Rules.preset("austria") and small.notes == ()
    assert [arc[:2] for arc in small.transitions] == [(0, 2), (0, 3), (1, 3)]
    first, second = graphcsp.check(small, [["0", "2"], ["1", "3"]]).duties
    assert (first.sign_on, first.sign_off, first.cost) == (285, 570, 780 + 285)
    assert second.cost == 780 + 195 + 35 + 30


def test_given_rules_go_over_them(saved):
    path = saved(json.dumps(document()), "small.json")
    assert len(graphcsp.read(path, rules={"transfer_gap": 5}).transitions) == 4


@pytest.mark.parametrize("name", ["small.json", "small.graphml"])
def test_travel_outlasts_a_change_of_rules(small, tmp_path, name):
    graphcsp.write(small, path := tmp_path / name)
    for instance in small, graphcsp.read(path):
        result = graphcsp.solve(instance, "cspa", rules="austria")
        assert (result.rules, result.notes) == (small.rules, ())
        assert instance.with_rules("eu-561").rules.travel == small.rules.travel


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"legs": []}, "there are no tasks"),
        ({"legs": [{"tour": 1, "start": 5}]}, "leg 0: it has no end, startPos, endPos"),
        ({"legs": [dict(zip(KEYS, (1, 9, 8, 0, 0), strict=True))]}, "leg 0: task 0 finishes at 8"),
        ({"extra": None}, '"extra" is missing'),
        ({"extra": {"0": {"startWork": 1}}}, 'leg 0: there is no extra["1"]["endWork"]'),
        ({"distances": TIMES[:2]}, 'there is no distances["2"]["0"]'),
        ({"distances": [[10, -1, 1], *TIMES[1:]]}, 'distances["0"]["1"] is -1'),
        ({"distances": [[5, 1, 1], *TIMES[1:]]}, "the diagonal of distances holds 5, 10"),
    ],
)
def test_a_fault_is_placed(saved, refusal, changes, words):
    message = refusal(saved(json.dumps(document(**changes)), "bad.json"))
    assert "bad.json" in message and words in message


def test_a_solution_comes_back(small, tmp_path):
    graphcsp.write(graphcsp.check(small, [["0", "2"], ["1", "3"]]), path := tmp_path / "s.bdsp.csv")
    assert path.read_text() == "1,0,1,0\n0,1,0,1\n"
    assert graphcsp.read_schedule(path, small) == {"1": ["0", "2"], "2": ["1", "3"]}


@pytest.mark.parametrize("name", ["s.csv", "s.txt"])
@pytest.mark.parametrize(
    "text",
    [
        "1,0,1,0\r\n0,0,0,0\r\n0,1,0,1",
        "1e+00 0.0e+00 1 0\n\n 0 1 0 1",
        "1.0;0.0;1.0;0.0;\n\n0;1;0;1;\n",
    ],
)
def test_a_solution_is_known_by_its_content_and_may_have_empty_rows(small, saved, name, text):
    assert graphcsp.read_schedule(saved(text, name), small) == {"1": ["0", "2"], "3": ["1", "3"]}


def test_a_list_of_ids_is_no_such_solution(small, saved):
    assert graphcsp.read_schedule(saved("0,1\n2,3\n", "s.txt"), small)["2"] == ["2", "3"]


@pytest.mark.parametrize(
    ("text", "words"),
    [("1,0,1,0\n0,1,0\n", "line 2: there are 3 columns for 4"), ("1,0,x,0", "column 3 is 'x'")],
)
def test_a_damaged_solution_is_refused(small, saved, text, words):
    with pytest.raises(InputError, match=words):
        graphcsp.read_schedule(saved(text, "s.csv"), small)


def test_the_published_solutions_have_the_published_costs(shared):
    with open(shared / "bdsp" / "reference.csv", encoding="utf-8") as file:
        reference = {row["instance"]: row for row in csv.DictReader(file)}
    solutions = sorted((shared / "bdsp" / "solutions").glob("*.csv"))
    assert solutions
    for path in solutions:
        instance, row = graphcsp.read(shared / "bdsp" / f"{path.stem}.json"), reference[path.stem]
        result = graphcsp.check(instance, graphcsp.read_schedule(path, instance))
        assert result.status == "feasible"
        assert (result.crews, result.cost) == (int(row["duties"]), int(row["solution_cost"]))


def test_our_records_have_the_costs_in_their_names(shared):
    records = sorted((Path(__file__).parents[2] / "benchmarks" / "records").glob("*.csv"))
    assert records
    for path in records:
        name, cost = path.stem.rsplit("_", 1)
        instance = graphcsp.read(shared / "bdsp" / f"{name}.json")
        result = graphcsp.check(instance, graphcsp.read_schedule(path, instance))
        assert (result.status, result.cost) == ("feasible", int(cost))


def test_the_worked_duty_of_the_benchmark(shared):
    instance = graphcsp.read(shared / "bdsp" / "realistic_10_1.json")
    (duty,) = graphcsp.check(instance, [["7", "28", "52", "61"]]).duties
    parts = {"working_time": 876, "span": 815, "travel": 95, "vehicle_changes": 30, "splits": 180}
    assert (duty.cost, duty.paid, duty.pay) == (1996, 438, parts)
