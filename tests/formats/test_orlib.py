import pytest

import graphcsp
from graphcsp import Rules

CLEAN = "3 100\n0 10\n20 50\n60 70\n2 3 -1.5\n1 2 4\n"


def test_reads_tasks_and_transitions_in_file_order(saved):
    instance = graphcsp.read(saved(CLEAN, "three.txt"))
    assert [(t.id, t.start, t.finish) for t in instance.tasks] == [
        ("1", 0, 10),
        ("2", 20, 50),
        ("3", 60, 70),
    ]
    assert list(instance.transitions) == [(1, 2, -1.5), (0, 1, 4)]
    assert (instance.name, instance.rules, instance.notes) == ("three", Rules(max_work=100), ())


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        "\ufeff" + CLEAN,
        CLEAN.replace(" ", "\t"),
        "\n \n" + CLEAN.replace("\n", " \n\n "),
        "# three tasks, one limit\n" + CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-le"),
        CLEAN + "1 2 4\n\x1a",
    ],
)
def test_how_it_was_saved_changes_nothing(saved, content):
    assert graphcsp.read(saved(content, "other")) == graphcsp.read(saved(CLEAN, "a.txt"))


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        (CLEAN + "\n1 3", 8, "cut off"),
        ("3 100\n0 10\n20 50\n60", 4, "cut off"),
        ("3 100\n0 10\n", 1, "promises 3 tasks"),
        ("999999999999 100\n0 10\n", 1, "promises 999,999,999,999"),
        ("4" + CLEAN[1:], 5, "promises 4 tasks, and the file holds 3"),
        ("2" + CLEAN[1:], 4, "correct the header"),
        (CLEAN + "1 4 0\n", 7, "unknown task 4"),
        (CLEAN + "0 2 0\n", 7, "unknown task 0"),
        (CLEAN + "1.5 2 0\n", 7, "unknown task 1.5"),
        ("2 100\n0 10\n20 30\n\n2 1 5\n", 5, "back in time"),
        (CLEAN + "3 1 0\n", 7, "cycle 1 -> 2 -> 3 -> 1"),
        ("2 9\n5 5\n5 5\n1 2 0\n2 1 0\n", 5, "cycle 1 -> 2 -> 1"),
        (CLEAN + "1 2 5\n", 7, "two costs, 4 and 5"),
        (CLEAN + "1 3 nan\n", 7, "nan"),
        (CLEAN + "1 3 x\n", 7, "'x'"),
        (CLEAN.replace("100", "25"), 3, "longer than the limit of 25"),
        (CLEAN.replace("20 50", "50 20"), 3, "before its start"),
        ("three tasks\n", 1, "header"),
    ],
)
def test_bad_input_gets_its_line_and_cause(saved, refusal, content, line, cause):
    message = refusal(saved(content, "bad.txt"))
    assert f"bad.txt, line {line}:" in message and cause in message


def test_a_last_line_that_may_be_cut_is_noted(saved):
    assert "cut off" in graphcsp.read(saved(CLEAN.rstrip(), "a.txt")).notes[0]
    assert not graphcsp.read(saved(CLEAN.rstrip() + "0", "b.txt")).notes


def test_a_task_is_held_to_the_limit_in_force(saved, refusal):
    path = saved(CLEAN.replace("100", "25"), "a.txt")
    assert graphcsp.read(path, rules={"max_work": 30}).rules == Rules(max_work=30)
    assert "(max_span)" in refusal(path, rules={"max_work": 30}, limit_on="span")


def test_limit_on_follows_the_file_into_other_formats(tmp_path):
    for name in "a.json", "a.graphml":
        graphcsp.convert("sample:tiny", tmp_path / name)
        moved = graphcsp.read(tmp_path / name, limit_on="span")
        assert moved == graphcsp.read("sample:tiny", limit_on="span")
        assert moved.rules == Rules(max_span=360) and moved.meta["limit_on"] == "span"


@pytest.mark.parametrize(
    ("source", "options", "words"),
    [
        ("sample:town", {"limit_on": "span"}, "limit_on="),
        ("sample:depot", {"limit_on": "span"}, "limit_on="),
        ("sample:tiny", {"limit_on": "spam"}, "'span'"),
        ("sample:tiny", {"date": "2024-01-01"}, "date= is for a GTFS feed"),
        ("sample:town", {"routes": ["1"]}, "routes= is for a GTFS feed"),
        ("sample:depot", {"columns": {"start": "x"}}, "columns= is for a timetable"),
        ("sample:town", {"sheet": "x"}, "not a workbook"),
    ],
)
def test_no_option_is_silently_ignored(refusal, source, options, words):
    assert words in refusal(source, **options)


def test_public_files_are_written_back_number_for_number(shared, tmp_path):
    paths = sorted((shared / "orlib").glob("csp*.txt"))
    assert len(paths) == 10
    for path in paths:
        graphcsp.convert(path, tmp_path / "copy.txt")
        assert (tmp_path / "copy.txt").read_text("ascii").split() == path.read_text("ascii").split()
