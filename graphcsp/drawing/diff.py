"""The diff view: two schedules on one graph, in the rows of the first."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise

from ..model.numbers import show
from ..model.result import Result
from .canvas import Canvas, Look, Stroke
from .frame import Key, broken_rules, count, crew_name, frame, method_label, summary
from .placement import MANY_TASKS
from .rows import Roster, arc_tip
from .style import ALERT, BAND, BROKEN, INK, METHOD_STYLES, MUTED, PURPLE, SKY, TINY_SIZE, shade
from .task_map import IdPair, TaskMap

_TASK = Look(Stroke(MUTED), BAND)
_ON_ILLEGAL_PATH = Look(Stroke(ALERT, 2), BAND, rounded=False)
_SHARED = Stroke(INK, 1)


def draw_diff(roster: Roster, other: Result) -> Canvas:
    results = roster.result, other
    names = [method_label(result) for result in results]
    if names[0] == names[1]:
        names = [f"first {names[0]}", f"second {names[1]}"]
    illegal = {
        f"{name} {crew_name(duty.name)}": duty.tasks
        for name, result in zip(names, results, strict=True)
        for broken in [{violation.duty for violation in result.violations}]
        for duty in result.duties
        if duty.name in broken
    }
    flags = defaultdict(list)
    for name, tasks in illegal.items():
        for id in tasks:
            flags[id].append(f"{BROKEN} on the illegal path of {name}")

    chart = TaskMap(roster)
    for row, task, box in chart.placed():
        look = _ON_ILLEGAL_PATH if flags[task.id] else _TASK
        chart.add_task(row, task, box, look if row.duty else None, *flags[task.id])
    keys = [Key(_TASK, "task"), *_add_arcs(chart, results, names)]
    for name, tasks in illegal.items():
        _flag(chart, name, tasks)
    if illegal:
        keys.append(Key(_ON_ILLEGAL_PATH, f"on an illegal path ({BROKEN} at its start)"))
    return frame(
        chart.finish(),
        roster.instance,
        f"{names[0]} against {names[1]}",
        lead=map(summary, results),
        keys=[*keys, *roster.keys(arcs=False)],
        notes=[
            f"Rows and their names follow {names[0]}. Arcs that neither uses are left out.",
            *chart.notes,
        ],
        alerts=[
            *broken_rules(roster.violations(), f"{names[0]} "),
            *broken_rules(other.violations, f"{names[1]} "),
        ],
    )


def _add_arcs(chart: TaskMap, results: tuple[Result, Result], names: list[str]) -> list[Key]:
    first, second = map(_arcs, results)
    own, other = _strokes(*results)
    keys, outside = [], 0
    for kind, meaning, stroke, arcs in (
        ("shared", "both", _SHARED, {a: c for a, c in first.items() if a in second}),
        ("first", f"only {names[0]}", own, {a: c for a, c in first.items() if a not in second}),
        ("second", f"only {names[1]}", other, {a: c for a, c in second.items() if a not in first}),
    ):
        ink = shade(stroke.colour) if kind == "second" else INK
        for (tail, head), cost in arcs.items():
            if tail in chart.nodes and head in chart.nodes:
                ends, tip = (
                    (chart.nodes[tail], chart.nodes[head]),
                    arc_tip(tail, head, cost, meaning),
                )
                chart.add_arc(*ends, kind, stroke, tip, show(cost), ink)
            else:
                outside += tail in chart.nodes or head in chart.nodes
        keys.append(
            Key(stroke, f"{meaning}: {count(len(arcs), 'arc')}, cost {show(sum(arcs.values()))}")
        )
    if outside:
        chart.notes.append(f"Arcs that lead out of what is shown are left out: {outside:,}.")
    return keys


def _strokes(first: Result, second: Result) -> tuple[Stroke, Stroke]:
    """A thick line and a dashed one, each in its method's colour if it has one to itself."""
    colours = {method: style.colour for method, style in METHOD_STYLES.items()}
    own = colours.pop(first.method, PURPLE)
    return Stroke(own, 2.6), Stroke(colours.get(second.method, SKY), 1.6, "dashed")


def _arcs(result: Result) -> dict[IdPair, float]:
    return {
        ids: cost
        for duty in result.duties
        for ids, cost in zip(pairwise(duty.tasks), duty.transition_costs, strict=True)
    }


def _flag(chart: TaskMap, name: str, tasks: tuple[Hashable, ...]) -> None:
    """Write an illegal path's name by the first of its tasks that is shown."""
    if node := next((chart.nodes[id] for id in tasks if id in chart.nodes), None):
        tip = f"{name} is illegal: {' → '.join(map(str, tasks))}"
        first = any(boxes[0] == node.box for boxes in chart.boxes)  # no arc of its row leads in
        look = Look.tag(ALERT)
        if len(chart.roster.tasks) > MANY_TASKS:  # the rows are closer
            look = look._replace(size=TINY_SIZE)
        chart.add_remark(node.box, f"{BROKEN} {name}", look, tip, left=first)
