"""Writing a file whole, or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from secrets import token_hex
from typing import TypeAlias

from .errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


@contextmanager
def replacing(path: FilePath) -> Iterator[Path]:
    """Give a scratch path to write to, which takes the place of ``path`` only on success."""
    target = Path(os.path.realpath(Path(path).expanduser()))
    scratch = target.with_name(f".{token_hex(6)}{target.suffix}")
    try:
        require_writable(path)
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        raise InputError(
            f"{path}: cannot write it ({error.strerror or error}). Close it if it is open "
            "elsewhere, or choose another place."
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def require_writable(path: FilePath) -> None:
    """Refuse a path that plainly cannot be written, before any work is spent on its content."""
    target = Path(path).expanduser()
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{path} is a folder or a device. Give the name of a file.")
    if not os.path.isdir(target.parent):
        raise InputError(f"{path}: there is no folder {target.parent}. Create it first.")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"{path}: the folder {target.parent} is read-only. Choose another.")
