"""Rounding the root LP on the heuristics' thread: by beam search or by diving, and when."""

from itertools import islice
from math import inf

import numpy as np
import pytest
from brute_force import optima
from random_instances import packing
from solver_parts import TOWN, assert_legal, cspa_start, master_for

import graphcsp
from graphcsp.graphs.paths import NONE
from graphcsp.solvers.branch_and_price.duties import Duties
from graphcsp.solvers.branch_and_price.heuristics import restarts
from graphcsp.solvers.branch_and_price.heuristics.adaptive import AdaptiveSearch
from graphcsp.solvers.branch_and_price.heuristics.annealing import Annealer
from graphcsp.solvers.branch_and_price.heuristics.beam_kernel import (
    ActiveColumns,
    Beam,
    Scaling,
    extend_beam,
)
from graphcsp.solvers.branch_and_price.jobs import finish
from graphcsp.solvers.branch_and_price.master.columns import Rows
from graphcsp.solvers.branch_and_price.master.descent import Columns
from graphcsp.solvers.branch_and_price.master.warm_start import WarmStart
from graphcsp.solvers.branch_and_price.objective import Objective
from graphcsp.solvers.branch_and_price.parameters import PARAMETERS
from graphcsp.solvers.branch_and_price.state import Schedule, SearchState


def solved_master(instance, crews=None):
    network, start = cspa_start(instance)
    crews = crews or start.size
    master = master_for(network, Rows.of(network.rules.quotas, crews, crews))
    finish(master.converge(inf, steps=60))
    return master, start


def entropic_optimum(matrix, right_sides, costs, temperature):
    """By Newton's method on the dual, with the whole Hessian."""
    duals = np.zeros(len(matrix))
    for _ in range(300):
        primal = np.exp((duals @ matrix - costs) / temperature)
        hessian = (matrix * primal) @ matrix.T / temperature
        step = np.linalg.lstsq(hessian, right_sides - matrix @ primal, rcond=None)[0]
        duals += step / max(np.abs(step @ matrix).max() / temperature, 1)
    assert matrix @ primal == pytest.approx(right_sides)
    return costs @ primal + temperature * primal @ (np.log(primal) - 1)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("chosen", [NONE, 0])
def test_a_partial_schedule_is_judged_by_the_entropic_lp_of_its_other_tasks(seed, chosen):
    rng = np.random.default_rng(seed)
    tasks, crews, temperature = 12, 4, 2.0
    paths = [sorted(rng.choice(tasks, rng.integers(2, 5), replace=False)) for _ in range(300)]
    duties = Duties.of(paths)._replace(cost=rng.uniform(0, 10, len(paths)))
    work = rng.uniform(0.5, 1.5, tasks)
    beam = Beam.of(1, tasks, 0, 0)
    beam.demand[0], beam.duals[0] = 1, 0
    beam.heads[["tasks_left", "crews_left", "work_left"]] = tasks, crews, work.sum()
    candidates = Columns.of(duties, duties.sums(work).reshape(-1, 1))
    active = ActiveColumns.of(tasks, len(paths), 4)
    scaling = Scaling(temperature, 400, inf)
    for column in chosen, NONE:  # the first solve takes long steps, which are approximate
        old, beam = beam, Beam.of(1, tasks, len(paths), 3)
        extend_beam.compiled(candidates, old, beam, np.array([[0, 0, column]]), scaling, active)

    covered = paths[chosen] if chosen != NONE else []
    left = [task for task in range(tasks) if task not in covered]
    fitting = [k for k, path in enumerate(paths) if set(path) <= set(left)]
    rows = [[task in paths[k] for k in fitting] for task in left] + [[True] * len(fitting)]
    right_sides = np.array([1] * len(left) + [crews - bool(covered)])
    value = entropic_optimum(np.array(rows, float), right_sides, duties.cost[fitting], temperature)
    so_far = duties.cost[chosen] if covered else 0
    assert beam.heads["estimate"][0] == pytest.approx(so_far + value, abs=1e-3)
    assert set(beam.options[0]) <= set(fitting)
    assert set.intersection(*(set(paths[k]) for k in beam.options[0]))


