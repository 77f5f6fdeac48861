"""``draw`` and ``report``."""

import os
import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import click

import graphcsp

from ..analysis.budget import Budget
from ..model.errors import InputError, unknown
from ..model.limits import MAX_TASKS
from .checking import checked
from .duty_table import summary
from .options import METHOD, Request, command, crews_option, input_argument
from .outputs import require_outputs, required_output_option, say_files, wrote
from .terminal import Exit, say, say_json, search_progress, status_of, tell

if TYPE_CHECKING:
    from ..model.result import Result

VIEWS = "crews", "graph", "contraction", "flow", "diff", "timeline"
_OWN_METHODS = {"contraction": "cspa", "flow": "flow"}


def view_option(*views: str) -> Any:
    choice = click.Choice(views, case_sensitive=False)
    return click.option("--view", type=choice, default="crews", help="[default: crews]")


def require_pictures(paths: Iterable[str], view: str) -> None:
    for path in paths:
        from ..drawing.views import require_picture_format

        require_picture_format(path, view)


@command
@input_argument
@required_output_option("The picture: SVG, PNG, PDF or, for a graph, DOT. Repeatable.")
@view_option(*VIEWS)
@click.option("--method", type=METHOD, help="[default: cspa, and flow for the flow view]")
@click.option("--schedule", metavar="FILE", help="Draw this schedule, and solve nothing.")
@crews_option
@click.option("--against", metavar="METHOD|FILE", help="The other side of the diff view.")
@click.option(
    "--step", type=click.IntRange(min=0), metavar="N", help="The step of the contraction view."
)
@click.option("--duties", multiple=True, metavar="1,3,5-8", help="Only these crews.")
@click.option("--window", metavar="FROM-TO", help="Only this time, as 6:00-9:30 or 360-570.")
def draw(
    request: Request,
    source: str,
    outputs: tuple[str, ...],
    view: str,
    method: str | None,
    schedule: str | None,
    crews: int | None,
    against: str | None,
    step: int | None,
    duties: tuple[str, ...],
    window: str | None,
) -> Exit:
    """Draw the crew paths, or another view."""
    from ..drawing.views import NoSchedule

    if schedule and (method or crews):
        raise InputError("--schedule is drawn as it is. Leave out --method and --crews.")
    if step is not None and crews:
        raise InputError("--step and --crews each choose the step to draw. Give one of them.")
    require_outputs(request, outputs, [source, schedule, against])
    require_pictures(outputs, view)
    interval, budget = _interval(window) if window else None, Budget(request.time_limit)
    if schedule:
        result = checked(request, source, schedule)
    else:
        instance, method = request.read(source), method or _OWN_METHODS.get(view, "cspa")
        against_cspa = against.lower() == "cspa" if against else method == "flow"
        if view == "diff" and against_cspa:  # like for like, at a count that CSPA reaches
            crews = crews or graphcsp.contract(instance).crews
        with search_progress(method == "exact") as callback:
            result = graphcsp.solve(instance, method, crews, callback=callback, **request.search)
    status = Exit.RESULT if schedule else status_of(result)
    try:
        drawing = graphcsp.draw(
            result,
            view=view,
            against=against and _other_side(result, against),
            step=step,
            duties=list(_duty_names(duties, result)) or None,
            window=interval,
            time_limit=budget.left(),
            seed=request.seed,
        )
    except NoSchedule as error:
        tell(f"warning: nothing was written: {error}")
        status, outputs = Exit.NO_SCHEDULE, ()
    for path in outputs:
        drawing.save(path)
        wrote(path)
    if request.json:
        say_json(result.to_dict() | {"view": view, "files": outputs})
    else:
        say(summary(result))
    return status


def _other_side(result: "Result", against: str) -> "Result | str":
    if against.lower() in METHOD.choices:
        return against.lower()
    if against.isalpha() and not os.path.exists(against):
        raise unknown("method", against, METHOD.choices)
    return graphcsp.check(result.instance, graphcsp.read_schedule(against, result.instance))


def _duty_names(lists: Iterable[str], result: "Result") -> Iterator[str]:
    """The names in lists such as ``1,3,5-8``. A duty's own name is never taken apart."""
    names = {duty.name for duty in result.duties}
    for text in lists:
        for part in [text] if text in names else map(str.strip, text.split(",")):
            ends = None if part in names else re.fullmatch(r"(\d{1,9})-(\d{1,9})", part)
            if ends and int(ends[1]) <= int(ends[2]) <= MAX_TASKS:
                yield from map(str, range(int(ends[1]), int(ends[2]) + 1))
            else:
                yield part


def _interval(window: str) -> tuple[float, float]:
    from ..formats.cells import parse_time

    ends = re.fullmatch(r"(.+?)(?:\.\.|-|–|,| to )(.+)", window)
    if not ends:
        raise InputError(f"--window is {window!r}. Give two times, as 6:00-9:30 or 360-570.")
    return parse_time(ends[1], "the start of --window"), parse_time(ends[2], "the end of --window")


@command
@input_argument
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@crews_option
def report(request: Request, source: str, output: str, crews: int | None) -> None:
    """Write one offline page, with a player for CSPA."""
    require_outputs(request, [output], [source], (".html", ".htm"))
    instance = request.read(source)
    with search_progress() as callback:
        graphcsp.report(instance, output, crews=crews, callback=callback, **request.search)
    wrote(output)
    say_files(request, instance, [output])
