"""Workers from a Dask scheduler. They need tcad, but neither the deck's files nor a shared disk."""

from __future__ import annotations

import asyncio
import importlib
import logging
import queue
import time
import uuid
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, Protocol

from tcad.batch.backlog import TRIES
from tcad.batch.solve import Solved, solve_chunk
from tcad.batch.workers import SweepError
from tcad.deck import Deck
from tcad.version import __version__

FIRST_NOTICE, LATER_NOTICES = 30.0, 300.0  # s without a worker
_REFRESH_INTERVAL = 0.5  # s
_WAIT_FOR_NEW_WORKER = 20.0  # s


def require(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SweepError(
            f"this needs a package of tcad's extra 'cluster' ({error}). Install it with: "
            "pip install distributed dask-jobqueue cryptography. Array jobs with --shard need none of them"
        ) from None


class WorkerSource(Protocol):
    """The source of a scheduler's workers, such as a batch queue."""

    def maintain(self) -> None:
        """Replace lost workers. It is called about twice a second, and raises SweepError if no worker will come."""

    def status_report(self) -> str:
        """A report on the workers that have not connected."""


@contextmanager
def dask_workers(
    deck: Deck, scheduler: Any, limit: int | None = None, worker_source: WorkerSource | None = None
) -> Iterator[DaskWorkers]:
    """`scheduler` is an address or a Dask cluster, and is left running. `limit` caps the chunks solved at once."""
    distributed = require("distributed")
    try:
        client = distributed.Client(scheduler, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise SweepError(f"cannot reach a Dask scheduler at {scheduler}: {error}") from None
    with client:
        name = f"tcad-deck-{uuid.uuid4().hex}"
        try:
            client.register_plugin(_deck_plugin(deck), name=name)
        except Exception as error:  # whatever a worker raised on unpacking the deck
            raise SweepError(f"the Dask workers cannot take the deck; each needs tcad {__version__}: {error}") from None
        workers = DaskWorkers(client, name, limit, worker_source)
        try:
            yield workers
        finally:
            with suppress(Exception):  # the scheduler may be gone
                workers.close()
                client.unregister_worker_plugin(name)


def _deck_plugin(deck: Deck) -> Any:
    """A plug-in is sent once to every worker, also to one that joins later."""
    plugin = require("distributed").WorkerPlugin()
    plugin.deck = deck
    return plugin


def _solve(plugin: str, version: str, chunk: range, time_limit: float) -> Solved:
    if version != __version__:
        raise SweepError(f"it has tcad {__version__}, and this is {version}")
    return solve_chunk(require("distributed").get_worker().plugins[plugin].deck, chunk, time_limit)


async def _fetch(task: Any) -> Solved | None:
    """Await a result, so that the wait can be cancelled. A blocking call would hang if the worker had died."""
    try:
        return await task
    except require("distributed").KilledWorker:
        return None
    finally:
        task.release()


class _Loss(NamedTuple):
    times: int
    at: float
    survivors: set[str]


class DaskWorkers:
    """Dask's workers, with each chunk pinned to one free thread.

    Dask then neither retries a chunk elsewhere, nor blames a worker's death on a chunk that was only queued.
    """

    def __init__(self, client: Any, plugin: str, limit: int | None, worker_source: WorkerSource | None = None) -> None:
        self._client, self._plugin, self._limit, self._worker_source = client, plugin, limit, worker_source
        self._threads: Counter[str] = Counter()  # by the worker's address
        self._waiting: dict[range, float] = {}
        self._running: dict[Future[Solved | None], tuple[range, str]] = {}
        self._ended: queue.SimpleQueue[Future[Solved | None]] = queue.SimpleQueue()
        self._losses: dict[range, _Loss] = {}
        self._had_workers_at = self._next_refresh = time.monotonic()
        self._notice_after = FIRST_NOTICE

    @property
    def capacity(self) -> int:
        return min(self._threads.total(), self._limit or self._threads.total())

    def submit(self, chunk: range, time_limit: float) -> None:
        self._waiting[chunk] = time_limit
        self._dispatch()

    def collect(self, timeout: float) -> list[tuple[range, Solved | None]]:
        if time.monotonic() >= self._next_refresh:
            self._refresh_workers()
        self._dispatch()
        try:
            idle = self._threads and not (self._running or self._waiting)
            future = self._ended.get(timeout=0 if idle else timeout)
        except queue.Empty:
            return []
        chunk, _ = self._running.pop(future)
        with self._reporting_failure():
            solved = None if future.cancelled() else future.result()
        if solved is None:
            self._refresh_workers()
            times = self._losses[chunk].times + 1 if chunk in self._losses else 1
            self._losses[chunk] = _Loss(times, time.monotonic(), set(self._threads))
        return [(chunk, solved)]

    def close(self) -> None:
        for future in self._running:
            future.cancel()

    def _refresh_workers(self) -> None:
        if self._worker_source:
            self._worker_source.maintain()
        with self._reporting_failure():
            self._threads = Counter(self._client.nthreads())
        for future, (_, worker) in self._running.items():
            if worker not in self._threads:
                future.cancel()
        now = time.monotonic()
        self._next_refresh = now + _REFRESH_INTERVAL
        if self._threads:
            self._had_workers_at, self._notice_after = now, FIRST_NOTICE
        elif now - self._had_workers_at > self._notice_after:
            self._notice_after += LATER_NOTICES
            start_one = f"Start one with: dask worker {self._client.scheduler.address} --nthreads 1"
            report = self._worker_source.status_report() if self._worker_source else start_one
            logging.getLogger(__name__).warning(
                "no worker for %.0f s; still waiting. %s", now - self._had_workers_at, report
            )

    def _dispatch(self) -> None:
        for chunk in list(self._waiting):
            free = self._threads - Counter(worker for _, worker in self._running.values())
            if worker := next((worker for worker in free if self._may_try(worker, chunk)), None):
                arguments = self._plugin, __version__, chunk, self._waiting.pop(chunk)
                with self._reporting_failure():
                    task = self._client.submit(_solve, *arguments, pure=False, workers=[worker])
                future = asyncio.run_coroutine_threadsafe(_fetch(task), self._client.loop.asyncio_loop)
                self._running[future] = chunk, worker
                future.add_done_callback(self._ended.put)

    def _may_try(self, worker: str, chunk: range) -> bool:
        """Jobs that began together end together, so a case's last try waits a while for a worker that is new."""
        loss = self._losses.get(chunk)
        if loss is None or loss.times < TRIES - 1:
            return True
        return worker not in loss.survivors or time.monotonic() - loss.at > _WAIT_FOR_NEW_WORKER

    @contextmanager
    def _reporting_failure(self) -> Iterator[None]:
        try:
            yield
        except Exception as error:  # from a lost scheduler, or whatever a worker raised
            raise SweepError(
                f"the Dask cluster failed: {type(error).__name__}: {error}. The same command resumes"
            ) from error
