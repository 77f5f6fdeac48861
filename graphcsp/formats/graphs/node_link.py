"""Node-link JSON, as networkx and d3 write it."""

import re
from typing import Any

from ...graphs.parts import UNDIRECTED, Parts, as_id, unpacked
from ...graphs.task_graph import instance_of
from ...model.errors import InputError, located
from ...model.instance import Instance
from ...model.limits import MAX_TASKS, require_within
from ..instance_json import load_json


def looks_like_node_link(text: str) -> bool:
    """Whether JSON has a list of nodes, and is not in our own format."""
    is_ours = '"format"' in text and re.search(r'"tasks"\s*:\s*\[', text)
    return not is_ours and bool(re.search(r'"nodes"\s*:\s*\[', text))


def parse_node_link(text: str, source: str, cost: str | None, work: str | None) -> Instance:
    """The instance in ``{"nodes": [{"id"}], "edges" or "links": [{"source", "target"}]}``."""
    with located(source):  # by a count, before the time that parsing takes
        if text.count('"id"') - text.count('"source"') > 2 * MAX_TASKS:
            raise InputError(f"it is over the limit of {MAX_TASKS:,} tasks. Split the graph.")
    document = load_json(text, source)
    with located(source, lambda k: f"node {k + 1}", lambda k: f"edge {k + 1}"):
        return instance_of(unpacked(_parts(document)), cost, work)


def _parts(document: Any) -> Parts:
    names = [name for name in ("edges", "links") if isinstance(document, dict) and name in document]
    if len(names) != 1 or not all(isinstance(document.get(n), list) for n in ("nodes", *names)):
        raise InputError('this is not node-link JSON. Give the lists "nodes" and "edges".')
    if not document.get("directed", True):
        raise InputError(UNDIRECTED)
    require_within(len(document["nodes"]), MAX_TASKS, "tasks", "Split the graph.")
    meta = document.get("graph")
    parts = Parts(meta if isinstance(meta, dict) else {}, [], [])
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    by_place = not any("id" in node for node in nodes)  # d3's edges then count the nodes from 0
    for k, node in enumerate(nodes):
        id = node.pop("name", k) if by_place else node.pop("id", None)
        parts.nodes.append((as_id(id, k), node))

    def end(value: Any) -> Any:
        is_place = by_place and type(value) is int and 0 <= value < len(nodes)
        return parts.nodes[value][0] if is_place else as_id(value)

    for k, edge in enumerate(document[names[0]]):
        if not isinstance(edge, dict) or None in (edge.get("source"), edge.get("target")):
            message = f'an edge is {str(edge)[:60]}. Give {{"source", "target"}}.'
            raise InputError(message, transition=k)
        if document.get("multigraph"):
            edge.pop("key", None)
        parts.edges.append((end(edge.pop("source")), end(edge.pop("target")), edge))
    return parts
