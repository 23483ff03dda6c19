"""The solving of trial devices, side by side if there are workers."""

from __future__ import annotations

import math
import time
from collections import Counter, deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from tcad.analyses.runner import Bases, Runner
from tcad.batch.backlog import TRIES
from tcad.batch.local import LocalWorkers
from tcad.cores import usable_cores
from tcad.deck import Deck, DeckError
from tcad.device.prepared import PreparedDevice
from tcad.fitting.goals import FigureValue
from tcad.fitting.solving.probes import GoalProbe, Probe
from tcad.results.model import Array
from tcad.results.specs import SpecResult

_WORTH_WORKERS = 0.15  # s, of one batch of trials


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
    fault: str = ""  # why there are no values, or why some are NaN
    # A trial for a slope gives none of the rest.
    bases: Bases | None = None
    mesh_error: float = 0.0  # this and the warnings come only with fresh meshes
    warnings: tuple[str, ...] = ()
    figures: Sequence[FigureValue] = ()  # of the goals
    specs: Mapping[str, SpecResult] = {}


def solve_trial(trial: Trial) -> Answer:
    probe = trial.probe
    try:
        deck = probe.deck_at(trial.deck, trial.values)
        runner = Runner(PreparedDevice(deck), probe.curves_only, with_bases=True)
        if trial.bases is not None:
            results = runner.solve_near(trial.bases, converged=not trial.for_slope)
            if trial.for_slope:
                return Answer(probe.read(results))
        results = runner.solve([name for name in deck.groups if name not in runner.bases])
    except DeckError as error:
        return Answer(None, error.reason)
    faults = [failure for analysis in results.values() for failure in analysis.failures]
    faults += [line.note for line in results.specs.values() if line.value is None and line.note]
    errors = [analysis.mesh_error for analysis in results.values() if np.isfinite(analysis.mesh_error)]
    errors += [line.error / line.value for line in results.specs.values() if line.value and line.error]
    return Answer(
        probe.read(results),
        faults[0] if faults else "",
        runner.bases,
        max(errors, default=0.0),
        tuple(warning for analysis in results.values() for warning in analysis.warnings),
        probe.figures(results) if isinstance(probe, GoalProbe) else (),
        results.specs,
    )


def _solve_chunk(chunk: range, trials: Sequence[Trial]) -> list[Answer]:
    return [solve_trial(trial) for trial in trials]


class TrialSolver:
    """Left to choose the number of workers, it starts them once the work is slow enough to share."""

    def __init__(self, workers: int | None) -> None:
        self.count = self.lost_workers = 0
        self._workers = LocalWorkers(_solve_chunk, workers or usable_cores())
        self._is_slow = workers is not None

    def solve(self, trials: Sequence[Trial]) -> list[Answer]:
        is_first, self.count = not self.count, self.count + len(trials)
        # The first trials are solved here, so that the workers inherit the loaded kernels.
        if self._workers.capacity > 1 and len(trials) > 1 and self._is_slow and not is_first:
            return self._solve_in_workers(trials)
        began = time.monotonic()
        answers = [solve_trial(trial) for trial in trials]
        self._is_slow |= not is_first and time.monotonic() - began > _WORTH_WORKERS
        return answers

    def _solve_in_workers(self, trials: Sequence[Trial]) -> list[Answer]:
        """The trials of a lost worker are handed out again singly. One that keeps ending its worker is given up."""
        workers, indices = self._workers, range(len(trials))
        size = math.ceil(len(trials) / (2 * workers.capacity))
        waiting = deque(indices[start : start + size] for start in indices[::size])
        answers: dict[int, Answer] = {}
        losses = Counter[int]()
        while len(answers) < len(trials):
            while waiting and workers.has_room:
                chunk = waiting.popleft()
                workers.submit(chunk, trials[chunk.start : chunk.stop])
            for chunk, solved in workers.collect(timeout=1.0):
                if solved is not None:
                    answers |= zip(chunk, solved, strict=True)
                    continue
                self.lost_workers += 1
                losses.update(chunk)
                waiting += (indices[k : k + 1] for k in chunk if losses[k] < TRIES)
                answers |= {k: Answer(None, f"{TRIES} workers were lost on it") for k in chunk if losses[k] == TRIES}
        return [answers[index] for index in indices]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._workers.close()
