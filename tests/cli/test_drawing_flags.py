"""The flags of style reach the pictures of every command."""

from pathlib import Path

import pytest
from pypdf import PdfReader
from svg_reader import texts, words

import graphcsp


def written(name="a.svg"):
    return Path(name).read_text(encoding="utf-8")


def test_each_flag_is_an_argument_of_draw(run):
    flags = "--style paper --width 85mm --font-size 7 --no-title --no-legend --layout layered"
    marks = "--highlight 1,3-4 --labels 2=x --colors 2=red --colors 4=#00ff00"
    assert run(f"draw sample:tiny -o a.svg {flags} {marks}").status == 0
    drawing = graphcsp.draw(
        graphcsp.read("sample:tiny"),
        **{"style": "paper", "width": "85mm", "font_size": 7, "title": False, "legend": False},
        **{"layout": "layered", "highlight": [1, 3, 4], "labels": {2: "x"}},
        colors={2: "red", 4: "#00ff00"},
    )
    assert written() == drawing.svg


@pytest.mark.parametrize("command", ["solve", "compare", "curve", "draw"])
def test_every_command_styles_its_picture_and_writes_tikz(run, command):
    line = f"{command} sample:tiny --method cspa -o a.svg -o a.tikz --width 85mm --title Mine"
    assert run(line).status == 0
    assert 'width="240pt"' in written() and "Mine" in texts(written())
    assert r"\begin{tikzpicture}" in written("a.tikz")


@pytest.mark.parametrize("command", ["draw", "compare --side-by-side"])
def test_methods_are_set_side_by_side(run, command):
    assert run(f"{command} sample:tiny --method cspa --method flow -o a.svg").status == 0
    assert "CSPA: 4 crews, cost 210" in words(written())
    assert "flow: 4 crews, cost 180" in words(written())


def test_a_users_method_is_drawn_and_reported(run):
    Path("mine.py").write_text("def alone(i, crews): return [[t.id] for t in i.tasks]", "utf-8")
    assert run("draw sample:tiny --view diff --against mine.py:alone -o a.svg").status == 0
    assert "tiny: CSPA against alone" in texts(written())
    assert run("report sample:tiny --method mine.py:alone -o a.html").status == 0
    assert '<th scope="row">alone</th>' in written("a.html")


def test_all_steps_make_a_pdf(run):
    assert run("draw sample:tiny --step all --duties 4 -o a.pdf").status == 0
    assert len(PdfReader("a.pdf").pages) == 4  # the start, and the three arcs among 4, 7 and 8


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("draw sample:tiny -o a.svg --width wide", "as --width 85mm"),
        ("draw sample:tiny -o a.svg --title x --no-title", "Keep one"),
        ("draw sample:tiny -o a.svg --step some", "or all"),
        ("draw sample:tiny -o a.svg --step all", "--step all makes many frames"),
        ("solve sample:tiny --style mono", "no picture to style"),
    ],
)
def test_a_bad_flag_writes_nothing(run, line, message):
    outcome = run(line)
    assert (outcome.status, message in outcome.err) == (2, True)
    assert not list(Path().iterdir())
