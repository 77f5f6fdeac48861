"""A kernel gives the same answer as plain Python and compiled."""

import subprocess
import sys

import pytest
from random_instances import listed, packing, timetable

import graphcsp
from graphcsp.solvers.kernel import Kernel

INSTANCES = [family(seed, 12) for family in (listed, timetable, packing) for seed in range(8)]


@pytest.mark.parametrize("method", ["cspa", "flow", "exact"])
def test_both_forms_agree(method, monkeypatch):
    def answers(form):
        monkeypatch.setattr(Kernel, "sized", lambda kernel, steps: form(kernel))
        results = [graphcsp.solve(each, method, time_limit=None) for each in INSTANCES]
        return [(result.status, result.duties) for result in results]

    assert answers(lambda kernel: kernel.function) == answers(Kernel.compiled)


def test_a_small_input_loads_no_compiler_and_no_lp_solver():
    code = (
        "import sys, graphcsp\n"
        "for method in 'cspa', 'flow':\n"
        "    graphcsp.solve(graphcsp.read('sample:csp50'), method)\n"
        "print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "graphcsp.solvers.flow" in loaded
    assert not loaded & {"numba", "highspy", "pygraphviz", "matplotlib"}
