"""A graph as plain lists: what networkx, igraph and every file of a graph have in common."""

import json
import sys
from collections.abc import Hashable
from typing import Any, NamedTuple, TypeAlias

from ..model.errors import InputError
from ..model.limits import MAX_TASKS, require_within
from ..model.task import absent

Attributes: TypeAlias = dict[str, Any]

# What our GraphML says of itself: which attributes are JSON text, the ids, and the format.
AS_JSON, ID, FORMAT = "graphcsp_json", "graphcsp_id", "graphcsp_format"
UNDIRECTED = "the graph is undirected. Give a directed one: transitions run one way."


class Parts(NamedTuple):
    """The attributes of a graph, its nodes and its edges. Whoever gets them may change them."""

    meta: Attributes
    nodes: list[tuple[Hashable, Attributes]]
    edges: list[tuple[Hashable, Hashable, Attributes]]


def parts_of(graph: Any) -> Parts:
    """The parts of a networkx or igraph graph, copied."""
    nx, igraph = sys.modules.get("networkx"), sys.modules.get("igraph")
    is_networkx = nx and isinstance(graph, nx.Graph)
    if not is_networkx and not (igraph and isinstance(graph, igraph.Graph)):
        raise InputError(
            f"expected an Instance or a networkx or igraph graph, not a {type(graph).__name__}. "
            "Load a file or a frame with graphcsp.read."
        )
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    count = len(graph) if is_networkx else graph.vcount()
    require_within(count, MAX_TASKS, "tasks", "Split the graph.")
    return unpacked(_of_networkx(graph) if is_networkx else _of_igraph(graph))


def _of_networkx(graph: Any) -> Parts:
    meta: dict[str, Attributes] = dict(graph.graph)
    for_nodes, for_edges = (  # where networkx keeps the defaults of a GraphML file
        meta.pop(name) if isinstance(meta.get(name), dict) else {}
        for name in ("node_default", "edge_default")
    )
    nodes = [(id, for_nodes | node) for id, node in graph.nodes(data=True)]
    return Parts(meta, nodes, [(i, j, for_edges | edge) for i, j, edge in graph.edges(data=True)])


def _of_igraph(graph: Any) -> Parts:
    def present(item: Any) -> Attributes:
        return {key: value for key, value in item.attributes().items() if not absent(value)}

    meta, nodes = {key: graph[key] for key in graph.attributes()}, list(map(present, graph.vs))
    names = [] if AS_JSON in meta and "id" in graph.vs.attributes() else ["name"]
    if not any("start" in node for node in nodes) and AS_JSON not in meta:
        names += ["_nx_name", "id"]  # where igraph keeps the ids of networkx, and of a file
    name = next((name for name in names if name in graph.vs.attributes()), None)
    ids = [node.pop(name, k) if name else k for k, node in enumerate(nodes)]
    for node in nodes if name == "name" else ():
        if "task_name" in node:
            node["name"] = node.pop("task_name")
    edges = [(ids[edge.source], ids[edge.target], present(edge)) for edge in graph.es]
    return Parts(meta, list(zip(ids, nodes, strict=True)), edges)


def unpacked(parts: Parts) -> Parts:
    """Undo what our GraphML does to values and ids, whichever library has since held them."""
    meta, nodes, edges = parts
    if AS_JSON not in meta:
        return parts
    listed = _loaded(meta.pop(AS_JSON), AS_JSON)
    groups = {"graph": [meta], "node": [n for _, n in nodes], "edge": [e for *_, e in edges]}
    for tag, rows in groups.items():
        names = {name for row in rows for name in row}
        as_json = {name for name in names if isinstance(listed, list) and [tag, name] in listed}
        for k, row in enumerate(rows):
            for name, value in list(row.items()):
                if absent(value) or (isinstance(value, str) and not value):  # igraph's blanks
                    del row[name]
                elif name in as_json:
                    where = {"node": {"task": k}, "edge": {"transition": k}}.get(tag, {})
                    row[name] = _loaded(value, name, **where)

    # igraph numbers the nodes, and keeps their ids in an attribute.
    by_igraph = all(str(id) in (str(k), f"n{k}") and "id" in n for k, (id, n) in enumerate(nodes))
    ids = {}
    for k, (id, node) in enumerate(nodes):
        plain = node.get("id") if by_igraph else id
        ids[id] = as_id(node.pop(ID, plain), k)
        if by_igraph and plain == str(ids[id]):
            del node["id"]
    return Parts(
        meta,
        [(ids[id], node) for id, node in nodes],
        [(ids.get(i, i), ids.get(j, j), edge) for i, j, edge in edges],
    )


def as_id(value: Any, task: int | None = None, depth: int = 0) -> Hashable:
    """A task's id from JSON, where a list stands for a tuple."""
    if value is None or isinstance(value, dict) or depth > 20:
        raise InputError(f"a task's id is {str(value)[:40]}. Give text or a number.", task=task)
    if isinstance(value, list):
        return tuple(as_id(part, task, depth + 1) for part in value)
    return value


def _loaded(value: Any, name: str, **where: int) -> Any:
    try:
        return json.loads(value) if isinstance(value, str) else value
    except (ValueError, RecursionError):
        message = f"{name} is {value[:40]!r}, which is not valid JSON. Write the file again."
        raise InputError(message, **where) from None
