"""A deck's data sheet: its own specs or the standard ones, and the usual curves."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from tcad.analyses.specs.sheet import SpecTester
from tcad.deck import Deck, DeckLike, Spec, as_deck
from tcad.device.prepared import PreparedDevice
from tcad.results.specs import SpecResult
from tcad.specs.charts import Graph, charts_of
from tcad.specs.standard import Ratings, ratings_of, standard_specs

SURVEY_TOLERANCE, CHART_TOLERANCE = 0.1, 0.01


def datasheet(deck: DeckLike) -> dict[str, dict[str, Any]]:
    """Measure a deck's ``specs`` or, if it has none, a standard sheet at conditions that suit its device.

    Args:
        deck: A `Deck`, a path or a mapping.

    Returns:
        For each line, its ``measure``, ``at``, ``value``, ``error``, ``unit``, ``min``, ``typ``, ``max``, ``passed``
        and ``note``, in SI units. A withheld value is None, and ``note`` says why. ``passed`` is None without a limit.

    >>> gain = {"measure": "h_fe", "at": {"i_c": "10 mA", "v_ce": "1 V"}, "min": 50}
    >>> tcad.datasheet(deck.with_overrides({"specs.gain": gain}))["gain"]["passed"]
    True
    """
    return {name: line.to_dict() for name, line in DataSheet(as_deck(deck)).lines.items()}


class DataSheet:
    """A deck's data sheet. Its lines and its charts are solved when they are first asked for."""

    def __init__(self, deck: Deck, progress: Callable[[str], None] | None = None) -> None:
        self.deck, self._prepared = deck, PreparedDevice(deck)
        self.device = self._prepared.summary
        if self.device.kind is None:
            reason = (
                "a data sheet needs a transistor, with contacts named emitter, base and collector, or a diode "
                "or a MOS capacitor, with two contacts. This device is none of them"
            )
            raise deck.error("contacts", reason)
        self.tester = SpecTester(self._prepared, progress or (lambda text: None))

    @property
    def warnings(self) -> tuple[str, ...]:
        return (*self.deck.warnings, *self._prepared.warnings, *self.tester.warnings)

    @cached_property
    def lines(self) -> dict[str, SpecResult]:
        return self.tester.measure(self.specs)

    @cached_property
    def charts(self) -> list[Graph]:
        charts = charts_of(self.device, self._ratings, self.specs)
        specs = [spec for chart in charts for curve in chart.curves for spec in curve.specs]
        tolerance = max(self.deck.mesh.tolerance, CHART_TOLERANCE)
        values = (np.nan if line.value is None else line.value for line in self._measure(specs, tolerance))
        return [
            chart._replace(curves=[curve._replace(y=[next(values) for _ in curve.x]) for curve in chart.curves])
            for chart in charts
        ]

    @cached_property
    def specs(self) -> dict[str, Spec]:
        return dict(self.deck.specs) or standard_specs(self.device, self._ratings)

    @cached_property
    def _ratings(self) -> Ratings:
        return ratings_of(self.device, lambda specs: self._measure(specs, SURVEY_TOLERANCE))

    def _measure(self, specs: list[Spec], tolerance: float) -> list[SpecResult]:
        """Measures specs under names that no line of a deck can have."""
        return list(self.tester.measure({f"/{k}": spec for k, spec in enumerate(specs)}, tolerance).values())
