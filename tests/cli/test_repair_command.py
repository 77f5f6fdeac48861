"""``graphcsp repair``, from files to files."""

import json
from pathlib import Path

import pytest
from openpyxl import load_workbook

TRIPS = "id,start,finish\na,6:00,7:00\nb,7:10,8:10\n=c,8:20,9:20\nx,6:30,7:30\n<y>,8:40,9:40\n"
OLD = "duty,task\nAnn,a\nAnn,b\nAnn,=c\nBob,x\nBob,<y>\n"
REPAIR = "repair trips.csv old.csv --min-gap 5"


@pytest.fixture(autouse=True)
def files(in_scratch_folder):
    Path("trips.csv").write_text(TRIPS)
    Path("old.csv").write_text(OLD)


def test_what_a_dispatcher_reads_and_prints(run):
    outcome = run(f"{REPAIR} --delay b=20 --now 7:00 -o new.xlsx -o diff.svg")
    assert outcome.status == 0
    assert "Duty Ann loses =c; gains <y>; signs off at 09:40." in outcome.out
    assert "exact: optimal, 0 extra crews, 2 changed duties, 2 crews" in outcome.out
    assert Path("old.csv").read_text() == OLD

    book = load_workbook("new.xlsx")
    assert [row[4:6] for row in book["Changes"].values if row[4]][1:] == [
        ("=c", "<y>"),
        ("<y>", "=c"),
    ]
    assert {cell.data_type for sheet in book for row in sheet for cell in row}.isdisjoint("f")
    assert [row[-2] for row in book["Duties"].values if row[-1] == "new"] == ["<y>", "=c"]
    picture = Path("diff.svg").read_text("utf-8")
    assert all(text in picture for text in ("Ann, before", "Bob, after", "now: 07:00", "&lt;y&gt;"))

    Path("trips.csv").write_text(TRIPS.replace("7:10,8:10", "7:30,8:30"))
    assert run("check trips.csv new.xlsx --min-gap 5").status == 0


def test_the_json_is_a_result_with_two_more_keys_and_keeps_its_rules(run):
    solved = run("solve trips.csv --min-gap 15 --json -o old.json").json
    repaired = run("repair trips.csv old.json --absent 1 --method cspa --json").json
    assert list(repaired) == [*solved, "extra_crews", "changed_duties"]
    assert (repaired["rules"], repaired["extra_crews"]) == (solved["rules"], 1)


def test_the_old_file_gives_way_only_to_a_repair(run):
    run("check trips.csv old.csv --min-gap 5 -o old.json")
    old = Path("old.json").read_text()
    failed = run("repair trips.csv old.json --delay b=20 --keep Ann -o old.json -o why.json")
    assert failed.status == 1 and "Leave out --keep Ann" in failed.out
    assert Path("old.json").read_text() == old
    assert json.loads(Path("why.json").read_text())["status"] == "infeasible"
    assert run(f"{REPAIR} --min-span 150 --delay b=20 --method cspa -o old.csv").status == 1
    assert Path("old.csv").read_text() == OLD

    assert run("repair trips.csv old.json --delay a=20 --now 8:00 -o old.json").status == 1
    assert json.loads(Path("old.json").read_text())["violations"][0]["rule"] == "overlap"
    assert run(f"{REPAIR} --cancel b -o old.csv").status == 0
    assert ",b," not in Path("old.csv").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--delay b", "as 101=15"),
        ("--delay b=5 --delay b=6", "sets b twice"),
        ("--now soon", "--now"),
        ("--absent Cy", "unknown duty 'Cy'"),
        ("-o trips.csv", "is an input"),
        ("-o diff.dot", ".svg"),
    ],
)
def test_bad_flags(run, flags, message):
    outcome = run(f"{REPAIR} {flags}")
    assert outcome.status == 2 and message in outcome.err
