"""How a message names an option: as an argument in Python, as a flag on the command line."""

import json
import shlex
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

_FLAGS = {
    "agencies": "agency",
    "columns": "column",
    "first": "from",
    "last": "to",
    "routes": "route",
}
_as_flags = False  # for the whole process, so that it holds in the solvers' threads too


def option(name: str, value: object = None) -> str:
    """``time_unit="hours"`` or ``--time-unit hours``. With no value, ``time_unit=``."""
    if not _as_flags:
        return f"{name}={'' if value is None else _literal(value)}"
    flag = "--" + _FLAGS.get(name, name).replace("_", "-")
    if value is None or value is True:
        return flag
    if isinstance(value, Mapping):
        words = [f"{key}={'' if item is None else item}" for key, item in value.items()]
    else:
        words = [str(item) for item in (value if isinstance(value, list) else [value])]
    return " ".join(f"{flag} {shlex.quote(word)}" for word in words)


def names_flags() -> bool:
    return _as_flags


@contextmanager
def naming_flags(wanted: bool = True) -> Iterator[None]:
    """Messages that are made within name flags."""
    global _as_flags
    before, _as_flags = _as_flags, wanted
    try:
        yield
    finally:
        _as_flags = before


def _literal(value: object) -> str:
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_literal(k)}: {_literal(v)}" for k, v in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str | list) else repr(value)
