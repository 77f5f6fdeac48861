"""The solves behind a report, within one time limit."""

from dataclasses import replace

from ...analysis.budget import Budget
from ...analysis.comparison import Comparison, compare
from ...analysis.curves import Curve, curve
from ...model.instance import Instance
from ...model.result import Point, Result
from ...solvers.solve import Callback

_COMPARISON_SHARE = 0.8
_EXACT_CURVE_SHARE = 0.1
_EXACT_CURVE_SECONDS = 5.0


def investigate(
    instance: Instance, crews: int | None, budget: Budget, seed: int, callback: Callback | None
) -> tuple[Comparison, list[Curve]]:
    """The comparison, and each method's curve. After Ctrl-C, no further search begins."""
    seconds = budget.left()
    comparison = compare(
        instance, crews, time_limit=_COMPARISON_SHARE * seconds, seed=seed, callback=callback
    )
    curves = [curve(instance, "cspa")]
    if not comparison.interrupted:
        curves.append(curve(instance, "flow", time_limit=budget.left() / 2))
    if not comparison.interrupted and curves[-1].stopped != "interrupted":
        share = min(_EXACT_CURVE_SHARE * seconds, _EXACT_CURVE_SECONDS, budget.left())
        exact = curve(instance, "exact", time_limit=share, seed=seed, callback=callback)
        curves.append(_including(exact, comparison["exact"]))
    return comparison, curves


def _including(exact: Curve, result: Result) -> Curve:
    """The curve with the compared schedule on it, which had more time than its other points."""
    if result.crews is None or result.cost is None or result.violations:
        return exact
    points = {point.crews: point for point in exact}
    own = points.get(result.crews)
    if own is None or own.cost is None or (own.status != "optimal" and result.cost <= own.cost):
        points[result.crews] = Point(result.crews, result.cost, result.status, result.cost_bound)
    return replace(exact, points=tuple(points[crews] for crews in sorted(points)))
