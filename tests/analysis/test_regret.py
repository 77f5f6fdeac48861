"""Fixed arcs, starts and ties, and the regrets that rest on them, against brute force."""

import random
from functools import cache
from itertools import pairwise
from math import inf

import brute_force
import pytest
import random_instances

import graphcsp
from graphcsp import InputError, explain, solve
from graphcsp.analysis import regret

CSP50, TINY = graphcsp.read("sample:csp50"), graphcsp.read("sample:tiny")


def arcs_of(result):
    return {pair for duty in result.duties for pair in pairwise(duty)}


def optimum(instance, crews, force=(), forbid=()):
    """By enumeration, over the legal duties that keep to the fixed arcs."""
    duties = []
    for path, cost in brute_force.legal_duties(instance).items():
        ids = [instance.tasks[i].id for i in path]
        used = set(pairwise(ids))
        if used.isdisjoint(forbid) and all(arc in used for arc in force if set(arc) & set(ids)):
            duties.append((frozenset(path), cost))

    @cache
    def cheapest(left, count):
        if not left or not count:
            return inf if left or count else 0
        fitting = ((d, cost) for d, cost in duties if min(left) in d and d <= left)
        return min((cost + cheapest(left - d, count - 1) for d, cost in fitting), default=inf)

    return cheapest(frozenset(range(len(instance.tasks))), crews)


@pytest.mark.parametrize("seed", range(15))
def test_every_method_keeps_to_fixed_arcs(seed):
    instance = random_instances.listed(seed, 8)
    arcs = [(instance.tasks[i].id, instance.tasks[j].id) for i, j, _ in instance.transitions]
    forced, *forbid = random.Random(seed).sample(arcs, 3)
    fixed = {"force": [forced], "forbid": forbid}
    for crews in 4, 6:
        best = optimum(instance, crews, **fixed)
        flow, exact, cspa = (solve(instance, m, crews, **fixed) for m in ("flow", "exact", "cspa"))
        assert exact.status == ("infeasible" if best == inf else "optimal")
        assert best == inf or flow.cost - 1e-6 <= best == pytest.approx(exact.cost)
        for result in (r for r in (flow, exact, cspa) if r.duties):
            assert forced in arcs_of(result) and arcs_of(result).isdisjoint(forbid)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"force": [(1, 2)]}, "no transition"),
        ({"forbid": [(1, 99)]}, "no task 99"),
        ({"force": (1, 4)}, "pairs of task ids"),
        ({"force": [(1, 4), (2, 4)]}, "one crew does task 4"),
        ({"force": [(1, 4)], "forbid": [("1", "4")]}, "both forced and forbidden"),
        ({"start": [["1"]]}, "is illegal: task 2 is left out"),
        ({"start": [[k] for k in range(1, 9)], "crews": 4}, "8 duties, not 4"),
        ({"start": [[k] for k in range(1, 9)], "method": "cspa"}, "is for exact"),
        ({"ties": "random"}, "is for cspa"),
        ({"ties": "fair", "method": "cspa"}, "random"),
    ],
)
def test_what_cannot_be_done_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        solve(TINY, **arguments)


def test_a_result_is_no_worse_than_its_start():
    best = solve(CSP50, crews=20)
    assert solve(CSP50, crews=20, start=best, time_limit=0).cost == best.cost == 4177


def test_a_proof_under_fixed_arcs_is_not_taken_for_a_bound():
    hampered = solve(CSP50, crews=20, force=[(26, 33)])
    assert hampered.status == "optimal" and hampered.to_dict()["forced"] == [["26", "33"]]
    assert graphcsp.compare(CSP50, methods=[hampered]).bound == 3859


def test_random_ties_follow_the_seed():
    instance = random_instances.listed(3, 12, costs="tied")
    runs = [solve(instance, "cspa", ties="random", seed=seed % 4).duties for seed in range(8)]
    assert runs[:4] == runs[4:] and len({str(run) for run in runs}) > 1
    assert solve(instance, "cspa", seed=3).duties == solve(instance, "cspa").duties


def test_two_mistakes_are_the_whole_gap_on_csp50(monkeypatch):
    calls = []
    monkeypatch.setattr(regret, "solve", lambda *a, **k: calls.append(a[1]) or solve(*a, **k))
    found = explain(CSP50)
    assert [(m.tail, m.head, m.regret) for m in found.mistakes] == [
        ("26", "33", 271),
        ("6", "16", 55),
    ]
    assert (found.gap, found.proven, len(found.contractions)) == (326, True, 30)
    assert calls.count("exact") <= 4
    steps = {step.number: (step.tail, step.head) for step in graphcsp.contract(CSP50).trace()}
    for mistake in found.mistakes:
        assert steps[mistake.step] == (mistake.tail, mistake.head)
        assert set(mistake.ruled_out) == arcs_of(mistake.before) - arcs_of(mistake.after)
    assert "26 → 33 has regret 271" in graphcsp.draw(found).svg


@pytest.mark.parametrize("seed", range(24))
def test_each_regret_is_that_of_brute_force(seed):
    draw = random_instances.packing, random_instances.listed, random_instances.timetable
    instance = draw[seed % 3](seed, 8)
    found = explain(instance, graphcsp.contract(instance).crews + (0, 0, 1, -1)[seed % 4] or 1)
    arcs = [(each.tail, each.head) for each in found.contractions]
    optima = [optimum(instance, found.crews, arcs[:t]) for t in range(len(arcs) + 1)]
    rises = [0 if before == inf else after - before for before, after in pairwise(optima)]
    assert [each.regret for each in found.contractions] == pytest.approx(rises, abs=1e-7)
    assert found.proven and found.best.cost == pytest.approx(
        None if optima[0] == inf else optima[0]
    )


def test_an_arc_that_leaves_no_schedule_is_the_last_mistake():
    found = explain(TINY, 3)
    assert found.mistakes[-1].regret == inf and found.gap is None
    assert found.to_dict()["mistakes"][-1]["regret"] is None
    assert "No legal schedule with 3 crews is left" in str(found)


def test_regrets_that_time_left_open_are_unproven():
    found = explain(graphcsp.generate(150, style="orlib"), time_limit=0)
    assert not found.proven and found.stopped == "time limit" and "unproven" in str(found)
    assert sum(each.regret for each in found.contractions) == found.gap
