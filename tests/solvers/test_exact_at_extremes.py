"""The exact method on costs of any size, and where the rules do not bind."""

import pytest
import random_instances
from brute_force import optima

import graphcsp


@pytest.mark.parametrize(
    ("cost", "family", "seed"),
    [
        (lambda rng: rng.randint(1, 99) * 1e-11, random_instances.packing, 29),
        (lambda rng: 10**9 + rng.randint(0, 30) / 100, random_instances.packing, 35),
        (lambda rng: rng.choice((1e-6, 2e-6, 3e-6, 10**9)), random_instances.listed, 21),
    ],
    ids=["tiny", "cents on a billion", "mixed"],
)
def test_costs_of_any_size(monkeypatch, cost, family, seed):
    monkeypatch.setattr(random_instances, "COSTS", {"extreme": cost})
    instance = family(seed, 10)
    result = graphcsp.solve(instance)
    assert result.status == "optimal"
    assert result.cost == pytest.approx(optima(instance)[result.crews], rel=1e-13, abs=1e-15)


@pytest.mark.parametrize("crews", [None, 80])
def test_without_limits_it_proves_what_flow_proves(crews):
    instance = graphcsp.Instance(graphcsp.generate(600, seed=1).tasks)
    flow, exact = (graphcsp.solve(instance, method, crews) for method in ("flow", "exact"))
    assert (exact.status, exact.stopped) == ("optimal", None)
    assert (exact.crews, exact.cost) == (flow.crews, flow.cost)


def test_check_points_to_the_reader_when_given_a_file(tmp_path):
    for path in tmp_path / "duties.csv", "duties.csv":
        with pytest.raises(graphcsp.InputError, match="read_schedule"):
            graphcsp.check(graphcsp.read("sample:tiny"), path)
