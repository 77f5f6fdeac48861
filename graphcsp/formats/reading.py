"""``read``: the way in from every format."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import date as Date
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..graphs.task_graph import from_graph
from ..model.errors import InputError, located, unknown
from ..model.files import FilePath
from ..model.garage import geography, outings_of
from ..model.instance import (
    DEFAULT_RULES,
    DEFAULT_RULES_NOTE,
    Instance,
    RuleNote,
    has_default_rules,
)
from ..model.limits import MAX_DOCUMENT_BYTES, MAX_FILE_BYTES, MAX_TASKS, require_within
from ..model.options import option
from ..model.rules import Rules
from .bdsp import looks_like_bdsp, parse_bdsp
from .graphs.dot import looks_like_dot, parse_dot
from .graphs.edge_list import find_edge_list, parse_edge_lines, read_edge_list
from .graphs.node_link import looks_like_node_link, parse_node_link
from .instance_json import parse_json
from .orlib import LIMITS, looks_like_orlib, parse_orlib
from .review import review
from .rules_file import RuleSources, load_rules, read_rules
from .samples import PREFIX, SAMPLES, find_sample, is_sample, sample_bytes, sample_path
from .table import Sheet, choose_sheet, frame_sheet, is_frame, is_workbook, parse_sheets
from .text import decode, read_bytes

if TYPE_CHECKING:
    from ..vehicles.roads import Garage
    from ..vehicles.source import Source

_ORLIB, _JSON, _GRAPHML = "an OR-Library file", "an instance in JSON", "a GraphML file"
_TIMETABLE, _FEED, _GRAPH = "a timetable", "a GTFS feed", "a graph or an Instance"
_DOT, _NODE_LINK, _EDGES = "a DOT file", "node-link JSON", "an edge list"
_BDSP = "an instance of the Austrian benchmark"
_GRAPHS = _GRAPH, _GRAPHML, _DOT, _NODE_LINK, _EDGES
_SUFFIXES = {".json": _JSON, ".graphml": _GRAPHML, ".dot": _DOT, ".gv": _DOT}
_SUFFIXES |= {".edgelist": _EDGES, ".edges": _EDGES} | dict.fromkeys(
    (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods"), _TIMETABLE
)
_TAKEN_BY = {
    "limit_on": (_ORLIB, _JSON, _GRAPHML, _GRAPH),
    "encoding": (_ORLIB, _JSON, _BDSP, _TIMETABLE, _FEED, *_GRAPHS[1:]),
    **dict.fromkeys(("cost", "work"), _GRAPHS),
    **dict.fromkeys(("date", "routes", "agencies"), (_FEED,)),
    **dict.fromkeys(("columns", "transitions", "sheet", "time_unit", "date_order"), (_TIMETABLE,)),
}
_FEED_FILES = "trips.txt", "stop_times.txt"


def read(
    source: Any,
    *,
    rules: RuleSources = None,
    limit_on: str | None = None,
    date: str | Date | None = None,
    routes: Iterable[str] = (),
    agencies: Iterable[str] = (),
    columns: Mapping[str, str | None] | None = None,
    transitions: Any = None,
    sheet: str | int | None = None,
    encoding: str | None = None,
    time_unit: str | None = None,
    date_order: str | None = None,
    cost: str | None = None,
    work: str | None = None,
    garage: "Garage | None" = None,
    speed: float | None = None,
    min_layover: float | str | None = None,
    relief: Iterable[str] = (),
    rebuild_blocks: bool = False,
    runs: FilePath | None = None,
) -> Instance:
    """Read an instance. How the input was understood is told in its ``notes``.

    An option that does not apply to the input is an error.

    Parameters
    ----------
    source
        ``"sample:NAME"``, a pandas frame, a graph, an Instance, or the path of an OR-Library
        file, a timetable (CSV, a workbook), a GTFS feed, JSON, GraphML, DOT or an edge list.
    rules
        Rules, a mapping, a preset's name, a TOML file or a Rule; or a list of these, later over
        earlier. They override the input's own one by one.
    limit_on
        What an OR-Library file's T limits: ``"work"``, the default, or ``"span"``.
    date, routes, agencies
        The day of a GTFS feed, by default the busiest, and the routes or agencies to keep.
    columns
        A timetable's column for a field, as ``{"start": "Pull out"}``. None leaves a field unread.
    transitions
        A timetable's explicit transitions: a path, a frame, or the name of a sheet.
    sheet
        The name or number of the sheet that holds the timetable.
    encoding
        The encoding of a text file. By default it is inferred.
    time_unit
        What a plain number means as a time: ``"minutes"``, ``"seconds"``, ``"hours"``,
        ``"days"``, or ``"hhmm"``, in which 530 and 5.30 are 05:30.
    date_order
        ``"dmy"`` or ``"mdy"``, for dates such as 01/02/2024.
    cost, work
        The attributes of a graph that are its edges' cost and its nodes' work: see ``from_graph``.
    garage
        A stop, a place that the rules list, or ``(latitude, longitude)``. With it vehicles are
        planned, and the tasks are the segments of their blocks between reliefs, not the trips.
    speed
        Km/h in a straight line, from which travel is estimated. The default is 20.
    min_layover
        The least minutes between two trips of a block that is built, beside travel. By default 5.
    relief
        The stops where drivers can change over, in mid-trip too. By default, each trip's last.
    rebuild_blocks
        Build the best blocks even if the input has its own.
    runs
        A TODS ``run_events.txt``. The blocks and stops in the supplements beside it amend the feed.

    Examples
    --------
    >>> read("sample:csp50", limit_on="span")
    <Instance csp50: 50 tasks, 173 transitions; max_span 480>
    """
    options = {
        "limit_on": limit_on,
        "date": date,
        "routes": (routes,) if isinstance(routes, str) else tuple(routes or ()),
        "agencies": (agencies,) if isinstance(agencies, str) else tuple(agencies or ()),
        "columns": columns or None,
        "transitions": transitions,
        "sheet": sheet,
        "encoding": encoding,
        "time_unit": time_unit,
        "date_order": date_order,
        "cost": cost,
        "work": work,
    }
    options = {name: value for name, value in options.items() if _is_given(value)}
    if limit_on is not None and limit_on not in LIMITS:
        raise unknown("limit_on", limit_on, LIMITS)
    given = load_rules(rules)
    vehicles: dict[str, Any] = {
        "speed": speed,
        "min_layover": min_layover,
        "relief": (relief,) if isinstance(relief, str | int) else tuple(relief or ()),
        "rebuild_blocks": rebuild_blocks or None,
        "runs": runs,
    }
    vehicles = {name: value for name, value in vehicles.items() if _is_given(value)}
    if garage is not None:
        from ..vehicles.segments import cut

        with for_vehicles(source, given, **options) as trips:
            if run_events := vehicles.pop("runs", None):
                from .schedules.tods import Supplements

                beside = Supplements(run_events)
                trips.amend(beside.blocks(), beside.stops())
            return cut(trips, garage, **vehicles)
    for name in vehicles:
        raise InputError(f"{option(name)} is for planning vehicles. Give {option('garage')} too.")
    if is_frame(source):
        return _reviewed(_from_sheets([frame_sheet(source)], "", given, options))
    if isinstance(source, str | os.PathLike):
        return _reviewed(_read_path(source, given, options))
    if not (isinstance(source, Instance) or hasattr(source, "is_directed")):
        raise InputError(
            f"cannot read a value of type {type(source).__name__}. Give a path, sample:NAME, a "
            "pandas frame or a graph."
        )
    instance = from_graph(source, cost=cost, work=work)
    _require_applicable(options, "the input", _GRAPH)
    instance = _overridden(instance, given, limit_on)
    return _reviewed(instance) if instance.listing is None else instance


@contextmanager
def for_vehicles(source: Any, rules: RuleSources, **options: Any) -> Iterator["Source"]:
    """The trips, and the feed that they are from. An error in planning them names the input."""
    from ..vehicles.source import Source
    from .gtfs.calls import FeedSource

    given = load_rules(rules)
    trips = read(source, rules=given.replace(depot=None), **options)  # it has no travel times yet
    if not isinstance(source, str | os.PathLike):
        with located(trips.name or "the input"):
            yield Source(trips, given.depot)
        return
    with located(os.fspath(source)):
        if path := feed_path(source):
            yield FeedSource(trips, given.depot, path, options.get("encoding"))
        else:
            yield Source(trips, given.depot)


def feed_path(source: FilePath) -> str | None:
    """Where the GTFS feed is that ``source`` names, if it names one."""
    from .gtfs import is_feed

    name = sample_path(os.fspath(source)) if is_sample(source) else os.fspath(source)
    is_other = not name or Path(name).suffix.lower() in _SUFFIXES
    return None if is_other or not is_feed(name) else os.path.expanduser(name)


def own_rules(instance: Instance) -> Rules:
    """The rules that somebody chose, as opposed to the default of a timetable."""
    return _facts(instance) if has_default_rules(instance) else instance.rules


def _facts(instance: Instance) -> Rules:
    """The rules that only say where segments are."""
    return geography(instance.rules) if outings_of(instance.meta) else Rules()


def _is_given(value: object) -> bool:
    return value is not None and not (isinstance(value, tuple) and not value)


def _require_applicable(options: Iterable[str], source: str, kind: str) -> None:
    for name in options:
        if kind not in _TAKEN_BY[name]:
            remedy = _give_a_limit() if name == "limit_on" else "Leave it out"
            raise InputError(
                f"{option(name)} is for {_TAKEN_BY[name][0]}, and {source} is {kind}. {remedy}."
            )


def _give_a_limit() -> str:
    return f"Set {option('max_work')} or {option('max_span')} among the rules"


def _read_path(path: FilePath, rules: Rules, options: dict[str, Any]) -> Instance:
    source = os.fspath(path)
    if feed := feed_path(path):
        from .gtfs import read_gtfs

        _require_applicable(options, source, _FEED)
        return read_gtfs(feed, rules=rules, **options)
    if is_sample(path):
        if find_sample(source).rules:
            rules = read_rules(source) | rules
        file = Path(find_sample(source).file)
        return _parse(sample_bytes(file.name), source, file, rules, options)
    file = Path(os.path.expanduser(source))
    if file.suffix.lower() in _SUFFIXES:
        return _parse(read_bytes(source), source, file, rules, options)
    if source in SAMPLES and not file.exists():
        raise InputError(f"{source}: there is no such file. For the sample, give {PREFIX}{source}.")
    if file.name in _FEED_FILES and all(os.path.exists(file.with_name(n)) for n in _FEED_FILES):
        raise InputError(f"{source} is one file of a GTFS feed. Give its folder, {file.parent}.")
    return _parse(read_bytes(source, MAX_FILE_BYTES), source, file, rules, options)


def _parse(data: bytes, source: str, file: Path, rules: Rules, options: dict[str, Any]) -> Instance:
    encoding = options.get("encoding")
    kind = _kind(data, source, file, options)
    if kind != _TIMETABLE:
        _require_applicable(options, source, kind)
    if kind != _ORLIB:
        with located(source):
            require_within(len(data), MAX_DOCUMENT_BYTES, "bytes", "Split the input.")
    if kind == _TIMETABLE:
        sheets = parse_sheets(data, source, encoding, MAX_TASKS)
        return _from_sheets(sheets, file.stem, rules, options)
    text, notes = decode(data, source, encoding or _declared_encoding(data))
    if not text.strip():
        raise InputError(f"{source} is empty. Save or fetch it again.")
    if kind == _ORLIB:
        return parse_orlib(text, source, file.stem, rules, options.get("limit_on", "work"))
    if kind == _BDSP:
        return parse_bdsp(text, source, file.stem, rules)
    if kind == _JSON:
        instance = parse_json(text, source)
    else:
        instance = _graph_parser(kind)(text, source, options.get("cost"), options.get("work"))
    with located(source):
        instance = _overridden(instance, rules, options.get("limit_on"))
    return instance.with_labels(name=instance.name or file.stem, notes=notes + instance.notes)


def _graph_parser(kind: str) -> Callable[[str, str, str | None, str | None], Instance]:
    if kind == _GRAPHML:
        from .graphs.graphml import parse_graphml  # it loads networkx

        return parse_graphml
    return {_DOT: parse_dot, _NODE_LINK: parse_node_link, _EDGES: parse_edge_lines}[kind]


def _from_sheets(sheets: list[Sheet], name: str, rules: Rules, options: dict[str, Any]) -> Instance:
    """The edge list or the timetable in these sheets."""
    from .timetables.reader import read_timetable  # other formats need not wait for it to load

    source, cost, work = sheets[0].source, options.get("cost"), options.get("work")
    chosen = [choose_sheet(sheets, options["sheet"])] if "sheet" in options else sheets
    if "columns" not in options and (table := find_edge_list(chosen, cost)):
        _require_applicable(options.keys() - {"sheet"}, source, _EDGES)
        instance = read_edge_list(table, cost, work)
        with located(source):
            return instance.with_rules(rules).with_labels(name=name)
    _require_applicable(options, source, _TIMETABLE)
    return read_timetable(sheets, name, rules, **options)


def _kind(data: bytes, source: str, file: Path, options: dict[str, Any]) -> str:
    """The format, by the file's name where that tells it, and else by its first lines."""
    suffix = file.suffix.lower()
    if suffix == ".toml":
        raise InputError(f"{source} holds rules, not tasks. Give it with {option('rules')}.")
    if suffix != ".json" and (suffix in _SUFFIXES or is_workbook(data)):
        return _SUFFIXES.get(suffix, _TIMETABLE)
    text = decode(data, source, options.get("encoding"))[0]
    start = text[: 1 << 14].lstrip()
    if suffix == ".json" or start.startswith("{"):
        return (
            _BDSP if looks_like_bdsp(text) else _NODE_LINK if looks_like_node_link(text) else _JSON
        )
    if start.startswith("<"):
        return _GRAPHML
    if looks_like_dot(start):
        return _DOT
    return _ORLIB if looks_like_orlib(start, "columns" in options) else _TIMETABLE


