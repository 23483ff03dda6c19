"""What has halved the gain at high current.

The collector current is exp(V / V_T) over Gummel's integral of the base's majority carriers. The share of that integral
which lies in a region is the fall of exp(V / V_T) across it, where V is the local splitting of the quasi-Fermi levels.
So three splittings tell where the carriers that choke the current have been stored.
"""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import count
from tcad.figures.curve import Curve, Unsupported
from tcad.results.model import Array

CAUSES = {
    "high_injection": "the carriers injected into the base rival its doping",
    "base_push_out": "the current has undone the collector's field, and the base reaches into the collector",
    "emitter_flooding": "the base's carriers have flooded the lightly doped part of the emitter",
    "crowding": "the base's sheet resistance drives the current to the emitter's edge",
    "saturation": "the voltage at the contacts forward-biases the collector junction",
}
SPLITTINGS = ("splitting_most", "splitting_emitter", "splitting_collector")  # datasets, in V
# Once the collector holds this share of the integral, its junction is flooded. That also fills the base from behind,
# and the gain falls so steeply that it sets the current, whatever had been lost before.
_FLOODED = 0.01
_CROWDED = 1.5  # the current density at the stripe's edge, over the mean


def rolloff_cause(curve: Curve, vbe: Array, peak: float, halved: float) -> str:
    """`peak` and `halved` are values of `vbe`, which rises along the curve: at the gain's peak, and at half of it."""
    if "spilled_share" not in curve.data:
        raise Unsupported("this file was stored without the injection levels: run the deck again")
    known = np.isfinite(curve["spilled_share"])
    if not count(known):
        raise Unsupported("the injection levels were not kept at these points")
    curve, vbe = curve.select(known), vbe[known]
    sign, places = curve.device.transistor_sign, np.array([peak, halved])

    def at_halved(values: Array) -> float:
        return float(np.interp(halved, vbe, values))

    def at_both(values: Array) -> list[float]:
        return np.interp(places, vbe, values).tolist()

    if "crowding" in curve.data and at_halved(curve["crowding"]) > _CROWDED:
        return "crowding"
    most, emitter, collector = (curve[name] / curve.thermal_voltage for name in SPLITTINGS)
    with np.errstate(all="ignore"):
        density = curve.current("collector") * (sign * curve["crowding"] if "crowding" in curve.data else sign)
        log_then, log_now = at_both(most - np.log(density))
    shrunk = np.exp(log_then - log_now)  # the integral at the peak, over that now
    shares = -np.expm1(at_both(emitter - most)), np.exp(at_both(collector - most))
    in_emitter, in_collector = (now - shrunk * then for then, now in shares)
    # Carriers in the collector also recombine there, which raises the base current.
    spilled_then, spilled_now = at_both(np.minimum(np.maximum(curve["spilled_share"], 0), 1))
    added = {
        "emitter_flooding": in_emitter,
        "high_injection": 1 - shrunk - in_emitter - in_collector,
        "base_push_out": in_collector + spilled_now - spilled_then,
    }
    if added["base_push_out"] < _FLOODED:
        return max(added, key=added.__getitem__)

    applied = sign * curve.inner_voltage("base", "collector")
    return "saturation" if at_halved(applied) > at_halved(curve["splitting_collector"]) / 2 else "base_push_out"
