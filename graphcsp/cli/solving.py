"""``compare``, ``solve`` and ``curve``."""

import os
from typing import TYPE_CHECKING, Any

import click

import graphcsp

from ..analysis.budget import Budget
from ..model.errors import InputError
from ..model.numbers import show
from .duty_table import duty_table
from .options import COUNT, METHOD, Request, command, crews_option, input_argument
from .outputs import (
    PICTURES,
    TABLES,
    output_option,
    require_outputs,
    require_schedule_formats,
    skipped,
    suffix,
    write_table,
    wrote,
)
from .rendering import require_pictures, view_option
from .terminal import Exit, exit_status, say, say_json, say_table, search_progress, status_of, tell

if TYPE_CHECKING:
    from ..analysis.comparison import Comparison
    from ..analysis.curves import Curve
    from ..model.result import Result

_METHODS = "cspa", "flow", "exact"


@command
@input_argument
@click.option("--crews", type=COUNT, metavar="K", help="The crew count.  [default: CSPA's]")
@click.option("--method", "methods", type=METHOD, multiple=True, help="Only this. Repeatable.")
@output_option("Draw the best schedule (SVG, PNG, PDF, DOT), or save the table (CSV, JSON).")
@view_option("crews", "graph", "diff", "timeline")
def compare(
    request: Request,
    source: str,
    crews: int | None,
    methods: tuple[str, ...],
    outputs: tuple[str, ...],
    view: str,
) -> Exit:
    """Every method side by side, at one crew count."""
    require_outputs(request, outputs, [source], PICTURES + TABLES)
    require_pictures([path for path in outputs if suffix(path) in PICTURES], view)
    instance, methods = request.read(source), methods or _METHODS
    with search_progress("exact" in methods) as callback:
        comparison = graphcsp.compare(
            instance, crews, methods=methods, callback=callback, **request.search
        )
    if request.json:
        say_json(comparison.to_dict())
    else:
        say_table(comparison.table())
    for path in outputs:
        _save_comparison(comparison, path, view)
    judged = [result for result in comparison if result.method != "flow"] or comparison.results
    return min(map(status_of, judged), default=Exit.NO_SCHEDULE)


def _save_comparison(comparison: "Comparison", path: str, view: str) -> None:
    from ..analysis.comparison import Row

    covers = [result for result in comparison if result.duties]
    if suffix(path) in TABLES:
        rules = str(comparison.instance.rules)
        rows = [(*row, rules) for row in comparison.rows()]
        write_table(path, comparison.to_dict(), (*Row._fields, "rules"), rows)
    elif covers:
        best, *others = sorted(covers, key=lambda r: (bool(r.violations), r.cost))
        against = others[0] if others and view == "diff" else None
        graphcsp.draw(best, path, view=view, against=against)
        wrote(path)
    else:
        skipped(path)


@command
@input_argument
@click.option("--method", type=METHOD, help="[default: exact]")
@crews_option
@output_option(
    "Write the schedule (xlsx, CSV, JSON, txt, run_events.txt) or draw it (SVG, PNG, PDF, DOT). "
    "Repeatable."
)
@view_option("crews", "graph", "timeline")
@click.option("--trace", is_flag=True, help="Use CSPA, and say what it does with each arc.")
def solve(
    request: Request,
    source: str,
    method: str | None,
    crews: int | None,
    outputs: tuple[str, ...],
    view: str,
    trace: bool,
) -> Exit:
    """Find the fewest crews, then the lowest cost."""
    method = method or ("cspa" if trace else "exact")
    if trace and method != "cspa":
        raise InputError(f"--trace follows CSPA, not {method}. Use --method cspa.")
    require_outputs(request, outputs, [source])
    require_pictures([path for path in outputs if suffix(path) in PICTURES], view)
    instance = request.read(source)
    require_schedule_formats([path for path in outputs if suffix(path) not in PICTURES], instance)
    with search_progress(method == "exact") as callback:
        result = graphcsp.solve(instance, method, crews, callback=callback, **request.search)
    if request.json:
        say_json(result.to_dict() | (_trace_document(result) if trace else {}))
    else:
        if trace:
            _say_trace(result)
        say_table(duty_table(result))
    for path in outputs:
        _save_result(result, path, view)
    return status_of(result)


