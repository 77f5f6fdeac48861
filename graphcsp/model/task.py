"""A task, and the stop at which a GTFS task starts or ends."""

from collections.abc import Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from typing import Any, NamedTuple, NoReturn

from .errors import InputError
from .numbers import duration, number, show


class FrozenDict(dict[Any, Any]):
    """A dict that cannot change. Unlike a mapping proxy, it can be pickled."""

    def _refuse(self, *args: Any, **kwargs: Any) -> NoReturn:
        raise TypeError("an instance cannot change: build a new one")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return FrozenDict, (dict(self),)


class Stop(NamedTuple):
    """A GTFS stop. Tasks name it by its id."""

    name: str = ""
    latitude: float | None = None
    longitude: float | None = None
    parent: str | None = None


@dataclass(frozen=True, slots=True)
class Task:
    """A piece of work that one crew does from ``start`` to ``finish``, in minutes.

    ``cost`` is the paper's d_i, ``from_depot`` and ``to_depot`` are its b_i, and their costs
    its c_0i. ``extra`` keeps whatever else the input said of the task.
    """

    id: Hashable
    start: float
    finish: float
    _: KW_ONLY
    origin: str | None = None
    destination: str | None = None
    vehicle: str | None = None
    cost: float = 0
    from_depot: float = 0
    to_depot: float = 0
    from_depot_cost: float = 0
    to_depot_cost: float = 0
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        def convert(names: str, read: Any) -> None:
            for name in names.split():
                value = read(getattr(self, name), f"the {name} of task {self.id}")
                object.__setattr__(self, name, value)

        convert("start finish cost from_depot_cost to_depot_cost", number)
        convert("from_depot to_depot", duration)
        convert("origin destination vehicle", lambda name, _: None if _blank(name) else str(name))
        convert("extra", lambda extra, _: FrozenDict(extra))
        if self.finish < self.start:
            raise InputError(
                f"task {self.id} finishes at {show(self.finish)}, before its start at "
                f"{show(self.start)}. Correct one of the two."
            )

    @property
    def duration(self) -> float:
        return self.finish - self.start

    @classmethod
    def from_attributes(cls, id: Hashable, attributes: Mapping[str, Any]) -> "Task":
        """The task of a graph node. Attributes that are no field of Task go into ``extra``."""
        known = {k: v for k, v in attributes.items() if k in _DEFAULTS and not _blank(v)}
        for name in ("start", "finish"):
            if name not in known:
                raise InputError(f"task {id} has no {name}. Give every task a start and a finish.")
        return cls(id, **known, extra={k: v for k, v in attributes.items() if k not in _DEFAULTS})

    def attributes(self) -> dict[str, Any]:
        """What a graph node says of this task: every field that is set, and the extras."""
        own = {k: getattr(self, k) for k, unset in _DEFAULTS.items() if getattr(self, k) != unset}
        return own | {name: value for name, value in self.extra.items() if name not in _DEFAULTS}


_DEFAULTS = {f.name: f.default for f in fields(Task) if f.name not in ("id", "extra")}


def _blank(value: Any) -> bool:
    return value is None or (isinstance(value, str | float) and (value == "" or value != value))
