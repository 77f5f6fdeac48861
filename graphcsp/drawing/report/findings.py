"""The solves behind a report, within one time limit."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ...analysis.budget import Budget
from ...analysis.comparison import Comparison, compare
from ...analysis.curves import Curve, curve
from ...analysis.explanation import Explanation
from ...analysis.regret import explain
from ...model.instance import Instance
from ...model.result import Callback, Point, Result
from ...solvers.methods import METHODS, MethodLike
from .films import Film, column_film, flow_film

_COMPARISON_SHARE = 0.7
_EXACT_CURVE_SHARE = 0.1
_EXACT_CURVE_SECONDS = 5.0
_FILM_SECONDS, _REGRET_SECONDS = 10.0, 15.0


def _no_films() -> dict[str, Film]:
    absent = "has no player here, because the report was interrupted."
    return {
        "flow": {"absent": f"Flow {absent}"},
        "columns": {"absent": f"Column generation {absent}"},
    }


@dataclass
class Findings:
    comparison: Comparison
    curves: list[Curve]
    films: dict[str, Film] = field(default_factory=_no_films)
    explanation: Explanation | None = None
    """Of CSPA's mistakes. They are looked for only where the optimum is proven."""


def investigate(
    instance: Instance,
    crews: int | None,
    methods: Sequence[MethodLike],
    budget: Budget,
    seed: int,
    callback: Callback | None,
) -> Findings:
    """All that the page shows. After Ctrl-C, no further search begins."""
    seconds, methods = budget.left(), list(dict.fromkeys([*METHODS, *methods]))
    limit = _COMPARISON_SHARE * seconds
    comparison = compare(
        instance, crews, methods=methods, time_limit=limit, seed=seed, callback=callback
    )
    found = Findings(comparison, [curve(instance, "cspa")])
    if comparison.interrupted:
        return found
    found.curves.append(flow := curve(instance, "flow", time_limit=budget.left() / 4))
    if flow.stopped == "interrupted":
        return found
    best = comparison["exact"]
    with suppress(KeyboardInterrupt):
        found.films["flow"] = flow_film(flow, Budget(min(_FILM_SECONDS, budget.left() / 3)))
        found.films["columns"] = column_film(
            comparison, Budget(min(_FILM_SECONDS, budget.left() / 2))
        )
        if best.status == "optimal" and comparison["cspa"].duties:
            limit = min(_REGRET_SECONDS, 0.7 * budget.left())
            found.explanation = explain(
                instance, comparison.crews, time_limit=limit, seed=seed, callback=callback
            )
            if found.explanation.stopped == "interrupted":
                return found
        limit = min(_EXACT_CURVE_SHARE * seconds, _EXACT_CURVE_SECONDS, budget.left())
        exact = curve(instance, "exact", time_limit=limit, seed=seed, callback=callback)
        found.curves.append(_including(exact, best))
    return found


def _including(exact: Curve, result: Result) -> Curve:
    """The curve with the compared schedule on it, which had more time than its other points."""
    if result.crews is None or result.cost is None or result.violations:
        return exact
    points = {point.crews: point for point in exact}
    own = points.get(result.crews)
    if own is None or own.cost is None or (own.status != "optimal" and result.cost <= own.cost):
        points[result.crews] = Point(result.crews, result.cost, result.status, result.cost_bound)
    return replace(exact, points=tuple(points[crews] for crews in sorted(points)))
