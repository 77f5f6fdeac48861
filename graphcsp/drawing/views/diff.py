"""The diff view: two schedules on one graph, in the rows of the first."""

from collections import defaultdict
from collections.abc import Hashable
from itertools import pairwise

from ...model.numbers import show
from ...model.result import Result
from ...model.task import Task
from ..canvas import Look, Stroke
from ..colours import ALERT, BAND, BROKEN, INK, METHOD_STYLES, MUTED, PURPLE, SKY, shade
from ..fonts import TINY_SIZE
from ..frame import Figure, Key, broken_rules, count, crew_name, method_label, summary
from ..layout.diagram import Remark, Vertex
from ..layout.in_rows import MANY_TASKS
from .parts.rows import Roster, Row, arc_tip
from .parts.task_diagram import IdPair, TaskDiagram

_TASK = Look(Stroke(MUTED), BAND)
_ON_ILLEGAL_PATH = Look(Stroke(ALERT, 2), BAND, rounded=False)
_SHARED = Stroke(INK, 1)


def draw_diff(roster: Roster, other: Result) -> Figure:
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

    def vertex(row: Row, task: Task) -> Vertex:
        look = roster.look(row, task, _TASK)
        if flags[task.id] and row.duty:
            look = _ON_ILLEGAL_PATH._replace(fill=look.fill)
        return diagram.vertex(row, task, look, *flags[task.id])

    diagram = TaskDiagram(roster)
    for row in roster.rows:
        diagram.add_row(row, vertex)
    keys = [*roster.task_keys(_TASK), *_add_arcs(diagram, results, names)]
    for name, tasks in illegal.items():
        _flag(diagram, name, tasks)
    if illegal:
        keys.append(Key(_ON_ILLEGAL_PATH, f"on an illegal path ({BROKEN} at its start)"))
    figure = diagram.figure(f"{names[0]} against {names[1]}", keys, arcs=False)
    figure.lead = list(map(summary, results))
    rows = "Crews' names" if roster.layered else "Rows and their names"
    figure.notes.insert(0, f"{rows} follow {names[0]}. Arcs that neither uses are left out.")
    figure.alerts = broken_rules(roster.violations(), f"{names[0]} ")
    figure.alerts += broken_rules(other.violations, f"{names[1]} ")
    return figure


def _add_arcs(diagram: TaskDiagram, results: tuple[Result, Result], names: list[str]) -> list[Key]:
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
            if tail in diagram.names and head in diagram.names:
                ends = diagram.names[tail], diagram.names[head]
                diagram.add_arc(
                    *ends, kind, stroke, arc_tip(tail, head, cost, meaning), show(cost), ink
                )
            else:
                outside += tail in diagram.names or head in diagram.names
        keys.append(
            Key(stroke, f"{meaning}: {count(len(arcs), 'arc')}, cost {show(sum(arcs.values()))}")
        )
    if outside:
        diagram.notes.append(f"Arcs that lead out of what is shown are left out: {outside:,}.")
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


def _flag(diagram: TaskDiagram, name: str, tasks: tuple[Hashable, ...]) -> None:
    """Write an illegal path's name by the first of its tasks that is shown."""
    if vertex := next((diagram.names[id] for id in tasks if id in diagram.names), None):
        tip = f"{name} is illegal: {' → '.join(map(str, tasks))}"
        first = any(lane.names[0] == vertex for lane in diagram.lanes)  # no arc of its row leads in
        look = Look.tag(ALERT)
        if len(diagram.roster.tasks) > MANY_TASKS:  # the rows are closer
            look = look._replace(size=TINY_SIZE)
        flag = Remark([vertex], f"{BROKEN} {name}", look, tip, faded=diagram.vertices[vertex].faded)
        is_beside = first and not diagram.roster.style.width
        diagram.remarks.append(flag._replace(side="left") if is_beside else flag)
