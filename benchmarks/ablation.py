"""What each heuristic and each bound of the exact method is worth: a run with it, and one without.

Each part is tried on an input of the kind that it is there for.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from functools import cache
from math import inf
from pathlib import Path
from time import sleep
from typing import Any
from unittest.mock import patch

from harness import header, parser_with_data, row

import graphcsp
from graphcsp import Instance, Result
from graphcsp.solvers.branch_and_price import proof, root
from graphcsp.solvers.branch_and_price.heuristics import adaptive, restarts
from graphcsp.solvers.branch_and_price.heuristics.annealing import Annealer
from graphcsp.solvers.branch_and_price.master import resource_relaxation
from graphcsp.solvers.branch_and_price.objective import Objective
from graphcsp.solvers.branch_and_price.parameters import PARAMETERS
from graphcsp.solvers.branch_and_price.tree import diving
from graphcsp.solvers.branch_and_price.tree.enumeration import Enumeration

INPUTS = {
    "csp450": ("orlib/csp450.txt", {}),
    "bus1356": ("timetables/bus1356.csv", {"rules": "bus"}),
    "saopaulo": ("gtfs/saopaulo.zip", {"rules": "bus", "date": "2019-10-01"}),
    "100_46": ("bdsp/realistic_100_46.json", {}),
    "200_57": ("bdsp/realistic_200_57.json", {}),
}
GENERATED = {"3000-trips": 3_000, "10000-trips": 10_000}

Change = AbstractContextManager[Any]


def nothing(*arguments: Any) -> Iterator[None]:
    return iter(())


def wait(*arguments: Any) -> Iterator[None]:
    """Leave the interpreter to the other thread for a turn."""
    sleep(PARAMETERS.turn_seconds)
    yield


@contextmanager
def skipping(name: str, *owners: Any, instead: Any = nothing) -> Iterator[None]:
    with ExitStack() as stack:
        for owner in owners:
            stack.enter_context(patch.object(owner, name, instead))
        yield


def setting(name: str, value: float) -> Change:
    return patch.object(PARAMETERS, name, value)


def without_operator(name: str) -> Change:
    operators = adaptive.AdaptiveSearch._operators

    def others(*arguments: Any) -> list[Any]:
        kept = [operator for operator in operators(*arguments) if operator.name != name]

        def none_applies(duties: Any) -> bool:
            return not any(operator.applies(duties) for operator in kept)

        return [*kept, adaptive._Operator("waiting", wait, none_applies)]

    return patch.object(adaptive.AdaptiveSearch, "_operators", others)


def without_resource_relaxation(objective: Objective) -> Change:
    bound = resource_relaxation.bound_by_resource_relaxation

    def for_other_objectives(master: Any, cutoff: float) -> Iterator[None]:
        return nothing() if master.lp.objective is objective else bound(master, cutoff)

    return skipping(bound.__name__, root, adaptive, instead=for_other_objectives)


PARTS: dict[str, tuple[str, Change]] = {
    "enumeration": ("csp450", skipping("_raise_target", Enumeration)),
    "beam search": ("csp450", skipping("beam_search", proof, restarts)),
    "diving": ("bus1356", skipping("dive", proof, diving)),
    "restarts": ("bus1356", setting("least_restart_care", inf)),
    "crossover": ("bus1356", setting("crossover_pause", inf)),
    "annealing on cost": ("saopaulo", skipping("polish", Annealer)),
    "resource relaxation on crews": ("10000-trips", without_resource_relaxation(Objective.CREWS)),
    "resource relaxation on cost": ("3000-trips", without_resource_relaxation(Objective.COST)),
    "LNS by columns": ("bus1356", without_operator("LNS by columns")),
    "LNS by arcs": ("200_57", without_operator("LNS by arcs")),
    "LNS by tree": ("100_46", without_operator("LNS by tree")),
}


@cache
def instance_of(data: Path, name: str) -> Instance:
    if name in GENERATED:
        return graphcsp.generate(GENERATED[name]).with_rules("bus")
    path, options = INPUTS[name]
    return graphcsp.read(data / path, **options)


def summary(result: Result) -> str:
    return f"{result.crews} ({result.crews_bound}), {result.cost:,.0f} ({result.cost_bound:,.0f})"


def main() -> None:
    parser = parser_with_data(__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument(
        "--input", choices=[*INPUTS, *GENERATED], help="in place of each part's own"
    )
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--time-limit", type=float, default=30, help="seconds a run")
    options = parser.parse_args()

    def solve(name: str, change: Change) -> str:
        instance = instance_of(options.data, name)
        with change:
            result = graphcsp.solve(instance, time_limit=options.time_limit, seed=options.seed)
        return summary(result)

    header("part", "input", "with it", "without it")
    whole: dict[str, str] = {}
    for part in options.parts:
        name, change = PARTS[part]
        name = options.input or name
        whole[name] = whole.get(name) or solve(name, nullcontext())
        row(part, name, whole[name], solve(name, change))
    print("\nEach cell has the crews and the cost, with their bounds in brackets.")


if __name__ == "__main__":
    main()
