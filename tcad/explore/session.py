"""One visitor's changed deck, and the solves that keep up with it. Nothing here knows the page."""

from __future__ import annotations

import asyncio
import logging
import time
from collections.abc import Callable
from concurrent.futures import Executor
from itertools import count
from pathlib import Path
from typing import Any, NamedTuple

import tcad
from tcad import Deck, DeckError, Results
from tcad.device.specified import specify_device
from tcad.explore.charts import Chart, curve_charts
from tcad.explore.knobs import knobs_of

_PATIENCE = 0.5  # s. A shorter solve is finished though the sliders have moved on, so that a drag shows its way


class Wish(NamedTuple):
    analysis: str
    positions: tuple[int, ...]  # of the knobs


class Solved(NamedTuple):
    results: Results
    figures: dict[str, dict[str, Any]]
    charts: list[Chart]


class Outcome(NamedTuple):
    wish: Wish
    now: Solved | None  # None if the device makes no sense
    start: Solved | None  # the same analysis of the deck as it was given
    messages: list[str]


class _Superseded(Exception):
    """Ends a solve that nobody waits for."""


class Session:
    """Only the latest wish is ever solved: those made meanwhile replace each other, and never queue."""

    def __init__(self, deck: Deck, worker: Executor, report: Callable[[Outcome], None]) -> None:
        self.deck, self.knobs = deck, knobs_of(deck)
        self.wish = Wish(next(iter(deck.analyses)), (0,) * len(self.knobs))
        self._worker, self._report = worker, report
        self._starts: dict[str, Outcome] = {}
        self._task: asyncio.Task[None] | None = None
        self._closed = False

    def ask(self, wish: Wish) -> None:
        """Returns at once. The outcome is reported on the running event loop."""
        self.wish = wish
        if self._task is None or self._task.done():
            self._task = asyncio.get_running_loop().create_task(self._catch_up())

    def close(self) -> None:
        self._closed = True

    def changed_deck(self, wish: Wish) -> Deck:
        moved = zip(self.knobs, wish.positions, strict=True)
        return self.deck.with_overrides({knob.path: knob.written(self.deck, at) for knob, at in moved if at})

    def save(self, folder: Path, stem: str) -> Path:
        """Write the user's text, with the sliders' values, under a name that no file has yet."""
        deck = self.changed_deck(self.wish)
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
        reported = None
        while reported != self.wish and not self._closed:
            try:
                outcome = await asyncio.get_running_loop().run_in_executor(self._worker, self.outcome, self.wish)
            except _Superseded:
                reported = None
                continue
            reported = outcome.wish
            self._report(outcome)

    def outcome(self, wish: Wish) -> Outcome:
        """Solves, and so takes its time."""
        unchanged = Wish(wish.analysis, (0,) * len(self.knobs))
        if wish.analysis not in self._starts:
            self._starts[wish.analysis] = self._solve(unchanged, lambda: self.wish.analysis != wish.analysis)
        start = self._starts[wish.analysis]
        outcome = start if wish == unchanged else self._solve(wish, lambda: self.wish != wish)
        return outcome._replace(start=start.now)

    def _solve(self, wish: Wish, stale: Callable[[], bool]) -> Outcome:
        name, began = wish.analysis, time.monotonic()

        def give_way(*_: str) -> None:
            if self._closed or (stale() and time.monotonic() - began > _PATIENCE):
                raise _Superseded

        try:
            deck = self.changed_deck(wish).with_overrides({f"analyses.{name}.profiles": "all"})
            results = tcad.run(deck, only=[name], progress=give_way)
            analysis = results[name]
            messages = [*analysis.failures[:1], *results.warnings, *analysis.warnings]
            if not analysis.data["converged"].any():
                return Outcome(wish, None, None, messages)
            solved = Solved(results, tcad.extract(results), list(curve_charts(results, name)))
        except DeckError as error:
            return Outcome(wish, None, None, [error.reason])
        except _Superseded:
            raise
        except Exception as error:  # a fault of the program, which must not leave stale curves passing for new ones
            logging.getLogger("tcad").exception("the solve failed: %r", error)
            return Outcome(wish, None, None, [f"the solve failed: {error!r}"])
        return Outcome(wish, solved, None, messages)
