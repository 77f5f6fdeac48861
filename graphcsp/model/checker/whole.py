"""A whole schedule: its duties, its cover of the tasks, and its quotas."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping

from ..instance import Instance
from ..schedule import Duty, Violation
from .duty import DutyCheck
from .duty_types import check_quotas


def check_schedule(
    instance: Instance, schedule: Mapping[str, Iterable[Hashable]]
) -> tuple[tuple[Duty, ...], tuple[Violation, ...]]:
    """Measure each named duty, and list every rule that the schedule breaks."""
    duties, violations = [], []
    covered_by = defaultdict(list)
    for name, ids in schedule.items():
        path = []
        for id in ids:
            if (position := instance.position(id)) is None:
                message = f"there is no task {id} in the input"
                violations.append(Violation("unknown_task", name, (id,), None, message))
            else:
                path.append(position)
                covered_by[position].append(name)
        if path:
            check = DutyCheck(instance, path, name)
            duties.append(check.duty)
            violations += check.violations
    for position, task in enumerate(instance.tasks):
        names = covered_by[position]
        if not names:
            message = f"task {task.id} is left out: it is in no duty"
            violations.append(Violation("uncovered", None, (task.id,), None, message))
        elif len(names) > 1:
            times = "twice" if len(names) == 2 else f"{len(names)} times"
            message = f"task {task.id} is covered {times}, by duties {', '.join(names)}"
            violations.append(Violation("repeated", None, (task.id,), None, message))
    violations += check_quotas(instance.rules.types or (), Counter(d.type for d in duties))
    return tuple(duties), tuple(violations)
