"""Runs the exact repair in a thread of its own, until it is proven or its time is up."""

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from ..model.result import Stopped
from ..solvers.compiling import clock
from ..solvers.exact.jobs import Unfinished, Work, Workers
from .proof import Prover
from .situation import Path, Situation
from .standing import Standing

_TICK = 0.1  # seconds between calls of the watcher


class Outcome(NamedTuple):
    paths: list[Path] | None
    """The duties of the open tasks."""
    is_proven: bool = False
    """Whether they are the best, or that there are none."""
    notes: tuple[str, ...] = ()
    stopped: Stopped = None


def search(
    situation: Situation,
    start: list[Path],
    deadline: float,
    seed: int,
    watch: Callable[[list[Path] | None], bool],
) -> Outcome:
    """``watch`` is shown the best duties so far, and stops the search by returning True."""
    standing, workers = Standing(situation, start), Workers()
    prover = Prover(standing, seed)

    def proving() -> Work[None]:
        with suppress(Unfinished):
            yield from prover.prove()
        workers.end()

    def best() -> list[Path] | None:
        duties = standing.best
        return duties and duties._replace(tasks=standing.network.order[duties.tasks]).paths()

    stopped: Stopped = "time limit"
    try:
        workers.add(proving(), lambda: 1.0)
        if clock() < deadline:
            workers.start()
        while (left := deadline - clock()) > 0:
            if workers.over.wait(min(_TICK, left)):
                stopped = None
                break
            if watch(best()):
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        stopped = "interrupted"
    finally:
        workers.end()
    if workers.error:
        raise workers.error
    if prover.is_proven or prover.reasons:
        return Outcome(best(), True, tuple(prover.reasons))
    return Outcome(best(), False, _what_is_proven(standing), stopped)


def _what_is_proven(standing: Standing) -> tuple[str, ...]:
    if (best := standing.best) is None:
        return ()
    if not standing.within_cap:
        least = standing.cap - standing.room
        return (f"The fewest extra crews are not proven: any repair needs {least} or more.",)
    if (spared := standing.most_kept - standing.kept(best)) > 0:
        return (f"No repair needs fewer extra crews. One may exist that changes {spared} fewer.",)
    return ("No repair needs fewer extra crews, or changes fewer duties. One may cost less.",)
