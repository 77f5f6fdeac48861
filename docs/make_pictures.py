"""Draws every picture in docs/images again: ``python docs/make_pictures.py``.

The gallery's pictures come from the commands on its page, and the lessons' from the lessons. The
report's needs Playwright and Chromium. Without them it is left as it is.
"""

import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image

DOCS = Path(__file__).resolve().parent
LESSONS = sorted((DOCS.parent / "examples").glob("0*.py"))
SCREENSHOT = "report-player.png"
WIDEST = 1800  # pixels


def gallery_commands() -> list[list[str]]:
    """Each ``graphcsp`` line in the gallery's code blocks."""
    page = (DOCS / "gallery.md").read_text(encoding="utf-8")
    return [shlex.split(line) for line in re.findall(r"^graphcsp .+", page, re.MULTILINE)]


def run_python(folder: Path, *arguments: str | Path) -> None:
    print("python", *arguments, flush=True)
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, stdout=subprocess.DEVNULL)


def photograph_player(folder: Path) -> None:
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if not browser or not find_spec("playwright"):
        print(f"{SCREENSHOT} is left as it is: it needs Playwright and Chromium.")
        return
    from playwright.sync_api import sync_playwright

    run_python(folder, "-m", "graphcsp", "report", "sample:csp50", "-o", "report.html")
    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=browser).new_page(
            viewport={"width": 1000, "height": 1000}, device_scale_factor=1.5, offline=True
        )
        page.goto((folder / "report.html").as_uri())
        page.fill("#step", "30")
        page.locator("#step").blur()
        page.locator("#player").screenshot(path=folder / SCREENSHOT)


def shrink(source: Path, target: Path) -> None:
    """Save a picture at no more than a page's width, in a palette of colours."""
    with Image.open(source) as original:
        image = original.convert("RGB")
    image.thumbnail((WIDEST, image.height), Image.Resampling.LANCZOS)
    image.quantize(method=Image.Quantize.MAXCOVERAGE, kmeans=1).save(target, optimize=True)


def main() -> None:
    (DOCS / "images").mkdir(exist_ok=True)
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for command in gallery_commands():
            run_python(folder, "-m", *command)
        for lesson in LESSONS:
            run_python(folder, lesson)
        photograph_player(folder)
        for picture in folder.glob("*.png"):
            shrink(picture, DOCS / "images" / picture.name)


if __name__ == "__main__":
    main()
