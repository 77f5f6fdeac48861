"""GraphML: the task graph as networkx, igraph, Gephi and yEd exchange it.

GraphML holds only text, numbers and truth values. Any other attribute is written as JSON text,
and the graph's attribute ``graphcsp_json`` says which those are.
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, TreeBuilder

import networkx as nx
from defusedxml.ElementTree import DefusedXMLParser

from ...graphs.parts import AS_JSON, FORMAT, ID, Parts, unpacked
from ...graphs.task_graph import instance_of
from ...model.errors import InputError, located
from ...model.files import FilePath, replacing
from ...model.instance import Instance
from ...model.limits import MAX_DOCUMENT_BYTES, MAX_TASKS, require_within
from ...model.result import Result
from ...model.task import absent
from ...model.versions import format_number
from ..losses import as_json

_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}
_EDGE_BYTES = 128  # about what an edge takes, so that what is written can be read
_LINE = " line"  # where an element keeps its line: no XML attribute can have this name


def parse_graphml(
    text: str, source: str, cost: str | None = None, work: str | None = None
) -> Instance:
    """The instance in a GraphML document, with its transitions in the document's order."""
    with located(source):
        require_within(text.count("<node "), MAX_TASKS, "tasks", "Split the instance.")
    root = _parse_xml(text, source)
    with located(source):
        element = _only_graph(root)
    data = _Data(root, source)
    nodes, edges = element.findall("node"), element.findall("edge")
    parts, ids = Parts(data.of(element), [], []), {}
    for node, id, attributes in _named(nodes, data, is_ours=AS_JSON in parts.meta):
        if id is None or node.get("id") in ids:
            fault = (
                "a node has no id. Give it" if id is None else f"two nodes have the id {id}. Rename"
            )
            raise InputError(f"{data.where(node)}: {fault} one.")
        ids[node.get("id")] = id
        parts.nodes.append((id, attributes))
    for edge in edges:
        with located(data.where(edge)):
            tail, head = _ends(edge, ids, element.get("edgedefault"))
        parts.edges.append((tail, head, data.of(edge)))
    with located(
        source, lambda k: f"line {nodes[k].get(_LINE)}", lambda k: f"line {edges[k].get(_LINE)}"
    ):
        return instance_of(unpacked(parts), cost, work)


def _parse_xml(text: str, source: str) -> Element:
    """The tree, without namespaces and with lines. Entities, which can be bombs, are refused."""

    class Builder(TreeBuilder):
        def start(self, tag: Any, attributes: Any) -> Element:
            line = str(parser.parser.CurrentLineNumber)
            return super().start(tag.rpartition("}")[2], {**attributes, _LINE: line})

    parser = DefusedXMLParser(target=Builder())
    try:
        parser.feed(text.lstrip() if text.lstrip().startswith("<?xml") else text)
        return parser.close()
    except ParseError as error:
        raise InputError(f"{source} is not valid XML: {error}. Is it cut off?") from None
    except ValueError:
        raise InputError(
            f"{source} declares XML entities, which are unsafe. Remove them."
        ) from None


def _only_graph(root: Element) -> Element:
    graphs = list(root.iter("graph"))
    if root.tag != "graphml" or len(graphs) != 1 or graphs[0].find("hyperedge") is not None:
        raise InputError("this is not GraphML with one plain graph. Export the task graph alone.")
    return graphs[0]


class _Data:
    """The attributes of elements, typed as the document's keys declare."""

    def __init__(self, root: Element, source: str):
        self._source = source
        self._keys = {key.get("id"): key for key in root.findall("key")}
        self._defaults = [key for key in self._keys.values() if key.find("default") is not None]

    def where(self, element: Element) -> str:
        return f"{self._source}, line {element.get(_LINE)}"

    def of(self, element: Element) -> dict[str, Any]:
        """The attributes of a graph, a node or an edge."""
        texts = {
            key: key.findtext("default")
            for key in self._defaults
            if key.get("for", "all") in (element.tag, "all")
        }
        for data in element.findall("data"):
            if (key := self._keys.get(data.get("key"))) is None:
                raise InputError(f"{self.where(data)}: no <key> has the id {data.get('key')!r}.")
            texts[key] = None if len(data) else data.text  # nested XML is a drawing's layout
        attributes = {}
        for key, text in texts.items():
            name = key.get("attr.name") or key.get("id", "")
            if text and not absent(value := self._value(element, name, key.get("attr.type"), text)):
                attributes[name] = value
        return attributes

    def _value(self, element: Element, name: str, kind: str | None, text: str) -> Any:
        try:
            if kind == "boolean":
                return _TRUTHS[text.strip().lower()]
            if kind in ("int", "long") and text.strip().lstrip("+-").isdecimal():
                return int(text)
            return float(text) if kind in ("int", "long", "float", "double") else text
        except (KeyError, ValueError):
            raise InputError(
                f"{self.where(element)}: {name} is {text[:40]!r}. Give a value of type {kind}."
            ) from None


