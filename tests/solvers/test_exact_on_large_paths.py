"""The parts of the exact method that only large inputs reach, made to run on small ones."""

from dataclasses import replace
from itertools import islice
from math import inf
from random import Random

import numpy as np
import pytest
from brute_force import optima, optimum
from random_instances import listed, listed_timetable, packing, timetable, under_more_rules
from solver_parts import TOWN, assert_legal, close, cspa_start, master_for

import graphcsp
from graphcsp import Instance
from graphcsp.solvers.branch_and_price import parts, proof
from graphcsp.solvers.branch_and_price.duties import Duties
from graphcsp.solvers.branch_and_price.heuristics.adaptive import AdaptiveSearch
from graphcsp.solvers.branch_and_price.heuristics.beam_search import beam_search
from graphcsp.solvers.branch_and_price.heuristics.lns import NeighbourhoodSearch
from graphcsp.solvers.branch_and_price.jobs import Unfinished, finish
from graphcsp.solvers.branch_and_price.master.augmented_lagrangian import AugmentedLagrangian
from graphcsp.solvers.branch_and_price.master.columns import Rows
from graphcsp.solvers.branch_and_price.master.relaxation import Relaxation
from graphcsp.solvers.branch_and_price.master.resource_relaxation import (
    bound_by_resource_relaxation,
)
from graphcsp.solvers.branch_and_price.master.warm_start import WarmStart
from graphcsp.solvers.branch_and_price.objective import Objective
from graphcsp.solvers.branch_and_price.parameters import PARAMETERS
from graphcsp.solvers.branch_and_price.state import Schedule, SearchState
from graphcsp.solvers.branch_and_price.tree.diving import dive
from graphcsp.solvers.branch_and_price.tree.rounding import by_arcs, by_columns

FAMILIES = listed, timetable, listed_timetable, packing
EVERY_FAMILY = *FAMILIES, under_more_rules
each_family = pytest.mark.parametrize("family", FAMILIES)
each_variant = pytest.mark.parametrize(
    "rules",
    [{}, {"max_gap": 120, "change_cost": 15}, {"guarantee": 360}, {"min_span": 150}],
    ids=lambda rules: "-".join(rules) or "bus",
)


@pytest.fixture
def states(monkeypatch):
    """Treat every input as large, and collect the states. A search's first is for all its tasks."""
    monkeypatch.setattr(PARAMETERS, "smallest_part", 3)
    monkeypatch.setattr(PARAMETERS, "tiny_tasks", 0)
    monkeypatch.setattr(PARAMETERS, "nearly_integral_columns", -inf)
    made, init = [], SearchState.__init__

    def collect(state, *arguments, **keywords):
        init(state, *arguments, **keywords)
        made.append(state)

    monkeypatch.setattr(SearchState, "__init__", collect)
    return made


def assert_sound(state, best):
    """Every schedule and bound holds, including those that the answer does not show."""
    for schedule in list(state.incumbents.values()):
        assert_legal(state.rules.instance, schedule)
    for crews, cost in best.items():
        assert state.crews_bound <= crews
        assert state.cost_bounds[crews] <= cost + 1e-6


def assert_fewest(result, best):
    expected = (
        ("optimal", min(best), close(best[min(best)])) if best else ("infeasible", None, None)
    )
    assert (result.status, result.crews, result.cost) == expected


def side_by_side(family, seed):
    """Lines with no transition between them, their tasks shuffled, and the optima of the whole."""
    rules, tasks, arcs, best = family(seed).rules, [], [], {0: 0}
    for line, size in enumerate((8, 7, 4)):
        source = family(seed + 1000 * line, size)
        own = [replace(task, id=f"{line}.{task.id}") for task in source.tasks]
        links = [(own[i].id, own[j].id, cost) for i, j, cost in source.transitions]
        sums = {}
        for more, extra in optima(Instance(own, links, rules)).items():
            for crews, cost in best.items():
                sums[crews + more] = min(sums.get(crews + more, inf), cost + extra)
        tasks, arcs, best = tasks + own, arcs + links, sums
    Random(seed).shuffle(tasks)
    return Instance(tasks, arcs, rules), best


