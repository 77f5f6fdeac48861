"""The rules that a duty must obey."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from os import PathLike
from typing import Any, Self, TypeAlias

from .errors import InputError, unknown
from .limits import MAX_TRAVEL_PLACES, require_within
from .numbers import duration, number, show

PRESETS: dict[str, dict[str, float]] = {
    "bus": {
        "max_work": 540,
        "max_span": 720,
        "max_stretch": 240,
        "min_break": 30,
        "min_gap": 2,
        "sign_on": 10,
        "sign_off": 15,
    }
}


def _amount(value: Any, rule: str) -> float:
    amount = number(value, rule)
    if amount < 0:
        raise InputError(f"{rule} is {value!r}. Give 0 or more.")
    return amount


def _switch(value: Any, rule: str) -> bool:
    if value not in (True, False):
        raise InputError(f"{rule} is {value!r}. Give true or false.")
    return bool(value)


def _place(value: Any, rule: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise InputError(f"{rule} has {value!r}. Give the name of a place.")
    return str(value).strip()


def _places(value: Any, rule: str) -> tuple[str, ...]:
    if isinstance(value, set | frozenset):
        value = sorted(value, key=str)
    return tuple(_place(name, rule) for name in (value if _is_list(value) else [value]))


def _groups(value: Any, rule: str) -> tuple[tuple[str, ...], ...]:
    if isinstance(value, Mapping):
        value = [(name, *_places(others, rule)) for name, others in value.items()]
    if not _is_list(value) or not all(map(_is_list, value := list(value))):
        raise InputError(f'{rule} is {value!r}. Give lists of names, as [["A", "A north"]].')
    return tuple(_places(group, rule) for group in value)


def _legs(value: Any, rule: str) -> tuple[tuple[str, str, float], ...]:
    legs: dict[tuple[str, str], float] = {}
    for leg in _flatten(value):
        if isinstance(leg, Mapping) and set(leg) == {"from", "to", "minutes"}:
            leg = leg["from"], leg["to"], leg["minutes"]
        if not isinstance(leg, list | tuple) or len(leg) != 3:
            raise InputError(f"{rule} has {leg!r}. Give minutes by place, as A = {{B = 10}}.")
        here, there = _place(leg[0], rule), _place(leg[1], rule)
        minutes = duration(leg[2], f"{rule} from {here!r} to {there!r}")
        if legs.setdefault((here, there), minutes) != minutes:
            raise InputError(f"{rule} gives two times from {here!r} to {there!r}. Keep one.")
    named = {place for pair in legs for place in pair}
    require_within(len(named), MAX_TRAVEL_PLACES, "places in travel", "List fewer.")
    return tuple((here, there, minutes) for (here, there), minutes in sorted(legs.items()))


def _flatten(travel: Any) -> Iterable[Any]:
    if not isinstance(travel, Mapping):
        yield from travel if _is_list(travel) else [travel]
        return
    for key, value in travel.items():
        if isinstance(value, Mapping):
            yield from ((key, there, minutes) for there, minutes in value.items())
        else:
            yield (*key, value) if isinstance(key, tuple) else (key, value)


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _rule(
    read: Callable[[Any, str], Any], flag: str | None, meaning: str, timeless: bool = False
) -> Any:
    """A field of Rules. ``flag`` is what its flag takes: "" for a switch, None for no flag.

    Only a ``timeless`` rule may be set for tasks that have no times.
    """
    about = {"read": read, "flag": flag, "meaning": meaning, "timeless": timeless}
    return field(default=None, metadata=about)


@dataclass(frozen=True, kw_only=True, repr=False)
class Rules:
    """What makes a duty legal, and what it costs. An absent rule limits nothing.

    Times are minutes, or text such as ``"7:30"`` and ``"7h30"``. ``travel`` maps place to place
    to minutes, and holds both ways unless the way back is listed too.

    Examples
    --------
    >>> Rules.preset("bus").replace(min_break="0:45").min_break
    45
    """

    max_work: float | None = _rule(duration, "TIME", "Most task time in a duty.", timeless=True)
    max_span: float | None = _rule(duration, "TIME", "Longest time from sign-on to sign-off.")
    min_span: float | None = _rule(duration, "TIME", "Shortest time from sign-on to sign-off.")
    sign_on: float | None = _rule(duration, "TIME", "Time added before the first task.")
    sign_off: float | None = _rule(duration, "TIME", "Time added after the last task.")
    max_stretch: float | None = _rule(duration, "TIME", "Most work between breaks.")
    min_break: float | None = _rule(duration, "TIME", "Shortest gap that is a break.")
    break_places: tuple[str, ...] | None = _rule(_places, None, "Where a gap can be a break.")
    min_gap: float | None = _rule(duration, "TIME", "Shortest gap between tasks, beside travel.")
    max_gap: float | None = _rule(duration, "TIME", "Longest gap between tasks.")
    change_gap: float | None = _rule(duration, "TIME", "Shortest gap when changing vehicle.")
    change_cost: float | None = _rule(_amount, "COST", "Cost of changing vehicle.", timeless=True)
    guarantee: float | None = _rule(duration, "TIME", "A shorter duty costs its shortfall too.")
    end_where_started: bool | None = _rule(
        _switch, "", "A duty ends at its first origin.", timeless=True
    )
    travel: tuple[tuple[str, str, float], ...] | None = _rule(
        _legs, None, "Minutes between places."
    )
    same_place: tuple[tuple[str, ...], ...] | None = _rule(
        _groups, None, "Names of one place.", timeless=True
    )
    walk_radius: float | None = _rule(_amount, "METRES", "GTFS stops this near are one place.")
    depot: str | None = _rule(_place, "PLACE", "Where crews sign on and off.")

    def __new__(cls, **rules: Any) -> Self:
        for name in rules.keys() - cls.__dataclass_fields__.keys():
            raise unknown("rule", name, cls.__dataclass_fields__)
        return super().__new__(cls)

    def __post_init__(self) -> None:
        for rule in fields(self):
            if (value := getattr(self, rule.name)) is not None:
                object.__setattr__(self, rule.name, rule.metadata["read"](value, rule.name))

    @classmethod
    def preset(cls, name: str) -> "Rules":
        """A bundled set of rules, such as ``"bus"``."""
        if name not in PRESETS:
            raise unknown("preset of rules", name, PRESETS)
        return as_rules(PRESETS[name])

    def replace(self, **changes: Any) -> "Rules":
        """A copy with some rules changed. None removes a rule."""
        return replace(self, **changes)

    def __or__(self, other: "Rules") -> "Rules":
        """These rules, overridden by those that ``other`` sets."""
        return self.replace(**other.to_dict())

    def __bool__(self) -> bool:
        return bool(self.to_dict())

    def to_dict(self) -> dict[str, Any]:
        """The rules that are set, as a JSON or TOML file holds them."""
        rules = {name: value for name, value in vars(self).items() if value is not None}
        if self.break_places is not None:
            rules["break_places"] = list(self.break_places)
        if self.same_place is not None:
            rules["same_place"] = [list(group) for group in self.same_place]
        if self.travel is not None:
            rules["travel"] = {}
            for here, there, minutes in self.travel:
                rules["travel"].setdefault(here, {})[there] = minutes
        return rules

    def __repr__(self) -> str:
        return f"Rules({', '.join(f'{name}={value!r}' for name, value in self.to_dict().items())})"

    def __str__(self) -> str:
        return ", ".join(self._describe(name) for name in self.to_dict()) or "no rules"

    def _describe(self, name: str) -> str:
        value = getattr(self, name)
        if isinstance(value, bool):
            return name if value else f"no {name}"
        if name == "break_places":
            return f"{name} {' / '.join(value) or 'none'}"
        if isinstance(value, tuple):
            return f"{name} ({len(value)} listed)"
        return f"{name} {value if isinstance(value, str) else show(value)}"


RulesLike: TypeAlias = Rules | Mapping[str, Any] | str | None


def as_rules(rules: RulesLike) -> Rules:
    """Rules from Rules, a mapping, the name of a preset, or None."""
    if isinstance(rules, Rules):
        return rules
    if isinstance(rules, str | PathLike) and str(rules).lower().endswith(".toml"):
        raise InputError(f"rules is the file {rules}. Load it with graphcsp.read_rules.")
    if isinstance(rules, str):
        return Rules.preset(rules)
    if rules is not None and not isinstance(rules, Mapping):
        raise InputError(f"rules is {rules!r}. Give Rules, a mapping or the name of a preset.")
    return Rules(**{str(name): value for name, value in (rules or {}).items()})
