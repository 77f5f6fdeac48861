"""The matching view: each task twice, a schedule as a matching, and a bound on the paths."""

from collections.abc import Hashable
from dataclasses import replace
from typing import TYPE_CHECKING

from ..canvas import Look, Stroke
from ..colours import BLUE, INK, MUTED, ORANGE, PAPER, tint
from ..frame import Figure, Key, count
from ..layout.diagram import Lane, Remark
from .parts.rows import Roster
from .parts.task_diagram import IdPair, TaskDiagram

if TYPE_CHECKING:
    from ...graphs.matching import PathCover

_TASK = Look(Stroke(MUTED), PAPER)
_MARKED = Stroke(INK, 1.8)
_IN_BOTTLENECK = Look(_MARKED, tint(ORANGE, 0.7))
_SUCCESSOR = Look(_MARKED, tint(ORANGE, 0.7), rounded=False)


def draw_matching(roster: Roster) -> Figure:
    """Flow's cover is shown as the bare matching that it is, whatever rules its paths break."""
    from ...graphs.matching import fewest_paths  # it loads igraph

    result, cover = roster.result, fewest_paths(roster.instance)
    broken = {violation.duty for violation in result.violations if result.method == "flow"}
    if broken:
        roster = Roster(
            replace(result, violations=()), roster.selection, roster.style, roster.layered
        )
    stroke = Stroke(roster.style.crew_colour(0) if roster.style.greys else BLUE, 2)
    keys = [
        Key(stroke, "matched arc"),
        Key(_IN_BOTTLENECK, f"S: {count(len(cover.bottleneck), 'task')}"),
        Key(_SUCCESSOR, f"N(S): {count(len(cover.successors), 'successor')}"),
    ]
    figure = _diagram(roster, cover, stroke).figure("matching", keys)
    tasks, paths = len(roster.instance.tasks), len(result.duties)
    if not roster.result.violations:
        kind = "A maximum matching" if paths == len(cover.paths) else "A matching"
        arcs = count(tasks - paths, "arc")
        figure.lead = [f"{kind}: {arcs}, so {tasks} − {tasks - paths} = {count(paths, 'path')}"]
    bound = f"{len(cover.bottleneck)} − {len(cover.successors)} = {len(cover.paths)}"
    figure.notes[:0] = [
        f"At least {bound} tasks of S end a path, since S can go on only to N(S).",
        "A task that is unmatched on the right begins a path.",
        *[f"A matching ignores the duty rules. Paths that break one: {len(broken)}."]
        * bool(broken),
    ]
    return figure


def _diagram(roster: Roster, cover: "PathCover", stroke: Stroke) -> TaskDiagram:
    diagram = TaskDiagram(roster)
    tails: dict[Hashable, str] = {}
    heads: dict[Hashable, str] = {}
    sides = (
        ("out", tails, dict.fromkeys(cover.bottleneck, _IN_BOTTLENECK)),
        ("in", heads, dict.fromkeys(cover.successors, _SUCCESSOR)),
    )
    diagram.columns = {"out": [], "in": []}
    matched: set[IdPair] = set()
    for row in roster.rows:
        for side, names, looks in sides:
            for task in row.tasks:
                look = looks.get(task.id) or roster.look(row, task, _TASK)
                vertex = diagram.vertex(row, task, look)._replace(time=None)
                diagram.columns[side].append(name := diagram.add(f"{task.id} {side}", vertex))
                names.setdefault(task.id, name)
        outs, ins = (names[-len(row.tasks) :] for names in diagram.columns.values())
        matched |= diagram.add_links(replace(row, colour=stroke.colour), outs, ins)
        pairs = [(outs[link.before], ins[link.after]) for link in row.links()]
        paired = {name for pair in pairs for name in pair}
        diagram.lanes += [Lane([name]) for name in ins if name not in paired]
        diagram.lanes += [*map(Lane, pairs), *(Lane([name]) for name in outs if name not in paired)]
        if row.has_first or not row.duty:
            look = Look.tag(MUTED if row.ink == INK else row.ink)
            diagram.remarks.append(Remark(ins[:1], row.label, look, row.tip, "right", row.faded))
    diagram.edges = [edge._replace(text="") for edge in diagram.edges]  # costs play no part
    diagram.add_unused(tails, heads, matched, "unmatched arc", costs=False)
    return diagram
