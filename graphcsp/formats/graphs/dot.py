"""Graphviz's DOT language.

Graphviz's own parser loses the order of the edges, tells its errors only to standard error, and
multiplies out ``{a b} -> {c d}`` with no limit. So this module reads the grammar itself.
"""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from ...graphs.parts import UNDIRECTED, Attributes, Parts
from ...graphs.task_graph import instance_of
from ...model.errors import InputError, located
from ...model.instance import Instance
from ...model.limits import MAX_ROWS, MAX_TASKS, MAX_VALUES, require_within
from ..text import line_of

_TOKEN = re.compile(
    r"""(?P<skip>\s+|//[^\r\n]*|\#[^\r\n]*|/\*.*?\*/)
    |"(?P<quoted>(?:[^"\\]++|\\.)*+)"
    |(?P<mark>->|--|[{}\[\]=;,:+<])
    |(?P<word>(?:[^\W\d]|[^\x00-\x7f])(?:\w|[^\x00-\x7f])*+|-?(?:\d++\.?\d*+|\.\d++)(?![\w.]))""",
    re.VERBOSE | re.DOTALL,
)
_KEYWORDS = "strict", "graph", "digraph", "subgraph", "node", "edge"
_DEEPEST = 100


class _Token(NamedTuple):
    kind: str  # "id", "end", or the mark or keyword itself
    text: str
    offset: int


def looks_like_dot(text: str) -> bool:
    comments = r"(?:\s|//.*+|#.*+|/\*(?s:.*?)\*/)*+"
    return bool(re.match(rf"{comments}(?:strict\s+)?(?:di)?graph\b[^,;\t{{]*\{{", text, re.I))


def parse_dot(text: str, source: str, cost: str | None, work: str | None) -> Instance:
    """The instance in a digraph, with its transitions in the document's order."""
    parser = _Parser(text)

    def line(offset: int) -> str:
        return f"line {line_of(text, offset)}"

    try:
        parts = parser.graph()
    except InputError as error:
        raise InputError(f"{source}, {line(parser.offset)}: {error}") from None
    with located(source, lambda k: line(parser.nodes_at[k]), lambda k: line(parser.edges_at[k])):
        return instance_of(parts, cost, work)


