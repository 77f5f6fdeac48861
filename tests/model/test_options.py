import pytest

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
