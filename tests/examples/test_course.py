"""Runs every lesson and its worked answer, and works each answer out again in another way."""

import re
import runpy
from base64 import b64decode
from functools import cache
from pathlib import Path

import highspy
import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from brute_force import measured_duties

import graphcsp
from graphcsp.cli import main

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
LESSONS = sorted(EXAMPLES.glob("[0-9][0-9]_*.py"))
ANSWERS = (EXAMPLES / "answers.md").read_text(encoding="utf-8").split("\n## ")[1:]


@cache
def csp50():
    return graphcsp.read("sample:csp50").to_networkx()


def work(path):
    return sum(csp50().nodes[task]["finish"] - csp50().nodes[task]["start"] for task in path)


def greedy_costs(without=None):
    """CSPA's cost for each crew count, on plain lists."""
    paths, costs = [[task] for task in csp50()], {50: 0}
    for i, j, cost in sorted(csp50().edges(data="cost"), key=lambda arc: arc[2]):
        before = next((path for path in paths if path[-1] == i), None)
        after = next((path for path in paths if path[0] == j), None)
        if before and after and (i, j) != without and work(before + after) <= 480:
            paths.remove(after)
            before += after
            costs[len(paths)] = costs[len(paths) + 1] + cost
    return costs


def optimise(columns, costs, totals, *, exactly=True):
    """The least cost of ``columns``, which list their rows, at which the rows add up right."""
    model = highspy.Highs()
    model.silent()
    for row, total in enumerate(totals):
        model.addRow(total if exactly or row == len(totals) - 1 else 0, total, 0, [], [])
    for rows, cost in zip(columns, costs, strict=True):
        model.addCol(cost, 0, 1, len(rows), rows, [1] * len(rows))
    model.run()
    solved = model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getObjectiveValue(), 2) if solved else None


def cheapest_cover(crews, dearest=np.inf):
    """With no duty limit: the cheapest 50 - crews arcs that share no tail and no head."""
    arcs = [arc for arc in csp50().edges(data="cost") if arc[2] <= dearest]
    columns = [[int(i) - 1, int(j) + 49, 100] for i, j, _ in arcs]
    return optimise(columns, [arc[2] for arc in arcs], [1] * 100 + [50 - crews], exactly=False)


def partition(crews):
    """The relaxation of set partitioning, over every legal duty."""
    paths = [[task] for task in csp50()]
    for path in paths:
        paths += [[*path, j] for j in csp50().successors(path[-1]) if work([*path, j]) <= 480]
    columns = [[*(int(task) - 1 for task in path), 50] for path in paths]
    costs = [nx.path_weight(csp50(), path, "cost") for path in paths]
    return optimise(columns, costs, [1] * 50 + [crews])


def paths_by_matrix_powers():
    adjacency = nx.to_numpy_array(csp50(), weight=None, dtype=int)
    return [sum(np.linalg.matrix_power(adjacency, arcs).sum() for arcs in range(50))]


def cover_and_width_without_dear_arcs():
    cheap = nx.subgraph_view(csp50(), filter_edge=lambda i, j: csp50()[i][j]["cost"] <= 300)
    unrelated = nx.complement(nx.transitive_closure_dag(cheap.copy()).to_undirected())
    fewest = next(k for k in range(1, 51) if cheapest_cover(k, 300) is not None)
    return [fewest, nx.max_weight_clique(unrelated, weight=None)[1]]


def best_count_at_a_price():
    return min((cheapest_cover(k) + 250 * k, k) for k in range(16, 51))[::-1]


def bounds_by_enumeration():
    """Lower bounds, which prove the checked schedules that meet them optimal."""
    return [next(k for k in range(16, 21) if partition(k) is not None), partition(20)]


def longest_layover_by_matching():
    day = graphcsp.blocks("sample:harbour", "yard").instance

    def vehicles(layover):
        links = nx.Graph(
            (a.id, ("to", b.id))
            for a in day.tasks
            for b in day.tasks
            if b.start - a.finish >= day.places.travel(a.destination, b.origin) + layover
        )
        tails = [task.id for task in day.tasks if task.id in links]
        return len(day.tasks) - len(nx.bipartite.maximum_matching(links, tails)) // 2

    longest = max(layover for layover in range(20) if vehicles(layover) == vehicles(5))
    return [longest, vehicles(longest + 1)]


