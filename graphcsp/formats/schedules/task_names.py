"""From what a schedule calls a task to its id, undoing what spreadsheets do to ids."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property

from ...model.errors import InputError, some
from ...model.instance import Instance
from ...model.task import Task

_NUMBER = re.compile(r"[+-]?\d{1,25}(?:[.,]\d{1,25})?(?:e[+-]?\d{1,3})?")
_NEAR = 10  # minutes by which a stated start may differ from the task's


class TaskNames:
    """Knows a task by its id, or by a name that several share together with its start."""

    def __init__(self, instance: Instance):
        self.instance = instance

    def __contains__(self, name: str) -> bool:
        return bool(self._candidates(name))

    def id_of(self, name: str, start: float | None = None) -> str:
        """The id that ``name`` stands for. A name that fits no task is returned as it is."""
        tasks = self._candidates(name)
        if len(tasks) > 1 and start is not None:
            nearest = min(_apart(task, start) for task in tasks)
            if nearest[0] > _NEAR:
                return f"{name} at {self.instance.show_time(start)}"
            tasks = [task for task in tasks if _apart(task, start) == nearest]
        if len(tasks) > 1 and self.instance.position(name) is None:
            raise InputError(
                f"{name!r} could be any of the tasks {some(task.id for task in tasks)}. Give "
                "its full id, or its time in a column named start."
            )
        return str(tasks[0].id) if len(tasks) == 1 else name

    def in_time_order(self, ids: Iterable[str]) -> list[str]:
        """Ids by start and then finish. Unknown ones come last."""

        def times(id: str) -> tuple[float, ...]:
            if self.instance.position(id) is None:
                return (float("inf"),)
            return self.instance.task(id).start, self.instance.task(id).finish

        return sorted(ids, key=times)

    def _candidates(self, name: str) -> list[Task]:
        if self.instance.position(name) is not None and not _NUMBER.fullmatch(name):
            return [self.instance.task(name)]
        return self._by_key.get(_key(name), [])

    @cached_property
    def _by_key(self) -> dict[str, list[Task]]:
        tasks = defaultdict(list)
        for task in self.instance.tasks:
            for key in {_key(str(name)) for name in (task.id, task.extra.get("trip_id", task.id))}:
                tasks[key].append(task)
        return tasks


def _key(name: str) -> str:
    """What survives a spreadsheet: not case, padding, control characters or a number's form."""
    text = unicodedata.normalize("NFC", name).casefold()
    text = "".join(c for c in text if c.isprintable() and c != "\ufffd").strip().lstrip("'")
    return str(Decimal(text.replace(",", ".")).normalize()) if _NUMBER.fullmatch(text) else text


def _apart(task: Task, start: float) -> tuple[float, float]:
    """Minutes between the starts: round the clock, which may have lost a day, and then in all."""
    minutes = abs(task.start - start)
    return round(min(minutes % 1440, -minutes % 1440), 3), minutes
