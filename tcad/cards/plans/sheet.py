"""The data sheet that a card is fitted to and judged on: the deck's `specs`, or else the standard one."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

from tcad.analyses.specs.datasheet import DataSheet
from tcad.cards.misfits import celsius
from tcad.cards.models.sources import Pins
from tcad.cards.plans.simulator import TOLERANCE
from tcad.cards.storage import STORAGE_MEASURES
from tcad.cards.targets.lacks import is_breakdown, is_leakage
from tcad.cards.targets.lines import MeasuredLine, line_targets
from tcad.cards.targets.target import CHECKED, SAME_TEMPERATURE, CardTarget
from tcad.deck import Deck, Spec

# A line's weight in the fit, relative to a point of a Gummel plot.
_OWN_WEIGHTS, _STANDARD_WEIGHT = {"line": 1.5, "pulse": 1.0}, 0.4


class SheetPlan:
    def __init__(self, deck: Deck, progress: Callable[[str, str], None] | None, fitted: Sequence[float]) -> None:
        """`fitted` are the temperatures at which the card has curves, with the deck's first."""
        self.fitted = fitted
        self.deck, self._sheet = deck, DataSheet(deck, partial(progress, "specs") if progress else None)
        self.sign = Pins.of(self._sheet.device).sign
        self.notes: list[str] = []
        self.warnings: list[str] = []

    @property
    def shows_storage(self) -> bool:
        return any(spec.measure in STORAGE_MEASURES for spec in self._sheet.specs.values())

    @property
    def has_own_storage(self) -> bool:
        return bool(self.deck.specs) and self.shows_storage

    def targets(self, temperatures: Sequence[float]) -> list[CardTarget]:
        """A target for each line at each of `temperatures`, the deck's first, or else at the line's own."""
        specs, lines = self._sheet.specs, []
        for kelvin in temperatures:
            chosen = {n: each for n, each in specs.items() if kelvin == temperatures[0] or "temperature" not in each.at}
            lines += self.measure(chosen, kelvin, report_missing=True)
        order = list(specs)
        lines.sort(key=lambda line: (order.index(line.name), line.temperature))
        return [self._weighed(target) for target in line_targets(lines, self.sign)]

    def _weighed(self, target: CardTarget) -> CardTarget:
        """The line with its weight. Every line is soft until `CardFitter.insist` enforces the user's own."""
        if (
            target.temperature not in self.fitted
            or is_breakdown(target)
            or (is_leakage(target) and not self.deck.specs)
        ):
            return replace(target, kind=CHECKED)
        own = bool(self.deck.specs) and not is_leakage(target)
        return replace(target, weights=_OWN_WEIGHTS[target.kind] if own else _STANDARD_WEIGHT, soft=True, strict=own)

    def _at(self, kelvin: float, spec: Spec) -> Spec:
        kelvin = spec.at.get("temperature", kelvin)
        kelvin = next((each for each in self.fitted if abs(each - kelvin) <= SAME_TEMPERATURE), kelvin)
        return Spec.of(spec.measure, **{**spec.at, "temperature": kelvin})

    def measure(self, specs: Mapping[str, Spec], kelvin: float, report_missing: bool = False) -> list[MeasuredLine]:
        """The lines that the device has a value for. With `report_missing`, the card's notes name the others."""
        heated = {name: self._at(kelvin, spec) for name, spec in specs.items()}
        tester, lines = self._sheet.tester, []
        as_written = (report_missing and self.deck.specs) or self.deck.as_written("mesh.tolerance") is not None
        for name, line in tester.measure(heated, None if as_written else TOLERANCE).items():
            temperature = line.at["temperature"]
            if line.value:
                lines.append(MeasuredLine(name, specs[name], temperature, line.value, tester.settings[name]))
            elif report_missing:
                reason = f"'{name}' is not checked at {celsius(temperature)}, since the device has no value"
                if line.solved:
                    self.notes.append(f"The line {reason}: {line.note or 'it is zero'}.")
                else:
                    self.warnings.append(f"the line {reason}: {line.note}")
        return lines
