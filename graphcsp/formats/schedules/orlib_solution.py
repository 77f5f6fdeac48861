"""OR-Library solution files: the instance's name, then one crew a line."""

import re

from ...model.errors import InputError
from ...model.files import FilePath
from ...model.instance import Instance
from ...model.result import Result
from ..text import write_text
from .task_names import TaskNames

_WORD = re.compile(r"[^\s,;\x1a]+")


def require_plain_ids(instance: Instance, path: FilePath) -> None:
    """Refuse ids that would not be read back as one word each."""
    for task in instance.tasks:
        if not _WORD.fullmatch(str(task.id)):
            raise InputError(
                f"{path}: a solution file cannot hold the task id {task.id!r}, since spaces and "
                "commas separate its ids. Write .csv, .xlsx or .json instead."
            )


def write_solution(result: Result, path: FilePath) -> None:
    names = TaskNames(result.instance)
    title = "_".join(re.findall(r"[\w.-]+", result.instance.name)) or "instance"
    while not _is_title([title], names):
        title = f"_{title}"
    lines = [title, *(" ".join(map(str, duty)) for duty in result.duties)]
    write_text(path, "\n".join(lines) + "\n")


def parse_solution(text: str, source: str, names: TaskNames) -> dict[str, list[str]]:
    """Task ids by duty number, in the order given. The name line may be missing."""
    lines = [words for line in text.splitlines() if (words := _WORD.findall(line))]
    if lines and _is_title(lines[0], names):
        del lines[0]
    if not any(word in names or word.isdigit() for words in lines for word in words):
        raise InputError(
            f"{source}: there are no duties in it. Give the task ids of one crew a line, or a "
            "table with the columns duty and task."
        )
    return {str(k): list(map(names.id_of, words)) for k, words in enumerate(lines, 1)}


def _is_title(words: list[str], names: TaskNames) -> bool:
    return not any(word in names for word in words) and not all(map(str.isdigit, words))
