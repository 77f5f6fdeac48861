"""Which kind of input a file is, and which options each kind takes."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.files import FilePath
from ..model.options import option
from .bdsp import looks_like_bdsp
from .graphs.dot import looks_like_dot
from .graphs.node_link import looks_like_node_link
from .orlib import looks_like_orlib
from .samples import is_sample, sample_path
from .table import is_workbook
from .text import decode

ORLIB, JSON, GRAPHML = "an OR-Library file", "an instance in JSON", "a GraphML file"
TIMETABLE, FEED, GRAPH = "a timetable", "a GTFS feed", "a graph or an Instance"
DOT, NODE_LINK, EDGES = "a DOT file", "node-link JSON", "an edge list"
BDSP = "an instance of the Austrian benchmark"
_GRAPHS = GRAPH, GRAPHML, DOT, NODE_LINK, EDGES
SUFFIXES = {".json": JSON, ".graphml": GRAPHML, ".dot": DOT, ".gv": DOT}
SUFFIXES |= {".edgelist": EDGES, ".edges": EDGES} | dict.fromkeys(
    (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"), TIMETABLE
)
_TAKEN_BY = {
    "limit_on": (ORLIB, JSON, GRAPHML, GRAPH),
    "encoding": (ORLIB, JSON, BDSP, TIMETABLE, FEED, *_GRAPHS[1:]),
    **dict.fromkeys(("cost", "work"), _GRAPHS),
    **dict.fromkeys(("date", "routes", "agencies"), (FEED,)),
    **dict.fromkeys(("columns", "transitions", "sheet", "time_unit", "date_order"), (TIMETABLE,)),
}


def kind_of(data: bytes, source: str, file: Path, options: dict[str, Any]) -> str:
    """The format, by the file's name where that tells it, and else by its first lines."""
    suffix = file.suffix.lower()
    if suffix == ".toml":
        raise InputError(f"{source} holds rules, not tasks. Give it with {option('rules')}.")
    if suffix != ".json" and (suffix in SUFFIXES or is_workbook(data)):
        return SUFFIXES.get(suffix, TIMETABLE)
    text = decode(data, source, options.get("encoding"))[0]
    start = text[: 1 << 14].lstrip()
    if suffix == ".json" or start.startswith("{"):
        return BDSP if looks_like_bdsp(text) else NODE_LINK if looks_like_node_link(text) else JSON
    if start.startswith("<"):
        return GRAPHML
    if looks_like_dot(start):
        return DOT
    return ORLIB if looks_like_orlib(start, "columns" in options) else TIMETABLE


def feed_path(source: FilePath) -> str | None:
    """Where the GTFS feed is that ``source`` names, if it names one."""
    name = sample_path(os.fspath(source)) if is_sample(source) else os.fspath(source)
    if not name or Path(name).suffix.lower() in SUFFIXES:
        return None
    from .gtfs.archive import is_feed

    return os.path.expanduser(name) if is_feed(name) else None


def require_applicable(options: Iterable[str], source: str, kind: str) -> None:
    for name in options:
        if kind not in _TAKEN_BY[name]:
            remedy = give_a_limit() if name == "limit_on" else "Leave it out"
            raise InputError(
                f"{option(name)} is for {_TAKEN_BY[name][0]}, and {source} is {kind}. {remedy}."
            )


def give_a_limit() -> str:
    return f"Set {option('max_work')} or {option('max_span')} among the rules"
