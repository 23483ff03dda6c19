"""The unknowns of a Gummel-Poon card, each with its legal range."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from tcad.cards.fitting import (
    CardFitter,
    Unknown,
    any_size,
    around,
    coefficient,
    energy_law,
    linear_law,
    power_law,
    typical,
)
from tcad.cards.models.circuit import Parameters
from tcad.cards.models.gummel_poon import LINEAR_LAWS, coefficient_of
from tcad.cards.targets.target import CardBench, CardTarget
from tcad.cards.transistor.guesses import Evidence, small_resistance

JUNCTION_NAMES = "VJ", "MJ"
LARGEST_LEAKAGE = 0.999e-4  # A; ngspice takes a larger ISE or ISC for a multiple of IS
_DEEPEST_DIP = 0.95  # the largest share of its value at TNOM that a gain may lose
_CLOSE = 0.08  # a Gummel plot that is followed this well does without NKF, which not every SPICE has


def add_currents(fitter: CardFitter, seen: Evidence) -> list[str]:
    forward, inverse, vt = seen.forward, seen.inverse, seen.vt
    unknowns = {"IS": around(forward.saturation), "BF": typical(forward.gain, forward.gain / 100, forward.gain * 100)}
    if forward.spans_decades:
        unknowns["NF"] = Unknown(1, 0.9, 1.5)
        unknowns["ISE"], unknowns["NE"] = _recombination(forward.recombination(1.7))
    if forward.bends:
        unknowns |= {"IKF": around(forward.top), "RE": small_resistance(vt / forward.top)}
    if seen.early:
        unknowns["VAF"] = Unknown(max(seen.early, 3), 2, 1e7)
    if seen.reverse_early:
        unknowns["VAR"] = Unknown(max(seen.reverse_early, 2), 1.5, 1e7)
    if seen.saturates or inverse.known:
        unknowns["BR"] = any_size(inverse.gain if inverse.known else 1.0)
    if seen.saturates:
        unknowns["RC"] = around(3 * vt / forward.top)
    if inverse.known and inverse.spans_decades:
        unknowns["ISC"], unknowns["NC"] = _recombination(inverse.recombination(1.7))
    if inverse.known and inverse.bends:
        unknowns["IKR"] = around(inverse.top)
    return fitter.add(unknowns | _base_resistance(fitter, seen))


def _recombination(guess: float) -> tuple[Unknown, Unknown]:
    guess = min(guess, LARGEST_LEAKAGE / 2)
    return Unknown(guess, guess * 1e-12, LARGEST_LEAKAGE), typical(1.7, 1.0, 5)


def _base_resistance(fitter: CardFitter, seen: Evidence) -> dict[str, Unknown]:
    """The unknowns of the base resistance. A contact's is known; a stripe's falls to RBM as the current crowds."""
    contact = seen.layout.contact_resistance
    if not seen.layout.lateral:
        fitter.fixed |= {"RB": contact} if contact else {}
        return {}
    stripe = seen.stripe_resistance
    fitter.derived["RBM"] = lambda card: contact + card["stripe"] * card["share left"]
    fitter.derived["RB"] = lambda card: contact + card["stripe"]
    return {
        "stripe": around(stripe),
        "share left": typical(0.05, 1e-3, 1),
        "IRB": around(3 * seen.vt / stripe),
    }


def add_outer_capacitance(fitter: CardFitter, seen: Evidence) -> list[str]:
    if seen.layout.outer_parts and seen.base_resistance and "CJC" in fitter.unknowns:
        return fitter.add({"XCJC": Unknown(0.5, 0.01, 1)})
    return []


def finish(fitter: CardFitter, targets: Sequence[CardTarget]) -> None:
    fitter.fit(fitter.unknowns, targets, strict=True)
    if "IKF" in fitter.unknowns and fitter.worst(fitter.of_kind("gummel")) > _CLOSE:
        fitter.add({"NKF": typical(0.5, 0.1, 1)})
        fitter.fit(fitter.unknowns, targets, strict=True)


def add_temperature_laws(fitter: CardFitter, targets: Sequence[CardTarget]) -> list[str]:
    """Fit EG, XTI and XTB, which every SPICE has. Then add ngspice's own coefficients for what they leave.

    XTB alone cannot serve both the gains and the recombination currents, so each gain has a polynomial.
    """
    portable = fitter.add({"EG": energy_law(fitter), "XTI": power_law(3), "XTB": power_law(1)})
    fitter.fit(portable, [_main_part(each) for each in targets if each.kind == "gummel"] or targets)
    power = fitter.parameters["XTB"]
    laws = {coefficient_of(name): linear_law(fitter) for name in LINEAR_LAWS if name in fitter.unknowns}
    if "IRB" in fitter.unknowns:
        laws["TRB1"], fitter.derived["TRM1"] = linear_law(fitter), itemgetter("TRB1")
    for gain in ("BF", "BR"):
        if gain in fitter.unknowns:
            laws |= {f"{gain} power": power_law(power), f"{gain} bend": coefficient(0, -20, 20, 1)}
            fitter.derived |= {f"T{gain}{order}": partial(_gain_polynomial, fitter, gain, order) for order in (1, 2)}
    return [*fitter.add(laws), "EG", "XTI"]


def portable_gain_error(fitter: CardFitter) -> float:
    """The worst error of h_FE over the main decades, hot and cold, in a simulator that ignores the T coefficients."""
    portable = {name: value for name, value in fitter.parameters.items() if not re.fullmatch(r"T\w+\d", name)}
    plots = [each for each in fitter.of_kind("gummel", nominal=False) if each.name == "I_C"]
    worst = 0.0
    for plot, found in zip(plots, CardBench(fitter.model, fitter.nominal, plots).answers(portable), strict=True):
        (ib, ic), (wanted_ib, wanted_ic) = found.currents, plot.trace.device.currents
        worst = np.max(np.abs(ic / ib * wanted_ib / wanted_ic - 1), initial=worst, where=plot.weights == 1)
    return float(worst)


def _main_part(plot: CardTarget) -> CardTarget:
    """A Gummel plot with still more weight on the decades in which a transistor is used."""
    return replace(plot, weights=plot.weights**2)


def _gain_polynomial(fitter: CardFitter, gain: str, order: int, card: Parameters) -> Any:
    """A coefficient of the parabola that meets a bent power law at both extremes. It is kept positive between them."""

    def secant(rise: float) -> Any:
        log = np.log1p(rise / fitter.nominal)
        return np.expm1(log * (card[f"{gain} power"] + log * card[f"{gain} bend"])) / rise

    coldest, hottest = fitter.temperature_range
    cold, hot = min(coldest - fitter.nominal, -0.1 * fitter.nominal), max(hottest - fitter.nominal, 30)
    second = (secant(hot) - secant(cold)) / (hot - cold)
    first = secant(cold) - second * cold
    vertex = np.clip(-first / (2 * second + 1e-300), cold, hot)
    dip = -vertex * (first + second * vertex)
    return (second if order == 2 else first) * _DEEPEST_DIP / np.maximum(dip, _DEEPEST_DIP)
