"""The targets from a diode's curves, and the fit of its card."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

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
from tcad.cards.models.junctions import least_potential
from tcad.cards.storage import fit_storage, free_storage
from tcad.cards.targets.quantities import input_capacitance, input_current, largest_voltage
from tcad.cards.targets.target import CONDUCTING, Abscissa, CardTarget, PortTrace, driven_by_current, thinned, trace_of
from tcad.constants import BOLTZMANN
from tcad.figures.curve import Curve
from tcad.figures.laws.exponential import LEAST_BIAS
from tcad.results.model import Array

_DECADES = 10  # of forward current that are fitted, counted from the top
_FORWARD_POINTS, _C_V_POINTS, _BREAKDOWN_POINTS = 80, 25, 8
_ABOVE_LEAKAGE = 30  # a reverse current this many times that at half the voltage is one of breakdown
_KINDS = ("forward", "C_J", "breakdown", "line", "pulse", "storage")


def diode_targets(curve: Curve, figures: Mapping[str, Any]) -> Iterator[CardTarget]:
    trace = trace_of(curve)
    if curve.analysis.type == "breakdown" and trace.device.currents[0, -1] < 0:
        if figures["mechanism"] not in (None, "leakage"):
            yield from _breakdown(trace)
    elif curve.analysis.type == "dc":
        yield from _forward(trace, curve.thermal_voltage, figures)
    elif curve.analysis.type == "ac":
        lowest = int(np.argmin(curve.analysis.data["frequency"]))
        yield from _capacitances(trace_of(curve, lowest), curve.thermal_voltage)


def _forward(trace: PortTrace, vt: float, figures: Mapping[str, Any]) -> Iterator[CardTarget]:
    trace = trace.at(np.argsort(trace.bias.voltages[0]))
    (v,), (i,) = trace.device.voltages, trace.device.currents
    points = thinned((v > LEAST_BIAS * vt) & (i > max(i.max(), 0) / 10**_DECADES), _FORWARD_POINTS)
    if len(points) >= 3:
        v, i = v[points], i[points]
        # Far into the ohmic region the resistance is modulated, which the model lacks: that must not spoil the knee.
        ideality, saturation = _ideal_law(v, i, vt, figures)
        weights = np.clip(3 * vt / np.abs(v - ideality * vt * np.log1p(i / saturation)), 0.3, 1)
        part, axis = trace.at(points), Abscissa("V", "V", v)
        yield CardTarget("forward", "the forward current", "A", part, input_current, axis, weights, figures=figures)


def _ideal_law(v: Array, i: Array, vt: float, figures: Mapping[str, Any]) -> tuple[float, float]:
    """The curve's ideality and saturation current. If it has no such figures, an ideal law that lies above it."""
    if figures.get("ideality") and figures.get("saturation_current"):
        return figures["ideality"], figures["saturation_current"]
    return 1.0, float(np.max(i / np.expm1(v / vt)))


def _capacitances(trace: PortTrace, vt: float) -> Iterator[CardTarget]:
    read, (v,) = partial(input_capacitance, trace.bias.frequency[0]), trace.bias.voltages
    c = read(trace.device)
    if len(points := thinned((v < 1e-9) & (c > 0), _C_V_POINTS)):
        yield CardTarget("C_J", "the capacitance", "F", trace.at(points), read, Abscissa("V", "V", v[points]))
    stored = np.flatnonzero((v > CONDUCTING * vt) & (c > 4 * np.abs(c[np.argmin(v)])))
    if len(points := stored[np.argsort(v[stored])[:2]]):
        axis = Abscissa("V", "V", v[points])
        yield CardTarget("diffusion", "the diffusion capacitance", "F", trace.at(points), read, axis, stated=False)


def _breakdown(trace: PortTrace) -> Iterator[CardTarget]:
    """The target of the breakdown voltage: the last decade of the current, as far as breakdown carries it."""
    (v,), (i,) = -trace.device.voltages, -trace.device.currents
    leakage = np.interp(v[-1] / 2, np.maximum.accumulate(v), i)
    points = thinned(i >= min(max(i[-1] / 10, _ABOVE_LEAKAGE * leakage), i[-1]), _BREAKDOWN_POINTS)
    part, axis = driven_by_current(trace.at(points)), Abscissa("|I|", "A", i[points])
    weights = np.where(i[points] == i[-1], 10, 1)  # the last point is where BV is specified
    yield CardTarget("breakdown", "the breakdown voltage", "V", part, largest_voltage, axis, weights)