def _named(
    nodes: list[Element], data: _Data, is_ours: bool
) -> Iterator[tuple[Element, Any, dict[str, Any]]]:
    """Each node with its id. igraph numbers nodes n0, n1, ... and keeps their names apart."""
    rows = [data.of(node) for node in nodes]
    numbered = all(node.get("id") == f"n{k}" for k, node in enumerate(nodes))
    names = {str(row["name"]) for row in rows if "name" in row}
    by_name = numbered and len(names) == len(rows) and not is_ours
    for node, row in zip(nodes, rows, strict=True):
        id = row.pop("name") if by_name else node.get("id")
        yield node, int(id) if isinstance(id, float) and id.is_integer() else id, row


def _ends(edge: Element, ids: dict[Any, Any], default: str | None) -> list[Any]:
    ends = edge.get("source"), edge.get("target")
    name = f"edge {ends[0]} -> {ends[1]}"
    if edge.get("directed", "false" if default == "undirected" else "true") in ("false", "0"):
        raise InputError(f"{name} is undirected. Give a directed graph: transitions run one way.")
    for end in ends:
        if end not in ids:
            raise InputError(f"{name} names the unknown task {end}. Add it, or correct it.")
    return [ids[end] for end in ends]


def write_graphml(content: Instance | Result, path: FilePath) -> list[str]:
    """Write the task graph, with a result's duties marked on it. Return the losses."""
    instance = content.instance if isinstance(content, Result) else content
    most = MAX_DOCUMENT_BYTES // _EDGE_BYTES
    require_within(len(instance.transitions), most, "transitions in GraphML", "Write JSON.")
    changed: set[str] = set()
    graph = content.to_networkx()
    if (version := format_number(instance)) > 1:
        graph.graph[FORMAT] = version
    names = {id: _NOT_XML.sub(lambda c: ascii(c[0])[1:-1], str(id)) for id in graph}
    if any(id != name or "id" in graph.nodes[id] for id, name in names.items()):
        nx.set_node_attributes(graph, {id: id for id in graph}, ID)
        graph = nx.relabel_nodes(graph, names)
    for name in graph.graph.keys() & {"id", "node_default", "edge_default"}:  # networkx's own
        if graph.graph.pop(name):
            changed.add(f"the graph's {name}")
    groups: dict[str, Iterable[dict[str, Any]]] = {
        "graph": [graph.graph],
        "node": graph.nodes.values(),
        "edge": graph.edges.values(),
    }
    as_text = [[tag, name] for tag, rows in groups.items() for name in _flatten(rows, changed)]
    graph.graph[AS_JSON] = json.dumps(as_text)
    with replacing(path) as scratch, scratch.open("wb") as file:
        nx.write_graphml_xml(graph, file, infer_numeric_types=True)
    if instance.listing and len(instance.listing.transitions) > len(instance.transitions):
        changed.add("the listed transitions that the rules forbid")
    return sorted(changed)


def _flatten(rows: Iterable[dict[str, Any]], changed: set[str]) -> list[str]:
    """Turn each attribute that GraphML has no one type for into JSON, and return their names."""
    kinds: dict[str, set[str]] = {}
    for row in rows:
        values = as_json(row, changed)
        row.clear()
        row.update((_NOT_XML.sub(" ", name), value) for name, value in values.items())
        for name, value in row.items():
            kinds.setdefault(name, set()).add(_kind(name, value))
    names = [name for name, found in kinds.items() if len(found) > 1 or "json" in found]
    # igraph would fill in False where a truth value is absent.
    truths = [name for name, found in kinds.items() if found == {"truth"}]
    names += [name for name in truths if not all(name in row for row in rows)]
    for row in rows:
        row.update({name: json.dumps(row[name]) for name in names if name in row})
    return names


def _kind(name: str, value: Any) -> str:
    if name == ID:
        return "json"
    if isinstance(value, str):
        return "text" if value and not _NOT_XML.search(value) else "json"
    if isinstance(value, bool):
        return "truth"
    return "number" if isinstance(value, int | float) and abs(value) < 2**53 else "json"
