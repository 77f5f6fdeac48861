"""The files that drawings become, and the text in them."""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pygraphviz
import pytest
from PIL import Image
from svg_reader import task_ids, texts, words

import graphcsp
from graphcsp import InputError, Instance, Task, draw
from graphcsp.drawing import graphviz
from graphcsp.drawing.views import VIEWS

pytestmark = pytest.mark.filterwarnings("ignore:.*no font here")
TINY = graphcsp.read("sample:tiny")
NAMES = [
    "<depot>",
    "A & B",
    r"C:\new",
    "end\\",
    "\"q\" 's'",
    "$x$",
    r"&amp; \N",
    "%1",
    "a  b",
    "東京",
    "Київ",
]
NAMED = Instance(
    [Task(name, 100 * k, 100 * k + 90) for k, name in enumerate(NAMES)],
    rules={"max_span": 400},
    name=r"<b>$a$ & $b$ \n",
)


@pytest.mark.parametrize("view", VIEWS)
def test_each_view_is_written_in_each_format(view, tmp_path, capfd):
    drawing = draw(NAMED, view=view)
    for name, start in ("a.svg", b"<svg"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"):
        drawing.save(tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)
    assert drawing._repr_svg_() == (tmp_path / "a.svg").read_text(encoding="utf-8")
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("view", VIEWS)
def test_names_come_out_as_typed(view):
    svg = draw(NAMED, view=view).svg
    assert {name + " in" * (view == "flow") for name in NAMES} < set(texts(svg))
    assert set(task_ids(svg)) == set(NAMES)
    assert f"{NAMED.name}: " in words(svg)


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not installed")
def test_names_come_out_as_typed_in_a_pdf(tmp_path):
    draw(NAMED, tmp_path / "a.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "a.pdf", "-"], encoding="utf-8")
    letters = "".join(text.split())  # pdftotext guesses where the spaces are
    assert {name for name in NAMES if name.replace(" ", "") not in letters} <= {"東京"}


def test_control_characters_leave_the_svg_well_formed():
    assert "a\ufffd b" in texts(draw(Instance([Task("a\x00\nb", 0, 5)], name="\x1b")).svg)


def test_dot_holds_the_task_graph_and_renders_again(tmp_path):
    draw(TINY, tmp_path / "a.dot", view="graph")
    graph = pygraphviz.AGraph(str(tmp_path / "a.dot"))
    costs = {tuple(edge): float(edge.attr["label"]) for edge in graph.edges()}
    assert costs == {(i, j): cost for i, j, cost in TINY.to_networkx().edges(data="cost")}
    draw(NAMED, tmp_path / "b.gv")
    again = pygraphviz.AGraph(str(tmp_path / "b.gv")).draw(format="svg", prog="nop2")
    assert set(NAMES) < {text.replace("\xa0", " ") for text in texts(again)}


@pytest.mark.parametrize(
    ("name", "view", "message"),
    [
        ("a.jpg", "crews", r"\.svg, \.png, \.pdf or \.dot"),
        ("a.dot", "timeline", "DOT is for graphs"),
        ("missing/a.svg", "crews", "there is no folder"),
    ],
)
def test_a_bad_file_name_is_refused_and_leaves_nothing(name, view, message, tmp_path):
    with pytest.raises(InputError, match=message):
        draw(TINY, tmp_path / name, view=view)
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_earlier_file_whole(tmp_path, monkeypatch):
    def fill_the_disk(path, content):
        path.write_text("half", encoding="utf-8")
        raise OSError(28, "No space left on device")

    target = tmp_path / "a.svg"
    target.write_text("earlier", encoding="utf-8")
    monkeypatch.setattr(type(target), "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        draw(TINY, target)
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.parametrize(("limit", "value"), [("MAX_SIDE", 300), ("MAX_PIXELS", 50_000)])
def test_a_png_stays_within_its_limits(limit, value, tmp_path, monkeypatch):
    monkeypatch.setattr(graphviz, limit, value)
    draw(TINY, tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as image:
        size = max(image.size) if limit == "MAX_SIDE" else image.width * image.height
    assert 0.9 * value < size <= 1.01 * value


def test_threads_draw_what_one_thread_draws():
    with ThreadPoolExecutor(6) as pool:
        drawn = list(pool.map(lambda view: draw(TINY, view=view).svg, VIEWS))
    assert drawn == [draw(TINY, view=view).svg for view in VIEWS]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without fonts")
def test_a_new_process_with_no_system_fonts_draws_the_same_and_says_nothing(tmp_path):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>", encoding="utf-8")
    script = "import graphcsp as g; g.draw(g.read('sample:tiny'), 'bare.png')"
    bare = {"FONTCONFIG_FILE": str(tmp_path / "fonts.conf"), "XDG_CACHE_HOME": str(tmp_path)}
    run = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, env=os.environ | bare, capture_output=True
    )
    assert (run.returncode, run.stderr) == (0, b"")
    draw(TINY, tmp_path / "usual.png")
    with Image.open(tmp_path / "bare.png") as first, Image.open(tmp_path / "usual.png") as second:
        tones = [sum(image.convert("L").histogram()[:100]) for image in (first, second)]
    assert tones[0] == pytest.approx(tones[1], rel=0.03)
