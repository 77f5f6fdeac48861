"""What an instance's costs allow a bound to conclude."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...model.columns import Array
from ..problem import FIRST_COST, LAST_COST, SIGN_OFF, SIGN_ON
from .network import Network

# Costs are usually whole, or minutes with seconds, or have a few decimals.
_DENOMINATORS = 1, 60, 100, 600, 6000, 60_000, 10**6, 10**8, 10**9


@dataclass(frozen=True)
class Scale:
    unit: float  # every schedule costs a multiple of this, or it is 0
    typical: float  # the size of the cost of a link
    ceiling: float  # no schedule costs more

    def tolerance(self, cost: float) -> float:
        """The error that floating point may have put into a sum of this size."""
        return 1e-11 * abs(cost) + 1e-8 * min(self.typical, self.unit * 1e6 or np.inf)

    def rounded(self, bound: Any) -> Any:
        """The least cost of a schedule that is not below ``bound``, or each of an array of them."""
        if not self.unit or np.isinf(bound).any():
            return bound
        return np.ceil((bound - self.tolerance(bound)) / self.unit) * self.unit

    def rules_out(self, bound: float, best: float) -> bool:
        """Whether nothing that costs ``bound`` or more is better than ``best``."""
        best = min(best, self.ceiling + self.typical)
        return self.rounded(bound) >= best - (self.unit / 2 or self.tolerance(best))


def scale_of(network: Network) -> Scale:
    p, arcs = network.problem, network.arcs
    ends = p.tasks[:, [FIRST_COST, LAST_COST]]
    shortfalls = np.append(p.tasks[:, [SIGN_ON, SIGN_OFF]], p.guarantee) * (p.guarantee > 0)
    starts = arcs.first[:-1][np.diff(arcs.first) > 0]
    lowest, highest = (f.reduceat(arcs.cost, starts) for f in (np.minimum, np.maximum))
    unit = _unit([arcs.cost, ends.ravel(), shortfalls])
    sizes = np.abs(
        np.concatenate((arcs.cost[starts], lowest, ends.sum(axis=1), [p.guarantee / 10]))
    )
    typical = float(np.median(sizes[sizes > 0])) if sizes.any() else np.abs(highest).max(initial=0)
    return Scale(
        unit=unit,
        typical=typical or 1.0,
        ceiling=highest.clip(min=0).sum() + ends.clip(min=0).sum() + network.size * p.guarantee,
    )


def _unit(groups: list[Array]) -> float:
    """The greatest common divisor of all the values, or 0 if they have none worth using."""
    chunks = [g[k : k + 2**20] for g in groups for k in range(0, len(g), 2**20)]
    for denominator in _DENOMINATORS:
        divisor = 0
        for chunk in chunks:
            scaled = chunk * denominator
            whole = scaled.round()
            noise = np.where(whole, 1e-7 + 1e-15 * np.abs(whole), 0)
            if (np.abs(scaled - whole) > noise).any() or np.abs(whole).max() > 1e13:
                break
            if divisor != 1:
                divisor = int(np.gcd.reduce(whole.astype(np.int64), initial=divisor))
        else:
            return (divisor or 1) / denominator
    return 0.0