def _save_result(result: "Result", path: str, view: str) -> None:
    """Only JSON can say that there is no schedule. Other files from earlier runs are kept."""
    if status_of(result) != Exit.RESULT and suffix(path) != ".json":
        if not result.duties:
            return skipped(path)
        if os.path.exists(os.path.expanduser(path)):
            return skipped(path, "it exists and this schedule is illegal")
    if suffix(path) in PICTURES:
        graphcsp.draw(result, path, view=view)
    else:
        graphcsp.write(result, path)
    return wrote(path)


def _trace_document(result: "Result") -> dict[str, Any]:
    contraction = graphcsp.contract(result.instance)
    steps = [vars(s) | {"tail": str(s.tail), "head": str(s.head)} for s in contraction.trace()]
    cuts = contraction.cuts(result.crews) if result.crews else []
    return {
        "trace": steps,
        "cuts": [{"tail": str(i), "head": str(j), "cost": cost} for i, j, cost in cuts],
    }


def _say_trace(result: "Result") -> None:
    contraction = graphcsp.contract(result.instance)
    cuts = contraction.cuts(result.crews) if result.crews else []
    say(f"{step.number}. {step}" for step in contraction.trace())
    say(f"Arc {i} → {j} (cost {show(cost)}) is cut, for one more crew." for i, j, cost in cuts)
    say([""])


@command
@input_argument
@click.option("--method", type=METHOD, help="[default: cspa, and in a chart all three]")
@click.option("--from", "first", type=COUNT, metavar="K", help="[default: the method's fewest]")
@click.option("--to", "last", type=COUNT, metavar="K", help="[default: a crew for each task]")
@output_option("Save the table (CSV, JSON) or a chart (SVG, PNG, PDF). Repeatable.")
def curve(
    request: Request,
    source: str,
    method: str | None,
    first: int | None,
    last: int | None,
    outputs: tuple[str, ...],
) -> Exit:
    """The cost for each crew count."""
    require_outputs(request, outputs, [source], (".svg", ".png", ".pdf", *TABLES))
    charted = not method and any(suffix(path) in PICTURES for path in outputs)
    methods = _METHODS if charted else (method or "cspa",)
    instance, budget = request.read(source), Budget(request.time_limit)
    curves: list[Curve] = []
    with search_progress("exact" in methods) as callback:
        for name in methods:
            limit = budget.left() / (2 if charted and name == "flow" else 1)
            search: dict[str, Any] = request.search | {"time_limit": limit, "callback": callback}
            curves.append(graphcsp.curve(instance, name, first=first, last=last, **search))
            if curves[-1].stopped == "interrupted":
                break
    if request.json:
        say_json(curves[0].to_dict())
    else:
        say_table(curves[0].table())
    for other in curves[1:]:
        for note in other.notes:
            tell(f"note: {other.method}: {note}")
    for path in outputs:
        _save_curves(curves, path)
    return min(exit_status(c.method, [point.status for point in c]) for c in curves)


def _save_curves(curves: list["Curve"], path: str) -> None:
    """A chart shows every curve, and a table the first."""
    first, shown = curves[0], curves if suffix(path) in PICTURES else curves[:1]
    if suffix(path) != ".json" and all(point.cost is None for c in shown for point in c):
        skipped(path)
    elif suffix(path) in PICTURES:
        graphcsp.plot_curve(curves, path)
        wrote(path)
    else:
        header = *first.points[0]._fields, "method", "rules"
        rows = [(*point, first.method, str(first.instance.rules)) for point in first]
        write_table(path, first.to_dict(), header, rows)
