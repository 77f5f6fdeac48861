"""Why no schedule exists: the tasks and the rules at fault, where they can be singled out."""

from collections import defaultdict
from copy import copy

import numpy as np

from ...model.checker import DutyCheck
from ...model.columns import Array
from ...model.errors import some
from ...model.instance import Instance
from .columns import Duties
from .network import Network
from .pricing import Pricer
from .subgraph import Subgraph

# Each rule on whole duties, and the fields of the Problem that lift it.
_LIFTED: dict[str, dict] = {
    "min_span": {"min_span": -np.inf},
    "end_where_started": {"round_trip": False},
    "max_span": {"max_span": np.inf},
    "max_work": {"max_work": np.inf},
    "max_stretch": {"max_stretch": np.inf},
}


def stranded(network: Network, instance: Instance, stop: Array) -> list[str]:
    """Sentences on the tasks that no legal duty holds."""
    lost = _in_no_duty(network, _needy(network), stop)
    if not lost.any():
        return []
    culprits = defaultdict(list)
    rules = [rule for rule in _LIFTED if getattr(instance.rules, rule)]
    saved = {}
    for rule in rules:
        freer = copy(network)
        freer.problem = network.problem._replace(**_LIFTED[rule])
        saved[rule] = ~_in_no_duty(freer, lost, stop)
    for task in np.flatnonzero(lost):
        position = network.order[task]
        alone = " and ".join(v.rule for v in DutyCheck(instance, [position]).violations)
        cure = " or ".join(rule for rule in rules if saved[rule][task])
        culprits[alone, cure or alone].append(instance.tasks[position].id)
    return [
        f"No legal duty holds {_named(ids)}: alone {'each' if ids[1:] else 'it'} breaks {alone}, "
        f"and no other tasks can make that good. Relax {cure}."
        for (alone, cure), ids in culprits.items()
    ]


def conflict(network: Network, instance: Instance, prizes: Array | None = None) -> list[str]:
    """A sentence for when each task has a legal duty, but no set of those is a schedule.

    The ``prizes`` that refute the LP are positive on tasks that cannot all be covered.
    """
    needy = _needy(network)
    if prizes is not None:
        needy &= prizes > 1e-3 * prizes.max()
    positions = network.order[needy].tolist()
    rules = dict.fromkeys(v.rule for i in positions for v in DutyCheck(instance, [i]).violations)
    return [
        f"No schedule exists. There are too few other tasks to make legal duties of "
        f"{_named([instance.tasks[i].id for i in positions])} at once. Relax {' or '.join(rules)}."
    ]


def _named(ids: list) -> str:
    return f"task{'s' * (len(ids) > 1)} {some(ids)}"


def _needy(network: Network) -> Array:
    """Which tasks are not a legal duty by themselves."""
    n = network.size
    return ~network.ends_well(Duties(np.arange(n + 1), np.arange(n), np.zeros(n)))


def _in_no_duty(network: Network, tasks: Array, stop: Array) -> Array:
    """Which of the ``tasks`` are proven to be in no legal duty."""
    left, width = tasks.copy(), 4
    if left.any():
        pricer, graph = Pricer(network, False, stop), Subgraph(network)
    while left.any():
        priced = pricer.price(graph, left.astype(float), -0.5, width)
        left[priced.duties.tasks] = False
        if not priced.duties.size:
            if priced.complete:
                break
            width *= 2
            left &= width <= pricer.widest
    return left
