"""Every path that obeys the span rule, as one set-partitioning MIP for HiGHS."""

from collections.abc import Sequence
from functools import partial

import highspy
import numpy as np
from harness import Outcome, timed

from graphcsp import Instance


def prove(instance: Instance, counts: Sequence[int], limit: float) -> list[Outcome]:
    """Solve each crew count. The paths are listed once, and the counts share that time."""
    setup, model = timed(partial(_model, instance))
    outcomes = []
    for crews in counts:
        highs = highspy.Highs()
        highs.silent()
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("time_limit", float(limit))
        highs.passModel(model)
        highs.changeRowBounds(len(instance.tasks), crews, crews)
        seconds, _ = timed(highs.run)
        proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        cost = round(highs.getObjectiveValue()) if proven else None
        outcomes.append(Outcome(crews, cost, proven, min(seconds + setup / len(counts), limit)))
    return outcomes


def _model(instance: Instance) -> highspy.HighsLp:
    """A row for each task, and a last row that counts the crews."""
    n, paths = len(instance.tasks), _legal_paths(instance)
    model = highspy.HighsLp()
    model.num_row_, model.num_col_ = n + 1, len(paths)
    model.row_lower_ = model.row_upper_ = np.ones(n + 1)
    model.col_cost_ = np.array([cost for _, cost in paths])
    model.col_lower_, model.col_upper_ = np.zeros(len(paths)), np.ones(len(paths))
    model.integrality_ = [highspy.HighsVarType.kInteger] * len(paths)
    rows = [row for path, _ in paths for row in (*path, n)]
    model.a_matrix_.start_ = np.cumsum([0, *(len(path) + 1 for path, _ in paths)])
    model.a_matrix_.index_, model.a_matrix_.value_ = rows, np.ones(len(rows))
    return model


def _legal_paths(instance: Instance) -> list[tuple[tuple[int, ...], float]]:
    tasks, span = instance.tasks, instance.rules.max_span or np.inf
    following: list[list[tuple[int, float]]] = [[] for _ in tasks]
    for i, j, cost in instance.transitions:
        following[i].append((j, cost))
    paths: list[tuple[tuple[int, ...], float]] = [((i,), 0.0) for i in range(len(tasks))]
    for path, cost in paths:  # the list grows as it is read
        latest = tasks[path[0]].start + span
        paths += [
            ((*path, j), cost + c) for j, c in following[path[-1]] if tasks[j].finish <= latest
        ]
    return paths
