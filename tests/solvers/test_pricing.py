"""Every bound rests on pricing, so it is held to a list of all the legal duties."""

import os

import numpy as np
import pytest
from brute_force import legal_duties
from random_instances import FAMILIES
from solver_parts import TOWN, cspa_start

from graphcsp.solvers.branch_and_price.duties import Duties
from graphcsp.solvers.branch_and_price.jobs import finish
from graphcsp.solvers.branch_and_price.master.columns import Rows
from graphcsp.solvers.branch_and_price.master.relaxation import Relaxation, Solution
from graphcsp.solvers.branch_and_price.parameters import PARAMETERS
from graphcsp.solvers.branch_and_price.pricing.crossover import crossover
from graphcsp.solvers.branch_and_price.pricing.enumeration import Enumerator
from graphcsp.solvers.branch_and_price.pricing.graph import PricingGraph
from graphcsp.solvers.branch_and_price.pricing.network import Network
from graphcsp.solvers.branch_and_price.pricing.pricer import Effort, Priced, price
from graphcsp.solvers.branch_and_price.pricing.windows import WindowPricer
from graphcsp.solvers.fixed import Fixed
from graphcsp.solvers.kernels.data import CompiledRules
from graphcsp.solvers.precision import precision_of

SEEDS = int(os.environ.get("GRAPHCSP_FUZZ_ROUNDS", 200)) // 10
EFFORTS = Effort(1, 64, 13), Effort(1, 64, 4), Effort(16, 576, 13), Effort(256, 7, 13)


def searches(family, each=40):
    """Each has duals that favour one duty, so that any duty that pricing cannot see shows."""
    for seed in range(SEEDS):
        instance = FAMILIES[family](seed)
        rng = np.random.default_rng(seed)
        if not (legal := legal_duties(instance)):
            continue
        rules = CompiledRules(instance)
        network = Network(rules, precision_of(rules), Fixed.of(instance))
        duties = network.adopt(Duties.of(list(legal))).legal()
        graph = PricingGraph.of(network)
        size = np.abs(duties.cost).max() + 1
        rows = Rows.of(rules.quotas, 1, network.size).matrix
        for k, favoured in enumerate(rng.permutation(duties.size)[:each]):
            duals = rng.uniform(-2, 0.3, network.size) * size
            own = duties.take(np.array([favoured])).tasks
            duals[own] = rng.uniform(0.2, 2, len(own)) * size
            type_duals = rng.uniform(-0.2, 0.2, len(rows)) @ rows * size
            costs = duals, type_duals, 1.0 if k % 5 else 0.0
            yield graph, costs, duties, 1e-9 * size


def reduced_costs(duties, duals, type_duals, weight):
    return duties.cost * weight - duties.sums(duals) - type_duals[duties.kind]


def least(duties, *costs):
    return reduced_costs(duties, *costs).min(initial=0)


def holds(priced, duties, costs, tolerance):
    """Whether no duty is below the bound for its last task."""
    return (priced.least_by_last[duties.lasts] <= reduced_costs(duties, *costs) + tolerance).all()


