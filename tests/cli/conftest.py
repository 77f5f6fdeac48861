import json
import os
import subprocess
import sys
from typing import NamedTuple

import pytest

from graphcsp.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [*sys.path])  # loading a user's code adds its folder


@pytest.fixture
def run(capsys):
    """Run a command line, given as one string, in this process."""

    def run(line, *more):
        status = main([*line.split(), *map(str, more)])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def spawn():
    """Start a command line as a process of its own."""

    def spawn(line, env=(), **streams):
        return subprocess.Popen(
            [sys.executable, "-m", "graphcsp", *line.split()],
            env=os.environ | dict(env),
            **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams,
        )

    return spawn


@pytest.fixture
def trips(tmp_path):
    """A timetable whose names are awkward for a terminal."""
    rows = "[bold]a[/],5:30,7:00", "東京 1,7:40,9:00", ":smile:,23:50,24:37"
    text = "\n".join(["Trip,Start Time,End Time", *rows])
    (tmp_path / "trips.csv").write_text(text, encoding="utf-8")
