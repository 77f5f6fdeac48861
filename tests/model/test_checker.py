import pytest
from published import SIZES, column, orlib

import graphcsp
from graphcsp import Instance, Task

# Work 180, span 240. The gaps are 20 minutes at B, and 40 at C with a change of vehicle.
DAY = [
    Task("a", 100, 160, origin="A", destination="B", vehicle="x"),
    Task("b", 180, 230, origin="B", destination="C", vehicle="x"),
    Task("c", 270, 340, origin="C", destination="D", vehicle="y"),
]
DEPOT = {"depot": "Z", "travel": {"Z": {"A": 7, "B": 1, "C": 1, "D": 11}}}


def check(rules, duties=("abc",), tasks=DAY, transitions=None):
    return graphcsp.check(Instance(tasks, transitions, rules), map(list, duties))


def broken(result):
    return [(v.rule, "".join(v.tasks), v.amount) for v in result.violations]


@pytest.mark.parametrize(
    ("rule", "limit", "tighter", "others", "tasks"),
    [
        ("max_work", 180, 175, {}, "abc"),
        ("max_span", 240, 230, {}, "abc"),
        ("max_span", 265, 264.5, {"sign_on": 10, "sign_off": 15}, "abc"),
        ("max_span", 268, 260, {"sign_on": 10, **DEPOT}, "abc"),
        ("min_span", 240, 300, {}, "abc"),
        ("max_stretch", 110, 100, {"min_break": 40}, "ab"),
        ("max_stretch", 180, 170, {"min_break": 41}, "abc"),
        ("max_stretch", 120, 115, {"min_break": 20, "break_places": ["B"]}, "bc"),
        ("min_gap", 20, 23, {}, "ab"),
        ("max_gap", 40, 36, {}, "bc"),
        ("change_gap", 40, 55, {"min_gap": 20}, "bc"),
    ],
)
def test_a_limit_may_be_met_and_is_missed_by_an_amount(rule, limit, tighter, others, tasks):
    assert check({rule: limit, **others}).status == "feasible"
    result, amount = check({rule: tighter, **others}), abs(limit - tighter)
    assert (result.status, broken(result)) == ("illegal", [(rule, tasks, amount)])
    assert str(result.violations[0]).startswith("duty 1: ")
    assert f"{amount} {'over' if tighter < limit else 'under'} {rule}" in str(result.violations[0])


def test_a_duty_ends_where_it_started_by_any_name_of_the_place():
    assert broken(check({"end_where_started": True})) == [("end_where_started", "ac", None)]
    assert broken(check({"end_where_started": True, "same_place": [["D", "A"]]})) == []


def test_travel_must_be_listed_and_counts_toward_neither_gap_nor_break():
    def skipping_b(**rules):
        return broken(check(rules, ["ac", "b"]))

    assert skipping_b() == [("travel", "ac", None)]
    assert skipping_b(travel={"C": {"B": 100}}, min_gap=10) == []
    assert skipping_b(travel={"B": {"C": 100}}, min_gap=12) == [("min_gap", "ac", 2)]
    rest = {"travel": {"B": {"C": 100}}, "max_stretch": 100}
    assert skipping_b(**rest, min_break=10) == []
    assert skipping_b(**rest, min_break=11) == [("max_stretch", "ac", 30)]


def test_a_duty_is_measured():
    rules = {"sign_on": 10, "min_break": 30, "guarantee": 300, "change_cost": 5, **DEPOT}
    (duty,) = check(rules).duties
    assert (duty.sign_on, duty.sign_off, duty.span, duty.paid) == (83, 351, 268, 300)
    assert (duty.work, duty.breaks, duty.transition_costs) == (180, (1,), (20, 45))
    assert duty.cost == 20 + 45 + 32


def test_a_duty_costs_its_transitions_its_tasks_and_its_two_depot_trips():
    tasks = [
        Task("a", 0, 10, cost=1, from_depot_cost=2, to_depot_cost=4, from_depot=5, to_depot=50),
        Task("b", 20, 30, cost=8, from_depot_cost=16, to_depot_cost=32, from_depot=50, to_depot=6),
    ]
    (duty,) = check({}, ["ab"], tasks, [("a", "b", -0.5)]).duties
    assert (duty.cost, duty.span) == (1 + 2 + 8 + 32 - 0.5, 5 + 30 + 6)


def test_seconds_that_add_up_to_the_limit_are_within_it():
    tasks = [Task(id, 600 + k / 3, 600 + (k + 1) / 3) for k, id in enumerate("abcdef")]
    assert check({"max_work": 2}, ["abcdef"], tasks).status == "feasible"
    assert check({"max_work": "0:01:59"}, ["abcdef"], tasks).status == "illegal"


def test_faults_of_the_cover_are_listed():
    assert broken(check({}, ["ab", "bq"])) == [
        ("unknown_task", "q", None),
        ("repeated", "b", None),
        ("uncovered", "c", None),
    ]


def test_a_transition_must_be_listed_and_run_forward():
    assert broken(check({}, transitions=[("a", "b", 1)])) == [("transition", "bc", None)]
    assert ("overlap", "ba", 130) in broken(check({}, ["ba", "c"]))


@pytest.mark.parametrize("size", SIZES)
def test_the_published_solutions_are_accepted_and_damaged_ones_are_not(shared, size):
    instance = orlib(shared, size, "span")
    for crews, cost in column(shared, size, "optimum_span").items():
        path = shared / "orlib" / "solutions" / f"csp{size}_base_cm{crews}_sol.txt"
        duties = list(graphcsp.read_schedule(path, instance).values())
        result = graphcsp.check(instance, duties)
        assert (result.status, result.crews, result.cost) == ("feasible", crews, cost)
    damaged = graphcsp.check(instance, [duties[0] + duties[-1], *duties[1:-1]])
    assert {violation.duty for violation in damaged.violations} == {"1"}
