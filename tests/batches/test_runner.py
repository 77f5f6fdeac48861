import csv
import json
import subprocess
import sys
from datetime import date
from functools import partial
from pathlib import Path

import pytest

import graphcsp
from graphcsp import InputError
from graphcsp.batches import worker
from graphcsp.batches.jobs import expand_dates

batch = partial(graphcsp.batch, directory="out", method="cspa", workers=1)


def saved_rows():
    with open("out/results.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_each_row_is_what_solve_gives_and_its_file_passes_the_checker():
    done = batch(["sample:csp50"], vary={"max_work": [400, "8:00"], "min_gap": [0, 20]}, workers=2)
    mixes = [(400, 0), (400, 20), (480, 0), (480, 20)]
    for row, saved, (work, gap) in zip(done, saved_rows(), mixes, strict=True):
        instance = graphcsp.read("sample:csp50", rules={"max_work": work, "min_gap": gap})
        expected = graphcsp.solve(instance, "cspa")
        checked = graphcsp.check(instance, graphcsp.read_schedule(f"out/{row.file}", instance))
        assert (row.crews, row.cost) == (expected.crews, expected.cost)
        assert (checked.status, checked.cost) == ("feasible", float(saved["cost"]))
    assert done.rows[2].variant == "max_work=8:00, min_gap=0"


def test_dates_multiply_feeds_only(feed, timetable):
    done = batch([feed, timetable("a.csv", 3)], dates=["2024-01-05..2024-01-06", "2025-01-01"])
    assert [(row.date, row.status, row.crews) for row in done] == [
        *[("2024-01-05", "feasible", 2), ("2024-01-06", "feasible", 1)],
        *[("2025-01-01", "error", None), (None, "feasible", 3)],
    ]


def test_a_bad_input_costs_only_its_row_and_is_named_as_given(timetable):
    good = timetable("in/good.csv", 2)
    Path("in/bad.csv").write_text("id,start,finish\na,soon,9:00\n", encoding="utf-8")
    done = batch(["in/bad.csv", "missing.csv", "in", good])
    assert [row.status for row in done] == ["error", "error", "error", "feasible"]
    for row in done.rows[:3]:
        with pytest.raises(InputError) as alone:
            graphcsp.read(row.input)
        assert row.notes == str(alone.value)


def test_a_second_run_does_only_what_is_missing_damaged_or_edited(timetable):
    inputs = [timetable(f"{folder}/day.csv", k) for k, folder in enumerate("abcd", 1)]
    first = batch(inputs)
    assert [row.crews for row in first] == [1, 2, 3, 4]
    Path("out", first.rows[0].file).unlink()
    Path("out", first.rows[1].file).write_text('{"format": 1, "sta', encoding="utf-8")
    timetable(inputs[2], 7)
    second = batch(inputs)
    assert ([row.crews for row in second], second.reused) == ([1, 2, 7, 4], 1)
    assert batch(inputs).reused == 4
    assert batch(inputs[:1], rules="bus").reused == batch(inputs[:1], seed=1).reused == 0


def test_an_edited_table_of_transitions_is_redone():
    Path("a.csv").write_text("id,start,finish\na,8:00,9:00\nb,9:30,10:00\n", encoding="utf-8")
    for cost in 5, 6:
        Path("arcs.csv").write_text(f"from,to,cost\na,b,{cost}\n", encoding="utf-8")
        assert batch("a.csv", transitions="arcs.csv").rows[0].cost == cost


def test_a_graph_is_an_input_too():
    graph = graphcsp.read("sample:csp50").to_networkx()
    assert batch([graph]).rows[0].cost == 4503
    assert batch([graph.copy()]).reused == 1


@pytest.mark.parametrize(("kills", "first_status"), [(1, "feasible"), (2, "failed")])
def test_a_killed_worker_loses_at_most_its_own_job(timetable, monkeypatch, kills, first_status):
    started = []

    def start_and_kill(self, start=worker.Worker._start):
        started.append(start(self))
        if len(started) <= kills:
            started[-1].kill()
        return started[-1]

    monkeypatch.setattr(worker.Worker, "_start", start_and_kill)
    inputs = [timetable(f"{k}.csv", k) for k in (1, 2, 3)]
    assert [row.status for row in batch(inputs)] == [first_status, "feasible", "feasible"]
    assert all(process.poll() is not None for process in started)
    assert [row.crews for row in batch(inputs)] == [1, 2, 3]


def test_ctrl_c_keeps_what_is_done(timetable):
    def interrupt(row, done, total):
        raise KeyboardInterrupt

    graphcsp.write(graphcsp.generate(600), "slow.csv")
    inputs = [timetable("quick.csv", 2), "slow.csv", "slow.csv"]
    done = batch(inputs, method="exact", rules="bus", callback=interrupt)
    assert done.interrupted
    assert [row["crews"] or row["status"] for row in saved_rows()] == ["2", "pending", "pending"]
    assert batch(inputs[:1], method="exact", rules="bus").reused == 1


def test_a_script_needs_no_main_guard():
    call = "graphcsp.batch(['sample:csp50'], 'out', method='cspa')"
    script = f"import graphcsp\nprint([row.cost for row in {call}])"
    Path("script.py").write_text(script, encoding="utf-8")
    done = subprocess.run([sys.executable, "script.py"], capture_output=True)
    assert (json.loads(done.stdout), done.stderr) == ([4503], b"")


def test_date_ranges_hold_both_ends_and_no_day_twice():
    given = ["20240228..2024-03-01", date(2024, 2, 29)]
    assert expand_dates(given) == ["2024-02-28", "2024-02-29", "2024-03-01"]


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"inputs": []}, "no input"),
        ({"inputs": ["out/results.csv"]}, "overwritten"),
        ({"dates": "2024-01-02..2024-01-01"}, "backwards"),
        ({"dates": "2024-01-02"}, "GTFS"),
        ({"vary": {"min_break": []}}, "no values"),
        ({"workers": 0}, "workers"),
        ({"limit": "span"}, "limit_on"),
    ],
)
def test_bad_arguments_are_refused(arguments, said):
    with pytest.raises(InputError, match=said):
        batch(**{"inputs": ["sample:tiny"]} | arguments)
