import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

import graphcsp
from graphcsp import Instance, Task
from graphcsp.formats.samples import SAMPLES


@pytest.mark.parametrize("name", SAMPLES)
def test_cspa_gives_each_sample_legal_duties(name):
    assert graphcsp.solve(graphcsp.read(f"sample:{name}"), "cspa").status == "feasible"


def test_the_papers_table_is_the_public_csp50(shared):
    assert graphcsp.read("sample:csp50") == graphcsp.read(shared / "orlib" / "csp50.txt")


def test_tiny_shows_where_each_method_fails():
    tiny = graphcsp.read("sample:tiny")
    greedy = graphcsp.solve(tiny, "cspa")
    assert (greedy.crews, greedy.cost) == (4, 210)
    fewer = graphcsp.check(tiny, [[1, 4], [2, 6, 8], [3, 5, 7]])
    assert (fewer.status, fewer.crews) == ("feasible", 3)
    cheaper = graphcsp.check(tiny, [[1, 4, 7], [2], [3, 5], [6, 8]])
    assert (cheaper.status, cheaper.crews, cheaper.cost) == ("feasible", 4, 195)
    assert graphcsp.solve(tiny, "flow").status == "illegal"
    assert graphcsp.solve(graphcsp.read("sample:tiny", limit_on="span"), "cspa").crews == 5


def test_an_unknown_sample_lists_them(refusal):
    message = refusal("sample:nope")
    assert all(f"sample:{name}" in message for name in SAMPLES)


@pytest.mark.parametrize("name", ["town.csv", "town.tsv", "town.xlsx"])
def test_both_of_the_towns_files_can_be_got_out(tmp_path, name):
    with pytest.warns(UserWarning, match=r"rules \(convert to .toml"):
        town = graphcsp.convert("sample:town", tmp_path / name)
    graphcsp.convert("sample:town", tmp_path / "town.toml")
    assert graphcsp.read(tmp_path / name, rules=tmp_path / "town.toml") == town


def test_given_rules_override_a_samples_one_by_one():
    rules = graphcsp.read("sample:town", rules={"min_break": 45}).rules
    assert rules == graphcsp.read_rules("sample:town").replace(min_break=45)


def test_the_delhi_example(shared):
    script = Path(__file__).parents[2] / "examples" / "delhi_metro.py"
    command = [sys.executable, script, shared / "timetables" / "delhi-metro.csv", "1"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "944 tasks" in output and "No schedule has fewer than" in output
    assert "no task starts or ends" not in output and "nothing" not in output


def delhi_duty(start, stations, rakes, gaps, length=80):
    """The rules that the Delhi example finds broken by trips of one length along these stations."""
    tasks = []
    for k, (here, there) in enumerate(pairwise(stations.split())):
        tasks.append(
            Task(k, start, start + length, origin=here, destination=there, vehicle=rakes[k])
        )
        start += length + [*gaps, 0][k]
    rules = graphcsp.read_rules(Path(__file__).parents[2] / "examples" / "delhi_metro.toml")
    result = graphcsp.check(Instance(tasks, rules=rules), [range(len(tasks))])
    return [violation.rule for violation in result.violations]


@pytest.mark.parametrize(
    ("duty", "broken"),
    [
        ((360, "MUPR KKDA PVGW KKDA IPE", "aabb", (50, 40, 0)), None),
        ((359, "MUPR KKDA PVGW KKDA IPE", "aabb", (50, 40, 0)), "types"),
        ((1411, "MUPR KKDA PVGW KKDA IPE", "aabb", (50, 40, 0)), "types"),
        ((360, "MUPR KKDA PVGW KKDA IPE", "aaaa", (0, 0, 50)), "max_stretch"),
        ((360, "MUPR KKDA MUPR KKDA IPE", "aaaa", (50, 21, 30)), "max_stretch"),
        ((360, "MUPR KKDA MUPR", "ab", (49,)), "min_meal"),
        ((360, "MUPR KKDA MUPR", "ab", (120,)), "max_total_break"),
        ((360, "MUPR PVGW MUPR", "ab", (50,)), "break_in_home_group"),
        ((360, "MUPR KKDA PVGW", "ab", (50,)), "end_in_home_group"),
        ((360, "MUPR KKDA MUPR KKDA", "aab", (50, 30)), "change_places"),
    ],
)
def test_the_delhi_rules(duty, broken):
    assert delhi_duty(*duty) == [broken] * bool(broken)