def standby_by_enumeration():
    """Over every legal duty, with a bonus for an old one that outweighs any cost."""
    day, bonus = graphcsp.read("sample:csp50", limit_on="span"), 10**5
    old = {duty.tasks for duty in graphcsp.solve(day).duties}
    duties = measured_duties(graphcsp.repair(day, old, "cspa", delay={"14": 90}).instance)
    costs = [duty.cost - bonus * (duty.tasks in old) for duty in duties.values()]
    least = optimise([[*path, 50] for path in duties], costs, [1] * 50 + [len(old) + 1])
    return [len(old) + least // bonus, least % bonus]


CHECKS = {
    1: paths_by_matrix_powers,
    2: lambda: [greedy_costs()[25]],
    3: cover_and_width_without_dear_arcs,
    4: best_count_at_a_price,
    5: lambda: [min(k for k, cost in greedy_costs().items() if cost == cheapest_cover(k))],
    6: lambda: [cheapest_cover(22), partition(22)],
    7: bounds_by_enumeration,
    8: lambda: min(greedy_costs(without=("26", "33")).items()),
    9: longest_layover_by_matching,
    10: standby_by_enumeration,
}


@pytest.mark.parametrize("number", CHECKS)
def test_a_lesson_draws_its_picture_and_its_answer_is_right(number, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    names = runpy.run_path(str(LESSONS[number - 1]))
    plt.close("all")
    assert [path.name for path in tmp_path.iterdir()] == [f"lesson-{number}.png"]
    assert plt.imread(f"lesson-{number}.png").std() > 0

    if number == 1:
        assert set(names["graph"].edges) == set(graphcsp.read("sample:tiny").to_networkx().edges)
    if number == 6:
        assert round(names["values"][-1], 2) == partition(17) < names["optimum"] == 5903

    _, code, conclusion = re.split("```(?:python)?", ANSWERS[number - 1])
    exec(code, names)
    stated = [float(figure) for figure in re.findall(r"\*\*(.+?)\*\*", conclusion)]
    assert np.ravel(names["answer"]).tolist() == stated == list(CHECKS[number]())


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.stem)
def test_a_notebook_has_the_cells_of_its_script_and_shows_its_picture(lesson):
    jupytext = pytest.importorskip("jupytext")
    cells = jupytext.read(EXAMPLES / "notebooks" / f"{lesson.stem}.ipynb").cells
    assert [(cell.cell_type, cell.source) for cell in cells] == [
        (cell.cell_type, cell.source) for cell in jupytext.read(lesson).cells
    ]
    shown = [output.get("data", {}) for cell in cells for output in cell.get("outputs", [])]
    picture = EXAMPLES.parent / "docs" / "images" / f"lesson-{int(lesson.name[:2])}.png"
    assert [b64decode(data["image/png"]) for data in shown if data] == [picture.read_bytes()]
    assert f"/{picture.name})" in (EXAMPLES / "README.md").read_text(encoding="utf-8")


def test_the_command_writes_every_lesson_and_keeps_what_a_student_changed(tmp_path, capsys):
    folder = tmp_path / "new" / "course"
    assert main(["lessons", str(folder)]) == 0
    assert [path.read_bytes() for path in sorted(folder.glob("*.py"))] == [
        lesson.read_bytes() for lesson in LESSONS
    ]
    links = re.findall(r"\]\((.+?)\)", (folder / "README.md").read_text(encoding="utf-8"))
    assert len(links) > 2 * len(LESSONS)
    assert [link for link in links if not (folder / link).exists()] == []
    (mine := folder / LESSONS[0].name).write_text("mine", encoding="utf-8")
    assert main(["lessons", str(folder)]) == 0
    assert mine.read_text(encoding="utf-8") == "mine"
    assert f"{mine} has been changed" in capsys.readouterr().err
    assert main(["lessons", str(mine)]) == 2
