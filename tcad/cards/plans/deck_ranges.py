"""The ranges of current and voltage that a transistor deck's own analyses use."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tcad.cards.models import GummelPoon
from tcad.cards.observations import observations
from tcad.cards.plans.simulator import Analyses, kept_names
from tcad.deck import Drive
from tcad.results import Results
from tcad.results.model import TRANSISTOR_CONTACTS

_MOST_SWEEPS = 3  # of one kind


class HeldVoltage(NamedTuple):
    """The voltage that a Gummel plot holds on the collecting terminal."""

    against: str  # emitter or base; in inverse operation the collector stands for the emitter
    voltage: float


class DeckRanges:
    """The ranges of a deck's analyses.

    The card runs the deck's sweeps of the base again over a wider range. It keeps the output curves and the switching
    transients as they are.
    """

    def __init__(self, results: Results, analyses: Analyses) -> None:
        own = {name: each for name, each in analyses.items() if each.type != "breakdown" and not each.light}
        self._results, self._sign = [results[name] for name in own], results.device.transistor_sign
        found = observations(results, GummelPoon)
        self._targets = [each for _, each in found]
        self.kept = kept_names([name for name, each in found if each.kind.endswith(("output", "storage"))])
        self.speed = self._held("f_t")
        self.forward, self.inverse = self._held("gummel") or self.speed, self._held("inverse gummel")
        plots = [each for each in self._targets if each.kind.endswith("gummel") and not each.name.endswith("I_B")]
        self.lowest_current = min((float(each.wanted.min()) for each in plots), default=np.inf)

        self.top_voltage, self.emitter_voltage = self._reach("collector", "emitter"), self._reach("emitter", "base")
        self.other_contacts = {
            contact: drive
            for each in reversed(own.values())
            for contact, drive in each.bias.items()
            if contact not in TRANSISTOR_CONTACTS and drive == Drive(value=drive.value)
        }

    def has(self, kind: str) -> bool:
        return any(each.kind == kind for each in self._targets)

    def _reach(self, contact: str, other: str) -> float:
        """The highest voltage between two contacts in any analysis; 0 if that is too low to set a range."""
        voltages = (self._sign * (each.voltage(contact) - each.voltage(other)) for each in self._results)
        highest = max((float(np.nanmax(each, initial=0)) for each in voltages), default=0.0)
        return highest if highest > 1 else 0.0

    def _held(self, kind: str) -> list[HeldVoltage]:
        found = []
        for vbe, vce in (
            each.trace.bias.voltages for each in self._targets if each.kind == kind and len(each.trace) > 2
        ):
            injecting, across = np.maximum(vbe, vbe - vce), np.abs(vce)
            if np.ptp(across) < 1e-6 and across[0] > 0.25:
                found.append(HeldVoltage("emitter", round(float(across[0]), 6)))
            elif np.ptp(across - injecting) < 1e-6:
                found.append(HeldVoltage("base", round(float(across[0] - injecting[0]), 6)))
        return list(dict.fromkeys(found))[:_MOST_SWEEPS]
