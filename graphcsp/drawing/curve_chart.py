"""The chart of cost against crews."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from io import BytesIO
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element

from ..analysis.curves import Curve
from ..model.errors import InputError
from ..model.files import FilePath
from ..model.numbers import show
from . import style
from .fonts import families_for, printable, quiet_matplotlib, wrap
from .frame import conditions, count, heading
from .picture import IMAGE_FORMATS, Drawing, finish_svg
from .views import NoSchedule

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_WIDTH, _HEIGHT, _MARGIN = 560, 300, 18  # points; the height is that below the title
_MARKERS = {
    "optimal": ("o", True, "proven optimal"),
    "feasible": ("s", False, "legal, not proven optimal"),
    "illegal": ("x", True, "breaks a rule"),
}
_MOST_MARKERS = 45  # across the chart. The points between them are unseen, and have only tooltips
_MOST_TIPS = 600


def plot_curve(curves: Curve | Iterable[Curve], path: FilePath | None = None) -> Drawing:
    """Chart cost against crews, with a line for each curve and a marker for each status.

    ``path`` is a file to write: ``.svg``, ``.png`` or ``.pdf``.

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
    title = heading(curves[0].instance, "cost against crews")
    drawing = Drawing(title, partial(_render, curves, title), IMAGE_FORMATS)
    if path is not None:
        drawing.save(path)
    return drawing


def _render(curves: Sequence[Curve], title: str, format: str) -> bytes:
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
    counts = [crews for curve in shown for crews in _priced(curve)]
    every = 1 + (max(counts) - min(counts)) // _MOST_MARKERS
    subtitle = ". ".join([*dict.fromkeys(conditions(curve.instance) for curve in curves), *lines])
    tips: dict[str, str] = {}
    content = BytesIO()
    with _settings(title + subtitle + "".join(names)):
        figure, axes = _titled_figure(title, subtitle)
        for k, (curve, name) in enumerate(zip(shown, names, strict=True)):
            line = _line_style(curves, k) | {"label": name}
            _plot(axes, curve, line, every, tips if format == "svg" else None)
        _add_legend(axes, shown)
        undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(format)
        figure.savefig(content, format=format, dpi=144, metadata=undated)
    if format == "svg":
        return finish_svg(content.getvalue(), title, tips, _adjust)
    return content.getvalue()


@contextmanager
def _settings(text: str) -> Iterator[None]:
    """Our look, whatever the user's own settings are. They are put back afterwards."""
    with quiet_matplotlib(), warnings.catch_warnings():
        import matplotlib.style

        warnings.filterwarnings("ignore", "Glyph .* missing")
        settings: dict[Any, Any] = {
            "font.family": [*families_for(text), "sans-serif"],
            "font.size": style.SMALL_SIZE,
            "text.parse_math": False,
            "svg.fonttype": "none",
            "svg.hashsalt": "graphcsp",
            "pdf.fonttype": 42,
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.formatter.useoffset": False,
            "axes.formatter.limits": (-5, 12),
            "axes.grid": True,
            "grid.color": style.GRID,
            "text.color": style.INK,
        }
        for part in "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color":
            settings[part] = style.MUTED
        with matplotlib.style.context(["default", settings]):
            yield


def _titled_figure(title: str, subtitle: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    lines = [
        (line, size, bold)
        for text, size, bold in (
            (title, style.TITLE_SIZE, True),
            (subtitle, style.SMALL_SIZE, False),
        )
        for line in wrap(printable(text), _WIDTH - 2 * _MARGIN, size, bold)
    ]
    height = _HEIGHT + _MARGIN + 5 + sum(1.45 * size for _, size, _ in lines)
    figure = Figure((_WIDTH / 72, height / 72))
    side = (_MARGIN - 4) / _WIDTH
    figure.set_layout_engine(
        "constrained", rect=(side, 0.03, 1 - 2 * side, _HEIGHT / height - 0.03)
    )
    y = height - _MARGIN
    for line, size, bold in lines:
        weight, ink = ("bold", style.INK) if bold else ("normal", style.MUTED)
        figure.text(
            _MARGIN / _WIDTH, y / height, line, size=size, weight=weight, color=ink, va="top"
        )
        y -= 1.45 * size
    axes = figure.add_subplot(xlabel="crews", ylabel="cost")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5, 10]))
    return figure, axes


def _names(curves: Sequence[Curve]) -> list[str]:
    """Each curve's method, with its input and rules where the method alone would repeat."""
    names = [style.METHOD_STYLES[curve.method].label for curve in curves]
    return [
        printable(f"{name}, {curve.instance.name} {curve.instance.rules}")
        if names.count(name) > 1
        else name
        for name, curve in zip(names, curves, strict=True)
    ]


def _line_style(curves: Sequence[Curve], k: int) -> dict[str, Any]:
    if len({curve.method for curve in curves}) < len(curves):
        return {"color": style.crew_colour(k), "linestyle": ("-", "--", ":", "-.")[k % 4]}
    _, colour, line = style.METHOD_STYLES[curves[k].method]
    return {"color": colour, "linestyle": line, "zorder": 2 if line == "solid" else 2.5}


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
    axes: "Axes", curve: Curve, line: dict[str, Any], every: int, tips: dict[str, str] | None
) -> None:
    """A curve's line, with markers at its ends, at changes of status and at ``every`` so often.

    With ``tips``, each point is a part with a tooltip.
    """
    costs, statuses = _priced(curve), {point.crews: point.status for point in curve}
    axes.plot(list(statuses), [costs.get(k, float("nan")) for k in statuses], lw=1.5, **line)
    for crews, cost in costs.items():
        status, inner = statuses[crews], crews - 1 in costs and crews + 1 in costs
        marked = not inner or crews % every == 0 or status != statuses[crews - 1]
        if marked or (tips is not None and len(costs) < _MOST_TIPS):
            marker = _marker(status, line["color"])
            (part,) = axes.plot([crews], [cost], alpha=float(marked), **marker)
            if tips is not None:
                part.set_gid(id := f"point{len(tips)}")
                tips[id] = f"{line['label']}: {count(crews, 'crew')}, cost {show(cost)}, {status}"


def _marker(status: str, colour: str) -> dict[str, Any]:
    """Markers of different statuses stay visible where they fall on one point."""
    shape, filled, _ = _MARKERS[status]
    size, face = (4, colour) if filled else (6, "none")
    size += status == "illegal"
    return {"marker": shape, "ms": size, "mfc": face, "color": colour, "ls": "", "zorder": 3}


def _add_legend(axes: "Axes", curves: Sequence[Curve]) -> None:
    statuses = {point.status for curve in curves for point in curve if point.cost is not None}
    for status, (*_, meaning) in _MARKERS.items():
        if status in statuses:
            axes.plot([], [], label=meaning, **_marker(status, style.INK))
    columns = 6 if len({curve.method for curve in curves}) == len(curves) else 1
    axes.legend(
        loc="lower left",
        bbox_to_anchor=(0, 1.01),
        ncols=columns,
        frameon=False,
        columnspacing=1.1,
        handletextpad=0.4,
        borderpad=0,
    )


def _adjust(element: Element) -> None:
    if element.tag == "style":  # it styles `*`, and so the whole of a page that holds the chart
        element.text = None
    elif element.tag == "use":  # a hollow or unseen marker shows its tooltip too
        element.set("pointer-events", "all")
