"""Instances from networkx and igraph graphs."""

import sys
from collections.abc import Hashable
from typing import TYPE_CHECKING, Any, TypeAlias, Union

from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import number, tidy
from ..model.rules import RulesLike
from ..model.task import Stop, Task

if TYPE_CHECKING:
    import igraph
    import networkx as nx

Source: TypeAlias = Union[Instance, "nx.DiGraph[Any]", "igraph.Graph"]
_Attributes: TypeAlias = dict[str, Any]
_Parts: TypeAlias = tuple[
    _Attributes, list[tuple[Hashable, _Attributes]], list[tuple[Hashable, Hashable, _Attributes]]
]


def from_graph(graph: Source, rules: RulesLike = None) -> Instance:
    """The instance of a networkx or igraph graph, which is left unchanged.

    Nodes carry ``start`` and ``finish``, and edges ``cost``. Other attributes are kept.
    ``rules`` take the place of any that the graph carries. An Instance may stand for the graph.
    """
    if isinstance(graph, Instance):
        return graph if rules is None else graph.with_rules(rules)
    meta, nodes, edges = _parts(graph)
    if all("input_order" in edge for *_, edge in edges):
        edges.sort(key=lambda edge: number(edge[2]["input_order"], "an input_order"))
    for tail, head, edge in edges:
        edge.pop("input_order", None)
        if "change_cost" in edge and "cost" in edge:  # the rule will add it again
            what = f"a cost of transition {tail} -> {head}"
            edge["cost"] = tidy(number(edge["cost"], what) - number(edge.pop("change_cost"), what))
    tasks = [Task.from_attributes(id, attributes) for id, attributes in nodes]
    own_rules, was_timetable = meta.pop("rules", None), meta.pop("timetable", False)
    details: dict[str, Any] = {
        "name": str(meta.pop("name", "")),
        "stops": {id: Stop(*stop) for id, stop in meta.pop("stops", {}).items()},
        "meta": meta,
    }
    instance = Instance(tasks, edges, own_rules, **details)
    if was_timetable and instance.listing and not instance.listing.extra:
        timetable = Instance(tasks, None, own_rules, **details)
        if timetable.transitions == instance.transitions:  # nobody has edited its edges
            instance = timetable
    return from_graph(instance, rules)


def _parts(graph: Any) -> _Parts:
    """Copies of the attributes of a graph, of its nodes and of its edges."""
    nx, igraph = sys.modules.get("networkx"), sys.modules.get("igraph")
    is_networkx = nx and isinstance(graph, nx.Graph)
    if not is_networkx and not (igraph and isinstance(graph, igraph.Graph)):
        raise InputError(
            f"expected an Instance or a networkx or igraph graph, not a {type(graph).__name__}. "
            "Load a file or a frame with graphcsp.read."
        )
    if not graph.is_directed():
        raise InputError("the graph is undirected. Give a directed one: transitions run one way.")
    if is_networkx:
        edges = [(tail, head, dict(edge)) for tail, head, edge in graph.edges(data=True)]
        return dict(graph.graph), list(graph.nodes(data=True)), edges

    def present(item: Any) -> _Attributes:
        return {key: value for key, value in item.attributes().items() if value is not None}

    nodes = [present(vertex) for vertex in graph.vs]
    ids = [node.pop("name", k) for k, node in enumerate(nodes)]
    for node in nodes:
        if "task_name" in node:
            node["name"] = node.pop("task_name")
    return (
        {key: graph[key] for key in graph.attributes()},
        list(zip(ids, nodes, strict=True)),
        [(ids[edge.source], ids[edge.target], present(edge)) for edge in graph.es],
    )