class _Parser:
    def __init__(self, text: str):
        self.offset = 0
        self.nodes_at: list[int] = []
        self.edges_at: list[int] = []
        self._tokens = self._scan(text)
        self._next = _Token("start", "", 0)
        self._nodes: dict[str, Attributes] = {}
        self._edges: dict[object, tuple[str, str, Attributes]] = {}
        self._is_strict, self._values = False, 0

    def graph(self) -> Parts:
        self._take("start")
        self._is_strict = self._skip("strict")
        if self._next.kind == "graph":
            raise InputError(UNDIRECTED)
        self._take("digraph")
        self._skip("id")
        self._block({}, {}, 0)
        if self._next.kind != "end":
            raise InputError(f"{self._next.text[:40]!r} follows the graph. Give one graph alone.")
        nodes = [(id, _filled(node)) for id, node in self._nodes.items()]
        edges = [(tail, head, _filled(edge)) for tail, head, edge in self._edges.values()]
        return Parts({}, list(nodes), list(edges))

    def _block(self, for_nodes: Attributes, for_edges: Attributes, depth: int) -> list[str]:
        """Statements in braces, under these defaults. Return the nodes that they name."""
        if depth > _DEEPEST:
            raise InputError(f"subgraphs nest over {_DEEPEST} deep. Flatten them.")
        defaults = {"node": self._copy(for_nodes), "edge": self._copy(for_edges), "graph": {}}
        named: dict[str, None] = {}
        self._take("{")
        while not self._skip("}"):
            if self._next.kind in defaults:
                defaults[self._take(self._next.kind).kind].update(self._attributes())
            elif not self._skip(";"):
                named |= dict.fromkeys(self._statement(defaults["node"], defaults["edge"], depth))
        return list(named)

    def _statement(self, for_nodes: Attributes, for_edges: Attributes, depth: int) -> list[str]:
        offset, is_node = self._next.offset, self._next.kind == "id"
        groups = [self._group(for_nodes, for_edges, depth)]
        while self._skip("->"):
            groups.append(self._group(for_nodes, for_edges, depth))
        if self._next.kind == "--":
            raise InputError("this edge is undirected. Write it with ->.")
        attributes = self._attributes()
        for id in groups[0] if is_node and len(groups) == 1 else ():
            self._nodes[id] |= self._copy(attributes)
        for tails, heads in pairwise(groups):
            count = len(self._edges) + len(tails) * len(heads)
            require_within(count, MAX_ROWS, "edges in DOT", "Split the graph.")
            for ends in product(tails, heads):
                key = ends if self._is_strict else len(self._edges)
                if key not in self._edges:
                    self._edges[key] = *ends, self._copy(for_edges)
                    self.edges_at.append(offset)
                self._edges[key][2].update(self._copy(attributes))
        return [id for group in groups for id in group]

    def _group(self, for_nodes: Attributes, for_edges: Attributes, depth: int) -> list[str]:
        """The nodes of a subgraph or a list. An attribute of the graph, ``a=b``, has none."""
        if self._next.kind in ("subgraph", "{"):
            if self._skip("subgraph") and self._next.kind == "id":
                self._id()
            return self._block(for_nodes, for_edges, depth + 1)
        ids: list[str] = []
        while not ids or self._skip(","):
            offset, id = self._next.offset, self._id()
            if self._skip("="):
                self._id()
                break
            while self._skip(":"):  # a port
                self._id()
            if id not in self._nodes:
                require_within(len(self._nodes) + 1, MAX_TASKS, "tasks", "Split the graph.")
                self._nodes[id] = self._copy(for_nodes)
                self.nodes_at.append(offset)
            ids.append(id)
        return ids

    def _attributes(self) -> Attributes:
        found = {}
        while self._skip("["):
            while not self._skip("]"):
                name = self._id()
                self._take("=")
                found[name] = self._id()
                self._skip(",", ";")
        return found

    def _copy(self, attributes: Attributes) -> Attributes:
        """Defaults can make a short file stand for a vast number of values, so they are counted."""
        self._values += len(attributes)
        require_within(self._values, MAX_VALUES, "attributes", "Leave some out.")
        return dict(attributes)

    def _id(self) -> str:
        texts = [self._take("id").text]
        while self._skip("+"):
            texts.append(self._take("id").text)
        return "".join(texts)

    def _skip(self, *kinds: str) -> bool:
        return self._next.kind in kinds and bool(self._take(self._next.kind))

    def _take(self, kind: str) -> _Token:
        token = self._next
        if token.kind != kind:
            found = "the end of the file" if token.kind == "end" else repr(token.text[:40])
            wanted = "a name" if kind == "id" else repr(kind)
            raise InputError(f"this is not valid DOT: expected {wanted}, not {found}. Correct it.")
        self._next = next(self._tokens)
        return token

    def _scan(self, text: str) -> Iterator[_Token]:
        at = 0
        while at < len(text):
            self.offset = at
            if not (match := _TOKEN.match(text, at)):
                raise InputError(
                    f"this is not valid DOT at {text[at : at + 20]!r}. Put such a name in quotes, "
                    "and close every quote and comment."
                )
            at, word = match.end(), match["word"]
            if match["mark"] == "<":
                at = _end_of_html(text, self.offset)
                yield _Token("id", text[self.offset + 1 : at - 1], self.offset)
            elif match["mark"]:
                yield _Token(match[0], match[0], self.offset)
            elif word:
                yield _Token(word.lower() if word.lower() in _KEYWORDS else "id", word, self.offset)
            elif not match["skip"]:
                yield _Token(
                    "id", re.sub(r'\\(?:\r?\n|(")|\\)', _unescaped, match["quoted"]), self.offset
                )
        yield _Token("end", "", at)


def _unescaped(match: re.Match[str]) -> str:
    """DOT undoes only an escaped quote and a continued line."""
    return match[0] if match[0] == "\\\\" else match[1] or ""


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for bracket in re.compile("[<>]").finditer(text, start):
        if not (depth := depth + (1 if bracket[0] == "<" else -1)):
            return bracket.end()
    raise InputError("this is not valid DOT: a < is never closed. Close it.")


def _filled(attributes: Attributes) -> Attributes:
    """In DOT, an empty value is no value."""
    return {name: value for name, value in attributes.items() if value}
