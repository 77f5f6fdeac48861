"""``draw``: the way in to every view."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from numbers import Integral

from ..graphs.task_graph import Source, from_graph
from ..model.errors import InputError, unknown
from ..model.files import FilePath, require_writable
from ..model.numbers import duration, number
from ..model.result import Result
from ..model.rules import RulesLike
from ..solvers.cspa import contract
from ..solvers.solve import Schedule, check, require_request, solve
from .canvas import Canvas
from .contraction import draw_contraction
from .crews import draw_crews
from .diff import draw_diff
from .flow import draw_flow
from .graph import draw_graph
from .graphviz import render
from .picture import GRAPH_FORMATS, IMAGE_FORMATS, Drawing, picture_format
from .rows import Roster, Selection, Window
from .timeline import draw_timeline

VIEWS = "crews", "graph", "contraction", "flow", "diff", "timeline"
_PLAIN_VIEWS = {
    "crews": draw_crews,
    "graph": draw_graph,
    "flow": draw_flow,
    "timeline": draw_timeline,
}


class NoSchedule(InputError):
    """There is nothing to draw, because the method found no schedule."""


def draw(
    source: Source | Result,
    path: FilePath | None = None,
    *,
    view: str = "crews",
    method: str | None = None,
    crews: int | None = None,
    schedule: Schedule | None = None,
    against: str | Result | None = None,
    step: int | None = None,
    duties: Iterable[str | int] | None = None,
    window: tuple[float | str, float | str] | None = None,
    rules: RulesLike = None,
    time_limit: float | None = 60,
    seed: int = 0,
) -> Drawing:
    """Draw a result, a schedule of your own, or what a method finds.

    Parameters
    ----------
    source
        A Result, an Instance, or a networkx or igraph graph.
    path
        A file to write: ``.svg``, ``.png``, ``.pdf`` or, but for the timeline, ``.dot``.
    view
        ``"crews"``, ``"graph"``, ``"contraction"``, ``"flow"``, ``"diff"`` or ``"timeline"``.
    method
        By default ``"cspa"``, and in the flow view ``"flow"``.
    schedule
        Duties to draw in place of a method's, as ``check`` takes them. Violations are flagged.
    against
        In the diff view, the second method or Result. By default ``"flow"``, or ``"cspa"`` if the
        first is the flow.
    step
        In the contraction view, the number of arcs tested. By default the step that reaches
        ``crews``, or else the last one that contracts an arc.
    duties
        The names of the crews to show.
    window
        Show only the tasks that run between these two times: minutes, or text such as ``"7:30"``.
    crews, rules, time_limit, seed
        As for ``solve``.

    Raises
    ------
    NoSchedule
        If a method finds no schedule. It is an InputError.

    Examples
    --------
    >>> import graphcsp
    >>> draw(graphcsp.read("sample:csp50"), view="timeline")
    <Drawing csp50: timeline>
    """
    formats = _formats(view)
    if path is not None:
        require_picture_format(path, view)
        require_writable(path)
    _require_fit(
        view,
        source,
        method=method,
        crews=crews,
        schedule=schedule,
        against=against,
        step=step,
        rules=rules,
    )
    method = method or ("flow" if view == "flow" else "cspa")
    require_request(method, crews, time_limit, seed)
    selection = Selection(_names(duties), _minutes(window))

    instance = source.instance if isinstance(source, Result) else from_graph(source, rules)
    run = partial(solve, instance, time_limit=time_limit, seed=seed)
    if isinstance(source, Result):
        result = source
    elif schedule is not None:
        result = check(instance, schedule)
    elif view == "diff" and crews is None and _rival(method, against) == "cspa":
        result = run(method, contract(instance).crews)  # like for like, at a count that both reach
    else:
        result = run(method, crews)
    roster = Roster(_drawable(result), selection)

    if view == "contraction":
        canvas = _contraction(result, selection, step)
    elif view == "diff":
        canvas = draw_diff(roster, _second(result, _rival(result.method, against), run))
    else:
        canvas = _PLAIN_VIEWS[view](roster)
    drawing = Drawing(canvas.title, partial(render, canvas), formats)
    if path is not None:
        drawing.save(path)
    return drawing


def require_picture_format(path: FilePath, view: str = "crews") -> None:
    """Refuse a file name that this view cannot be saved under. ``"curve"`` counts as a view."""
    picture_format(path, IMAGE_FORMATS if view == "curve" else _formats(view))


def _formats(view: str) -> tuple[str, ...]:
    if view not in VIEWS:
        raise unknown("view", view, VIEWS)
    return IMAGE_FORMATS if view == "timeline" else GRAPH_FORMATS


def _require_fit(view: str, source: object, **options: object) -> None:
    """Refuse any option that would have no effect."""
    given = [name for name, value in options.items() if value is not None]
    method = source.method if isinstance(source, Result) else options["method"] or "cspa"
    for applies, names, reason in (
        (view != "diff", ["against"], f"in the {view} view, only in the diff view"),
        (view != "contraction", ["step"], f"in the {view} view, only in the contraction view"),
        (view == "contraction", ["schedule"], "in the contraction view, which follows CSPA"),
        (isinstance(source, Result), ["method", "crews", "schedule", "rules"], "to a Result"),
        ("schedule" in given, ["method", "crews"], "to a given schedule"),
        ("step" in given, ["crews"], "where a step is given"),
    ):
        for name in names:
            if applies and name in given:
                raise InputError(f"{name} does not apply {reason}. Leave it out.")
    if view == "contraction" and method != "cspa":
        raise InputError(f"the contraction view follows CSPA, not {method}. Use the method cspa.")


def _names(duties: Iterable[str | int] | None) -> list[str] | None:
    if duties is None:
        return None
    names = [str(duties)] if isinstance(duties, str | Integral) else list(map(str, duties))
    if not names:
        raise InputError("duties is empty. Name a crew to show, or leave it out to show them all.")
    return names


def _minutes(window: tuple[float | str, float | str] | None) -> Window | None:
    if window is None:
        return None
    if not isinstance(window, tuple | list) or len(window) != 2:
        raise InputError(f"window is {window!r}. Give two times, as (420, 600).")
    first, last = (
        (duration if isinstance(t, str) else number)(t, "a time of the window") for t in window
    )
    if first >= last:
        raise InputError(
            f"the window runs from {window[0]} to {window[1]}. Give the earlier time first."
        )
    return first, last


def _drawable(result: Result) -> Result:
    if not result.duties and not result.violations:
        reason = f"{result.method} found no schedule to draw ({result.status})."
        raise NoSchedule(" ".join([reason, *result.notes]))
    return result


def _contraction(result: Result, selection: Selection, step: int | None) -> Canvas:
    instance = result.instance
    contraction = contract(instance)
    if step is None:
        merges = len(instance.tasks) - len(result.duties)
        step = merges and next(s.number for s in contraction.trace() if s.crews == result.crews)
    elif not isinstance(step, Integral):
        raise InputError(f"step is {step!r}. Give a whole number from 0 to {len(contraction)}.")
    final = replace(Result.of_paths(instance, "cspa", contraction.paths()), violations=())
    return draw_contraction(Roster(final, selection), contraction, step)


def _rival(method: str, against: str | Result | None) -> str | Result:
    return against or ("cspa" if method == "flow" else "flow")


def _second(first: Result, against: str | Result, run: Callable[..., Result]) -> Result:
    """The other side of a diff: at the first's crew count, if its method gets there."""
    if not isinstance(against, Result):
        second = run(against, first.crews)
        return _drawable(second if second.duties else run(against, None))
    if against.instance.tasks != first.instance.tasks:
        raise InputError("against is a result for other tasks. Solve the same input for both.")
    return _drawable(against)
