import csv
from dataclasses import fields
from pathlib import Path

import pytest
from openpyxl import load_workbook

import graphcsp
from graphcsp import Rules

EXAMPLE = Path(__file__).parents[2] / "examples" / "one_sixth.py"
TRIPS = "trip,start,finish,vehicle\na,5:00,9:00,x\nb,12:00,17:00,x\nc,6:00,8:00,y\n"


@pytest.fixture
def day():
    """A split duty with overtime and spread, and a short straight one."""
    Path("day.csv").write_text(TRIPS)
    Path("runs.csv").write_text("duty,task\n1,a\n1,b\n2,c\n")
    return "check day.csv runs.csv"


def test_the_presets_and_rules_are_listed(run):
    listing = run("rules").out
    assert all(rule.name in listing for rule in fields(Rules)) and "legal advice" in listing
    names = [preset["name"] for preset in run("rules --json").json["presets"]]
    assert names == ["bus", "eu-561", "de-urban", "gb-domestic", "us-transit", "austria"]
    assert all(name in listing for name in names)


def test_a_printed_preset_is_a_rules_file(run):
    Path("ours.toml").write_text(text := run("rules de-urban").out, encoding="utf-8")
    assert "Fahrpersonalverordnung § 1" in text
    assert graphcsp.read_rules("ours.toml") == Rules.preset("de-urban")
    status, _, err = run("rules eu561")
    assert status == 2 and "eu-561" in err


def test_rules_go_later_over_earlier_and_flags_over_both(run):
    Path("a+b.toml").write_text("max_work = 400\nmax_span = 500")
    expected = Rules.preset("eu-561").replace(max_work=400, max_span=500)
    Path("all.toml").write_text(run("rules eu-561 a+b.toml").out)
    assert graphcsp.read_rules("all.toml") == expected
    for given in "--rules eu-561 --rules a+b.toml", "--rules eu-561+a+b.toml":
        rules = run(f"info sample:tiny --json --max-span 600 --max-pieces 2 {given}").json["rules"]
        assert Rules(**rules) == expected.replace(max_span=600, max_pieces=2)
    assert (
        run("info sample:tiny --json --rules a+b.toml --rules bus").json["rules"]["max_work"] == 540
    )
    assert "is an input" in run("convert sample:tiny --rules bus+all.toml -o all.toml").err


def test_in_a_batch_each_rules_flag_is_still_a_job(run):
    Path("own.toml").write_text("max_work = 400")
    done = run("batch sample:tiny -o out --method flow --json --rules bus --rules bus+own.toml")
    assert [row["rules"][:12] for row in done.json["results"]] == ["max_work 540", "max_work 400"]
    assert "a job of its own" in done.err


def test_each_output_shows_the_type_and_how_the_pay_adds_up(run, day):
    _, out, _ = run(f"{day} --rules us-transit -o out.csv -o out.xlsx -o out.json")
    (row,) = (line.split() for line in out.splitlines() if line.endswith("a || b"))
    assert " ".join(row[:11]) == "1 split 04:50 17:05 09:00 12:15 09:15 555 37.5 37.5 630"
    assert "Types: 1 straight, 1 split." in out
    assert "Cost: paid time 690 + guarantee 345 + overtime 37.5 + spread 37.5 = 1110." in out

    with open("out.csv", encoding="utf-8-sig") as file:
        rows = [(r["type"], r["pay_overtime"], r["cost"]) for r in csv.DictReader(file)]
    assert rows == [("split", "37.5", "630"), ("split", "", ""), ("straight", "0", "480")]

    cells = {cell for sheet in load_workbook("out.xlsx") for row in sheet.values for cell in row}
    assert "Type straight    Cost 480 = paid time 135 + guarantee 345" in cells
    assert {"Unpaid break", "plus overtime", "split"} <= cells

    for name in "out.csv", "out.xlsx":
        assert run(f"check day.csv {name} --rules us-transit --json").json["cost"] == 1110
    result = run("check day.csv out.json --json").json
    assert (result["format"], result["types"]) == (2, {"straight": 1, "split": 1})
    duty = result["duties"][0]
    assert (duty["type"], duty["splits_after"]) == ("split", ["a"])
    assert duty["pay"] == {"paid_time": 555, "overtime": 37.5, "spread": 37.5}


def test_a_contradiction_is_bad_input(run, day):
    status, _, err = run(f"{day} --min-piece 90 --max-piece 1h")
    assert status == 2 and "min_piece 90 is above max_piece 60" in err


def test_the_one_sixth_rule_is_loaded_and_a_stored_result_asks_for_it_again(run, day):
    code = f"{EXAMPLE}:OneSixth"
    result = run(f"{day} --json -o out.json --rules gb-domestic --rules", code).json
    assert [(v["rule"], v["duty"]) for v in result["violations"]] == [("OneSixth", "2")]
    status, _, err = run("check day.csv out.json")
    assert status == 2 and "--rules FILE.py:OneSixth" in err
    again = run("check day.csv out.json --json --rules", code).json
    assert (again["rules"], again["violations"]) == (result["rules"], result["violations"])


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mine.py", "Name the rule in it"),
        ("mine.py:helper", "is no rule"),
        ("mine.py:Half", "needs the methods start and extend"),
        ("mine.py:Faulty", "the rule Faulty raised ZeroDivisionError at line 6 of mine.py"),
    ],
)
def test_a_fault_in_a_users_rule_is_bad_input(run, day, name, words):
    lines = ["import graphcsp", "def helper(): pass", "class Half(graphcsp.Rule):"]
    lines += ["    def start(self, task): return 1", "class Faulty(Half):"]
    Path("mine.py").write_text("\n".join([*lines, "    def extend(self, *_): return 1 / 0"]))
    status, _, err = run(f"{day} --rules {name}")
    assert status == 2 and words in err


def test_a_data_file_loads_no_code(run, day):
    Path("mine.py").write_text("open('ran', 'w')")
    Path("own.toml").write_text('custom = ["mine.py:Anything"]')
    assert run(f"{day} --rules own.toml").status == 2 and not Path("ran").exists()


def test_the_manual_shows_the_one_sixth_rule_as_it_is():
    page = (EXAMPLE.parents[1] / "docs" / "own.md").read_text("utf-8")
    code = page.partition("## Your own rule")[2].partition("```python\n")[2].partition("```")[0]
    assert EXAMPLE.read_text("utf-8").partition("\n\n\n")[2] in code
    exec(code, {"graphcsp": graphcsp})


def test_the_exact_method_obeys_the_one_sixth_rule(run):
    trips = [(0, 60), (65, 125), (170, 230), (235, 295)]
    rows = (f"{k},{start},{finish}" for k, (start, finish) in enumerate(trips))
    Path("day.csv").write_text("\n".join(["id,start,finish", *rows]))
    solve = "solve day.csv --time-unit minutes --max-work 120 --time-limit 20 --json"
    assert run(solve).json["cost"] == 5 + 5
    result = run(solve, "--rules", f"{EXAMPLE}:OneSixth").json
    assert (result["status"], result["cost"]) == ("optimal", 110 + 110)
