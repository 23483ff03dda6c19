"""Jobs side by side in threads. The compiled solver releases the interpreter's lock, so they share the cores."""

import queue
import threading
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from tcad.solver.failure import CANCELLED

T = TypeVar("T")
Tell = Callable[[str], None]


def side_by_side(
    jobs: Mapping[str, Callable[[Tell], T]], workers: int, progress: Callable[[str, str], None]
) -> dict[str, T]:
    """Runs the jobs, each with a function to report its progress. `progress` is only called in the caller's thread.

    If that raises, as on Ctrl-C, the jobs stop at their solvers' next call. The first job's error is raised.
    """
    messages = queue.SimpleQueue[tuple[str, str] | None]()  # None marks the end of a job
    cancelled = threading.Event()

    def tell(name: str, text: str) -> None:
        messages.put((name, text))

    with ThreadPoolExecutor(workers, initializer=CANCELLED.set, initargs=(cancelled,)) as pool:
        try:
            futures = {name: pool.submit(job, partial(tell, name)) for name, job in jobs.items()}
            for future in futures.values():
                future.add_done_callback(lambda _: messages.put(None))
            for _ in futures:
                while message := messages.get():
                    progress(*message)
            return {name: future.result() for name, future in futures.items()}
        finally:
            cancelled.set()
