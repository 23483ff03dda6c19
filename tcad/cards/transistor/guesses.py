"""Which effects a transistor's targets show, and so which parameters can be fitted, with a first guess at each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tcad.cards.fitting import CardFitter, Unknown
from tcad.cards.targets.target import CONDUCTING, CardTarget
from tcad.constants import BOLTZMANN
from tcad.results import ResultsError
from tcad.results.model import Array
from tcad.roots import line_fitter

_USUAL_EARLY_VOLTAGE = 30.0  # V
_MOST_EXPONENT = 600  # a voltage of more kT/q than this lies across a resistance, and would overflow


class BaseLayout(NamedTuple):
    """The deck's path from the base's terminal to the inner transistor."""

    contact_resistance: float
    lateral: bool  # whether the base current runs along a stripe
    outer_parts: bool

    @property
    def resistive(self) -> bool:
        return self.lateral or self.contact_resistance > 0

    @staticmethod
    def of(deck: Mapping[str, Any]) -> BaseLayout:
        """The layout of a resolved deck that is given as plain data."""
        resistance = deck.get("contacts", {}).get("base", {}).get("resistance", 0)
        return BaseLayout(float(resistance), "geometry" in deck, "beside" in deck)


def small_resistance(noticeable: float) -> Unknown:
    """A resistance that starts well below the `noticeable` one. A far lower one would cost SPICE its precision."""
    return Unknown(0.03 * noticeable, 1e-3 * noticeable, 1e4 * noticeable)


class ActivePoints:
    """The active points of one direction: the junction's voltage, and the base's and the collected current."""

    def __init__(self, targets: Sequence[CardTarget], vt: float, inverse: bool) -> None:
        vbe, vce, ib, ic = _points(targets)
        voltage, collected, across = (vbe - vce, -ib - ic, -vce) if inverse else (vbe, ic, vce)
        active = (ib > 0) & (collected > 0) & (across > 4 * vt) & (voltage < _MOST_EXPONENT * vt)
        self.v, self.ib, self.ic, self._vt = voltage[active], ib[active], collected[active], vt
        self.known = bool(active.any())
        if self.known:
            self.saturation = float(np.max(self.ic / np.expm1(self.v / vt)))
            self.gain, self.top = float(np.max(self.ic / self.ib)), float(self.ic.max())
            self.spans_decades = bool(self.top > 30 * self.ic.min())
            gain, ideal = self.ic / self.ib, self.saturation * np.expm1(self.v / (1.02 * vt))
            high = (self.ic > self.ic[np.argmax(gain)]) | (self.ic == self.top)
            high &= across[active] > np.minimum(self.v, 12 * vt) - 1e-6  # clear of saturation
            self.bends = bool(np.any(high & ((self.ic < 0.8 * ideal) | (gain < 0.8 * self.gain))))

    def recombination(self, ideality: float) -> float:
        """The saturation current that would carry half of the lowest base current."""
        return float(np.min(self.ib / np.expm1(self.v / (ideality * self._vt)))) / 2


def _points(targets: Sequence[CardTarget]) -> Array:
    parts = [np.concatenate([each.trace.device.voltages, each.trace.device.currents]) for each in targets]
    return np.concatenate([np.empty((4, 0)), *parts], axis=1)


class Evidence:
    def __init__(self, fitter: CardFitter, layout: BaseLayout) -> None:
        self.layout = layout
        self.vt = vt = BOLTZMANN * fitter.nominal
        steady = fitter.of_kind("gummel", "output")
        self.forward = ActivePoints(steady, vt, inverse=False)
        if not self.forward.known:
            raise ResultsError(
                "A transistor's card needs forward-active bias points, and the results hold none. "
                "Add a dc analysis that sweeps the base with the collector in reverse bias."
            )
        inverse = fitter.of_kind("inverse gummel", "inverse output")
        self.inverse = ActivePoints(inverse, vt, inverse=True)
        self.saturates = bool(np.any(_points(steady)[1] < CONDUCTING * vt))
        self.early, self.reverse_early = (_early_voltage(fitter.of_kind(kind)) for kind in ("early", "inverse early"))
        self.capacitances = {side: _Capacitance(fitter.of_kind(f"C_J{side}")) for side in "EC"}
        _, vce, _, ic = _points(steady)
        self.collector_voltage = max(float(vce[np.argmax(ic)]), 0.5)  # at the highest current
        self.avalanche = _avalanche(fitter.of_kind("avalanche"))
        self.base_resistance = min((float(each.wanted.min()) for each in fitter.of_kind("r_b")), default=None)
        whole = self.base_resistance or layout.contact_resistance + vt / float(self.forward.ib.max())
        self.stripe_resistance = max(whole - layout.contact_resistance, whole / 20)

        speeds = fitter.of_kind("f_t")
        self.delay, self.past_peak, self.top_current = None, False, 0.0
        if speeds:
            f_t, ic = np.concatenate([(each.wanted, each.axis.values) for each in speeds], axis=1)
            charge = ic / (2 * np.pi * f_t * vt)  # the capacitance that the delay stands for
            self.capacitances["E"].zero_bias = self.capacitances["E"].zero_bias or float(charge.min()) / 2
            if len(f_t) == 1 or charge.max() > 2 * charge.min():
                self.delay = float(1 / (2 * np.pi * f_t.max()))
            self.past_peak, self.top_current = bool(ic[np.argmax(f_t)] < ic.max()), float(ic.max())


class _Capacitance:
    def __init__(self, targets: Sequence[CardTarget]) -> None:
        v, c = np.concatenate([np.empty((2, 0)), *((each.axis.values, each.wanted) for each in targets)], axis=1)
        self.zero_bias = float(c[np.argmin(np.abs(v))]) if len(v) else 0.0
        self.swept = len(v) >= 3 and bool(np.ptp(np.minimum(v, 0.1)) > 0.3)


def _avalanche(targets: Sequence[CardTarget]) -> tuple[float, float] | None:
    """VBIC's AVC1 and AVC2, for a junction of grading 0.4."""
    if not targets:
        return None
    v, excess = targets[0].axis.values, targets[0].wanted
    slope, intercept = line_fitter(v**-0.6)(np.log(excess / v))
    return (float(np.exp(intercept)), float(-slope)) if slope < 0 else None


def _early_voltage(targets: Sequence[CardTarget]) -> float | None:
    """A guess at the Early voltage: the curves' figure, or a usual value. None if no curve has a slope."""
    figures = (each.figures.get("early_voltage") or each.figures.get("reverse_early_voltage") for each in targets)
    return float(np.median([abs(each or _USUAL_EARLY_VOLTAGE) for each in figures])) if targets else None
