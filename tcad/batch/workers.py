"""The seam between a sweep and whatever runs its chunks."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Protocol

if TYPE_CHECKING:
    from tcad.batch.solve import Solved
    from tcad.deck import Deck


class SweepError(Exception):
    """A sweep cannot start, go on or be merged. What was finished is kept."""


class Workers(Protocol):
    """Long-lived processes that each hold the deck."""

    @property
    def capacity(self) -> int:
        """How many chunks they can be given at once. It may change, and may be 0 for a while."""

    def submit(self, chunk: range, time_limit: float, /) -> None: ...

    def collect(self, timeout: float) -> list[tuple[range, Solved | None]]:
        """Wait for chunks to end. None stands for one that was lost with its worker."""


StartWorkers = Callable[["Deck"], AbstractContextManager[Workers]]
