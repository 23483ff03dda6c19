"""What a trial device is asked, and the solving of many trials, side by side if there are workers."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol, Self

import numpy as np

from tcad.analyses import run
from tcad.batch.local import CONTEXT, become_worker, usable_cores
from tcad.deck import Deck, DeckError
from tcad.device.specified import SpecifiedDevice, specify_device
from tcad.fitting.solving.frozen import FrozenMesh, freeze
from tcad.results import Results
from tcad.results.model import Array

_MOVES_NOTHING = re.compile(r"^(temperature|area|materials\..*|contacts\..*\.resistance)$")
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
    deck: Deck
    probe: Probe
    values: Mapping[str, Any]
    mesh: FrozenMesh | None = None  # without one the mesh is automatic


class Answer(NamedTuple):
    values: Array | None  # None if the device makes no sense
    mesh: FrozenMesh | None = None  # the one chosen, if the mesh was automatic
    mesh_error: float = 0.0
    warnings: tuple[str, ...] = ()
    fault: str = ""  # why there are no values, or why some are NaN


def solve_all(trials: Sequence[Trial]) -> list[Answer]:
    """Trials of one structure share the work of finding their junctions."""
    known: dict[str, SpecifiedDevice] = {}

    def device_of(trial: Trial, changes: dict[str, Any]) -> SpecifiedDevice:
        key = repr([(path, value) for path, value in changes.items() if not _MOVES_NOTHING.search(path)])
        if key not in known:
            known[key] = specify_device(trial.deck.sweep_case(changes))
        return known[key]

    return [_solve(trial, device_of) for trial in trials]


def _solve(trial: Trial, device_of: Callable[[Trial, dict[str, Any]], SpecifiedDevice]) -> Answer:
    changes, analyses = {**trial.values, **trial.probe.overrides}, trial.probe.analyses
    try:
        fixed = trial.mesh.overrides(device_of(trial, changes)) if trial.mesh else None
        deck = trial.deck.sweep_case(
            changes | ({"analyses": analyses} if isinstance(analyses, dict) else {}) | (fixed or {})
        )
        results = run(deck, only=analyses)
    except DeckError as error:
        return Answer(None, fault=error.reason)
    failures = [failure for analysis in results.values() for failure in analysis.failures]
    answer = Answer(trial.probe.read(results), fault=failures[0] if failures else "")
    if fixed is not None:
        return answer
    errors = [analysis.mesh_error for analysis in results.values() if np.isfinite(analysis.mesh_error)]
    warnings = tuple(warning for analysis in results.values() for warning in analysis.warnings)
    return answer._replace(
        mesh=freeze(deck, results, for_figures=isinstance(analyses, list)),
        mesh_error=max(errors, default=0.0),
        warnings=warnings,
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
