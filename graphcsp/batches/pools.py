"""Where jobs run: in local processes, or on a Dask cluster."""

import os
import warnings
from queue import LifoQueue
from threading import Event
from typing import Protocol
from uuid import uuid4

from ..model.errors import InputError
from .failures import Failure
from .parcel import Parcel
from .worker import Outcome, Worker, run_alone

_CONNECT_SECONDS = 5
_FEWEST_IN_FLIGHT = 16  # so that a cluster that grows, or scales with its load, has work


class Pool(Protocol):
    size: int
    """How many threads may call ``run`` at once."""

    def run(self, parcel: Parcel) -> Outcome | None:
        """Wait for the outcome of a job. It is None if the pool is stopped first."""

    def stop(self) -> None:
        """Make every ``run`` return at once."""

    def close(self) -> None:
        """Release everything, once every ``run`` has returned."""


class LocalPool:
    def __init__(self, size: int):
        self.size = size
        self._workers = [Worker() for _ in range(size)]
        self._idle: LifoQueue[Worker] = LifoQueue()
        for worker in self._workers:
            self._idle.put(worker)

    def run(self, parcel: Parcel) -> Outcome | None:
        worker = self._idle.get()
        try:
            return worker.run(parcel)
        finally:
            self._idle.put(worker)

    def stop(self) -> None:
        for worker in self._workers:
            worker.stop()

    def close(self) -> None:
        for worker in self._workers:
            worker.close()


class DaskPool:
    def __init__(self, address: str, size: int | None):
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "a scheduler needs Dask, which is not installed. "
                'Install it with: pip install "dask[distributed]"'
            ) from None
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address!r} ({error}). Check that it is "
                "running, and give its address as tcp://HOST:PORT."
            ) from None
        threads = sum(self._client.nthreads().values())
        if not threads:
            warnings.warn(f"{address} has no workers yet. The jobs wait for one.", stacklevel=2)
        self.size = size or max(threads, _FEWEST_IN_FLIGHT)
        self._stopped = Event()
        warnings.filterwarnings("ignore", "Sending large graph")  # inputs travel by design

    def run(self, parcel: Parcel) -> Outcome | None:
        future = self._client.submit(run_alone, parcel, key=f"graphcsp-{uuid4().hex}")
        while not future.done():
            if self._stopped.wait(0.02):
                return None
        if future.cancelled():
            return Failure("failed", "the scheduler went away, or cancelled the job.")
        return future.result()

    def stop(self) -> None:
        self._stopped.set()

    def close(self) -> None:
        self._client.close()


def default_workers(methods: list[str]) -> int:
    """One for each core, or for every two under the exact method, which uses two itself."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max((cores or 1) // (2 if "exact" in methods else 1), 1)
