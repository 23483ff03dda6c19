"""The test conditions of an analysis: the biases that it holds, and those that its family steps."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tcad.figures.formatting import format_quantity
from tcad.results import AnalysisResult, Results
from tcad.results.model import Array
from tcad.views.stored_deck import deck_entry

_UNITS = {"V": "V", "I": "A"}


class StatedBias(NamedTuple):
    """One contact's drive. As text it reads `V(base) = 2 V`, or `base open`."""

    contact: str
    letter: str  # V or I; empty if `value` is a phrase
    value: str
    partner: str = ""  # the contact that it is joined to

    @classmethod
    def of(cls, contact: str, letter: str, value: float) -> StatedBias:
        return cls(contact, letter, format_quantity(value + 0.0, _UNITS[letter]))

    def __str__(self) -> str:
        if self.letter:
            return f"{self.letter}({self.contact}) = {self.value}"
        return f"{self.contact} {self.value} {self.partner}".rstrip()


def reference_contact(analysis: AnalysisResult, contact: str) -> str | None:
    """The grounded terminal of a transistor that `contact`'s voltage is quoted against, as the emitter is in V_CE."""
    others = (name for name in ("emitter", "base", "collector") if name != contact and name in analysis.contacts)
    return next((name for name in others if is_grounded(analysis, name)), None)


def is_grounded(analysis: AnalysisResult, contact: str) -> bool:
    return analysis.drives.get(contact) == "voltage" and not np.any(abs(analysis.voltage(contact)) > 1e-12)


def held_biases(results: Results, name: str, grounded: bool = False) -> Iterator[StatedBias]:
    """The drives that stay fixed throughout an analysis. Contacts at 0 V are left out, unless `grounded` is set."""
    analysis = results[name]
    if not analysis.data["converged"].any():
        return
    for contact, drive in analysis.drives.items():
        if contact in (analysis.swept, analysis.family):
            continue
        if drive == "open":
            yield StatedBias(contact, "", "open")
        elif drive == "joined":
            yield StatedBias(contact, "", "joined to", _partner(analysis, contact))
        elif drive == "resistor":
            source = deck_entry(results, "analyses", name, "bias", contact)
            yield _behind_resistor(contact, source.get("voltage"), source.get("resistance"))
        elif grounded or not is_grounded(analysis, contact):
            letter, values = _driven(analysis, contact)
            low, high = np.nanmin(values), np.nanmax(values)
            if high - low <= 1e-6 * abs(high):  # a waveform is not held
                yield StatedBias.of(contact, letter, high)


def family_biases(results: Results, name: str) -> list[StatedBias]:
    """The stepped drive of each curve of a family. An analysis without a family has none."""
    analysis, contact = results[name], results[name].family
    if contact is None:
        return []
    letter, values = _driven(analysis, contact)
    resistance = None
    if analysis.drives[contact] == "resistor":
        resistance = deck_entry(results, "analyses", name, "family", contact).get("resistance")
        values = np.round(values + (resistance or np.nan) * analysis.current(contact), 6)

    def bias(row: int, known: Array) -> StatedBias:
        if not len(known):
            return StatedBias(contact, "", f"of curve {row}")
        return (
            _behind_resistor(contact, known[0], resistance) if resistance else StatedBias.of(contact, letter, known[0])
        )

    return [bias(row, curve[np.isfinite(curve)]) for row, curve in enumerate(values)]


def _driven(analysis: AnalysisResult, contact: str) -> tuple[str, Array]:
    by_current = analysis.drives[contact] == "current"
    return ("I", analysis.current(contact)) if by_current else ("V", analysis.voltage(contact))


def _behind_resistor(contact: str, voltage: float | None, resistance: float | None) -> StatedBias:
    source = "driven" if voltage is None else f"at {format_quantity(voltage + 0.0, 'V')}"
    return StatedBias(
        contact, "", f"{source} through {format_quantity(resistance, 'ohm') if resistance else 'a resistor'}"
    )


def _partner(analysis: AnalysisResult, contact: str) -> str:
    others = (name for name in analysis.contacts if analysis.drives[name] != "joined")
    return min(others, key=lambda name: np.nanmax(abs(analysis.voltage(name) - analysis.voltage(contact))))