def _declared_encoding(data: bytes) -> str | None:
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"'](?!utf-?(?:16|32))([\w-]+)", data, re.I)
    return declared[1].decode() if declared else None


def _overridden(instance: Instance, given: Rules, limit_on: str | None) -> Instance:
    """``instance`` under the given rules, with a limit that came from OR-Library moved."""
    rules, was_on = own_rules(instance), instance.meta.get("limit_on")
    if limit_on not in (None, was_on):
        limits = [limit for limit in (rules.max_work, rules.max_span) if limit is not None]
        if was_on is None or len(limits) != 1:
            raise InputError(
                f"{option('limit_on')} moves the one limit of an OR-Library file, and this input "
                f"has no such limit. {_give_a_limit()}."
            )
        rules = rules.replace(max_work=None, max_span=None).replace(
            **{f"max_{limit_on}": limits[0]}
        )
        instance = instance.with_labels(meta={**instance.meta, "limit_on": limit_on})
    elif not given:
        return instance
    return instance.with_rules(rules | given)


def _reviewed(instance: Instance) -> Instance:
    """A timetable gets the default rule if it has none at all, and notes on how its tasks join."""
    if not (instance.timed and (instance.listing is None or instance.meta.get("clock"))):
        return instance
    default = []
    if instance.rules == _facts(instance):
        instance = instance.with_rules(DEFAULT_RULES)
        default = [f"{DEFAULT_RULES_NOTE} Set your own with {option('rules')}."]
    notes = map(RuleNote, [*(() if instance.listing else review(instance)), *default])
    return instance.with_labels(notes=dict.fromkeys((*instance.notes, *notes)))
