from itertools import pairwise
from xml.etree import ElementTree

import pytest
from harbour import FEED, by_turns, named, segments
from svg_reader import NS, overlaps, tips, words

import graphcsp
from graphcsp import InputError
from graphcsp.cli import main


def test_the_blocks_command_draws_every_trip_and_pull_out(tmp_path):
    path = tmp_path / "blocks.svg"
    assert main(["blocks", FEED, "--garage", "yard", "-o", str(path), "--width", "120mm"]) == 0
    svg = path.read_text("utf-8")
    assert "5 vehicles, 844 empty minutes" in words(svg)
    assert [len(tips(svg, kind)) for kind in ("trip", "pull-out", "pull-in")] == [54, 7, 7]
    assert not overlaps(svg)


def test_a_run_has_one_colour_and_each_relief_changes_it():
    result = graphcsp.solve(segments(relief="market"), "cspa")
    svg = graphcsp.draw(result, view="blocks").svg
    bars = [
        (*group.findtext(f"{NS}title").splitlines()[-1].split(", "), shape.get("fill"))
        for group in ElementTree.fromstring(svg).iter(f"{NS}g")
        if "trip" in group.get("class", "").split()
        for shape in group.iter(f"{NS}polygon")
    ]
    assert len({bar[1:] for bar in bars}) == result.crews
    for before, after in pairwise(bars):
        assert before[0] != after[0] or (before[1] == after[1]) == (before[2] == after[2])
    assert not overlaps(svg)


def test_what_nobody_drives_is_marked():
    instance = segments()
    duties = list(named(by_turns(instance)).values())[1:]
    assert "nobody" in words(graphcsp.draw(instance, view="blocks", schedule=duties).svg)


def test_the_view_takes_any_tasks_that_have_vehicles():
    assert len(tips(graphcsp.draw(graphcsp.read("sample:town"), view="blocks").svg, "trip")) == 60
    with pytest.raises(InputError, match="needs a vehicle"):
        graphcsp.draw(graphcsp.read("sample:tiny"), view="blocks")
    with pytest.raises(InputError, match="no crews yet"):
        graphcsp.draw(graphcsp.blocks(FEED, "yard"), view="timeline")
