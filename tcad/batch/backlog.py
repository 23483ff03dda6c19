"""Which cases to hand out next, and how many at a time."""

from __future__ import annotations

import time
from collections import Counter, deque
from collections.abc import Iterable

TRIES = 3  # how often a case may kill its worker before it is given up

# An interruption loses the chunks in progress, so they start short. They grow with the run, to keep the files few.
_SHORTEST, _LONGEST, _SHARE_OF_RUN = 0.5, 30.0, 0.05


class Backlog:
    def __init__(self, missing: Iterable[range]) -> None:
        self._waiting = deque(missing)
        self._count = sum(map(len, self._waiting))
        self._began = time.monotonic()
        self._seconds_a_case = float("inf")  # until the first is timed, cases go out singly
        self._longest_chunk = _LONGEST  # s; less while workers are being lost, so that a chunk ends before its job
        self._losses: Counter[int] = Counter()

    def __bool__(self) -> bool:
        return bool(self._waiting)

    def take(self, capacity: int) -> tuple[range, float]:
        """The next chunk, and the time after which its worker should hand back what it has."""
        seconds = self._seconds()
        fair_share = self._count / (2 * capacity)  # chunks shrink towards the end, so that all workers end together
        size = max(int(min(seconds / self._seconds_a_case, fair_share)), 1)
        cases = self._waiting.popleft()
        self._count -= len(cases)
        self._put_back(cases[size:])
        return cases[:size], 2 * seconds

    def finished(self, chunk: range, solved: range, seconds: float) -> None:
        self._seconds_a_case = max(seconds / len(solved), 1e-4)
        self._longest_chunk = min(1.1 * self._longest_chunk, _LONGEST)
        self._put_back(chunk[len(solved) :])

    def lost(self, chunk: range) -> bool:
        """Queue a lost chunk again, in halves to isolate a case that kills its worker. False if it is given up."""
        self._longest_chunk = max(self._seconds() / 2, _SHORTEST)
        if len(chunk) == 1:
            self._losses[chunk.start] += 1
            if self._losses[chunk.start] >= TRIES:
                return False
        self._put_back(chunk[len(chunk) // 2 :])
        self._put_back(chunk[: len(chunk) // 2])
        return True

    def _seconds(self) -> float:
        return min(max(_SHARE_OF_RUN * (time.monotonic() - self._began), _SHORTEST), self._longest_chunk)

    def _put_back(self, cases: range) -> None:
        if cases:
            self._waiting.appendleft(cases)
            self._count += len(cases)
