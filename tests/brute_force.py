"""Optima of small instances by enumeration. Only the checker says what is legal, and its cost."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from math import inf

from graphcsp import Instance
from graphcsp.model.checker import DutyCheck

# A longer duty may mend these. Even max_span: its last task may lie nearer the depot.
MENDABLE = {"min_span", "max_span", "end_where_started"}


def legal_duties(instance: Instance) -> dict[tuple[int, ...], float]:
    """The cost of every legal duty, by the positions of its tasks."""
    tasks = instance.tasks

    def may_follow(i: int, j: int) -> bool:
        if instance.listing:
            return instance.listing.cost(i, j) is not None
        return (tasks[i].start, tasks[i].finish, i) < (tasks[j].start, tasks[j].finish, j)

    following = [[j for j in range(len(tasks)) if may_follow(i, j)] for i in range(len(tasks))]

    def extend(path: tuple[int, ...]) -> Iterator[tuple[tuple[int, ...], float]]:
        check = DutyCheck(instance, path)
        broken = {violation.rule for violation in check.violations}
        if not broken:
            yield path, check.duty.cost
        if broken <= MENDABLE:
            for j in following[path[-1]]:
                yield from extend((*path, j))

    return dict(duty for i in range(len(tasks)) for duty in extend((i,)))


def optima(instance: Instance) -> dict[int, float]:
    """The lowest cost for each crew count that has a schedule, by ascending count."""
    by_lowest_task = defaultdict(list)
    for path, cost in legal_duties(instance).items():
        by_lowest_task[1 << min(path)].append((sum(1 << i for i in path), cost))

    @cache
    def cheapest(uncovered: int) -> dict[int, float]:
        if not uncovered:
            return {0: 0}
        best: dict[int, float] = {}
        for duty, cost in by_lowest_task[uncovered & -uncovered]:
            if duty & uncovered == duty:
                for crews, rest in cheapest(uncovered ^ duty).items():
                    best[crews + 1] = min(best.get(crews + 1, inf), cost + rest)
        return best

    return dict(sorted(cheapest((1 << len(instance.tasks)) - 1).items()))


def relaxed_optimum(instance: Instance, crews: int | None) -> float:
    """The set-partitioning LP over every legal duty: its cost, or without ``crews`` its count.

    It is infinite where even fractions of duties cannot cover the tasks.
    """
    import highspy

    lp = highspy.Highs()
    lp.silent()
    sides = [1] * len(instance.tasks) + ([crews] if crews else [])
    for side in sides:
        lp.addRow(side, side, 0, [], [])
    for path, cost in legal_duties(instance).items():
        rows = [*path, len(instance.tasks)] if crews else list(path)
        lp.addCol(cost if crews else 1, 0, 1, len(rows), rows, [1] * len(rows))
    lp.run()
    solved = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return lp.getObjectiveValue() if solved else inf
