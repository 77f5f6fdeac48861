"""A user's functions and rules, packed for a worker that may be unable to import them."""

import sys
import sysconfig
from collections.abc import Iterator
from functools import partial
from inspect import unwrap
from pathlib import Path
from threading import Lock
from types import ModuleType
from typing import Any, NamedTuple

import cloudpickle

from ..model.errors import InputError

_registry = Lock()  # cloudpickle has one for the whole process


class Code(NamedTuple):
    """``sources`` has the files beside the code's own, so that an edit to a helper is noticed."""

    pickled: bytes
    sources: tuple[bytes, ...]

    @classmethod
    def of(cls, thing: Any) -> "Code":
        inner = unwrap(thing.func if isinstance(thing, partial) else thing)
        home = sys.modules.get(getattr(inner, "__module__", ""))
        modules = list(_beside(home)) if home else []
        with _registry:
            known = cloudpickle.list_registry_pickle_by_value()
            added = [module for module in modules if module is home and home.__name__ not in known]
            for module in added:
                cloudpickle.register_pickle_by_value(module)
            try:
                pickled = cloudpickle.dumps(thing)
            except Exception as error:
                raise InputError(
                    f"cannot send {getattr(thing, '__name__', thing)} to a worker ({error}). "
                    "Let it open its files and locks itself, when it is called."
                ) from None
            finally:
                for module in added:
                    cloudpickle.unregister_pickle_by_value(module)
        return cls(pickled, tuple(sorted(Path(str(m.__file__)).read_bytes() for m in modules)))

    def load(self) -> Any:
        return cloudpickle.loads(self.pickled)


def _beside(home: ModuleType) -> Iterator[ModuleType]:
    """The loaded modules in or below the folder of ``home``, but for libraries and the script."""
    folder = Path(getattr(home, "__file__", None) or "notebook").absolute().parent
    libraries = [*map(sysconfig.get_path, ("stdlib", "purelib")), str(Path(__file__).parents[1])]
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if name == "__main__" or not (isinstance(file, str) and file.startswith(str(folder))):
            continue
        if Path(file).is_file() and not any(map(Path(file).is_relative_to, libraries)):
            yield module
