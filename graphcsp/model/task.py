"""A task, and the stop at which a GTFS task starts or ends."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from numbers import Real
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


@dataclass(frozen=True, slots=True, init=False)
class Task:
    """A piece of work that one crew does from ``start`` to ``finish``, in minutes.

    A node of a plain DAG has no times: both are None. ``work`` is what max_work sums, by default
    the duration. ``cost`` is the paper's d_i, ``from_depot`` and ``to_depot`` are its b_i, and
    their costs its c_0i. ``extra`` keeps whatever else the input said of the task.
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
    own_work: float | None = None
    """The work as it was given, if it was."""
    extra: Mapping[str, Any] = field(default_factory=dict, hash=False)

    def __init__(
        self,
        id: Hashable,
        start: float | None = None,
        finish: float | None = None,
        *,
        work: float | None = None,
        origin: str | None = None,
        destination: str | None = None,
        vehicle: str | None = None,
        cost: float = 0,
        from_depot: float = 0,
        to_depot: float = 0,
        from_depot_cost: float = 0,
        to_depot_cost: float = 0,
        own_work: float | None = None,  # by this name, dataclasses.replace passes the work on
        extra: Mapping[str, Any] = FrozenDict(),
    ):
        def keep(read: Callable[[Any, str], Any], **values: Any) -> None:
            for name, value in values.items():
                object.__setattr__(self, name, read(value, f"the {name} of task {id}"))

        timed = start is not None or finish is not None
        work = own_work if work is None else work
        work = None if work is None else duration(work, f"the work of task {id}")
        keep(_as_given, id=id, own_work=work, extra=FrozenDict(extra))
        keep(number if timed else _as_given, start=start, finish=finish)
        keep(number, cost=cost, from_depot_cost=from_depot_cost, to_depot_cost=to_depot_cost)
        keep(duration, from_depot=from_depot, to_depot=to_depot)
        keep(_name, origin=origin, destination=destination, vehicle=vehicle)
        if self.duration < 0:
            raise InputError(
                f"task {id} finishes at {show(self.finish)}, before its start at "
                f"{show(self.start)}. Correct one of the two."
            )

    @property
    def timed(self) -> bool:
        return self.start is not None

    @property
    def duration(self) -> float:
        """Minutes from start to finish, or 0 without times."""
        return self.finish - self.start if self.start is not None else 0

    @property
    def work(self) -> float:
        return self.duration if self.own_work is None else self.own_work

    @classmethod
    def from_attributes(
        cls, id: Hashable, attributes: Mapping[str, Any], work: str | None = None
    ) -> "Task":
        """The task of a graph node. Attributes that are no field of Task go into ``extra``.

        ``work`` names the attribute that holds the work. Without times, that is ``work``.
        """
        known = {k: v for k, v in attributes.items() if k in _DEFAULTS and not _blank(v)}
        extra = {k: v for k, v in attributes.items() if k not in _DEFAULTS}
        if len(missing := {"start", "finish"} - known.keys()) == 1:
            raise lacking(id, missing.pop())
        work = work or ("work" if missing else None)
        if work and not _blank(attributes.get(work)):
            known["work"] = attributes[work]
        if work == "work":
            extra.pop(work, None)
        return cls(id, **known, extra=extra)

    def attributes(self) -> dict[str, Any]:
        """What a graph node says of this task: every field that is set, and the extras."""
        own = {k: getattr(self, k) for k, unset in _DEFAULTS.items() if getattr(self, k) != unset}
        own |= {name: value for name, value in self.extra.items() if name not in _DEFAULTS}
        return own if self.own_work is None else own | {"work": self.own_work}


_DEFAULTS = {f.name: f.default for f in fields(Task) if f.name not in ("id", "own_work", "extra")}
_DEFAULTS |= {"start": None, "finish": None}


def lacking(id: Hashable, time: str, position: int | None = None) -> InputError:
    """The error for a task without a ``start`` or a ``finish``, where others have them."""
    remedy = "Give every task a start and a finish, or give no times at all."
    return InputError(f"task {id} has no {time}. {remedy}", task=position)


def _as_given(value: Any, what: str) -> Any:
    return value


def _name(value: Any, what: str) -> str | None:
    return None if _blank(value) else str(value)


def absent(value: Any) -> bool:
    """Whether ``value`` stands for no value: None, NaN, or pandas' NA or NaT."""
    if isinstance(value, Real):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _blank(value: Any) -> bool:
    return absent(value) or (isinstance(value, str) and not value)
