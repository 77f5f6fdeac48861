"""What Jupyter is given to show."""

from xml.etree import ElementTree

import pytest

import graphcsp
from graphcsp import Instance, Task

INSTANCE = Instance([Task("<depot>", 0, 60), Task("A & B", 70, 90)], name="<b>day</b>")


@pytest.mark.parametrize(
    ("make", "expected"),
    [
        (lambda instance: instance, ["<b>day</b>", "<depot>", "A & B"]),
        (graphcsp.solve, ["optimal", "<depot>", "A & B"]),
        (graphcsp.compare, ["<b>day</b>", "cspa", "flow", "exact"]),
        (graphcsp.curve, ["<b>day</b>", "crews", "cost"]),
    ],
    ids=["instance", "result", "comparison", "curve"],
)
def test_an_object_shows_itself_as_a_table_with_names_as_typed(make, expected):
    page = ElementTree.fromstring(make(INSTANCE)._repr_html_())
    assert page.find("table/tbody/tr") is not None
    assert [word for word in expected if word not in " ".join(page.itertext())] == []
