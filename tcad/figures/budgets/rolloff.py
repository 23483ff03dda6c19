"""The cause of the gain's roll-off at high current.

The collector current is exp(V / V_T) over Gummel's integral of the base's majority carriers. The share of that integral
which lies in a region is the fall of exp(V / V_T) across it, where V is the local splitting of the quasi-Fermi levels.
So three splittings tell where the carriers that limit the current are stored.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import count
from tcad.figures.curve import Curve, Unsupported
from tcad.results.model import Array

CAUSES = {
    "high_injection": "the carriers injected into the base are as many as its dopants",
    "base_push_out": "the current has cancelled the collector's field, and the base reaches into the collector",
    "emitter_flooding": "the base's carriers have flooded the lightly doped part of the emitter",
    "crowding": "the base's sheet resistance drives the current to the emitter's edge",
    "saturation": "the voltage at the contacts forward-biases the collector junction",
}
SPLITTINGS = ("splitting_most", "splitting_emitter", "splitting_collector")  # datasets, in V
# Once the collector holds this share of the integral, its junction is flooded. That also fills the base from behind,
# and the gain falls so steeply that the flooding sets the current, whatever had been lost before.
_FLOODED = 0.01
_CROWDED = 1.5  # the current density at the stripe's edge, over the mean
_TOO_CLOSE = 1.1  # within this factor of a threshold, the mesh or the sweep's step could decide the cause


class _InjectionLevels(NamedTuple):
    """The state of the transistor where its gain has halved."""

    crowding: float
    added: dict[str, float]  # by cause: the share of Gummel's integral that it has added since the gain's peak
    applied_voltage: float  # between the base's and the collector's contacts
    collector_voltage: float  # across the collector junction

    def cause(self, factor: float) -> str:
        """The cause, with every threshold multiplied by `factor`."""
        if self.crowding > _CROWDED * factor:
            return "crowding"
        if self.added["base_push_out"] < _FLOODED * factor**3:  # exponential in the junction's voltage, so less sure
            return max(self.added, key=lambda cause: self.added[cause] * (factor if cause == "high_injection" else 1))
        return "saturation" if self.applied_voltage > self.collector_voltage / 2 * factor else "base_push_out"


def rolloff_cause(curve: Curve, vbe: Array, peak: float, halved: float) -> str:
    """`vbe` rises along the curve. `peak` is its value at the gain's peak, and `halved` at half of that gain."""
    if "spilled_share" not in curve.data:
        raise Unsupported("this file was stored without the injection levels: run the deck again")
    known = np.isfinite(curve["spilled_share"])
    if not count(known):
        raise Unsupported("the injection levels were not kept at these points")
    levels = _injection_levels(curve.select(known), vbe[known], peak, halved)
    first, second = sorted((levels.cause(1 / _TOO_CLOSE), levels.cause(_TOO_CLOSE)))
    if first != second:
        raise Unsupported(f"the device is on the border between {first} and {second}")
    return first


def _injection_levels(curve: Curve, vbe: Array, peak: float, halved: float) -> _InjectionLevels:
    sign, places = curve.device.transistor_sign, np.array([peak, halved])

    def at_both(values: Array) -> list[float]:
        return np.interp(places, vbe, values).tolist()

    crowding = curve["crowding"] if "crowding" in curve.data else np.ones(len(vbe))
    most, emitter, collector = (curve[name] / curve.thermal_voltage for name in SPLITTINGS)
    log_at_peak, log_at_half = at_both(most - np.log(sign * crowding * curve.current("collector")))
    at_peak = np.exp(log_at_peak - log_at_half)  # Gummel's integral at the peak, as a share of that at half the gain
    shares = -np.expm1(at_both(emitter - most)), np.exp(at_both(collector - most))
    in_emitter, in_collector = (after - at_peak * before for before, after in shares)
    # Carriers in the collector also recombine there, which raises the base current.
    spilled_before, spilled_after = at_both(np.minimum(np.maximum(curve["spilled_share"], 0), 1))
    added = {
        "emitter_flooding": in_emitter,
        "high_injection": 1 - at_peak - in_emitter - in_collector,
        "base_push_out": in_collector + spilled_after - spilled_before,
    }
    voltages = sign * curve.inner_voltage("base", "collector"), curve["splitting_collector"]
    return _InjectionLevels(at_both(crowding)[1], added, *(at_both(voltage)[1] for voltage in voltages))
