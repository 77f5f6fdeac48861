"""The chart of a batch's summary: each method's mean gap, with its wins and its time."""

from functools import partial
from typing import TYPE_CHECKING, Any

from ...analysis.summary import Score, Summary
from ...analysis.tables import percent
from ...model.errors import InputError
from ...model.files import FilePath
from ..colours import INK, method_style
from ..fonts import printable
from ..frame import count
from ..picture import Drawing, saved
from ..style import Style, StyleLike
from .chart import chart

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_summary(
    summary: Any,
    path: FilePath | None = None,
    *,
    ax: "Axes | None" = None,
    style: StyleLike = None,
    width: float | str | None = None,
    font_size: float | None = None,
    title: str | bool | None = True,
    legend: bool = True,
) -> Drawing:
    """Chart each method's mean gap as a bar, under its wins and its mean time.

    Parameters
    ----------
    summary
        What ``batch`` returned, or its ``summary()``.
    path, ax, style, width, font_size, title, legend
        As for ``plot_curve``.
    """
    summary = summary.summary() if hasattr(summary, "summary") else summary
    if not isinstance(summary, Summary):
        raise InputError(f"cannot plot a {type(summary).__name__}. Give the summary of a batch.")
    style = Style.of(style, width=width, font_size=font_size, title=title, legend=legend)
    names = [printable(method_style(score.method).label) for score in summary]
    heading = f"Methods over {count(max(score.runs for score in summary), 'job')}"
    paint = partial(_paint, summary, names, style)
    return saved(
        chart(paint, heading, " ".join(summary.table().notes), style, ax, texts=names), path
    )


def _paint(summary: Summary, names: list[str], style: Style, axes: "Axes") -> dict[str, str]:
    from matplotlib.ticker import FuncFormatter

    gaps = [100 * (score.mean_gap or 0) for score in summary]
    colours = [style.ink(method_style(score.method).colour) for score in summary]
    bars = axes.barh(range(len(gaps)), gaps, height=0.36, color=colours)
    axes.set_yticks(range(len(names)), names, parse_math=False)
    axes.set(xlabel="mean gap to the best bound", ylim=(len(gaps) - 0.6, -0.7))
    axes.set_xlim(0, 1.05 * max(gaps) or 1)
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}%"))
    axes.grid(visible=False, axis="y")
    tips = {}
    for k, (score, bar) in enumerate(zip(summary, bars, strict=True)):
        at, ink = (0, k - 0.18 * bool(gaps[k])), style.ink(INK)
        above: dict[str, Any] = {"va": "bottom"} if gaps[k] else {"va": "center"}
        axes.annotate(_words(score), at, (4, 1), textcoords="offset points", color=ink, **above)
        bar.set_gid(id := f"bar{k}")
        tips[id] = f"{names[k]}: {_words(score)}"
    return tips


def _words(score: Score) -> str:
    parts = [percent(score.mean_gap) or "no gap", count(score.wins, "win")] if score.legal else []
    parts += [f"{score.legal} of {score.runs} legal"] * (score.legal < score.runs)
    if score.mean_seconds is not None:
        parts.append(f"{score.mean_seconds:.{3 if score.mean_seconds < 1 else 1}f} s")
    return ", ".join(parts)
