import runpy
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def test_the_page_on_the_paper_says_what_csp50_measures(capsys, monkeypatch):
    page = ROOT / "docs" / "paper.md"
    written = page.stat().st_mtime_ns
    monkeypatch.setattr(sys, "argv", ["paper_check.py"])
    runpy.run_path(str(ROOT / "examples" / "paper_check.py"), run_name="__main__")
    printed, text = capsys.readouterr().out, page.read_text(encoding="utf-8")
    assert "20 crews can cost 4177" in printed
    assert [line for line in printed.splitlines() if line not in text] == []
    assert page.stat().st_mtime_ns == written
