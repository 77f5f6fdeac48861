"""The lessons, which are installed with the package."""

from pathlib import Path

from ..model.errors import InputError
from ..model.files import FilePath, replacing

_PARTS = "[0-9][0-9]_*.py", "notebooks/*.ipynb", "answers.md", "README.md"
_REPOSITORY_ONLY = (
    b"\n## Pictures"  # from here on, the README links to files that are not installed
)


def write_lessons(folder: FilePath) -> tuple[list[Path], list[Path]]:
    """Copy the course to ``folder``. Return its files, and those that were changed and are kept."""
    package, target = Path(__file__).parents[1], Path(folder).expanduser()
    course = (
        package / "examples" if (package / "examples").is_dir() else package.parent / "examples"
    )
    if not (course / "notebooks").is_dir():
        raise InputError("this copy of graphcsp lacks its lessons. Install it again.")
    try:
        (target / "notebooks").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"{folder}: cannot make this folder ({error.strerror}). Choose another name."
        ) from None
    files, kept = [], []
    for source in (path for part in _PARTS for path in sorted(course.glob(part))):
        content = source.read_bytes().partition(_REPOSITORY_ONLY)[0]
        files.append(path := target / source.relative_to(course))
        if not path.is_file():
            with replacing(path) as scratch:
                scratch.write_bytes(content)
        elif path.read_bytes() != content:
            kept.append(path)
    return files, kept
