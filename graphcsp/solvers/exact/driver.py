"""Runs the exact method."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from ...model.instance import Instance
from ...model.result import Progress, Result
from ..cspa import solve_cspa


def solve_exact(instance, crews, deadline, seed, callback) -> Result:
    return replace(solve_cspa(instance, crews), method="exact")


def solve_exact_curve(
    instance: Instance,
    counts: Sequence[int] | None,
    deadline: float,
    seed: int,
    callback: Callable[[Progress], object] | None,
) -> Iterator[tuple[int, Result]]:
    """(K, result) for each crew count; None: from the fewest crews to one crew a task."""
    for k in counts or range(solve_cspa(instance, None).crews, len(instance.tasks) + 1):
        yield k, solve_exact(instance, k, deadline, seed, callback)
