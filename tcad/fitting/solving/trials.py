"""What a trial device is asked, and the solving of many trials, side by side if there are workers."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from tcad.analyses.runner import Bases, Runner
from tcad.batch.local import CONTEXT, become_worker
from tcad.cores import usable_cores
from tcad.deck import Deck, DeckError
from tcad.device.prepared import PreparedDevice
from tcad.results import Results
from tcad.results.model import Array

_WORTH_WORKERS = 0.15  # s, of one batch of trials


class Probe(Protocol):
    """Some analyses of the device, and the numbers that are read from them."""

    @property
    def overrides(self) -> Mapping[str, Any]: ...

    @property
    def analyses(self) -> dict[str, Any] | list[str]:
        """Its own, as a deck writes them, or the names of some of the deck's."""

    @property
    def size(self) -> int: ...

    def read(self, results: Results) -> Array: ...


@dataclass(frozen=True)
class Trial:
    """With `bases` it is solved from those, and otherwise afresh on automatic meshes."""

    deck: Deck
    probe: Probe
    values: Mapping[str, Any]
    bases: Bases | None = None
    for_slope: bool = False  # one Newton step will do, and what is too far from its basis is NaN and not solved afresh


class Answer(NamedTuple):
    values: Array | None  # None if the device makes no sense
    bases: Bases | None = None  # unless it was for a slope
    mesh_error: float = 0.0  # this and the warnings come only with fresh meshes
    warnings: tuple[str, ...] = ()
    fault: str = ""  # why there are no values, or why some are NaN


def solve_all(trials: Sequence[Trial]) -> list[Answer]:
    return [solve_trial(trial) for trial in trials]


def solve_trial(trial: Trial) -> Answer:
    analyses = trial.probe.analyses
    own = {"analyses": analyses} if isinstance(analyses, dict) else {}
    try:
        device = PreparedDevice(trial.deck.sweep_case({**trial.values, **trial.probe.overrides, **own}))
        runner = Runner(device, curves_only=bool(own), with_bases=True)
        results = None if trial.bases is None else runner.solve_near(trial.bases, converged=not trial.for_slope)
        if results is None or not trial.for_slope:
            results = runner.solve([name for name in analyses if name not in runner.bases])
    except DeckError as error:
        return Answer(None, fault=error.reason)
    failures = [failure for analysis in results.values() for failure in analysis.failures]
    errors = [analysis.mesh_error for analysis in results.values() if np.isfinite(analysis.mesh_error)]
    return Answer(
        trial.probe.read(results),
        None if trial.for_slope else runner.bases,
        max(errors, default=0.0),
        tuple(warning for analysis in results.values() for warning in analysis.warnings),
        failures[0] if failures else "",
    )


class Bench:
    """Solves trials. Left to choose the number of workers, it starts them once the work is slow enough to share."""

    def __init__(self, workers: int | None) -> None:
        self.workers, self.count = workers or usable_cores(), 0
        self._pool: ProcessPoolExecutor | None = None
        self._is_slow = workers is not None

    def solve(self, trials: Sequence[Trial]) -> list[Answer]:
        self.count += len(trials)
        # The first trials are solved here, so that the workers inherit the loaded kernels.
        if self.workers > 1 and len(trials) > 1 and self._is_slow and self.count > len(trials):
            self._pool = self._pool or ProcessPoolExecutor(self.workers, CONTEXT, become_worker)
            size = math.ceil(len(trials) / (2 * self.workers))
            chunks = [trials[start : start + size] for start in range(0, len(trials), size)]
            return [answer for answers in self._pool.map(solve_all, chunks) for answer in answers]
        began = time.monotonic()
        answers = solve_all(trials)
        self._is_slow |= self.count > len(trials) and time.monotonic() - began > _WORTH_WORKERS
        return answers

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._pool:
            workers = list(self._pool._processes.values())
            self._pool.shutdown(wait=False, cancel_futures=True)
            for worker in workers:  # after Ctrl-C, a trial under way is not waited for
                worker.kill()
