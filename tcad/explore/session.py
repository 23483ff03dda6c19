"""One open page's sliders, and the solves that follow them. Nothing here depends on Bokeh."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from itertools import count
from pathlib import Path

from tcad.device.specified import specify_device
from tcad.explore.solving import DeckSolver, SolveReply, SolveRequest, Superseded

_GRACE = 0.5  # s. A shorter analysis is finished though the sliders have moved on, so that curves follow a drag


class Session:
    """Solves the chosen analysis and then the specs, for the latest request only. Requests never queue."""

    def __init__(self, solver: DeckSolver, worker: Executor, report: Callable[[SolveReply], None]) -> None:
        self.solver, self._worker, self._report = solver, worker, report
        self.request = SolveRequest(next(iter(solver.deck.analyses), None), solver.unmoved)
        self._to_solve: list[SolveRequest] = []
        self._task: asyncio.Task[None] | None = None
        self._closed = False

    def ask(self, request: SolveRequest) -> None:
        """Return at once. The replies are reported on the running event loop."""
        self.request, self._to_solve = request, [request]
        if self.solver.deck.specs and request.analysis is not None:
            self._to_solve.append(request._replace(analysis=None))
        if self._task is None or self._task.done():
            self._task = asyncio.get_running_loop().create_task(self._catch_up())

    def close(self) -> None:
        self._closed = True

    def save(self, folder: Path, stem: str) -> Path:
        """Write the user's text, with the sliders' values, under a name that no file has yet."""
        deck = self.solver.changed_deck(self.request.positions)
        specify_device(deck)  # its solve may not have been tried yet
        text = deck.rewritten(folder=folder)
        for number in count(1):
            path = folder / (f"{stem}_explored.yaml" if number == 1 else f"{stem}_explored_{number}.yaml")
            try:
                file = path.open("x", encoding="utf-8")
            except FileExistsError:
                continue
            try:
                with file:
                    file.write(text)
            except OSError:
                path.unlink()
                raise
            return path
        raise AssertionError

    async def _catch_up(self) -> None:
        while self._to_solve and not self._closed:
            request = self._to_solve[0]
            solve = partial(self.solver.reply, request, partial(self._check, time.monotonic()))
            with suppress(Superseded):
                reply = await asyncio.get_running_loop().run_in_executor(self._worker, solve)
                self._to_solve = [each for each in self._to_solve if each != request]
                self._report(reply)

    def _check(self, began: float, solving: SolveRequest) -> None:
        """Runs on the worker's thread."""
        wanted = self._to_solve[:1]
        is_start = solving.positions == self.solver.unmoved  # which every reply needs, wherever the sliders are
        if [solving] == wanted or (is_start and [solving.analysis] == [each.analysis for each in wanted]):
            stale = False
        else:  # the specs give way to the curves at once
            stale = solving.analysis != self.request.analysis or time.monotonic() - began > _GRACE
        if stale or self._closed:
            raise Superseded
