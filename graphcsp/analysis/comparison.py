"""The methods side by side, at one crew count."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..graphs.task_graph import Source, from_graph
from ..model.errors import InputError
from ..model.instance import Instance
from ..model.numbers import show
from ..model.result import FORMAT, Result, Status, relative_gap
from ..model.rules import RulesLike
from ..solvers.solve import METHODS, Callback, require_request, solve
from .budget import Budget
from .tables import Table, Tabulated, figure, percent


class Row(NamedTuple):
    """One method in a comparison."""

    method: str
    status: Status
    crews: int | None
    cost: float | None
    gap: float | None
    """The cost above the best bound, as a share of it. An illegal cover may be below it."""
    legal: bool | None
    """None where the method found no cover."""
    seconds: float


@dataclass(frozen=True, repr=False)
class Comparison(Tabulated):
    """A Result for each method, all for ``crews`` duties. ``comparison["cspa"]`` picks one."""

    instance: Instance
    crews: int | None
    results: tuple[Result, ...]
    interrupted: bool = False

    def __getitem__(self, method: str) -> Result:
        return {result.method: result for result in self.results}[method]

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    @property
    def bound(self) -> float | None:
        """The best proven bound: no legal schedule with this many crews costs less."""
        bounds = [r.cost_bound for r in self if r.cost_bound is not None]
        return None if self.crews is None else max(bounds, default=None)

    @property
    def notes(self) -> tuple[str, ...]:
        """What the table does not say: the bound, early stops, and each method's remarks."""
        notes = []
        if self.bound is not None:
            notes.append(
                f"Gaps are to the best proven bound for this crew count, {show(self.bound)}."
            )
        for result in self:
            remarks = [f"stopped early ({result.stopped})."] if result.stopped else []
            notes += [f"{result.method}: {remark}" for remark in (*remarks, *result.notes)]
        if self.interrupted:
            notes.append("Interrupted: this is what was known by then.")
        return tuple(notes)

    def rows(self) -> list[Row]:
        """Each method's crews, cost, gap to the bound, legality and time."""
        return [
            Row(
                *(r.method, r.status, r.crews, r.cost),
                gap=relative_gap(r.cost, self.bound),
                legal=not r.violations if r.duties else None,
                seconds=r.seconds,
            )
            for r in self
        ]

    def to_dict(self) -> dict[str, Any]:
        """The object that ``--json`` prints."""
        return {
            "format": FORMAT,
            "name": self.instance.name,
            "rules": self.instance.rules.to_dict(),
            "crews": self.crews,
            "bound": self.bound,
            "interrupted": self.interrupted,
            "results": [
                result.to_dict() | {"gap_to_bound": row.gap, "legal": row.legal}
                for result, row in zip(self, self.rows(), strict=True)
            ],
        }

    def table(self) -> Table:
        header = "method", "status", "crews", "cost", "gap", "seconds", "legal"
        cells = [
            (
                *(row.method, row.status, figure(row.crews), figure(row.cost), percent(row.gap)),
                *(f"{row.seconds:.3f}", _legality(result)),
            )
            for result, row in zip(self, self.rows(), strict=True)
        ]
        return Table(str(self.instance), header, cells, self.notes)


def compare(
    source: Source,
    crews: int | None = None,
    *,
    methods: Iterable[str] = METHODS,
    rules: RulesLike = None,
    time_limit: float | None = 60,
    seed: int = 0,
    callback: Callback | None = None,
) -> Comparison:
    """Run the methods like for like, at one crew count.

    Parameters
    ----------
    source
        An Instance, or a networkx or igraph graph.
    crews
        The number of duties. By default, the fewest that CSPA reaches.
    methods
        Any of ``"cspa"``, ``"flow"`` and ``"exact"``. They run in that order.
    time_limit
        Seconds for all of them together. Ctrl-C returns what is known by then.
    rules, seed, callback
        As for ``solve``.

    Examples
    --------
    >>> import graphcsp
    >>> comparison = compare(graphcsp.read("sample:csp50"), methods=["cspa", "flow"])
    >>> comparison.crews, comparison["cspa"].cost, comparison["flow"].status
    (20, 4503, 'illegal')
    """
    chosen = [methods] if isinstance(methods, str) else list(methods)
    if not chosen:
        raise InputError(f"there is no method to compare. Give any of {', '.join(METHODS)}.")
    for method in chosen:
        require_request(method, crews, time_limit, seed)
    budget, instance = Budget(time_limit), from_graph(source, rules)
    results: list[Result] = []
    try:
        if crews is None or "cspa" in chosen:
            results.append(solve(instance, "cspa", crews))
            crews = crews or results[0].crews
        if "flow" in chosen:
            share = 0.5 if "exact" in chosen else 1
            results.append(solve(instance, "flow", crews, time_limit=share * budget.left()))
        if "exact" in chosen:
            limit = budget.left()
            results.append(
                solve(instance, "exact", crews, time_limit=limit, seed=seed, callback=callback)
            )
        interrupted = results[-1].stopped == "interrupted"
    except KeyboardInterrupt:
        interrupted = True
    return Comparison(instance, crews, tuple(r for r in results if r.method in chosen), interrupted)


def _legality(result: Result) -> str:
    if not result.violations:
        return "yes" if result.duties else ""
    duties = {violation.duty for violation in result.violations}
    rules = ", ".join(dict.fromkeys(violation.rule for violation in result.violations))
    return f"no: {len(duties)} of {result.crews} duties against {rules}"
