"""From a situation to a checked Repair, by either method, with what there is to say of it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

from ..model.errors import some
from ..model.options import option
from ..model.repair import Repair
from ..model.result import Result
from ..solvers.bounds import oversized
from ..solvers.solve import check
from .contraction import contract_remains
from .naming import assign_crews
from .situation import Path, Situation


def mend(
    blank: Repair,
    keep: Sequence[str],
    deadline: float,
    seed: int,
    called_off: Callable[[Repair], bool],
) -> Repair:
    """Fill in ``blank``. The search stops when ``called_off`` is true of its best so far."""
    instance, is_exact = blank.instance, blank.method == "exact"
    surviving = {name: blank.surviving(name) for name in blank.before}
    as_it_is = check(instance, surviving)
    if not as_it_is.violations and not any(surviving[name] for name in blank.absent):
        result = _noting(_filled(blank, as_it_is), "Nothing is wrong, so nothing is changed.")
        return replace(result, status="optimal") if is_exact else result

    situation = Situation(instance, blank.before, blank.now, blank.absent, keep)
    if reasons := [*situation.obstacles(), *oversized(instance, situation.open)]:
        return _noting(replace(blank, status="infeasible"), *reasons)
    start = contract_remains(situation)
    quick = _checked(blank, situation, start)
    if not is_exact:
        broken = dict.fromkeys(v.rule for v in quick.violations if v.duty not in situation.settled)
        remedy = f"The exact method can: use {option('method', 'exact')}."
        return _noting(
            quick, *[f"CSPA cannot promise {' or '.join(broken)}. {remedy}"][: len(broken)]
        )
    if not start:
        return _without_choice(blank, quick, situation)
    if called_off(quick):
        deadline = -float("inf")
    return _exact(blank, situation, start, deadline, seed, called_off)


def _exact(
    blank: Repair,
    situation: Situation,
    start: list[Path],
    deadline: float,
    seed: int,
    called_off: Callable[[Repair], bool],
) -> Repair:
    from .search import search  # it loads HiGHS

    @lru_cache(1)
    def checked(paths: tuple[tuple[int, ...], ...]) -> Repair:
        return _checked(blank, situation, list(map(list, paths))) if paths else blank

    def watch(paths: list[Path] | None) -> bool:
        return called_off(checked(tuple(map(tuple, paths or ()))))

    paths, is_proven, notes, stopped = search(situation, start, deadline, seed, watch)
    result = replace(checked(tuple(map(tuple, paths or ()))), stopped=stopped)
    if deadline == -float("inf"):
        result = replace(result, stopped="interrupted")
    if paths:
        is_optimal = is_proven and result.status == "feasible"
        notes = () if situation.doomed else notes
        return _noting(replace(result, status="optimal") if is_optimal else result, *notes)
    if not is_proven:
        remedy = f"Raise {option('time_limit')}."
        return _noting(result, f"The search ended before it found a repair. {remedy}")
    return _noting(replace(result, status="unknown" if situation.doomed else "infeasible"), *notes)


def _without_choice(blank: Repair, result: Repair, situation: Situation) -> Repair:
    """Every task is settled, so that only a quota can be missed."""
    if missed := [violation for violation in result.violations if violation.duty is None]:
        note = f"No duty is free to change, and {some(missed)}."
        return _noting(replace(blank, status="infeasible"), note)
    return result if result.violations else replace(result, status="optimal")


def _checked(blank: Repair, situation: Situation, paths: list[Path]) -> Repair:
    tasks, named = blank.instance.tasks, assign_crews(situation, paths)
    result = check(blank.instance, {name: [tasks[i].id for i in named[name]] for name in named})
    faulty = {violation.duty for violation in result.violations}
    in_breach = tuple(name for name in named if name in faulty and name in situation.settled)
    repair = replace(_filled(blank, result), in_breach=in_breach)
    return _noting(repair, *_remarks(repair, situation, named))


def _remarks(result: Repair, situation: Situation, named: Mapping[str, Path]) -> Iterator[str]:
    """On what the past has broken, and on crews that would have had to set out already."""
    if (now := situation.now) is None:
        return
    time = result.instance.show_time(now)
    if result.in_breach:
        yield (
            f"No repair can mend {_duties(result.in_breach)}, because of what was worked before "
            f"{time}. The rest is repaired."
        )
    late = [
        duty.name
        for duty in result.duties
        if named[duty.name] != situation.old.get(duty.name)
        and _sets_out(situation, duty.name, named[duty.name]) < now
    ]
    if late:
        yield (
            f"Warning: for {_duties(late)}, the crew had to sign on, set out or stay on before "
            f"{time}. Ask whether it can be there in time."
        )


def _sets_out(situation: Situation, name: str, path: Path) -> float:
    """By when a crew had to hear of its next task, if that is not the one it was to do."""
    instance, done = situation.instance, situation.history.get(name, [])
    following = path[len(done) : len(done) + 1]
    if not following or following == situation.old.get(name, [])[len(done) : len(done) + 1]:
        return float("inf")
    if not done:
        return instance.columns.sign_on[following[0]]
    last, task = instance.tasks[done[-1]], instance.tasks[following[0]]
    leaves = task.start - (instance.places.travel(last.destination, task.origin) or 0)
    return min(leaves, instance.columns.sign_off[situation.old[name][-1]])


def _duties(names: Sequence[object]) -> str:
    return f"{'duties' if names[1:] else 'duty'} {some(names)}"


def _filled(blank: Repair, result: Result) -> Repair:
    return replace(blank, **vars(replace(result, method=blank.method)))


def _noting(result: Repair, *notes: str) -> Repair:
    return replace(result, notes=(*result.notes, *notes))
