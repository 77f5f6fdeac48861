"""The columns of the master problem, and its rows beside those of the tasks."""

from typing import NamedTuple

import numpy as np

from ....model.columns import Array
from ...resources.duty_types import Quotas
from ..duties import Duties

_ROUNDING = 1e-7  # a margin for the errors of floating point, in duties


class Rows(NamedTuple):
    """The side constraints ``low <= matrix @ (number of duties of each type) <= high``.

    The first row is the crew count, and the others are quotas.
    """

    matrix: Array
    low: Array
    high: Array

    @classmethod
    def of(cls, quotas: Quotas, fewest_crews: int, most_crews: int) -> "Rows":
        matrix = np.vstack((np.ones(quotas.matrix.shape[1]), quotas.matrix))
        return cls(matrix, np.append(fewest_crews, quotas.low), np.append(most_crews, quotas.high))

    @property
    def fewest_crews(self) -> float:
        return self.low[0]

    @property
    def most_crews(self) -> float:
        return self.high[0]

    @property
    def crews(self) -> int | None:
        """The crew count, if it is fixed."""
        return int(self.low[0]) if self.low[0] == self.high[0] else None

    def with_crews(self, fewest: float, most: float) -> "Rows":
        return Rows(self.matrix, np.append(fewest, self.low[1:]), np.append(most, self.high[1:]))

    def integral_for(self, crews: int) -> "Rows":
        """The rows for exactly so many crews, with each quota's limits rounded to whole duties.

        They admit the same schedules, but fewer LP solutions: at least half of 79 is at least 40.
        """
        rows = self.with_crews(crews, crews)
        for row, coefficients in enumerate(rows.matrix):
            values = np.unique(coefficients)
            if len(values) != 2:
                continue
            least = values[0] * crews
            step = values[1] - values[0]  # what one more duty of a counted type adds
            fewest_duties = np.ceil((rows.low[row] - least) / step - _ROUNDING)
            most_duties = np.floor((rows.high[row] - least) / step + _ROUNDING)
            rows.low[row] = least + step * (fewest_duties - _ROUNDING)
            rows.high[row] = least + step * (most_duties + _ROUNDING)
        return rows

    def finite(self) -> "Rows":
        """The same rows, with a limit that no schedule can pass in place of an infinite one."""
        most = np.abs(self.matrix).max(axis=1) * self.most_crews
        low = np.where(np.isfinite(self.low), self.low, np.minimum(-most, self.high))
        high = np.where(np.isfinite(self.high), self.high, np.maximum(most, self.low))
        return Rows(self.matrix, low, high)

    def without(self, duties: Duties) -> "Rows":
        """The rows that the rest of a schedule must meet, if it has these duties."""
        activity = self.matrix[:, duties.kind].sum(axis=1)
        return Rows(self.matrix, self.low - activity, self.high - activity)

    def reduced_costs(self, columns: Duties, duals: Array, row_duals: Array) -> Array:
        """At these duals of the tasks, and of the rows."""
        type_duals = row_duals @ self.matrix
        return columns.cost - columns.sums(duals) - type_duals[columns.kind]

    def admit(self, duties: Duties) -> bool:
        """Whether these duties are legal, and meet the rows."""
        rest = self.without(duties)
        meets_rows = (rest.low <= 0).all() and (rest.high >= 0).all()
        return bool(meets_rows and duties.total_cost < np.inf)


class Pool:
    """The columns generated so far, each once."""

    def __init__(self) -> None:
        self.duties = Duties.of()
        self._keys = np.zeros(0, np.uint64)
        self._known: set[int] = set()

    def add(self, duties: Duties) -> int:
        """Append those that are new, and return how many they are."""
        keys = duties.keys()
        known = self._known
        is_new = np.array([key not in known for key in keys.tolist()], bool)
        known.update(keys[is_new].tolist())
        self._keys = np.concatenate((self._keys, keys[is_new]))
        self.duties = self.duties.joined(duties if is_new.all() else duties.select(is_new))
        return int(is_new.sum())

    def keep(self, mask: Array) -> None:
        self._known.difference_update(self._keys[~mask].tolist())
        self._keys = self._keys[mask]
        self.duties = self.duties.select(mask)
