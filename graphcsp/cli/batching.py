"""``batch``."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

import click

import graphcsp

from .options import COUNT, METHOD, Request, command, crews_option, pairs
from .terminal import Exit, exit_status, live_line, say_json, say_table, tell

if TYPE_CHECKING:
    from ..batches.results import Row


@command
@click.argument("sources", metavar="INPUT...", nargs=-1, required=True)
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder for the results.")
@click.option("--method", type=METHOD, default="exact", show_default=True)
@crews_option
@click.option(
    "--vary", multiple=True, metavar="RULE=A,B", help="Try each value, as min_break=30,45."
)
@click.option("--workers", type=COUNT, metavar="N", help="How many jobs run at once.")
@click.option("--scheduler", metavar="ADDRESS", help="Run the jobs on this Dask cluster.")
def batch(
    request: Request,
    sources: tuple[str, ...],
    output: str,
    method: str,
    crews: int | None,
    vary: tuple[str, ...],
    workers: int | None,
    scheduler: str | None,
) -> Exit:
    """Solve many files, dates or rule variants into one table.

    --date, --rules and --vary can be repeated, and every combination is a job. A date can be a
    range, as 2014-06-02..2014-06-08. A second run does only what is missing.
    """
    varied = pairs("--vary", vary, "min_break=30,45")
    with _progress() as callback:
        done = graphcsp.batch(
            sources,
            output,
            dates=[date for dates in request.dates for date in dates.split(",")],
            rules=request.flags,
            variants={n: graphcsp.read_rules(n) | request.flags for n in request.rule_sets},
            vary={rule.replace("-", "_"): values.split(",") for rule, values in varied.items()},
            method=method,
            crews=crews,
            workers=workers,
            scheduler=scheduler,
            callback=callback,
            **request.search,
            **request.reading,
        )
    if request.json:
        say_json(done.to_dict())
    else:
        say_table(done.table())
    if done.interrupted:
        return Exit.INTERRUPTED
    if any(row.status == "error" for row in done):
        return Exit.BAD_INPUT
    return max(exit_status(method, [row.status]) for row in done)


@contextmanager
def _progress() -> Iterator[Callable[["Row", int, int], None]]:
    """A line for each job as it ends, and on a terminal a bar below them."""
    with live_line(bar=True) if sys.stderr.isatty() else nullcontext() as update:

        def report(row: "Row", done: int, total: int) -> None:
            job = ", ".join(filter(None, (row.input, row.date, row.variant)))
            crews = f", {row.crews} crews" if row.crews else ""
            tell(f"[{done}/{total}] {job}: {row.status}{crews}. {row.notes}".rstrip())
            if update:
                update(f"{done} of {total} jobs", done, total)

        if update:
            update("solving", 0, None)
        yield report
