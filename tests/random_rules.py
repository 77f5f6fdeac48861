"""Seeded values for the rules beyond format 1, which bind on a few hours of short trips."""

from collections.abc import Callable
from random import Random
from typing import Any

from graphcsp import Rule

PLACES = "A", "B", "C"


class OneSixth(Rule):
    """Gaps of 10 or more add up to a sixth of the driving. A state is (driving, rest)."""

    def start(self, task):
        return task.duration, 0

    def extend(self, state, gap, task):
        return state[0] + task.duration, state[1] + (gap.idle if gap.idle >= 10 else 0)

    def close(self, state):
        return state[0] <= 60 or 6 * state[1] >= state[0] - 1e-6

    def dominates(self, a, b):
        return a[0] <= b[0] and a[1] >= b[1]


class OddOrDear(Rule):
    """No order on states is safe: a duty of two tasks costs more, and one of four is illegal."""

    def start(self, task):
        return 1

    def extend(self, count, gap, task):
        return count + 1 if count < 5 else None

    def close(self, count):
        return count != 4

    def cost(self, count):
        return 37.5 * (count == 2)


class NoWayBack(Rule):
    """A crew never returns to a vehicle that it has left, and each vehicle costs 10."""

    def start(self, task):
        return frozenset([task.vehicle])

    def extend(self, used, gap, task):
        return None if gap.changes_vehicle and task.vehicle in used else used | {task.vehicle}

    def cost(self, used):
        return 10 * len(used)


def _minutes(random: Random, low: int, high: int) -> int:
    return random.randrange(low, high + 1, 5)


def _maybe(random: Random, **rules: Any) -> dict[str, Any]:
    """Each of these rules, half of the time."""
    return {name: value for name, value in rules.items() if random.random() < 0.5}


def _break(random: Random) -> dict[str, Any]:
    rules = {"min_break": _minutes(random, 10, 45)}
    return rules | _maybe(random, break_places=random.sample(PLACES, 2))


