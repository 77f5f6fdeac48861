"""The contraction view: CSPA's contracted graph after a step, and the arc that it just tested.

Tasks lie in the rows of CSPA's final paths, so that they stay in place from one step to the next.
"""

from collections.abc import Hashable, Sequence
from itertools import groupby, pairwise

from ..model.numbers import show
from ..solvers.contraction import Contraction, Step
from .canvas import Box, Canvas, Look, Node, Stroke
from .frame import Key, count, frame
from .placement import FEW_TASKS
from .rows import Roster, arc_tip
from .style import ALERT, BLUE, BROKEN, GREEN, INK, MUTED, ORANGE, PAPER, TAKEN, TINY_SIZE, tint
from .task_map import IdPair, TaskMap

_TASK = Look(Stroke(MUTED), PAPER)
_TESTED_TASK = Look(Stroke(INK, 2), tint(ORANGE, 0.6))
_MERGED = Look(Stroke(BLUE), f"{BLUE}26")  # the arcs under it show through
_TESTED_MERGED = Look(Stroke(ORANGE, 2), f"{ORANGE}40")
_WITHIN, _WITHIN_TESTED = tint(BLUE, 0.15), tint(ORANGE, 0.25)
_REMARK = Look.tag(MUTED)._replace(size=TINY_SIZE)
_TESTED_REMARK = _REMARK._replace(ink=INK, fill=_WITHIN_TESTED)
_CONTRACTED = Stroke(BLUE, 1.4)
_TAKEN, _REFUSED = Stroke(GREEN, 3), Stroke(ALERT, 2.4, "dashed")
_NODE_KEYS = (
    Key(_TASK, "task"),
    Key(_TESTED_TASK, "task under test"),
    Key(_MERGED, "merged node"),
    Key(_TESTED_MERGED, "merged node under test"),
)


def draw_contraction(roster: Roster, contraction: Contraction, number: int) -> Canvas:
    paths = contraction.graph(number).nodes
    step = next(contraction.trace(number)) if number else None
    tested = (step.tail, step.head) if step else ()
    chart = TaskMap(roster)
    path_of = {id: path for path in paths for id in path}
    ends: dict[Hashable, Node] = {}
    starts: dict[Hashable, Node] = {}
    grounds: dict[IdPair, str] = {}  # of each arc within a merged node
    for path, members in groupby(chart.placed(), lambda placed: path_of[placed[1].id]):
        shown, in_test = list(members), not set(path).isdisjoint(tested)
        if len(path) > 1:
            look = _TESTED_MERGED if in_test else _MERGED
            node = _add_merged(chart, path, paths[path], [box for *_, box in shown], look)
        for row, task, box in shown:
            single = chart.add_task(row, task, box, _TESTED_TASK if task.id in tested else _TASK)
        ends[path[-1]] = starts[path[0]] = node = node if len(path) > 1 else single
        if in_test or len(roster.tasks) <= FEW_TASKS:
            text = _describe(paths[path], ["work", "span"] if len(path) > 1 else ["work"])
            chart.add_remark(node.box, text, _TESTED_REMARK if in_test else _REMARK)
        for pair in pairwise(task.id for _, task, _ in shown):
            grounds[pair] = _WITHIN_TESTED if in_test else _WITHIN

    looks = {node.look for node in chart.canvas.nodes.values()}
    keys = [key for key in _NODE_KEYS if key.sample in looks]
    keys += [Key(_CONTRACTED, "contracted arc")] * bool(grounds.keys() - {tested})
    keys += _add_tested(chart, step) if step else []
    _add_contracted(chart, contraction, {pair: g for pair, g in grounds.items() if pair != tested})
    chart.add_unused(ends, starts, [(step.tail, step.head)] if step else [], "remaining arc")
    state = f"CSPA after step {number:,} of {len(contraction):,}: {count(len(paths), 'path')}"
    return frame(
        chart.finish(row_labels=False),
        roster.instance,
        "contracted graph",
        lead=[state, str(step) if step else "No arc has been tested: each task is a path."],
        keys=[*keys, *chart.keys],
        notes=chart.notes,
    )


def _add_merged(
    chart: TaskMap,
    path: Sequence[Hashable],
    measures: dict[str, float],
    boxes: list[Box],
    look: Look,
) -> Node:
    name = " + ".join(map(str, path))
    tip = _describe(measures, ["cost", "work", "span"])
    return chart.canvas.node("merged", Box.around(boxes, 3.5), "", look, f"{name}\n{tip}", name)


def _describe(measures: dict[str, float], names: list[str]) -> str:
    return ", ".join(f"{name} {show(measures[name])}" for name in names)


def _add_contracted(chart: TaskMap, contraction: Contraction, grounds: dict[IdPair, str]) -> None:
    tasks = contraction.instance.tasks
    for i, j, cost in contraction.used:
        if (ids := (tasks[i].id, tasks[j].id)) in grounds:
            tail, head = (chart.nodes[id] for id in ids)
            tip = arc_tip(*ids, cost, "contracted")
            chart.add_arc(tail, head, "used", _CONTRACTED, tip, show(cost), INK, grounds[ids])


def _add_tested(chart: TaskMap, step: Step) -> list[Key]:
    if step.tail not in chart.nodes or step.head not in chart.nodes:
        chart.notes.append("The arc under test lies outside what is shown.")
        return []
    stroke, mark, ink = (_TAKEN, TAKEN, INK) if step.contracted else (_REFUSED, BROKEN, ALERT)
    tail, head = chart.nodes[step.tail], chart.nodes[step.head]
    ground, verdict = (_WITHIN_TESTED, "taken") if step.contracted else (PAPER, "refused")
    chart.add_arc(tail, head, "tested", stroke, str(step), f"{mark} {show(step.cost)}", ink, ground)
    return [Key(stroke, f"{mark} arc under test: {verdict}")]
