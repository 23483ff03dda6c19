"""Running analyses of our own making on the user's device."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from tcad.analyses import run
from tcad.deck import Deck
from tcad.deck.document.emit import to_yaml
from tcad.figures.curve import Curve, curves_of
from tcad.results import Results
from tcad.results.model import Array

Analyses = dict[str, dict[str, Any]]

FREQUENCY = 1e4  # Hz: far below any cut-off
_TOLERANCE, _ROUGH_TOLERANCE = 0.02, 0.1  # of the mesh; a card is seldom closer than the first


class Simulator:
    """The deck's device at one temperature. It gathers the results that the card will be fitted to."""

    def __init__(self, deck: Deck, temperature: float, progress: Callable[[str, str], None] | None) -> None:
        self.nominal = temperature == deck.temperature
        self._deck, self._progress = deck, progress
        self._changes: dict[str, Any] = {key: None for key in ("sweep", "fit") if deck.as_written(key) is not None}
        if not self.nominal:
            self._changes["temperature"] = temperature
        self.written = deck.written()
        self._kept: Analyses = {}
        self.results = self.look({})
        self.device = self.results.device

    @property
    def own_analyses(self) -> Analyses:
        """The deck's, as plain data, under names that ours cannot have. Those in light say nothing of a card."""
        analyses = enumerate(self.written.get("analyses", {}).items(), 1)
        return {f"{number}: {name[:50]}": each for number, (name, each) in analyses if "light" not in each}

    def add(self, analyses: Analyses) -> Results:
        found = self.look(analyses)
        self.keep(found, analyses)
        return found

    def keep(self, found: Results, analyses: Analyses) -> None:
        self._kept |= analyses
        deck = to_yaml(self.written | {"analyses": self._kept})
        self.results = replace(self.results, analyses=self.results.analyses | found.analyses, deck=deck)

    def look(self, analyses: Analyses, rough: bool = False) -> Results:
        """Results that the card is not yet fitted to."""
        changes = self._changes | {"analyses": {name: each | {"profiles": "none"} for name, each in analyses.items()}}
        automatic = not self.written["mesh"].keys() & {"file", "segments", "nodes"}
        if automatic and (rough or self._deck.as_written("mesh.tolerance") is None):
            changes["mesh.tolerance"] = _ROUGH_TOLERANCE if rough else _TOLERANCE
        return run(self._deck.with_overrides(changes), progress=self._progress, curves_only=True)

    def probe(self, analysis: dict[str, Any]) -> Curve:
        """A quick look at one curve."""
        return curves_of(self.look({"ranges": analysis}, rough=True)["ranges"], self.device)[0]

    def without_avalanche(self) -> Simulator:
        deck = self._deck.with_overrides({"physics.avalanche": "none"})
        return Simulator(deck, self.device.temperature, self._progress)


def amperes(values: Any) -> Any:
    return [f"{value:.6g} A" for value in values] if np.ndim(values) else f"{values:.6g} A"


def reverse_voltages(top: float) -> Array:
    """Closer together near zero, where a capacitance changes fastest."""
    return 0.7 * (np.geomspace(1, 1 + top / 0.7, 12) - 1)


def switched(on: float, off: float, resistance: float, duration: float) -> dict[str, Any]:
    """A source behind a resistor that has been on for ever, and goes off at once."""
    return {"pwl": [[0, on], [1e-4 * duration, on], [1.1e-4 * duration, off]], "resistance": resistance}