def test_a_resumed_master_leaves_the_first_as_it_was():
    """Otherwise the proof's course would depend on how far the heuristics had got."""
    courses = []
    for is_resumed in False, True:
        master, _ = solved_master(TOWN)
        bounds = []
        master.lp.on_bound = bounds.append
        if is_resumed:
            finish(WarmStart(master).resumed().iterate(30))
        values = [master.step()[0].value for _ in range(20)]
        courses.append((values, len(bounds), master.lp.graph.arcs["used"].tolist()))
    assert courses[0] == courses[1]


@pytest.fixture
def now(monkeypatch):
    """The clock of the restarts, which stands still until a test moves it."""
    time = [0.0]
    monkeypatch.setattr(restarts, "clock", lambda: time[0])
    return time


def restarts_on(master, deadline):
    network = master.lp.network

    def check(duties, source):
        assert_legal(network.rules.instance, Schedule.of(network, duties))

    return restarts.Restarts(network, np.random.default_rng(0), deadline, check)


def test_a_search_restarts_at_first_and_then_only_when_it_has_stalled(now):
    master, _ = solved_master(TOWN)
    root, search = WarmStart(master), restarts_on(master, deadline=100)
    assert search.is_due(root, Duties.of())
    duties = finish(search.restart(root))
    assert duties.size == root.crews
    assert not search.is_due(root, duties)

    cheaper = duties._replace(cost=duties.cost - 5)
    now[0] += PARAMETERS.least_review_seconds
    assert not search.is_due(root, cheaper)
    now[0] += PARAMETERS.least_review_seconds
    assert search.is_due(root, cheaper)
    assert finish(search.restart(root)).size == root.crews

    now[0] = 100
    assert not search.is_due(root, duties)  # there is no time to round again
    assert search.is_due(WarmStart(solved_master(TOWN, root.crews + 1)[0]), duties)


@pytest.mark.parametrize("column_dive_tasks", [0, 100], ids=["by arcs", "by columns"])
def test_restarts_from_one_lp_reach_new_schedules(now, monkeypatch, column_dive_tasks):
    monkeypatch.setattr(PARAMETERS, "column_dive_tasks", column_dive_tasks)
    master, _ = solved_master(graphcsp.generate(120, seed=1).with_rules("bus"))
    root, search = WarmStart(master), restarts_on(master, deadline=inf)
    finish(search.restart(root))
    schedules = {frozenset(finish(search.restart(root)).keys()) for _ in range(4)}
    assert len(schedules) > 1


def test_a_rounding_that_finds_nothing_is_followed_by_a_wider_beam(now, monkeypatch):
    instance = packing(0)
    master, start = solved_master(instance, min(optima(instance)))
    root, search, widths = WarmStart(master), restarts_on(master, deadline=inf), []

    def find_nothing(network, root, width, rng):
        widths.append(width)
        yield

    monkeypatch.setattr(restarts, "beam_search", find_nothing)
    for _ in range(3):
        assert search.is_due(root, start)
        assert finish(search.restart(root)) is None
        now[0] += PARAMETERS.least_review_seconds
    assert widths == [PARAMETERS.first_beam_width * PARAMETERS.care_growth**k for k in range(3)]


def test_the_root_is_rounded_even_while_annealing_has_found_no_schedule(monkeypatch):
    monkeypatch.setattr(Annealer, "legalise", lambda *arguments: iter(()))
    master, start = solved_master(TOWN)
    network = master.lp.network
    state = SearchState(network.rules, network.precision, Objective.CREWS, start.size)
    search = AdaptiveSearch(network, state, [0], {start.size: WarmStart(master)}).run(start)
    assert any(state.incumbent() for _ in islice(search, 5000))
    assert_legal(TOWN, state.incumbent())
