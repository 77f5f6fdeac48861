"""Instances from graphs."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np

from ..model.errors import InputError, some
from ..model.instance import Instance, notes_on_dropped_rules
from ..model.numbers import number, tidy
from ..model.options import option
from ..model.rules import RulesLike
from ..model.task import Stop, Task, absent, lacking
from ..model.versions import require_known_format
from .parts import FORMAT, Attributes, Parts, parts_of

if TYPE_CHECKING:
    import igraph
    import networkx as nx

Source: TypeAlias = Union[Instance, "nx.DiGraph[Any]", "igraph.Graph"]


def from_graph(
    graph: Source, rules: RulesLike = None, *, cost: str | None = None, work: str | None = None
) -> Instance:
    """The instance of a networkx or igraph DAG, which is left unchanged.

    Parameters
    ----------
    graph
        Its nodes have a ``start`` and a ``finish``, or none has. Other attributes are kept. An
        Instance may stand for the graph.
    rules
        They take the place of any that the graph carries.
    cost
        The attribute that is an edge's cost. By default that is ``cost``, else ``weight``, and
        where no edge has either, each costs 1.
    work
        The attribute that ``max_work`` sums. By default that is the duration, or ``work`` where
        there are no times.

    Examples
    --------
    >>> import networkx as nx
    >>> from_graph(nx.DiGraph([("a", "b"), ("b", "c")]))
    <Instance 3 tasks, 2 transitions; no rules>
    """
    if isinstance(graph, Instance) and (cost or work):
        graph = graph.to_networkx()
    instance = graph if isinstance(graph, Instance) else instance_of(parts_of(graph), cost, work)
    if rules is None:
        return instance
    ruled = instance.with_rules(rules)
    return ruled.with_labels(notes=(*ruled.notes, *notes_on_dropped_rules(instance, ruled)))


def instance_of(parts: Parts, cost: str | None = None, work: str | None = None) -> Instance:
    """The instance of a graph's parts. An error has the position of its node or edge."""
    meta, nodes, edges = parts
    require_known_format(meta.pop(FORMAT, 1))
    own_work = meta.pop("work_attribute", None)
    tasks = list(_tasks(nodes, work or (own_work if own_work == "work" else None), bool(work)))
    notes = _fill_costs(edges, cost)
    order = _input_order([edge for *_, edge in edges])
    rules, was_timetable = meta.pop("rules", None), meta.pop("timetable", False)
    details: dict[str, Any] = {
        "name": str(meta.pop("name", "")),
        "stops": stops_of(meta.pop("stops", {})),
        "meta": meta,
    }
    try:
        instance = Instance(tasks, [edges[k] for k in order], rules, notes=notes, **details)
    except InputError as error:
        error.transition = None if error.transition is None else order[error.transition]
        raise
    if was_timetable and instance.timed and all(e.keys() <= {"cost", "used"} for *_, e in edges):
        timetable = Instance(tasks, None, rules, **details)
        if _same_arcs(timetable, instance):  # nobody has edited its edges
            return timetable
    return instance


def stops_of(stops: Any) -> dict[str, Stop]:
    """Stops from ``{id: [name, latitude, longitude, parent]}``."""
    found = {}
    for id, stop in stops.items() if isinstance(stops, dict) else [("", stops)]:
        match stop:
            case [str(name), north, east, str() | None as parent]:
                north, east = (
                    None if angle is None else number(angle, f"a coordinate of stop {id}")
                    for angle in (north, east)
                )
                found[id] = Stop(name, north, east, parent)
            case _:
                raise InputError(
                    f"stop {id} is {stop!r}. Give [name, latitude, longitude, parent]."
                )
    return found


def _tasks(nodes: list[tuple[Any, Attributes]], work: str | None, is_named: bool) -> Iterator[Task]:
    if work and is_named:
        _require_attribute("work", work, "node", (node for _, node in nodes))
    timed = any(not absent(node.get("start")) and node["start"] != "" for _, node in nodes)
    for k, (id, node) in enumerate(nodes):
        try:
            task = Task.from_attributes(id, node, work)
        except InputError as error:
            raise InputError(str(error), task=k) from None
        if timed and not task.timed:
            raise lacking(id, "start", k)
        if is_named and task.own_work is None:
            raise InputError(f"task {id} has no {work}. Give every task one.", task=k)
        yield task


def _fill_costs(edges: list[tuple[Any, Any, Attributes]], named: str | None) -> list[str]:
    """Put each edge's own cost in ``cost``, and return what there is to say about that."""
    rows = [edge for *_, edge in edges]
    if named and rows:
        _require_attribute("cost", named, "edge", rows)
    names = [named] if named else ["cost", "weight"]
    costs = [next((row[n] for n in names if not absent(row.get(n))), None) for row in rows]
    notes = []
    if rows and all(cost is None for cost in costs):
        costs, others = [1] * len(rows), _names(rows)
        remedy = f" To use one of {some(others)}, give {option('cost')}." if others else ""
        notes.append(f"No edge has a cost or a weight, so each costs 1.{remedy}")
    for k, ((tail, head, edge), cost) in enumerate(zip(edges, costs, strict=True)):
        if cost is None:
            raise InputError(
                f"the cost of transition {tail} -> {head} is missing: it has no "
                f"{' and no '.join(names)}. Give every edge one.",
                transition=k,
            )
        added = edge.pop("change_cost", None)
        if not absent(added) and named in (None, "cost"):  # the rule will add it again
            what = f"a cost of transition {tail} -> {head}"
            cost = tidy(number(cost, what) - number(added, what))
        edge["cost"] = cost
    return notes


def _require_attribute(argument: str, name: str, kind: str, rows: Iterable[Attributes]) -> None:
    if name not in (names := _names(rows)):
        remedy = f"Choose from {some(names, 20)}" if names else "Leave it out"
        raise InputError(f"{option(argument, name)} is no attribute of any {kind}. {remedy}.")


def _names(rows: Iterable[Attributes]) -> list[str]:
    return list(dict.fromkeys(name for row in rows for name in row if name != "input_order"))


def _input_order(edges: list[Attributes]) -> list[int]:
    """The order of the edges, by which CSPA breaks ties, and which networkx does not keep."""
    ranks = [edge.pop("input_order", None) for edge in edges]
    if any(map(absent, ranks)):
        return list(range(len(edges)))
    return sorted(range(len(edges)), key=lambda k: number(ranks[k], "an input_order"))


def _same_arcs(one: Instance, other: Instance) -> bool:
    """Whether the transitions are the same, but for the last digits, which igraph drops."""
    a, b = one.transitions, other.transitions
    same_ends = np.array_equal(a.tail, b.tail) and np.array_equal(a.head, b.head)
    return same_ends and np.allclose(a.cost, b.cost, rtol=0, atol=1e-8)
