"""The interface between a sweep and the workers that solve its chunks."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from tcad.batch.solve import Solved
    from tcad.deck import Deck


class SweepError(Exception):
    """A sweep cannot be started, continued or merged. The finished cases are kept."""


class Workers(Protocol):
    """Long-lived processes that each hold the deck."""

    @property
    def capacity(self) -> int:
        """The number of chunks that can be solved at once. It may change, and may be 0 for a while."""

    def submit(self, chunk: range, time_limit: float, /) -> None: ...

    def collect(self, timeout: float) -> list[tuple[range, Solved | None]]:
        """Wait for chunks to end. None stands for a chunk that was lost with its worker."""


StartWorkers = Callable[["Deck"], AbstractContextManager[Workers]]
