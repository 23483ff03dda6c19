"""Workers from a Dask scheduler. They need tcad, but neither the deck's files nor a shared disk."""

from __future__ import annotations

import importlib
import queue
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from tcad.batch.solve import Solved, solve_chunk
from tcad.batch.workers import SweepError
from tcad.deck import Deck
from tcad.version import __version__

_CHUNKS_A_THREAD = 2  # one running and one waiting, which hides the network
_COUNT_INTERVAL = 1.0  # s


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SweepError(
            f"this needs Dask, which is in tcad's extra 'cluster' ({error}). "
            "Install it with: pip install distributed dask-jobqueue. Array jobs with --shard need no Dask"
        ) from None


@contextmanager
def dask_workers(deck: Deck, scheduler: Any, limit: int | None = None) -> Iterator[DaskWorkers]:
    """`scheduler` is an address or a Dask cluster, and is left running. `limit` caps the chunks solved at once."""
    distributed = require("distributed")
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise SweepError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        name = f"tcad-deck-{uuid.uuid4().hex}"
        try:
            client.register_plugin(_carrier(deck), name=name)
        except Exception as error:  # whatever a worker raised on unpacking the deck
            raise SweepError(f"the Dask workers cannot take the deck; each needs tcad {__version__}: {error}") from None
        try:
            yield DaskWorkers(client, name, limit)
        finally:
            with suppress(Exception):  # the scheduler may be gone
                client.unregister_worker_plugin(name)


def _carrier(deck: Deck) -> Any:
    """A plug-in is sent once to every worker, also to one that joins later."""
    plugin = require("distributed").WorkerPlugin()
    plugin.deck = deck
    return plugin


def _solve(plugin: str, version: str, chunk: range, time_limit: float) -> Solved:
    if version != __version__:
        raise SweepError(f"it has tcad {__version__}, and this is {version}")
    return solve_chunk(require("distributed").get_worker().plugins[plugin].deck, chunk, time_limit)


class DaskWorkers:
    def __init__(self, client: Any, plugin: str, limit: int | None) -> None:
        self._client, self._plugin, self._limit = client, plugin, limit
        self._running: dict[Any, range] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads, self._counted_at = 0, -_COUNT_INTERVAL

    @property
    def capacity(self) -> int:
        return min(_CHUNKS_A_THREAD * self._threads, self._limit or _CHUNKS_A_THREAD * self._threads)

    def submit(self, chunk: range, time_limit: float) -> None:
        with self._talking():
            future = self._client.submit(_solve, self._plugin, __version__, chunk, time_limit, pure=False)
        self._running[future] = chunk
        future.add_done_callback(self._ended.put)

    def collect(self, timeout: float) -> list[tuple[range, Solved | None]]:
        with self._talking():
            if time.monotonic() - self._counted_at >= _COUNT_INTERVAL or not self._threads:
                self._threads, self._counted_at = sum(self._client.nthreads().values()), time.monotonic()
        try:
            future = self._ended.get(timeout=timeout if self._running or not self._threads else 0)
        except queue.Empty:
            return []
        with self._talking():
            return [(self._running.pop(future), self._outcome(future))]

    def _outcome(self, future: Any) -> Solved | None:
        try:
            return future.result()
        except require("distributed").KilledWorker:  # Dask has tried it on several workers already
            return None
        finally:
            future.release()

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # from a lost scheduler, or whatever a worker raised
            raise SweepError(
                f"the Dask cluster failed: {type(error).__name__}: {error}. The same command resumes"
            ) from error
