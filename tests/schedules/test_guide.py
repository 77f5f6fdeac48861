"""The guide is followed from top to bottom, as a reader would."""

import re
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

from openpyxl import load_workbook

GUIDE = Path(__file__).parents[2] / "docs" / "guide.md"


def run(folder, *arguments):
    return subprocess.run(
        [sys.executable, "-X", "utf8", *arguments],
        cwd=folder,
        capture_output=True,
        encoding="utf-8",
    )


def test_the_guide_does_what_it_says(tmp_path):
    output = ""
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", GUIDE.read_text("utf-8"), re.DOTALL):
        if kind == "sh":
            _, *arguments = shlex.split(block, comments=True)
            done = run(tmp_path, "-m", "graphcsp", *arguments)
            assert done.returncode == ("exit status 1" in block), done.stderr
            output = " ".join(done.stdout.split())
        elif kind == "csv":
            (tmp_path / "today.csv").write_text(block, "utf-8")
        elif kind == "toml":
            rules = tomllib.loads((tmp_path / "town.toml").read_text("utf-8"))
            assert tomllib.loads(block).items() <= rules.items()
        else:
            assert " ".join(block.split()) in output
    events = [row[2] for row in load_workbook(tmp_path / "final.xlsx")["Duties"].values]
    assert events.count("Trip") == 60
    assert (tmp_path / "day.pdf").read_bytes().startswith(b"%PDF")
