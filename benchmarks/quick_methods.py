"""CSPA, the flow and start-up, each beside a peer."""

import os
import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import networkx as nx
import numpy as np
from harness import header, isolated, parser_with_data, require_equal, row, timed
from inputs import orlib, random_dag, reference

import graphcsp


def cspa(whole_costs: bool) -> tuple[float, float]:
    instance = random_dag(1_000_000, whole_costs=whole_costs)
    ours, _ = timed(lambda: graphcsp.solve(instance, "cspa"), 7)
    theirs, _ = timed(lambda: np.argsort(instance.transitions.cost, kind="stable"), 7)
    return ours, theirs


def flow_cover(data: Path) -> tuple[float, float]:
    instance, crews = orlib(data, 500), min(reference(data, 500, "flow"))
    network = graphcsp.flow_network(instance, crews)
    ours, result = timed(lambda: graphcsp.solve(instance, "flow", crews), 15)
    theirs, (cost, _) = timed(lambda: nx.network_simplex(network), 3)
    require_equal("the flow cover", result.cost, cost)
    return ours, theirs


def flow_curve(data: Path) -> tuple[float, float]:
    instance = orlib(data, 500)
    ours, points = timed(lambda: graphcsp.curve(instance, "flow"), 5)
    theirs, costs = isolated("peers.min_cost_flow:curve", instance, [p.crews for p in points])
    require_equal("the flow curve", [point.cost for point in points], costs)
    return ours, theirs


def start_up() -> tuple[float, float]:
    def python(*arguments: str) -> float:
        with TemporaryDirectory() as cache:  # both get their bytecode, as when installed
            env = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": cache}
            command = sys.executable, *arguments
            return timed(partial(subprocess.check_output, command, env=env), 8)[0]

    ours = python("-m", "graphcsp", "solve", "sample:csp50", "--method", "cspa")
    return ours, python("-c", "import networkx, numpy")


def main() -> None:
    data = parser_with_data(__doc__).parse_args().data

    def at_most(work: str, peer: str, target: float, ours: float, theirs: float) -> None:
        row(work, ours, peer, theirs, f"{ours / theirs:.2f}× its time", f"at most {target}×")

    def faster(work: str, peer: str, target: float, ours: float, theirs: float) -> None:
        row(work, ours, peer, theirs, f"{theirs / ours:.0f}× faster", f"at least {target}×")

    header("work", "seconds", "peer", "its seconds", "ratio", "target")
    at_most("CSPA, a million arcs, whole costs", "stable argsort", 2, *cspa(True))
    at_most("CSPA, a million arcs, fractional costs", "stable argsort", 2, *cspa(False))
    faster("one flow cover of csp500", "networkx network simplex", 20, *flow_cover(data))
    faster("the flow curve of csp500", "OR-Tools for each crew count", 20, *flow_curve(data))
    at_most("CSPA on csp50, as a process", "importing networkx and numpy", 1.5, *start_up())
    print("\nEach time is the best of several runs, and ours include checking the schedule.")


if __name__ == "__main__":
    main()
