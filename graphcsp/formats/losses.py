"""What an instance has that a format may not hold, in words for a warning."""

from collections.abc import Mapping
from math import isfinite
from typing import Any

import numpy as np

from ..model.instance import Instance


def details_of(instance: Instance) -> list[str]:
    """Whatever is said of tasks beside their times, and of transitions beside their costs."""
    names = dict.fromkeys(name for task in instance.tasks for name in task.attributes())
    details = [f"the tasks' {name}" for name in names if name not in ("start", "finish")]
    if instance.listing and instance.listing.extra:
        details.append("the transitions' other attributes")
    return details


def as_json(value: Any, changed: set[str]) -> Any:
    """``value`` as JSON can hold it. What will not come back the same is added to ``changed``."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        if not isfinite(value):
            changed.add("numbers that are not finite (written as null)")
        return value if isfinite(value) else None
    if isinstance(value, Mapping):
        if not all(isinstance(name, str) for name in value):
            changed.add("the types of keys (written as text)")
        return {str(name): as_json(item, changed) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_json(item, changed) for item in value]
    changed.add(f"the type {type(value).__name__} (written as text)")
    return str(value)
