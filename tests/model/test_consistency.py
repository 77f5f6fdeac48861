import pytest

import graphcsp
from graphcsp import InputError, Instance, Task
from graphcsp.model.rules import PRESETS

TASKS = [Task("a", 0, 60, origin="A", destination="A", vehicle="x")]


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"min_piece": 90, "max_piece": 60}, "min_piece 90 is above max_piece 60"),
        (
            {"min_total_break": 9, "max_total_break": 8},
            "min_total_break 9 is above max_total_break",
        ),
        ({"min_meal": 45, "max_gap": 30}, "min_meal 45 is above max_gap 30"),
        ({"min_meal": 45, "break_places": []}, "min_meal needs a break, but break_places is empty"),
        ({"min_meal": 5, "meal_window": [500, 600], "max_span": 480}, "meal_window opens at 500"),
        ({"break_in_home_group": True, "min_break": 9, "max_gap": 8}, "but min_break 9 is above"),
        ({"max_pieces": 0}, "max_pieces is 0"),
        (
            ["austria", {"guarantee": 300}],
            "agreement austria has its own pay, in place of guarantee 300",
        ),
        ({"types": {"a": {"min_span": 9, "max_span": 8}}}, "min_span 9 of the type a is above"),
        ({"types": {"a": {"min_work": 9}}, "max_work": 8}, "no duty can be of any of the types"),
        ({"types": {"a": {"min_splits": 1, "min_count": 1}, "b": {}}}, "needs an unpaid_gap"),
        ({"types": {"a": {}, "b": {"max_span": 9, "min_share": 0.1}}}, "the type a comes first"),
        (
            {"types": {"a": {"max_span": 9, "min_share": 0.6}, "b": {"min_share": 0.5}}},
            "min_share 0.6 of the type a and min_share 0.5 of the type b add up to more than 1",
        ),
        ({"types": {"a": {"max_share": 0.9}}}, "every duty needs a type, but max_share 0.9"),
    ],
)
def test_a_contradiction_names_its_rules(rules, words):
    with pytest.raises(InputError, match="the rules contradict each other") as error:
        Instance(TASKS, rules=rules)
    assert words in str(error.value)


def test_a_later_way_to_pay_replaces_an_earlier_one_but_not_within_a_file(tmp_path):
    assert graphcsp.read("sample:town", rules="austria").rules.guarantee is None
    assert Instance(TASKS, rules=["austria", "us-transit"]).rules.agreement is None
    (tmp_path / "both.toml").write_text('guarantee = 300\nagreement = "austria"')
    with pytest.raises(InputError, match="in place of guarantee 300"):
        graphcsp.read("sample:town", rules=tmp_path / "both.toml")


def test_later_rules_may_mend_a_contradiction():
    assert (
        Instance(TASKS, rules=[{"min_piece": 90, "max_piece": 60}, {"max_piece": 99}]).notes == ()
    )


@pytest.mark.parametrize(
    ("rules", "words"),
    [
        ({"overtime_premium": 1}, "There is no overtime_after, so overtime_premium does nothing."),
        ({"max_splits": 0}, "There is no unpaid_gap"),
        ({"meal_window": [1, 2]}, "There is no min_meal"),
        ({"place_groups": {"g": ["A"]}}, "so place_groups does nothing"),
        ({"break_patterns": [[5]]}, "no duty needs break_patterns"),
        (["eu-561", {"min_break": 30}], "set break_patterns = []"),
        ({"max_total_break": 30}, "for max_total_break a gap of any length is a break"),
        ({"types": {"a": {}, "b": {"max_span": 9}}}, "No duty can be of the type b"),
        (
            {"min_meal": 45, "meal_after": 300, "max_gap": 30},
            "No duty can span more than meal_after",
        ),
        ({"change_places": ["Q"]}, "no task starts or ends: Q"),
        ({"objective": "cost"}, "a duty for each task costs nothing"),
    ],
)
def test_a_rule_that_does_less_than_it_seems_gets_a_note(rules, words):
    instance = Instance(TASKS, rules=rules)
    assert [words in note for note in instance.notes] == [True]
    assert instance.with_rules("bus").notes == ()


def test_rules_on_vehicles_need_vehicles():
    (note,) = Instance([Task("a", 0, 60)], rules={"transfer_gap": 5, "change_places": []}).notes
    assert note.endswith("do nothing: transfer_gap, change_places.")


@pytest.mark.parametrize("preset", PRESETS)
def test_no_preset_has_a_note_of_its_own(preset):
    assert Instance(TASKS, rules=preset).notes == ()