def _patterns(random: Random) -> dict[str, Any]:
    patterns = [
        [_minutes(random, 5, 70 // parts + 10) for _ in range(parts)]
        for parts in random.choices((1, 2, 2, 3), k=random.randint(1, 3))
    ]
    stretch = random.choice(("max_stretch", "max_stretch", "max_clock_stretch"))
    return {"break_patterns": patterns, stretch: _minutes(random, 60, 120)}


def _travel(random: Random) -> dict[str, Any]:
    return {"travel": [(a, b, random.choice((5, 10, 25))) for a, b in ("AB", "BC", "CA")]}


def _meal(random: Random) -> dict[str, Any]:
    rules = {"min_meal": _minutes(random, 10, 50), "meal_after": _minutes(random, 70, 170)}
    return rules | _maybe(random, break_places=random.sample(PLACES, 2))


def _window(random: Random) -> dict[str, Any]:
    opens = _minutes(random, 20, 70)
    return _meal(random) | {"meal_window": [opens, opens + _minutes(random, 20, 70)]}


def _pieces(random: Random, **rules: Any) -> dict[str, Any]:
    return rules | _maybe(random, piece_gap=_minutes(random, 15, 60))


def _groups(random: Random) -> dict[str, Any]:
    return {"place_groups": {"near": random.sample(PLACES, 2)}}


def _unpaid(random: Random) -> dict[str, Any]:
    return {"unpaid_gap": _minutes(random, 15, 70)}


def _premium(random: Random, kind: str) -> dict[str, Any]:
    rules = {f"{kind}_after": _minutes(random, 50, 180)}
    return rules | _maybe(random, **{f"{kind}_premium": random.choice((0.25, 1, 3))})


def _pay(random: Random) -> dict[str, Any]:
    rules = {"cost_basis": "pay", "guarantee": _minutes(random, 60, 200)}
    return rules | _maybe(random, **_unpaid(random), **_premium(random, "overtime"))


def _types(random: Random) -> dict[str, Any]:
    """Two or three types, of which the last takes most duties."""
    limits = {
        "earliest_sign_on": _minutes(random, 40, 200),
        "latest_sign_on": _minutes(random, 40, 200),
        "earliest_sign_off": _minutes(random, 150, 300),
        "latest_sign_off": _minutes(random, 200, 300),
        **{f"min_{of}": _minutes(random, 40, 120) for of in ("span", "work", "paid")},
        **{f"max_{of}": _minutes(random, 60, 160) for of in ("span", "work", "paid")},
        "min_splits": 1,
        "max_splits": 0,
    }
    types = {}
    for name in ("first", "second")[: random.randint(1, 2)]:
        chosen = random.sample(list(limits), random.randint(1, 2))
        pay = _maybe(
            random, guarantee=_minutes(random, 0, 200), duty_cost=random.choice((0, 15, 80))
        )
        types[name] = {limit: limits[limit] for limit in chosen} | pay
    types["other"] = _maybe(random, max_span=_minutes(random, 100, 260), duty_cost=40)
    return {"types": types} | _unpaid(random)


def _quota(quota: str, *values: float) -> Callable[[Random], dict[str, Any]]:
    def draw(random: Random) -> dict[str, Any]:
        rules = _types(random) | _maybe(random, objective="cost")
        random.choice(list(rules["types"].values()))[quota] = random.choice(values)
        return rules

    return draw


# Each rule, beside any other that it needs to have an effect.
MORE_RULES: dict[str, Callable[[Random], dict[str, Any]]] = {
    "work_gap": lambda r: (
        {"work_gap": _minutes(r, 15, 60), "max_work": _minutes(r, 90, 200)}
        | _maybe(r, max_stretch=_minutes(r, 60, 130))
        | _break(r)
    ),
    "max_sum": lambda r: {"max_sum": {"km": r.randint(20, 45)} | _maybe(r, tolls=r.randint(1, 2))},
    "max_clock_stretch": lambda r: _break(r) | {"max_clock_stretch": _minutes(r, 60, 150)},
    "break_patterns": lambda r: _patterns(r) | _maybe(r, **_break(r)),
    "break_includes_travel": lambda r: (
        r.choice((_patterns(r), {"min_break": _minutes(r, 15, 50), "max_stretch": 65}))
        | _travel(r)
        | {"break_includes_travel": True}
    ),
    "min_meal": _meal,
    "meal_window": _window,
    "min_total_break": lambda r: _break(r) | {"min_total_break": _minutes(r, 5, 40)},
    "max_total_break": lambda r: _break(r) | {"max_total_break": _minutes(r, 40, 120)},
    "transfer_gap": lambda r: _travel(r) | {"transfer_gap": _minutes(r, 20, 70)},
    "change_places": lambda r: {"change_places": r.sample(PLACES, r.randint(0, 2))},
    "max_pieces": lambda r: _pieces(r, max_pieces=r.randint(1, 3)),
    "min_piece": lambda r: _pieces(r, min_piece=_minutes(r, 20, 40)),
    "max_piece": lambda r: _pieces(r, max_piece=_minutes(r, 60, 130)),
    "objective": lambda r: {"objective": "cost", "duty_cost": r.choice((0, 20, 45, 100))},
    "cost_basis": lambda r: _pay(r) | _maybe(r, objective="cost"),
    "unpaid_gap": lambda r: _unpaid(r) | _maybe(r, guarantee=_minutes(r, 80, 220)),
    "max_splits": lambda r: _unpaid(r) | {"max_splits": r.randint(0, 1)},
    "max_paid": lambda r: _unpaid(r) | {"max_paid": _minutes(r, 80, 200)},
    "overtime_after": lambda r: _premium(r, "overtime") | _maybe(r, **_unpaid(r)),
    "spread_after": lambda r: _premium(r, "spread"),
    "duty_cost": lambda r: {"duty_cost": r.choice((12.5, 60))},
    "end_in_home_group": lambda r: _groups(r) | {"end_in_home_group": True},
    "break_in_home_group": lambda r: (
        _groups(r) | {"min_break": _minutes(r, 5, 20), "break_in_home_group": True}
    ),
    "types": _types,
    "min_count": _quota("min_count", 1, 2, 3),
    "max_count": _quota("max_count", 0, 1, 2),
    "min_share": _quota("min_share", 0.25, 1 / 3, 0.5, 0.75),
    "max_share": _quota("max_share", 0.2, 1 / 3, 0.5),
    "custom": lambda r: {
        "custom": r.sample([OneSixth(), OddOrDear(), NoWayBack()], r.randint(1, 2))
    },
}
ABOUT_PLACES = {"break_includes_travel", "transfer_gap", "change_places"}
ABOUT_PLACES |= {"end_in_home_group", "break_in_home_group"}
RARELY_MET = {"min_total_break", "min_piece", "end_in_home_group", "break_in_home_group"}
