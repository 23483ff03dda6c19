"""Running the analyses that a card needs on the user's device."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from tcad.analyses import run
from tcad.deck import Analysis, Deck
from tcad.deck.readers.values import Values
from tcad.figures.curve import Curve, curves_of
from tcad.results import Results
from tcad.results.model import Array

Analyses = dict[str, Analysis]

FREQUENCY = Values.of([1e4])  # Hz: far below any cut-off
TOLERANCE, _ROUGH_TOLERANCE = 0.02, 0.1  # the mesh's tolerances; a card is seldom closer than 2%


class Simulator:
    """The deck's device at one temperature. It gathers the results that the card will be fitted to."""

    def __init__(self, deck: Deck, temperature: float, progress: Callable[[str, str], None] | None) -> None:
        self.nominal, self.specs = temperature == deck.temperature, deck.specs
        self.own_analyses = {  # a card's waveforms are read at every time step, so the device's must be too
            name: each.model_copy(update={"times": None}) if each.type == "transient" else each
            for name, each in deck.analyses.items()
        }
        self.deck, self._progress = deck.with_analyses({}).at_temperature(temperature), progress
        self._kept: Analyses = {}
        self.results = self.look({})
        self.device = self.results.device

    def add(self, analyses: Analyses) -> Results:
        found = self.look(analyses)
        self.keep(found, analyses)
        return found

    def keep(self, found: Results, analyses: Analyses, names: Mapping[str, str] | None = None) -> None:
        """Add results to those that the card is fitted to. `names` gives their names in `found`, if they differ."""
        self._kept |= analyses
        added = {name: found[names[name] if names else name] for name in analyses}
        deck = self.deck.with_analyses(self._kept)
        self.results = replace(self.results, analyses=self.results.analyses | added, deck=deck.to_yaml)

    def look(self, analyses: Analyses, rough: bool = False) -> Results:
        """Run analyses without adding their results to those that the card is fitted to."""
        deck = self.deck.with_analyses(
            {n: each.model_copy(update={"profiles": "none"}) for n, each in analyses.items()}
        )
        automatic = not deck.mesh.written().keys() & {"file", "segments", "nodes"}
        if automatic and (rough or deck.as_written("mesh.tolerance") is None):
            deck = deck.with_overrides({"mesh.tolerance": _ROUGH_TOLERANCE if rough else TOLERANCE})
        return run(deck, progress=self._progress, curves_only=True)

    def probe(self, analysis: Analysis) -> Curve:
        """One curve, solved roughly."""
        return curves_of(self.look({"ranges": analysis}, rough=True)["ranges"], self.device)[0]

    def without_avalanche(self) -> Simulator:
        deck = self.deck.with_overrides({"physics.avalanche": "none"})
        return Simulator(deck, self.device.temperature, self._progress)

    def add_own(self, names: Mapping[str, str], own: Results, analyses: Analyses) -> None:
        """Add some of the deck's `analyses` under new names. At the deck's temperature, `own` has their results."""
        chosen = {new: analyses[name] for new, name in names.items()}
        if self.nominal:
            self.keep(own, chosen, names)
        else:
            self.add(chosen)


def kept_names(names: list[str]) -> dict[str, str]:
    """New names for some of the deck's analyses, which cannot clash with the names of the card's own."""
    return {f"{number}: {name[:50]}": name for number, name in enumerate(dict.fromkeys(names), 1)}


def reverse_voltages(top: float) -> Array:
    """The voltages of a C-V curve. They are closer together near zero, where the capacitance changes fastest."""
    return 0.7 * (np.geomspace(1, 1 + top / 0.7, 12) - 1)