@pytest.mark.parametrize("family", FAMILIES)
def test_no_legal_duty_is_below_the_bound_and_an_exact_search_finds_the_best(family):
    for count, (graph, costs, duties, tolerance) in enumerate(searches(family)):
        best = least(duties, *costs)
        priced = price(graph, *costs, EFFORTS[count % len(EFFORTS)])
        assert holds(priced, duties, costs, tolerance), count
        if priced.is_exact:
            assert least(priced.duties.legal(), *costs) == pytest.approx(best, abs=tolerance), count
    assert count > 5 * SEEDS


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("budget", [30, 10**6])
def test_windows_give_a_bound_that_holds_and_reach_the_best_duty(family, budget, monkeypatch):
    """With so few steps for a window they are split, and with a small budget they give up."""
    monkeypatch.setattr(PARAMETERS, "window_steps", 20)
    monkeypatch.setattr(PARAMETERS, "table_multiple", 0)
    monkeypatch.setattr(PARAMETERS, "window_effort", (64, 60, 4))
    for count, (graph, costs, duties, tolerance) in enumerate(searches(family, each=3)):
        best = least(duties, *costs)
        weak = Priced(Duties.of(), np.full(graph.network.size, 2 * best - 1), False, 0, 0)
        pricer = WindowPricer(graph.network)
        for _ in range(2):
            priced = finish(pricer.price(graph, costs, weak, 0.0, budget))
            assert weak.least_reduced_cost <= priced.least_reduced_cost, count
            assert holds(priced, duties, costs, tolerance), count
        if budget > 30 and best < -1:
            assert priced.least_reduced_cost == pytest.approx(best, abs=10 * tolerance), count
            assert least(priced.duties.legal(), *costs) == pytest.approx(best, abs=tolerance)
    assert count >= SEEDS


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(("room", "labels"), [(2000, 2000), (1, 2000), (2000, 3)])
def test_enumeration_lists_every_duty_or_says_that_it_cannot(family, room, labels, monkeypatch):
    """With little room for duties, or for labels, windows are split and some calls fail."""
    monkeypatch.setattr(PARAMETERS, "window_columns", room)
    monkeypatch.setattr(PARAMETERS, "listing_labels", labels)
    monkeypatch.setattr(PARAMETERS, "listing_steps", 10**6)
    monkeypatch.setattr(PARAMETERS, "columns_for_a_split", 1)
    complete = 0
    for graph, (duals, type_duals, _), duties, tolerance in searches(family, each=2):
        enumerator = Enumerator(graph.network)
        reduced = reduced_costs(duties, duals, type_duals, 1.0)
        for limit in np.quantile(reduced, [0.1, 0.5, 1]) + 2 * tolerance:
            listed = finish(enumerator.duties(duals, type_duals + limit))
            if listed is not None:
                complete += 1
                sought = duties.select(reduced < limit - tolerance)
                assert np.isin(sought.keys(), listed.keys()).all()
    assert complete


def test_crossover_finds_the_best_join_of_two_duties_across_an_arc(monkeypatch):
    monkeypatch.setattr(PARAMETERS, "crossover_links", 400)
    monkeypatch.setattr(PARAMETERS, "crossover_joins", 10**9)
    gains = 0
    for graph, (duals, type_duals, weight), duties, tolerance in searches("bus", each=3):
        parents = duties.take(np.random.default_rng(0).permutation(duties.size)[:6])
        prefixes = {tuple(path[: k + 1]) for path in parents.paths() for k in range(len(path))}
        suffixes = {tuple(path[k:]) for path in parents.paths() for k in range(len(path))}
        joins = {prefix + suffix for prefix in prefixes for suffix in suffixes}
        possible = duties.select(np.array([tuple(path) in joins for path in duties.paths()]))
        children = crossover(graph, parents, duals, type_duals[0], weight, seed=0)
        best = least(possible, duals, type_duals, weight)
        assert least(children, duals, type_duals, weight) == pytest.approx(best, abs=tolerance)
        gains += best < least(parents, duals, type_duals, weight)
    assert gains > SEEDS / 2


def test_crossover_adds_only_columns_that_gain_as_much_as_is_asked():
    """Those that gain next to nothing would crowd out the pool of a degenerate LP."""
    network, start = cspa_start(TOWN)
    duals = np.random.default_rng(0).uniform(10, 40, network.size)
    solution = Solution(0.0, np.ones(start.size), duals, np.zeros(1), 0.0)

    def new_gains(least_gain):
        lp = Relaxation(network, Rows.of(network.rules.quotas, start.size, start.size))
        lp.add(start)
        lp.cross(solution, least_gain, seed=0)
        gains = -lp.rows.reduced_costs(lp.pool.duties, solution.duals, solution.row_duals)
        return gains[start.size :]

    median = np.median(new_gains(0.0))
    assert new_gains(0.0).min() < median <= new_gains(median).min() + 1e-9
