"""Paths held as each task's successor."""

from collections.abc import Sequence

NONE = -1


def paths_of(successor: Sequence[int]) -> list[list[int]]:
    """The paths in which task ``i`` is followed by ``successor[i]``."""
    followers = set(successor)
    return [path_from(i, successor) for i in range(len(successor)) if i not in followers]


def path_from(first: int, successor: Sequence[int]) -> list[int]:
    path = [first]
    while (following := successor[path[-1]]) != NONE:
        path.append(following)
    return path
