"""The graph view: the task DAG along a time axis, with the crew paths over the unused arcs."""

from .canvas import Canvas, Look, Stroke
from .frame import Key, broken_rules, frame, summary
from .rows import Roster
from .style import BLUE
from .task_map import IdPair, TaskMap


def draw_graph(roster: Roster) -> Canvas:
    chart = TaskMap(roster)
    used: set[IdPair] = set()
    for row, boxes in zip(roster.rows, chart.boxes, strict=True):
        nodes = [chart.add_task(row, task, box) for task, box in zip(row.tasks, boxes, strict=True)]
        used |= chart.add_links(row, nodes, nodes)
    chart.add_unused(chart.nodes, chart.nodes, used)
    keys = (
        Key(Look.tinted(BLUE), "task"),
        Key(Stroke(BLUE, 2), "arc of a crew's path, with its cost"),
    )
    return frame(
        chart.finish(),
        roster.instance,
        "task graph",
        lead=[summary(roster.result)],
        keys=[*keys, *chart.keys, *roster.keys()],
        notes=chart.notes,
        alerts=broken_rules(roster.violations()),
    )