def state_on(network):
    return SearchState(
        network.rules, network.precision, Objective.of(network.rules.instance.rules, None), None
    )


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_the_augmented_lagrangian_and_the_dive_lead_to_the_optimum(family, states, monkeypatch):
    monkeypatch.setattr(PARAMETERS, "smallest_part", inf)
    monkeypatch.setattr(PARAMETERS, "head_start_seconds", 0)
    for seed in range(5):
        instance = family(seed, 10)
        best = optima(instance)
        states.clear()
        result = graphcsp.solve(instance, time_limit=None)
        if instance.rules.objective == "cost" and best:
            assert (result.status, result.cost) == ("optimal", close(optimum(instance)[1]))
        else:
            assert_fewest(result, best)
        for state in states[:1]:
            assert_sound(state, best)
        for crews in list(best)[1:2]:
            result = graphcsp.solve(instance, crews=crews, time_limit=None)
            assert (result.status, result.cost) == ("optimal", close(best[crews]))


@each_family
def test_separate_lines_add_up_to_the_optimum(family, states):
    split = 0
    for seed in range(8):
        instance, best = side_by_side(family, seed)
        states.clear()
        assert_fewest(graphcsp.solve(instance, time_limit=None), best)
        for state in states[:1]:
            assert_sound(state, best)
        split += len(states) > 1
    assert split


def test_turns_that_are_cut_short_do_not_change_the_answer(states, monkeypatch):
    instances = [side_by_side(packing, seed)[0] for seed in range(3)]
    unhurried = [graphcsp.solve(instance, time_limit=None).duties for instance in instances]
    monkeypatch.setattr(PARAMETERS, "turn_seconds", 1e-4)
    assert [graphcsp.solve(instance, time_limit=None).duties for instance in instances] == unhurried


def test_a_line_with_no_schedule_is_named(states):
    starts = {"a": 0, "b": 70, "c": 140, "d": 0, "e": 70, "f": 140, "owl": 900}
    tasks = [graphcsp.Task(id, start, start + 60) for id, start in starts.items()]
    arcs = [(i, j, 1) for i, j in ("ab", "bc", "de", "ef")]
    result = graphcsp.solve(Instance(tasks, arcs, {"min_span": 100}), time_limit=None)
    assert (result.status, len(states)) == ("infeasible", 4)
    assert any("owl" in note and "min_span" in note for note in result.notes)


@pytest.mark.parametrize("seed", range(6))
def test_unfinished_parts_bound_the_cost_however_the_spare_crews_are_shared(seed, states):
    instance, best = side_by_side(packing, seed)
    network, pieces = cspa_start(instance)[0], []
    whole, start = state_on(network), Duties.of(graphcsp.contract(instance).paths(None))
    for part in map(network.part, parts.split(network)):
        pieces.append(piece := whole.part(part.order))
        piece.update_incumbent(Schedule.of(part, part.adopt(start)), "CSPA")
    parts.gather(whole, pieces)
    assert whole.incumbents
    assert not whole.proven
    assert_sound(whole, best)


@each_variant
@pytest.mark.parametrize("rule", [by_arcs(), by_columns(), by_arcs(4), by_columns(4)])
def test_a_dive_ends_in_a_legal_schedule(rules, rule):
    instance = TOWN.with_rules(TOWN.rules.replace(**rules))
    network, start = cspa_start(instance)
    lp = Relaxation(network, Rows.of(network.rules.quotas, start.size, start.size))
    lp.add(start.legal())
    master = AugmentedLagrangian(lp)
    finish(master.converge(inf, steps=60))
    schedule = Schedule.of(network, finish(dive(master, rule=rule)))
    assert_legal(instance, schedule)
    assert lp.rows.crews == start.size  # the dive works on a copy
    assert schedule.duties.size > start.size or lp.bound <= schedule.cost + 1e-6


def test_a_wide_beam_builds_the_optimum():
    reached = tried = 0
    rng = np.random.default_rng(0)
    for seed in range(25):
        instance = packing(seed)
        network, _ = cspa_start(instance)
        for crews, cost in sorted(optima(instance).items())[:2]:
            rows = Rows.of(network.rules.quotas, crews, crews)
            master, tried = master_for(network, rows), tried + 1
            finish(master.converge(inf, steps=60))
            if duties := finish(beam_search(network, WarmStart(master), 200, rng)):
                assert_legal(instance, schedule := Schedule.of(network, duties))
                assert duties.size == crews
                reached += schedule.cost == close(cost)
    assert reached >= 0.9 * tried


