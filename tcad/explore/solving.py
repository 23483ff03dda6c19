"""Solves the deck with its sliders at given positions. All the open pages share one of these, on one thread."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import NamedTuple

import tcad
from tcad import Deck, DeckError, Results
from tcad.explore.charts import Chart, curve_charts, doping_chart
from tcad.explore.knobs import knobs_of
from tcad.views.figure_rows import FigureRow, analysis_rows, device_rows


class SolveRequest(NamedTuple):
    analysis: str | None  # None for the deck's specs
    positions: tuple[int, ...]  # of the knobs


class ChartedResults(NamedTuple):
    results: Results
    figures: list[FigureRow]
    charts: list[Chart]


class SolveReply(NamedTuple):
    request: SolveRequest
    now: ChartedResults | None  # None if the device cannot be solved
    start: ChartedResults | None  # the same analysis of the deck as it was given
    messages: list[str]


class Superseded(Exception):
    """Raised by `check` to end a solve whose result is no longer wanted."""


class DeckSolver:
    def __init__(self, deck: Deck) -> None:
        self.deck, self.knobs = deck, knobs_of(deck)
        self.unmoved = (0,) * len(self.knobs)
        self._starts: dict[str | None, SolveReply] = {}

    def changed_deck(self, positions: tuple[int, ...]) -> Deck:
        moved = zip(self.knobs, positions, strict=True)
        return self.deck.with_overrides({knob.path: knob.written(self.deck, at) for knob, at in moved if at})

    def reply(self, request: SolveRequest, check: Callable[[SolveRequest], None] = lambda _: None) -> SolveReply:
        """Solve the request and, the first time, the deck as it was given. `check` is called often meanwhile."""
        if request.analysis not in self._starts:
            self._starts[request.analysis] = self._solve(request._replace(positions=self.unmoved), check)
        start = self._starts[request.analysis]
        return (start if request == start.request else self._solve(request, check))._replace(start=start.now)

    def _solve(self, request: SolveRequest, check: Callable[[SolveRequest], None]) -> SolveReply:
        name = request.analysis
        try:
            deck = self.changed_deck(request.positions)
            if name is not None:
                deck = deck.with_overrides({f"analyses.{name}.profiles": "all"})
            results = tcad.run(deck, only=["specs" if name is None else name], progress=lambda *_: check(request))
            messages = [*results.warnings]
            figures, charts = device_rows(results.device), [doping_chart(results.device)]
            if name is not None:
                analysis = results[name]
                messages = [*analysis.failures[:1], *messages, *analysis.warnings]
                if not analysis.data["converged"].any():
                    return SolveReply(request, None, None, messages)
                figures, charts = analysis_rows(results, name) + figures, [*curve_charts(results, name), *charts]
        except DeckError as error:
            return SolveReply(request, None, None, [error.reason])
        except Superseded:
            raise
        except Exception as error:  # a fault of the program must not leave old curves passing for new ones
            logging.getLogger("tcad").exception("the solve failed: %r", error)
            return SolveReply(request, None, None, [f"the solve failed: {error!r}"])
        return SolveReply(request, ChartedResults(results, figures, charts), None, messages)
