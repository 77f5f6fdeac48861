"""Results on standard output; notes, warnings and progress on standard error."""

import codecs
import io
import json
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import IntEnum
from typing import TYPE_CHECKING, TextIO

from ..analysis.tables import Table, figure, printable

if TYPE_CHECKING:
    from ..model.result import Progress, Result

_IN_ASCII = {"→": "->", "±": "+/-", "…": "...", "–": "-", "—": "-", "×": "x"}


class Exit(IntEnum):
    RESULT = 0
    NO_SCHEDULE = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def exit_status(method: str, statuses: Iterable[str]) -> Exit:
    """Whether any status is a result. Flow promises no legal cover, so an illegal one counts."""
    wanted = {"optimal", "feasible", *(["illegal"] if method == "flow" else [])}
    return Exit.NO_SCHEDULE if wanted.isdisjoint(statuses) else Exit.RESULT


def status_of(result: "Result") -> Exit:
    return exit_status(result.method, [result.status])


def prepare_streams() -> None:
    """Write UTF-8 to files and pipes, and spell out what a terminal's encoding lacks."""
    codecs.register_error("graphcsp.spell", _spell)
    sys.stdout, sys.stderr = sys.stdout or io.StringIO(), sys.stderr or io.StringIO()  # if closed
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            is_chosen = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if is_chosen else "utf-8", errors="graphcsp.spell")
    sys.set_int_max_str_digits(0)  # a count of paths can have thousands of digits


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(char) or ascii(char)[1:-1] for char in lacking), error.end


def say(lines: Iterable[str]) -> None:
    """Print lines of a result."""
    _write(sys.stdout, map(printable, lines))


def say_table(table: Table) -> None:
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else None
    _write(sys.stdout, [table.text(width)])


def say_json(document: object) -> None:
    _write(sys.stdout, [as_json(document)])


def as_json(document: object) -> str:
    return json.dumps(document, indent=2)


def tell(message: str) -> None:
    """Print a message that is no part of the result."""
    _write(sys.stderr, map(printable, message.split("\n")))


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    try:
        stream.writelines(f"{line}\n" for line in lines)
        stream.flush()
    except OSError as error:
        with open(os.devnull, "wb") as nowhere:  # or the flush at exit would fail again
            os.dup2(nowhere.fileno(), stream.fileno())
        if not isinstance(error, BrokenPipeError):  # the reader has had enough
            raise


@contextmanager
def live_line(bar: bool = False) -> Iterator[Callable[[str, float, float | None], None]]:
    """A line on the terminal that is rewritten with some text, and with done out of total."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = [BarColumn(20)] * bar + [TimeElapsedColumn()]
    text = TextColumn("{task.description}", markup=False)
    with Progress(
        *columns, text, console=Console(stderr=True), transient=True, redirect_stdout=False
    ) as line:
        task = line.add_task("", total=None)
        yield lambda text, done, total: line.update(
            task, description=text, completed=done, total=total
        )


@contextmanager
def search_progress(wanted: bool = True) -> Iterator["Callable[[Progress], None] | None"]:
    """A callback that shows the exact method's state, where there is a terminal to show it on."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    with live_line() as update:
        update("searching", 0, None)
        yield lambda progress: update(describe(progress), 0, None)


def describe(progress: "Progress") -> str:
    parts = [
        f"{name} {figure(best) or '?'}" + (f" (bound {figure(bound)})" if bound is not None else "")
        for name, best, bound in [
            ("crews", progress.crews, progress.crews_bound),
            ("cost", progress.cost, progress.cost_bound),
        ]
    ]
    return f"{', '.join(parts)}; Ctrl-C keeps the best"
