"""Inner loops that run as plain Python on small inputs, and compiled by numba on large ones.

Importing numba takes a third of a second and compiling takes seconds, so neither happens until a
kernel has enough to do. Both forms give the same answer.
"""

import threading
from collections.abc import Callable
from hashlib import sha256
from pathlib import Path
from time import perf_counter
from typing import Any, TypeVar

_Function = TypeVar("_Function", bound=Callable[..., Any])

_SMALL = 100_000  # steps that Python takes in about a tenth of a second
_PATIENCE = 0.3  # seconds of Python, after which compiled code is worth loading
_helpers: list[Callable[..., Any]] = []
_registered: set[Callable[..., Any]] = set()
_lock = threading.Lock()


def helper(function: _Function) -> _Function:
    """Mark a function that kernels call. It stays a plain function for everyone else."""
    _helpers.append(function)
    return function


class Kernel:
    """Decorates a loop. Call it as ``kernel.sized(steps)(arguments)``."""

    def __init__(self, function: Callable[..., Any]):
        self.function = function
        self._compiled: Callable[..., Any] | None = None
        self._spent = 0.0

    def sized(self, steps: float) -> Callable[..., Any]:
        """The form that suits a call of roughly this many steps."""
        if self._compiled is None and steps < _SMALL and self._spent < _PATIENCE:
            return self._interpreted
        return self.compiled()

    def compiled(self) -> Callable[..., Any]:
        with _lock:
            if self._compiled is None:
                self._compiled = _compile(self.function)
            return self._compiled

    def _interpreted(self, *arguments: Any) -> Any:
        began = perf_counter()
        result = self.function(*arguments)
        self._spent += perf_counter() - began
        return result


def _compile(function: Callable[..., Any]) -> Callable[..., Any]:
    import numba
    from numba.extending import register_jitable

    for new in set(_helpers) - _registered:
        register_jitable(forceinline=True, error_model="numpy", _nrt=False)(new)
        _registered.add(new)
    # numba's cache only watches the kernel's own file, so name it after its helpers' files too.
    in_reach = function.__globals__
    files = {h.__code__.co_filename for h in _helpers if in_reach.get(h.__name__) is h}
    digest = sha256(b"".join(Path(file).read_bytes() for file in sorted(files)))
    function.__qualname__ = f"{function.__name__}_{digest.hexdigest()[:8]}"
    try:
        return numba.njit(nogil=True, error_model="numpy", cache=True)(function)
    except RuntimeError:  # no folder for the cache is writable
        return numba.njit(nogil=True, error_model="numpy")(function)