def test_one_limit_alone_gives_a_bound_that_holds():
    rules, close_enough = {"max_span": 420, "max_work": 200, "max_stretch": 110, "min_break": 20}, 0
    for seed in range(12):
        instance = timetable(seed, rules=[]).with_rules(rules)
        network, _ = cspa_start(instance)
        for objective, (crews, cost) in zip(
            (Objective.CREWS, Objective.COST), sorted(optima(instance).items()), strict=False
        ):
            count = (crews, crews) if objective is Objective.COST else (1, network.size)
            master = master_for(network, Rows.of(network.rules.quotas, *count), objective)
            finish(bound_by_resource_relaxation(master, inf))
            best = cost - network.task_costs if objective is Objective.COST else crews
            assert master.lp.bound <= best + 1e-6
            close_enough += master.lp.bound > 0.8 * best > 0
    assert close_enough > 6


def test_neighbourhood_search_keeps_the_crews_and_lowers_the_cost():
    instance = TOWN.with_rules(TOWN.rules.replace(guarantee=360))
    network, start = cspa_start(instance)
    rng, duties = np.random.default_rng(0), start
    search, rows = (
        NeighbourhoodSearch(network, rng),
        Rows.of(network.rules.quotas, start.size, start.size),
    )
    for _ in range(6):
        if change := finish(search.lower_cost(duties, rows)):
            assert_legal(instance, Schedule.of(network, better := change.applied(duties)))
            assert better.size == start.size
            assert better.cost.sum() < duties.cost.sum()
            duties = better
    assert duties is not start


@pytest.mark.parametrize("family", EVERY_FAMILY)
def test_the_adaptive_search_finds_only_legal_schedules(family, monkeypatch):
    """It runs alone, from CSPA's duties, which may be illegal."""
    update_incumbent = SearchState.update_incumbent

    def offer_checked(state, schedule, source):
        assert_legal(state.rules.instance, schedule)
        update_incumbent(state, schedule, source)

    monkeypatch.setattr(PARAMETERS, "annealing_moves", 2000)
    monkeypatch.setattr(SearchState, "update_incumbent", offer_checked)
    reached = 0
    for seed in range(8):
        instance = family(seed, 10)
        network, start = cspa_start(instance)
        state = state_on(network)
        list(islice(AdaptiveSearch(network, state, [seed], {}).run(start), 30))
        assert_sound(state, optima(instance))
        reached += bool(state.incumbents)
    assert reached


@each_family
@pytest.mark.parametrize("solved", [0, 3])
def test_a_curve_that_is_cut_off_keeps_valid_points(family, solved, states, monkeypatch):
    solve, done = proof.BranchAndPrice.solve, []

    def solve_a_few(solver, *arguments, **keywords):
        if len(done) == solved:
            done.append("cut off")
            raise Unfinished
        done.append((yield from solve(solver, *arguments, **keywords)))

    monkeypatch.setattr(proof.BranchAndPrice, "solve", solve_a_few)
    monkeypatch.setattr(PARAMETERS, "head_start_seconds", 0)
    for seed in range(4):
        instance = family(seed, 10)
        best, greedy = optima(instance), graphcsp.curve(instance, "cspa")
        done.clear()
        curve = graphcsp.curve(instance, "exact", first=1, callback=lambda _: "cut off" in done)
        points = {point.crews: point for point in curve}
        for crews, cost, status, bound in points.values():
            if crews not in best:
                assert status in ("infeasible", "unknown")
                continue
            assert status in ("optimal", "feasible", "unknown")
            assert bound is None or bound <= best[crews] + 1e-6
            assert cost is None or cost >= best[crews] - 1e-6
            assert status != "optimal" or cost == close(best[crews])
        for crews, cost, status, _ in greedy:
            assert status != "feasible" or points[crews].cost <= cost + 1e-6


def test_the_root_of_a_real_depot_has_a_tight_bound_and_a_dive_that_ends_legal(shared):
    """No task of it is a legal duty alone, and its quotas bind, so a dive has to backtrack."""
    folder = shared / "new-york"
    rules = folder / "ga-weekday-rules.toml"
    instance = graphcsp.read(folder / "ga-weekday-timetable.csv", rules=rules)
    network, start = cspa_start(instance)
    lp = Relaxation(network, Rows.of(network.rules.quotas, 230, 230))
    lp.add(start.legal())
    master = AugmentedLagrangian(lp)
    finish(master.converge(inf, steps=120))
    for _ in range(6):  # about one dive in three comes to a dead end
        master.step()
        if duties := finish(dive(master, rule=by_columns())):
            break
    assert_legal(instance, schedule := Schedule.of(network, duties))
    assert 0.98 * schedule.cost < lp.bound + network.task_costs <= schedule.cost
