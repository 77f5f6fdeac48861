"""CSPA: contract the cheapest transitions for as long as the paths obey the limits.

The four steps are those of Fig. 2 in Sang-Un Lee (2015), A Heuristic Polynomial Time Algorithm
for Crew Scheduling Problem.
"""

from dataclasses import replace

import numpy as np

from ..graphs.task_graph import Source, from_graph
from ..model.columns import Array
from ..model.instance import Instance
from ..model.result import Result
from ..model.rules import RulesLike
from .bounds import crews_bound
from .contraction import (
    CONTRACTED,
    HEAD_TAKEN,
    LEAVES_HOME,
    OVER_SPAN,
    OVER_STRETCH,
    OVER_WORK,
    TAIL_TAKEN,
    Contraction,
)
from .kernel import Kernel
from .problem import WORK, Problem, comes_home, is_break, problem_of, span_of


def contract(source: Source, *, rules: RulesLike = None) -> Contraction:
    """Run CSPA in O(m log m), and return the record of what it did with each arc.

    Examples
    --------
    >>> import graphcsp
    >>> contraction = contract(graphcsp.read("sample:csp50"))
    >>> contraction.crews, len(contraction.graph())
    (20, 20)
    """
    instance = from_graph(source, rules)
    arcs = instance.transitions
    problem = problem_of(instance)  # Step 1: each task's duration.
    order = _ascending(arcs.cost)  # Step 2: the transitions by cost.
    verdicts = _contract.sized(len(arcs) / 8)(problem, arcs.tail, arcs.head, order)  # Step 3.
    return Contraction(instance, order, verdicts)  # Step 4, for more crews, is Contraction.paths.


def solve_cspa(instance: Instance, crews: int | None) -> Result:
    contraction, bound = contract(instance), crews_bound(instance)
    if crews is not None and crews < contraction.crews:
        note = (
            f"CSPA gets down to {contraction.crews} crews, not {crews}. "
            "The exact method may do better: use --method exact."
        )
        return Result(instance, "cspa", "unknown", crews_bound=bound, notes=(note,))
    result = Result.of_paths(instance, "cspa", contraction.paths(crews))
    if result.violations:
        broken = " or ".join(dict.fromkeys(violation.rule for violation in result.violations))
        note = f"CSPA cannot promise {broken}. The exact method can: use --method exact."
        result = replace(result, notes=(*result.notes, note))
    return replace(result, crews_bound=bound)


def _ascending(cost: Array) -> Array:
    """Positions by ascending cost, ties in input order."""
    if len(cost) and max(-cost.min(), cost.max()) < 2**15:
        short = cost.astype(np.int16)
        if (short == cost).all():
            cost = short  # NumPy sorts these by radix, in linear time
    return np.argsort(cost, kind="stable")


@Kernel
def _contract(p: Problem, tail: Array, head: Array, order: Array) -> Array:
    """Try each arc in ``order``, and return the verdicts in that order."""
    n = len(p.tasks)
    verdicts = np.empty(len(order), np.int8)
    ends_path, begins_path = np.ones(n, np.bool_), np.ones(n, np.bool_)
    # A path is known by its two ends. Its measures are kept at its first task.
    first_of, last_of = np.arange(n), np.arange(n)
    work = p.tasks[:, WORK].copy()
    opening, closing = work.copy(), work.copy()  # work before its first break, and after its last
    rests = np.zeros(n, np.bool_)  # whether it has a break

    for step in range(len(order)):
        i = tail[order[step]]
        if not ends_path[i]:
            verdicts[step] = TAIL_TAKEN
            continue
        j = head[order[step]]
        first, last = first_of[i], last_of[j]
        if not begins_path[j]:
            verdicts[step] = HEAD_TAKEN
        elif work[first] + work[j] > p.max_work:
            verdicts[step] = OVER_WORK
        elif span_of(p, first, last) > p.max_span:
            verdicts[step] = OVER_SPAN
        elif closing[first] + opening[j] > p.max_stretch and not is_break(p, i, j):
            verdicts[step] = OVER_STRETCH
        elif not comes_home(p, first, last) and (comes_home(p, first, i) or comes_home(p, j, last)):
            verdicts[step] = LEAVES_HOME
        else:
            verdicts[step] = CONTRACTED
            ends_path[i] = begins_path[j] = False
            first_of[last], last_of[first] = first, last
            work[first] += work[j]
            pause = is_break(p, i, j)
            if not (pause or rests[first]):
                opening[first] += opening[j]
            closing[first] = closing[j] + (0.0 if pause or rests[j] else closing[first])
            rests[first] = rests[first] or pause or rests[j]
    return verdicts
