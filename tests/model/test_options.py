import pytest

import graphcsp
from graphcsp.cli import main
from graphcsp.model.options import naming_flags, option


@pytest.mark.parametrize(
    ("given", "argument", "flag"),
    [
        (["time_limit"], "time_limit=", "--time-limit"),
        (["method", "exact"], 'method="exact"', "--method exact"),
        (["routes", ["1", "2"]], 'routes=["1", "2"]', "--route 1 --route 2"),
        (["columns", {"day": None}], 'columns={"day": None}', "--column day="),
        (["columns", {"start": "Dep t"}], 'columns={"start": "Dep t"}', "--column 'start=Dep t'"),
    ],
)
def test_an_option_is_spelled_as_its_user_would_type_it(given, argument, flag):
    with naming_flags():
        assert option(*given) == flag
    assert option(*given) == argument


def test_rules_that_replace_the_input_s_own_say_what_they_drop():
    tiny = graphcsp.read("sample:tiny")
    result = graphcsp.solve(tiny, "cspa", rules={"min_gap": 1})
    (note,) = [note for note in result.to_dict()["notes"] if "drop" in note]
    assert str(tiny.rules) in note and note in result.notes
    assert not graphcsp.from_graph(tiny, tiny.rules.replace(min_gap=1)).notes
    assert not result.instance.with_rules(tiny.rules).notes


def test_a_batch_s_workers_spell_options_as_its_caller_does(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("start,end\n530,1745\n")
    main(["batch", str(tmp_path / "a.csv"), "-o", str(tmp_path / "out"), "--method", "cspa"])
    assert "--time-unit hhmm" in capsys.readouterr().err
    (row,) = graphcsp.batch([tmp_path / "a.csv"], tmp_path / "other", method="cspa")
    assert 'time_unit="hhmm"' in row.notes
