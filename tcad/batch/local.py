"""Workers as processes on this machine. Unlike the standard library's pools, this one survives a lost worker."""

from __future__ import annotations

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from tcad.batch.solve import Solved, solve_chunk
from tcad.cores import usable_cores
from tcad.deck import Deck

Given = TypeVar("Given")
Found = TypeVar("Found")

# A fork starts with the imports done and the kernels loaded. Only on Linux is it safe.
_CONTEXT: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")


@contextmanager
def local_workers(deck: Deck, count: int | None = None) -> Iterator[LocalWorkers[float, Solved]]:
    workers = LocalWorkers(partial(solve_chunk, deck), count or usable_cores())
    try:
        yield workers
    finally:
        workers.close()


class LocalWorkers(Generic[Given, Found]):
    """Processes that run `solve` on chunks of numbered jobs. They start on demand, so a lost one is replaced."""

    def __init__(self, solve: Callable[[range, Given], Found], capacity: int) -> None:
        self.solve, self.capacity = solve, capacity
        self._processes: dict[Connection, Any] = {}
        self._busy: dict[Connection, range] = {}

    @property
    def has_room(self) -> bool:
        return len(self._busy) < self.capacity

    def submit(self, chunk: range, given: Given, /) -> None:
        pipe = next((pipe for pipe in self._processes if pipe not in self._busy), None) or self._start()
        self._busy[pipe] = chunk
        with suppress(ConnectionError):  # it died while idle, which `collect` will find
            pipe.send((chunk, given))

    def collect(self, timeout: float) -> list[tuple[range, Found | None]]:
        ready = wait(self._busy, timeout)
        return [(self._busy.pop(pipe), self._receive(pipe)) for pipe in list(self._busy) if pipe in ready]

    def close(self) -> None:
        for pipe in list(self._processes):
            self._stop(pipe)

    def _start(self) -> Connection:
        pipe, theirs = _CONTEXT.Pipe()
        process = _CONTEXT.Process(target=_serve, args=(self.solve, theirs), daemon=True)
        process.start()
        theirs.close()
        self._processes[pipe] = process
        return pipe

    def _receive(self, pipe: Connection) -> Found | None:
        try:
            return pipe.recv()
        except (EOFError, OSError):
            self._stop(pipe)
            return None

    def _stop(self, pipe: Connection) -> None:
        process = self._processes.pop(pipe)
        process.kill()  # it writes no file, so nothing is left half done
        process.join()
        pipe.close()


def _serve(solve: Callable[..., object], pipe: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches every process, and is the driver's to act on
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_end_with_driver, daemon=True).start()
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(solve(*pipe.recv()))


def _end_with_driver() -> None:
    if driver := multiprocessing.parent_process():
        driver.join()
        os._exit(1)