def fit_diode(fitter: CardFitter) -> list[str]:
    """Fit the card, and return what is missing from it. The capacitance comes first, since ISR needs VJ and M."""
    missing = [*_fit_capacitance(fitter), *_fit_forward(fitter), *_fit_breakdown(fitter), *_fit_transit_time(fitter)]
    if "IS" in fitter.unknowns and fitter.of_kind("line", "pulse", "storage"):
        fitter.insist(nominal=True)
        fitter.fit(fitter.unknowns, fitter.of_kind(*_KINDS), strict=True)
    if "BV" in fitter.unknowns and (elsewhere := fitter.of_kind("breakdown", nominal=False)):
        law, voltage = linear_law(fitter), fitter.parameters["BV"]
        fall = Unknown(0, -law.high * voltage, -law.low * voltage, 0, 1e-3 * voltage)  # in V/K
        fitter.fit(fitter.add({"TCV": fall}), elsewhere)
    if "IS" in fitter.unknowns and (elsewhere := fitter.of_kind("forward", nominal=False)):
        laws = {"EG": energy_law(fitter), "XTI": power_law(3)}
        laws |= {law: linear_law(fitter) for name, law in (("RS", "TRS"), ("TT", "TTT1")) if name in fitter.unknowns}
        fitter.fit(fitter.add(laws), elsewhere)
        fitter.fit(["TTT1"], fitter.of_kind("pulse", "storage", nominal=False))
        fitter.insist(nominal=False)
        fitter.fit([*laws, "TCV"], fitter.of_kind(*_KINDS, nominal=False), strict=True)
    return missing


def _fit_transit_time(fitter: CardFitter) -> Iterator[str]:
    """Fit TT to a storage time, or else to the diffusion capacitance."""
    if "IS" in fitter.unknowns:
        fit_storage(fitter)
        free_storage(fitter)
        if "TT" not in fitter.parameters and "CJO" in fitter.unknowns and (targets := fitter.of_kind("diffusion")):
            guess = targets[0].wanted[0] / abs(targets[0].trace.device.admittances[0, 0, 0].real)
            fitter.fit(fitter.add({"TT": near(guess)}), targets)
    if "TT" not in fitter.parameters:
        yield "TT; a transient that switches from forward to reverse bias through a resistor gives it"


def _fit_capacitance(fitter: CardFitter) -> Iterator[str]:
    targets = fitter.of_kind("C_J")
    if not targets:
        yield "CJO, VJ and M; an ac sweep in reverse bias gives them"
        return
    v, c = np.concatenate([(each.axis.values, each.wanted) for each in targets], axis=1)
    unknowns = {"CJO": near(float(c[np.argmax(v)]))}
    if len(np.unique(v)) >= 3:  # SPICE allows no M above 0.9, and no FC VJ above 1 V
        least = least_potential(fitter.nominal, fitter.temperature_range[1])
        unknowns |= {"VJ": Unknown(max(0.7, least), least, 1.99), "M": Unknown(0.4, 0.0, 0.9, step=0.3)}
    else:
        yield "VJ and M; an ac sweep in reverse bias gives them"
    fitter.fit(fitter.add(unknowns), targets)


def _fit_forward(fitter: CardFitter) -> Iterator[str]:
    targets, vt = fitter.of_kind("forward"), BOLTZMANN * fitter.nominal
    if not targets:
        yield "IS, N and RS; a dc sweep in forward bias gives them"
        return
    longest = max(targets, key=lambda each: np.ptp(np.log(each.wanted)))
    v, i = longest.axis.values, longest.wanted
    ideality, saturation = _ideal_law(v, i, vt, longest.figures)
    drop = v - ideality * vt * np.log1p(i / saturation)  # beyond the ideal law's voltage
    unknowns = {"IS": any_size(saturation), "N": typical(ideality, 0.9, 3)}
    if drop[0] < -0.1 * vt:
        unknowns |= {"ISR": any_size(i[0] / np.expm1(v[0] / (2 * vt))), "NR": typical(2, 1.1, 5)}
    starts = [unknowns]
    if drop[-1] > 0.2 * vt:  # either resistance or high injection bends the curve, so try a start for each
        knee, resistance = i[np.argmax(drop > min(0.7 * vt, drop[-1] / 2))], drop[-1] / i[-1]
        starts = [
            unknowns | {"RS": around(share * resistance), "IKF": any_size(ikf)}
            for share, ikf in ((0.7, 10 * i[-1]), (0.2, knee))
        ]
    else:
        yield "RS; a dc sweep to a higher forward current gives it"
    best = min(starts, key=lambda start: fitter.fit(fitter.add(start), targets))
    fitter.fit(fitter.add(best), targets)


def _fit_breakdown(fitter: CardFitter) -> Iterator[str]:
    if targets := fitter.of_kind("breakdown")[:1]:
        fitter.fixed["IBV"] = float(targets[0].axis.values[-1])
        voltage = float(targets[0].wanted[-1])
        unknowns = {"BV": Unknown(voltage, voltage / 2, 2 * voltage), "NBV": Unknown(2, 1, 100, 1e-4)}
        fitter.fit(fitter.add(unknowns), targets)
    else:
        yield "BV and IBV; a breakdown analysis gives them"
