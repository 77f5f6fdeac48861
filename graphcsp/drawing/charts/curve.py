"""The chart of cost against crews."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ...analysis.curves import Curve
from ...model.errors import InputError
from ...model.files import FilePath
from ...model.numbers import show
from ..colours import INK, method_style
from ..fonts import printable
from ..frame import conditions, count
from ..picture import Drawing, NoSchedule, saved
from ..style import Style, StyleLike
from .chart import chart, chart_title

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKERS = {
    "optimal": ("o", True, "proven optimal"),
    "feasible": ("s", False, "legal, not proven optimal"),
    "illegal": ("x", True, "breaks a rule"),
}
_MOST_MARKERS = 45  # across the chart. The points between them are unseen, and have only tooltips
_MOST_TIPS = 600
_FULL_WIDTH = 420  # points. A narrower chart has smaller markers


def plot_curve(
    curves: Curve | Iterable[Curve],
    path: FilePath | None = None,
    *,
    ax: "Axes | None" = None,
    style: StyleLike = None,
    width: float | str | None = None,
    font_size: float | None = None,
    title: str | bool | None = True,
    legend: bool = True,
) -> Drawing:
    """Chart cost against crews, with a line for each curve and a marker for each status.

    Parameters
    ----------
    path
        A file to write: ``.svg``, ``.png``, ``.pdf`` or ``.tex``.
    ax
        The matplotlib axes to draw on, in a figure that you then finish yourself.
    style, width, font_size, title, legend
        As for ``draw``.

    Examples
    --------
    >>> import graphcsp
    >>> instance = graphcsp.read("sample:csp50")
    >>> plot_curve(graphcsp.curve(instance, method) for method in ("cspa", "flow"))
    <Drawing csp50: cost against crews>
    """
    curves = [curves] if isinstance(curves, Curve) else list(curves)
    if not curves or not all(isinstance(curve, Curve) for curve in curves):
        raise InputError("there is no curve to plot. Give one or more results of graphcsp.curve.")
    if not any(point.cost is not None for curve in curves for point in curve):
        notes = [note for curve in curves for note in curve.notes]
        raise NoSchedule(" ".join(["no crew count has a schedule to plot.", *notes]))
    style = Style.of(style, width=width, font_size=font_size, title=title, legend=legend)
    names = _names(curves)
    lines = [
        f"{name}: no schedule" for name, c in zip(names, curves, strict=True) if not _priced(c)
    ]
    lines += [
        f"{name}: stopped early ({c.stopped})"
        for name, c in zip(names, curves, strict=True)
        if c.stopped
    ]
    shown = [_own_points(curve, curves) for curve in curves]
    if list(map(_priced, shown)) != list(map(_priced, curves)):
        lines.append("Its line is left out where it has only CSPA's schedule")
    instances = [curve.instance for curve in curves]
    several = len({instance.name for instance in instances}) > 1
    about = (f"{i.name}: " * (several and bool(i.name)) + conditions(i) for i in instances)
    subtitle = ". ".join([*dict.fromkeys(about), *lines])
    heading, paint = (
        chart_title(instances, "cost against crews"),
        partial(_paint, shown, names, style),
    )
    return saved(chart(paint, heading, subtitle, style, ax, texts=names), path)


def _paint(
    curves: Sequence[Curve], names: Sequence[str], style: Style, axes: "Axes"
) -> dict[str, str]:
    from matplotlib.ticker import MaxNLocator

    axes.set(xlabel="crews", ylabel="cost")
    axes.xaxis.set_major_locator(
        MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5, 10])
    )
    counts = [crews for curve in curves for crews in _priced(curve)]
    every = 1 + (max(counts) - min(counts)) // _MOST_MARKERS
    size = min(style.scale, style.page_width / _FULL_WIDTH)
    tips: dict[str, str] = {}
    for k, (curve, name) in enumerate(zip(curves, names, strict=True)):
        tips |= _plot(axes, curve, _line_style(curves, k, style) | {"label": name}, every, size)
    statuses = {point.status for curve in curves for point in curve if point.cost is not None}
    for status, (*_, meaning) in _MARKERS.items():
        if status in statuses and meaning not in axes.get_legend_handles_labels()[1]:
            axes.plot([], [], label=meaning, **_marker(status, style.ink(INK), size))
    return tips


def _names(curves: Sequence[Curve]) -> list[str]:
    """Each curve's method, with its input and its rules where it takes those to tell it apart."""
    inputs = {(curve.instance.name, str(curve.instance.rules)) for curve in curves}
    has_namesakes = len(dict(inputs)) < len(inputs)

    def name(curve: Curve) -> str:
        label, instance = method_style(curve.method).label, curve.instance
        about = f"{instance.name} {instance.rules}" if has_namesakes else instance.name
        return printable(f"{label}, {about or 'unnamed'}" if len(inputs) > 1 else label)

    return list(map(name, curves))


def _line_style(curves: Sequence[Curve], k: int, style: Style) -> dict[str, Any]:
    _, colour, line = method_style(curves[k].method)
    if len({method_style(curve.method).line for curve in curves}) < len(curves):
        colour, line = style.crew_colour(k), ("solid", "dashed", "dotted", "dashdot")[k % 4]
    colour = style.crew_colour(k) if style.greys else colour
    return {"color": style.ink(colour), "linestyle": line, "zorder": 2 if line == "solid" else 2.5}


def _priced(curve: Curve) -> dict[int, float]:
    return {point.crews: point.cost for point in curve if point.cost is not None}


def _own_points(curve: Curve, curves: Sequence[Curve]) -> Curve:
    """A search that was stopped, without the unproven costs that it took over from CSPA's curve."""
    if curve.method != "exact" or not curve.stopped:
        return curve
    greedy = (c for c in curves if c.method == "cspa" and c.instance is curve.instance)
    start = next(map(_priced, greedy), {})
    points = (
        p._replace(cost=None) if p.status != "optimal" and p.cost == start.get(p.crews) else p
        for p in curve
    )
    return replace(curve, points=tuple(points))


def _plot(
    axes: "Axes", curve: Curve, line: dict[str, Any], every: int, size: float
) -> dict[str, str]:
    """A curve's line, with markers at its ends, at changes of status and at ``every`` so often.

    Returns the tooltips of its points.
    """
    costs, statuses = _priced(curve), {point.crews: point.status for point in curve}
    axes.plot(list(statuses), [costs.get(k, float("nan")) for k in statuses], **line)
    tips = {}
    for crews, cost in costs.items():
        status, inner = statuses[crews], crews - 1 in costs and crews + 1 in costs
        marked = not inner or crews % every == 0 or status != statuses[crews - 1]
        if marked or len(costs) < _MOST_TIPS:
            id, marker = f"point{len(axes.lines)}", _marker(status, line["color"], size)
            axes.plot([crews], [cost], alpha=float(marked), gid=id, **marker)
            tips[id] = f"{line['label']}: {count(crews, 'crew')}, cost {show(cost)}, {status}"
    return tips


def _marker(status: str, colour: str, scale: float) -> dict[str, Any]:
    """Markers of different statuses stay visible where they fall on one point."""
    shape, filled, _ = _MARKERS[status]
    size, face = (4, colour) if filled else (6, "none")
    size += status == "illegal"
    return {
        "marker": shape,
        "ms": size * scale,
        "mfc": face,
        "color": colour,
        "ls": "",
        "zorder": 3,
    }
