"""The unknowns of a VBIC card, each with its legal range."""

from __future__ import annotations

from collections.abc import Sequence

from tcad.cards.fitting import (
    CardFitter,
    Unknown,
    any_size,
    around,
    energy_law,
    linear_law,
    near,
    power_law,
    typical,
)
from tcad.cards.models.vbic import POWER_LAWS
from tcad.cards.targets.target import CardTarget
from tcad.cards.transistor.guesses import Evidence, small_resistance

JUNCTION_NAMES = "P", "M"
_LIKELY_POWERS = {"RCI": 2, "VO": 2}  # of the temperature: both go inversely as the mobility
_MOST_HRCF = 1.0  # with a flatter saturation of the collector's current, Newton's method in ngspice can cycle
_FLOOR = 0.01  # ohm; ngspice raises any resistance that the card gives to this


def add_currents(fitter: CardFitter, seen: Evidence) -> list[str]:
    forward, vt = seen.forward, seen.vt
    inverse = seen.inverse if seen.inverse.known else forward
    flooding = 2e3 * forward.saturation / forward.top  # it begins some way below the top current
    unknowns = {
        "IS": around(forward.saturation),
        "NF": Unknown(1, 0.9, 1.5),
        "VEF": Unknown(max((seen.early or 200) / 2, 1.5), 0.5, 1e7),
        "VER": Unknown(max((seen.reverse_early or 200) / 2, 1.5), 0.5, 1e7),
        "IKF": around(2 * forward.top),
        "IKR": around(inverse.top),
        "NKF": typical(0.5, 0.1, 1),
        "RE": small_resistance(vt / forward.top),
        "RCX": small_resistance(3 * vt / forward.top),
        "RCI": _above_floor(seen.collector_voltage / forward.top),
        "GAMM": typical(flooding, flooding / 1e4, flooding * 1e4),
        "VO": typical(7, 0.1, 1e4),
        "HRCF": typical(2, 0.01, 1e3),
    }
    for side, plot in (("E", forward), ("C", inverse)):
        unknowns |= {f"IB{side}I": any_size(forward.saturation / plot.gain), f"N{side}I": typical(1, 0.9, 1.5)}
        unknowns |= {f"IB{side}N": any_size(plot.recombination(1.8)), f"N{side}N": typical(1.8, 1.5, 5)}
    if seen.avalanche:
        unknowns |= {"AVC1": around(seen.avalanche[0]), "AVC2": near(seen.avalanche[1])}
    if seen.layout.contact_resistance > _FLOOR / 2:
        fitter.fixed["RBX"] = max(seen.layout.contact_resistance, _FLOOR)
    if seen.layout.lateral:
        unknowns["RBI"] = _above_floor(seen.stripe_resistance)
    else:  # it cannot be left out; much less than this would only cost a circuit simulator its precision
        fitter.fixed["RBI"] = max(small_resistance(vt / forward.ib.max()).low, _FLOOR)
    return fitter.add(unknowns)


def _above_floor(guess: float) -> Unknown:
    guess = max(guess, 1.1 * _FLOOR)
    return Unknown(guess, max(guess / 1e3, _FLOOR), guess * 1e3)


def add_outer_capacitance(fitter: CardFitter, seen: Evidence) -> list[str]:
    if not (seen.layout.outer_parts and seen.base_resistance and "CJC" in fitter.unknowns):
        return []
    half = fitter.parameters["CJC"] / 2
    fitter.fixed["RBP"] = _FLOOR  # between CJEP and the collector
    return fitter.add({"CJC": near(half), "CJEP": near(half)})


def finish(fitter: CardFitter, targets: Sequence[CardTarget]) -> None:
    """The last fit at TNOM. An outer resistance below ngspice's floor is first left out, or raised to the floor."""
    for name in ("RE", "RCX"):
        value = fitter.parameters[name]
        fitter.remove(name)
        if value > _FLOOR / 2:
            fitter.add({name: _above_floor(value)})
    fitter.fit(fitter.unknowns, targets, strict=True)
    flatness = fitter.parameters["HRCF"]
    fitter.add({"HRCF": typical(min(flatness, _MOST_HRCF), 0.01, _MOST_HRCF)})
    if flatness > _MOST_HRCF:
        fitter.fit(fitter.unknowns, targets, strict=True)


def add_temperature_laws(fitter: CardFitter, targets: Sequence[CardTarget]) -> list[str]:
    laws = dict.fromkeys(("EA", "EAIE", "EAIC", "EANE", "EANC"), energy_law(fitter))
    laws |= dict.fromkeys(("XIS", "XII", "XIN"), power_law(3))
    laws |= {f"X{name}": power_law(_LIKELY_POWERS.get(name, 0)) for name in POWER_LAWS if name in fitter.unknowns}
    return fitter.add(laws | ({"TAVC": linear_law(fitter)} if "AVC2" in fitter.unknowns else {}))
