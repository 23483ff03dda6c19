"""A D card, with the forward law as ngspice evaluates it."""

from __future__ import annotations

from typing import Any

import numpy as np

from tcad.cards.card import Card, Parameters, Unknown, around, fit, measured, thinned, turn_off
from tcad.figures.capacitance import capacitance
from tcad.figures.curve import Curve
from tcad.results import Results, ResultsError
from tcad.results.model import Array

_DECADES = 10  # of forward current that are fitted, counted from the top


def diode_card(results: Results) -> Card:
    card = Card("D", results)
    _fit_capacitance(card)  # first, because SPICE's recombination current depends on VJ and M
    _fit_forward(card)
    _fit_transit_time(card)
    _fit_breakdown(card)
    if not card.parameters:
        raise ResultsError("The results support no parameter of a diode's card. Add a dc sweep in forward bias.")
    return card


def _forward(curve: Curve) -> tuple[Array, Array]:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    return curve.voltage(*terminals), curve.current(terminals[0])


def _junction_current(p: Parameters, v: Array, vt: float) -> Array:
    current = p["IS"] * np.expm1(v / (p["N"] * vt))
    if "ISR" in p:
        width = ((1 - v / p.get("VJ", 1.0)) ** 2 + 0.005) ** (p.get("M", 0.5) / 2)
        current = current + p["ISR"] * np.expm1(v / (p["NR"] * vt)) * width
    return current / (1 + np.sqrt(current / p.get("IKF", np.inf)))


def forward_current(p: Parameters, v: Array, vt: float) -> Array:
    """The model's current at forward voltages, with the junction's share of each found by bisection."""
    low, high = np.zeros_like(v), v
    for _ in range(50):
        middle = (low + high) / 2
        short = middle + p.get("RS", 0.0) * _junction_current(p, middle, vt) < v
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    return _junction_current(p, low, vt)


def _fit_forward(card: Card) -> None:
    sweeps = [pair for pair in measured(card.results, "diode") if "ideality" in pair[1]]
    if not sweeps:
        card.missing.append("IS, N and RS; a dc sweep in forward bias gives them")
        return
    vt = card.results.device.thermal_voltage
    figures: dict[str, Any] = {}
    for _, found in sorted(sweeps, key=lambda pair: -pair[1]["ideality"]):
        figures.update(found)
    v, i = np.concatenate([_forward(curve) for curve, _ in sweeps], axis=1)
    keep = np.flatnonzero((v > 2 * vt) & (i > i.max() / 10**_DECADES))
    keep = thinned(keep[np.argsort(v[keep])])
    v, i = v[keep], i[keep]

    saturation, ideality = figures["saturation_current"], figures["ideality"]
    ideal = saturation * np.expm1(v / (ideality * vt))
    unknowns = {"IS": around(saturation, 1e12), "N": Unknown(ideality, 0.9, 3, 0.03)}
    if i[0] > 1.1 * ideal[0]:
        unknowns.update(ISR=around(i[0] / np.expm1(v[0] / (2 * vt)), 1e12), NR=Unknown(2, 1.1, 5, 0.03))
    if i[-1] < 0.8 * ideal[-1]:
        resistance = figures.get("series_resistance", 0.3 * vt / i[-1])
        unknowns.update(RS=around(resistance, 1e3), IKF=around(i.max() * 10, 1e10))
    else:
        card.missing.append("RS; a dc sweep to a higher forward current gives it")
    # Far into the ohmic region the resistance is modulated, which the model lacks: that must not spoil the knee.
    weights = np.clip(3 * vt / np.abs(v - ideality * vt * np.log1p(i / saturation)), 0.15, 1) ** 1.5
    fitted = fit(lambda p: weights * np.log(forward_current(p, v, vt) / i), unknowns, card.parameters)
    card.parameters = {**{name: fitted[name] for name in unknowns}, **card.parameters}
    card.add_misfit("the forward current", forward_current(fitted, v, vt), i, f"from {v[0]:.3g} to {v[-1]:.3g} V")


def _fit_capacitance(card: Card) -> None:
    terminals = card.results.device.diode_terminals
    assert terminals is not None
    sweeps = [pair for pair in measured(card.results, "junction_cv") if "cj0" in pair[1]]
    if not sweeps:
        card.missing.append("CJO, VJ and M; an ac sweep in reverse bias gives them")
        return
    curve, figures = max(sweeps, key=lambda pair: (len(pair[1]), len(pair[0])))
    card.parameters["CJO"] = figures["cj0"]
    v, c = _forward(curve)[0], capacitance(curve, *terminals)
    v, c = v[v <= 1e-9], c[v <= 1e-9]
    if "vj" in figures:
        # SPICE allows no M above 0.9, and no FC VJ above 1 V.
        card.parameters.update(VJ=figures["vj"], M=min(figures["m"], 0.9), FC=min(0.5, 0.99 / figures["vj"]))
    elif len(v) >= 3:
        card.parameters["M"] = 0.0
    else:
        card.missing.append("VJ and M; an ac sweep in reverse bias gives them")
    model = figures["cj0"] * (1 - v / card.parameters.get("VJ", 1.0)) ** -card.parameters.get("M", 0.5)
    card.add_misfit("the capacitance", model, c, f"down to {v.min():.3g} V")


def _fit_transit_time(card: Card) -> None:
    """TT from a storage time by charge control, or else from the diffusion capacitance."""
    device, p = card.results.device, card.parameters
    for curve, figures in measured(card.results, "diode_switching"):
        if figures.get("storage_time"):
            v, i = _forward(curve)
            edge = turn_off(curve, i, v, figures["storage_time"])
            # The depletion layer's charge leaves in the same time, and the card already has it.
            lifetime = edge.lifetime(figures["storage_time"] - p.get("CJO", 0.0) * v[edge.before] / edge.reverse)
            if lifetime > 0:
                p["TT"] = float(lifetime)
                return
    assert device.diode_terminals is not None
    anode, cathode = device.diode_terminals
    for curve, _ in measured(card.results, "junction_cv"):
        v, i = _forward(curve)
        diffusion = capacitance(curve, anode, cathode) - 2 * p.get("CJO", 0.0)
        clear = np.flatnonzero((v > 8 * device.thermal_voltage) & (diffusion > 2 * p.get("CJO", np.inf)))
        if len(clear):
            k = clear[np.argmin(i[clear])]
            p["TT"] = float(diffusion[k] * p.get("N", 1.0) * device.thermal_voltage / i[k])
            return
    card.missing.append("TT; a transient that switches from forward to reverse bias gives it")


def _fit_breakdown(card: Card) -> None:
    for curve, figures in measured(card.results, "breakdown"):
        if figures.get("mechanism") not in (None, "leakage"):
            card.parameters.update(BV=figures["voltage_at_current"], IBV=curve.analysis.options["current"])
            return
    card.missing.append("BV and IBV; a breakdown analysis gives them")
