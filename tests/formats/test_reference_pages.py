"""The pages on the API and on rules agree with the code."""

import inspect
import re
from dataclasses import fields
from pathlib import Path

import pytest

import graphcsp

DOCS = Path(__file__).parents[2] / "docs"
API, RULES = ((DOCS / name).read_text("utf-8") for name in ("api.md", "rules.md"))


def blocks(page, kind):
    return re.findall(rf"```{kind}\n(.*?)```", page, re.DOTALL)


@pytest.mark.parametrize("name", graphcsp.__all__)
def test_each_public_name_is_listed_with_its_parameters(name):
    thing = getattr(graphcsp, name)
    if call := re.search(rf"^\| `{name}\((.*?)\)`", API, re.MULTILINE):
        assert re.findall(r"\w+", call[1]) == list(inspect.signature(thing).parameters)
    else:
        assert inspect.isclass(thing) and f"`{name}`" in API


def test_the_table_of_rules_has_each_rule_once():
    names = re.findall(r"^\| (.*?) \|", RULES.partition("\n## ")[0], re.MULTILINE)
    listed = re.findall(r"`(\w+)`", " ".join(names))
    assert sorted(listed) == sorted(rule.name for rule in fields(graphcsp.Rules))


def test_the_preset_is_as_stated():
    (row,) = re.findall(r"^\| `--rules bus` \|(.*)", RULES, re.MULTILINE)
    stated = graphcsp.Rules(**dict(re.findall(r"`(\w+)` (\d+)", row)))
    assert stated == graphcsp.Rules.preset("bus")


def test_the_rules_file_is_read(saved):
    (text,) = blocks(RULES, "toml")
    assert graphcsp.read_rules(saved(text, "own.toml")).max_work == 450


@pytest.mark.parametrize("page", [API, RULES], ids=["api", "rules"])
def test_the_examples_hold(page):
    (code,) = blocks(page, "python")
    assert "assert" in code
    exec(code, {})
