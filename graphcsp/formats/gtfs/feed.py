"""The files of a feed, zipped or in a folder, as streams of rows."""

import csv
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from operator import itemgetter
from pathlib import Path, PurePosixPath
from typing import IO, NamedTuple, TypeVar

from ...model import limits
from ...model.errors import InputError, some
from ...model.files import FilePath

T = TypeVar("T")

_LONGEST_LINE = 1 << 20
_DEEPEST_FOLDER = 3
_REMEDY = "Cut the feed down to the agency or the routes that you need."
# What zipfile raises for an archive that is damaged, encrypted or packed in an unknown way.
_UNREADABLE = (
    *(OSError, EOFError, ValueError, RuntimeError),
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
)


class Member(NamedTuple):
    """A file in an archive or a folder."""

    path: PurePosixPath
    size: int
    open: Callable[[], IO[bytes]]


def is_feed(path: FilePath) -> bool:
    """Whether ``path`` is for the GTFS reader: a folder, or a zip archive but no workbook."""
    path = Path(path).expanduser()
    if os.path.isdir(path) or path.suffix.lower() == ".zip":
        return True
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith("trips.txt") for name in archive.namelist())
    except _UNREADABLE:
        return False


@contextmanager
def open_feed(path: FilePath, encoding: str | None = None) -> Iterator["Feed"]:
    """The feed in an archive or a folder, however deep in it the files lie."""
    with ExitStack() as stack:
        with _reading(str(path)):
            members = list(_members(Path(path).expanduser(), stack))
        yield Feed(str(path), _one_feed(members, str(path)), encoding)


class Feed:
    """Rows by file name, without their padding. Errors name the file and the line."""

    def __init__(self, source: str, files: dict[str, Member], encoding: str | None):
        self.source, self._files, self._encoding = source, files, encoding
        self.notes: list[str] = []

    def __contains__(self, name: str) -> bool:
        return name in self._files

    def parsed(
        self, name: str, parse: Callable[..., T], required: str, optional: str = ""
    ) -> list[T]:
        """``parse(*values)`` for each row of a file."""
        with self.rows(name, required, optional) as rows:
            return [parse(*map(str.strip, row)) for row in rows]

    @contextmanager
    def rows(
        self, name: str, required: str, optional: str = ""
    ) -> Iterator[Iterator[tuple[str, ...]]]:
        """The values in the named columns, still padded. An absent file has no rows."""
        if name not in self:
            yield iter(())
            return
        where = f"{self.source}: {name}"
        with _reading(where), self._text(name) as text:
            reader = csv.reader(_lines(text), skipinitialspace=True)
            try:
                yield _select(reader, required.split(), optional.split())
            except (InputError, csv.Error) as error:
                raise InputError(f"{where}, line {reader.line_num}: {error}") from None

    def _text(self, name: str) -> IO[str]:
        return io.TextIOWrapper(self._files[name].open(), self._encoding or "utf-8-sig", newline="")


def _lines(text: IO[str]) -> Iterator[str]:
    return iter(partial(text.readline, _LONGEST_LINE), "")


def _select(
    rows: Iterator[list[str]], required: list[str], optional: list[str]
) -> Iterator[tuple[str, ...]]:
    header = next((row for row in rows if "".join(row).strip()), None)
    if header is None:
        return
    header = [name.strip().lower() for name in header]
    if missing := [name for name in required if name not in header]:
        raise InputError(f"there is no column {some(missing)}. GTFS requires it.")
    columns = [header.index(name) if name in header else -1 for name in required + optional]
    pick, blanks = itemgetter(*columns), [""] * len(header)
    for row in rows:
        if row and (row[0].strip() or "".join(row).strip()):
            row += blanks
            yield pick(row)


@contextmanager
def _reading(where: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _UNREADABLE as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{where}: cannot read it ({cause}). Give a whole GTFS feed, zipped or as a folder."
        ) from None


def _members(path: Path, stack: ExitStack) -> Iterator[Member]:
    if path.is_dir():
        for depth in range(_DEEPEST_FOLDER + 1):
            files = [file for file in path.glob("*/" * depth + "*.[tT][xX][tT]") if file.is_file()]
            for file in files:
                inside = PurePosixPath(file.relative_to(path).as_posix())
                yield Member(inside, file.stat().st_size, partial(file.open, "rb"))
            if any(file.name.lower() == "trips.txt" for file in files):
                return
        return
    limits.require_within(path.stat().st_size, limits.MAX_FILE_BYTES, f"bytes in {path}", _REMEDY)
    archive = stack.enter_context(zipfile.ZipFile(path))
    for entry in archive.infolist():
        inside = PurePosixPath(entry.filename.replace("\\", "/"))
        yield Member(inside, entry.file_size, partial(archive.open, entry))


def _one_feed(members: list[Member], source: str) -> dict[str, Member]:
    """The files beside the outermost trips.txt."""
    homes = {m.path.parent for m in members if m.path.name.lower() == "trips.txt"}
    homes = {home for home in homes if "__MACOSX" not in home.parts}
    if not homes:
        raise InputError(
            f"{source}: there is no trips.txt in it. Give a GTFS feed, or the name of one file."
        )
    depth = min(len(home.parts) for home in homes)
    home, *others = sorted(home for home in homes if len(home.parts) == depth)
    if others:
        raise InputError(
            f"{source} holds several feeds, in {some([home, *others])}. Give one of the folders."
        )
    files = {m.path.name.lower(): m for m in members if m.path.parent == home}
    size = sum(member.size for member in files.values())
    limits.require_within(size, limits.MAX_UNPACKED_BYTES, f"unpacked bytes in {source}", _REMEDY)
    return files
