"""Oversized input is refused by a process that could not have held it."""

import os
import subprocess
import sys
import zipfile

import pytest
from small_feed import FREQUENCIES, write_feed

from graphcsp.model import limits

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's cap on memory")

# The cap leaves 200 MiB over what the loaded libraries take.
CAPPED = """
import resource, sys, graphcsp.cli, graphcsp.formats.reading, graphcsp.solvers.solve
used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (used + (200 << 20),) * 2)
sys.exit(graphcsp.cli.main())
"""


def refusal(path):
    line = [sys.executable, "-c", CAPPED, "solve", path, "--method", "cspa"]
    done = subprocess.run(line, capture_output=True, text=True)
    assert done.returncode == 2 and "Traceback" not in done.stderr
    return done.stderr


def dense(path, tasks):
    path.write_text("start,end\n" + "5:00,5:00\n" * tasks, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    ("name", "limit"), [("a.txt", limits.MAX_FILE_BYTES), ("a.json", limits.MAX_DOCUMENT_BYTES)]
)
def test_a_large_file(tmp_path, name, limit):
    (tmp_path / name).touch()
    os.truncate(tmp_path / name, limit + 1)
    assert f"over the limit of {limit:,}" in refusal(tmp_path / name)


def test_a_workbook_that_is_a_bomb(tmp_path):
    book = zipfile.ZipFile(tmp_path / "a.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with book, book.open("xl/sharedStrings.xml", "w") as part:
        for _ in range(257):
            part.write(bytes(1 << 20))
    assert "unpacked bytes are over the limit" in refusal(tmp_path / "a.xlsx")


def test_millions_of_departures(tmp_path):
    feed = write_feed(tmp_path / "a.zip", frequencies=FREQUENCIES + "out,0:00:00,999:00:00,1,0")
    assert "are over the limit of 200,000" in refusal(feed)


def test_too_many_transitions(tmp_path):
    assert "over 50,000,000 transitions" in refusal(dense(tmp_path / "a.csv", 10_100))


def test_input_within_the_limits_and_over_the_cap(tmp_path):
    assert "out of memory" in refusal(dense(tmp_path / "a.csv", 7_000))
