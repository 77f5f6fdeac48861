from pathlib import Path

import pytest

import graphcsp


@pytest.fixture
def no_solving(monkeypatch):
    for name in "solve", "compare", "curve", "report":
        monkeypatch.setitem(vars(graphcsp), name, lambda *a, **k: pytest.fail("it began to solve"))


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("solve missing.txt", "missing.txt"),
        ("solve sample:nope", "sample:csp50"),
        ("solve sample:tiny --max-wrok 5", "--max-work"),
        ("solve sample:tiny --max-work soon", "7h30"),
        ("solve sample:tiny --crews 0", "--crews"),
        ("solve sample:tiny --time-limit nan", "--time-limit"),
        ("solve sample:tiny --rules bus --rules own.toml", "own.toml: there is no such file"),
        ("solve sample:tiny --trace --method flow", "--method cspa"),
        ("solve trips.csv --column start", "start=Departs"),
        ("solve sample:tiny -o x.docx", ".xlsx"),
        ("solve sample:tiny -o nowhere/x.csv", "nowhere"),
        ("solve sample:tiny -o run_events.txt", "GTFS"),
        ("solve trips.csv -o ./trips.csv", "is an input"),
        ("compare sample:tiny -o x.xlsx", ".svg"),
        ("curve sample:tiny -o x.dot", ".png"),
        ("draw sample:tiny --view timeline -o x.dot", ".png"),
        ("draw sample:tiny --window noon -o x.svg", "6:00-9:30"),
        ("draw sample:tiny --schedule s.json --crews 3 -o x.svg", "--crews"),
        ("report sample:tiny -o x.pdf", ".html"),
        ("convert sample:tiny -o x.svg", ".graphml"),
        ("check sample:tiny missing.json", "missing.json"),
        ("batch sample:tiny -o out --vary min_brake=30", "min_break"),
        ("batch sample:tiny -o trips.csv", "folder"),
    ],
)
def test_bad_input_is_refused_before_solving_with_the_remedy(run, trips, no_solving, line, said):
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert said in err
    assert [path.name for path in Path().iterdir()] == ["trips.csv"]


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [
        (MemoryError(), 2, "out of memory"),
        (PermissionError(13, "Permission denied", "x.csv"), 2, "x.csv: Permission denied"),
        (ImportError("libgd.so: failed to map segment"), 2, "more memory, or reinstall. (libgd"),
        (OSError("Could not load libllvmlite.so"), 2, "more memory"),
        (KeyboardInterrupt(), 130, "Interrupted"),
    ],
)
def test_trouble_with_the_machine_gets_a_message(run, monkeypatch, error, status, said):
    def fail(*args, **kwargs):
        raise error

    monkeypatch.setitem(vars(graphcsp), "read", fail)
    outcome = run("solve x.csv")
    assert outcome.status == status and said in outcome.err
