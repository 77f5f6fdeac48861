import pytest

import graphcsp
from graphcsp import InputError, Rules
from graphcsp.formats.rules_file import write_rules


def test_durations_as_people_write_them(saved):
    text = '\ufeffmax_work = 7:30#\r\nmax_span="9h15"\r\nmin_span = 4h\r\nsign_on = 00:10:00\r\n'
    assert graphcsp.read_rules(saved(text, "r.toml")) == Rules(
        max_work=450, max_span=555, min_span=240, sign_on=10
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            "min_gap = 2\nmax_wrok = 5\n",
            "line 2: unknown rule 'max_wrok'. Did you mean 'max_work'?",
        ),
        ("\nmax_work = -5\n", "line 2: max_work is -5"),
        ("[travel.A]\nB = 5\nmin_gap = 2\n", "min_gap is inside [travel]"),
        ("max_work 5\n", "line 1"),
    ],
)
def test_a_fault_is_placed(saved, text, words):
    with pytest.raises(InputError) as error:
        graphcsp.read_rules(saved(text, "r.toml"))
    assert words in str(error.value)


def test_an_unknown_preset_names_the_known():
    with pytest.raises(InputError, match="or bus"):
        graphcsp.read_rules("buss")


def test_rules_come_back_as_written(tmp_path):
    odd = 'St. "Mary\\s" = 7:30 駅 😀'
    rules = Rules(
        max_work=7.5,
        end_where_started=False,
        break_places=[odd],
        same_place=[["A", odd]],
        travel={odd: {"A": 2, "B": 0.5}},
        depot="x = 7:30 # y",
    )
    write_rules(rules, tmp_path / "r.toml")
    assert graphcsp.read_rules(tmp_path / "r.toml") == rules


def test_a_rule_with_nothing_to_act_on_gets_a_note_that_goes_with_it():
    instance = graphcsp.read("sample:tiny", rules={"change_gap": 5, "end_where_started": True})
    assert [note.rpartition(" ")[2] for note in instance.notes] == [
        *("change_gap.", "end_where_started.")
    ]
    assert instance.with_rules("bus").notes == ()
    assert "do nothing" not in " ".join(graphcsp.read("sample:town").notes)


def test_a_stretch_with_no_length_of_break_gets_a_note():
    (note,) = graphcsp.read("sample:tiny", rules={"max_stretch": 240}).notes
    assert "no min_break" in note


def test_a_file_given_where_it_is_not_read_names_the_function_that_reads_it():
    with pytest.raises(InputError, match="read_rules"):
        graphcsp.solve(graphcsp.read("sample:tiny"), rules="own.toml")
