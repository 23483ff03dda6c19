"""A Gummel-Poon card: the currents' parameters are fitted here, and the charges' in `transistor_charges`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from tcad.cards.card import Card, Parameters, Unknown, around, fit, measured, thinned
from tcad.cards.gummel_poon import GummelPoon, terminals_of
from tcad.cards.transistor_charges import fit_charges
from tcad.figures.curve import Curve
from tcad.figures.interpolation import fit_line
from tcad.results import Results, ResultsError
from tcad.results.model import Array

_DECADES = 10  # of collector current that are fitted, counted from the top


@dataclass(frozen=True)
class _Points:
    """The part of one curve that the model is meant to follow."""

    voltages: Array  # (point, 2): V_BE and V_BC
    currents: Array  # (point, 2): I_B and I_C
    floors: Array  # below these, a current's error counts absolutely and not relatively
    weights: Array
    early: Array | None = None  # on an output curve, the points of the Early fit

    @property
    def vce(self) -> Array:
        return self.voltages[:, 0] - self.voltages[:, 1]

    def slope(self, ic: Array) -> float:
        return fit_line(self.vce[self.early], ic[self.early])[0]


def transistor_card(results: Results) -> Card:
    card = Card("NPN" if results.device.transistor_sign > 0 else "PNP", results)
    sweeps = list(measured(results, "gummel")) or list(measured(results, "cut_off"))
    transfers = [points for pair in sweeps if len((points := _transfer_points(*pair)).weights)]
    outputs = [points for pair in measured(results, "output") if len((points := _output_points(*pair)).weights)]
    figures = sweeps[0][1] if sweeps else {}
    curves = transfers + outputs
    if not any((np.all(points.currents > 0, axis=1) & (points.vce > 0)).any() for points in curves):
        raise ResultsError(
            "A transistor's card needs forward-active bias points, and the results hold none. "
            "Add a dc analysis that sweeps the base with the collector in reverse bias."
        )
    vt = results.device.thermal_voltage
    voltages, currents, floors, weights = (
        np.concatenate([getattr(points, name) for points in curves])
        for name in ("voltages", "currents", "floors", "weights")
    )
    edges = np.cumsum([len(points.weights) for points in curves])[:-1]
    early_weight = 1 / np.sqrt(max(sum(points.early is not None for points in outputs), 1))

    def solve(parameters: Parameters) -> Array:
        return GummelPoon(parameters, vt).currents(voltages, currents)

    def slopes(model: Array) -> Array:
        """For each Early window, the model's slope and the simulated one."""
        pairs = zip(curves, np.split(model[:, 1], edges), strict=True)
        return np.array([(p.slope(ic), p.slope(p.currents[:, 1])) for p, ic in pairs if p.early is not None]).reshape(
            -1, 2
        )

    def residuals(parameters: Parameters) -> Array:
        model = solve(parameters)
        errors = weights * (np.arcsinh(model / floors) - np.arcsinh(currents / floors))
        return np.concatenate([errors.ravel(), early_weight * (np.divide(*slopes(model).T) - 1)])

    card.parameters = fit(residuals, _unknowns(card, voltages, currents, outputs, figures), {})
    model = solve(card.parameters)
    for points, fitted in zip(transfers[:3], np.split(model, edges), strict=False):
        where = f"for |V_BE| from {points.voltages[:, 0].min():.3g} to {points.voltages[:, 0].max():.3g} V"
        for column, what in ((1, "I_C"), (0, "I_B")):
            card.add_misfit(what, fitted[:, column], points.currents[:, column], where)
    active = np.flatnonzero(np.concatenate([p.vce > 12 * vt for p in curves]))
    active = active[active >= sum(len(points.weights) for points in transfers)]
    model_gain, gain = (values[active, 1] / values[active, 0] for values in (model, currents))
    card.add_misfit("I_C / I_B", model_gain, gain, "on the output curves")
    model_slope, slope = slopes(model).T
    card.add_misfit("the output slope", model_slope, slope, "over the Early windows")
    fit_charges(card)
    return card


def _transfer_points(curve: Curve, figures: dict[str, Any]) -> _Points:
    """A sweep of V_BE, from clear of leakage up to where the gain has halved."""
    voltages, currents = terminals_of(curve)
    order = curve.rising(voltages[:, 0], currents[:, 0])
    voltages, currents, vt = voltages[order], currents[order], curve.thermal_voltage
    (vbe, _), (ib, ic) = voltages.T, currents.T
    leakage = 0.0
    if "is" in figures:
        ideal = figures["is"] * np.expm1(vbe[0] / (figures["nf"] * vt))
        leakage = ic[0] - ideal if ic[0] > 1.03 * ideal else 0.0
    usable = (vbe > 4 * vt) & (np.minimum(ib, ic) > 0) & (ic > ic.max() / 10**_DECADES)
    usable &= ~np.maximum.accumulate(ic > figures.get("ic_rolloff", np.inf))
    clear = usable & (np.minimum(ib, ic) > 20 * leakage)
    keep = thinned(np.flatnonzero(clear if clear.sum() >= 3 else usable))
    # Past the peak of the gain the base is pushed out, which the model lacks: that must not spoil the rest.
    weights = np.clip(figures.get("ic_at_beta_max", np.inf) * 10 / ic[keep], 0.2, 1)[:, None] * np.ones(2)
    return _Points(voltages[keep], currents[keep], currents[keep] / 100, weights * np.sqrt(40 / max(len(keep), 1)))


def _output_points(curve: Curve, figures: dict[str, Any]) -> _Points:
    """An output curve, up to the end of its Early window."""
    voltages, currents = terminals_of(curve)
    vce = voltages[:, 0] - voltages[:, 1]
    low, high = figures["early_window"] if "early_voltage" in figures else (np.inf, np.inf)
    conducting = (voltages.max(axis=1) > 4 * curve.thermal_voltage) & (currents[:, 0] > 0) & (vce < high + 1e-9)
    knee = conducting & (voltages[:, 1] > 0)
    keep = np.union1d(thinned(np.flatnonzero(knee), 15), thinned(np.flatnonzero(conducting & ~knee), 15))
    currents, early = currents[keep], np.flatnonzero(vce[keep] > low - 1e-9)
    floors = np.abs(currents) / 100
    if len(keep) and vce.min() > -0.2:  # I_C passes through zero in the knee
        floors[:, 1] = np.abs(currents[:, 1]).max() / 3
    weights = np.where(knee[keep], 0.15, 0.2)[:, None] * np.ones(2)
    return _Points(voltages[keep], currents, floors, weights, early if len(early) >= 2 else None)


def _unknowns(
    card: Card, voltages: Array, currents: Array, outputs: list[_Points], figures: dict[str, Any]
) -> dict[str, Unknown]:
    """The parameters that these points say something about. The card is told what would supply the others."""
    vt = card.results.device.thermal_voltage
    forward = np.all(currents > 0, axis=1) & (voltages[:, 0] > voltages[:, 1])
    vbe, (ib, ic) = voltages[forward, 0], currents[forward].T
    ideality = figures.get("nf", 1.0)
    saturation = figures.get("is", np.max(ic / np.expm1(vbe / vt)))
    unknowns = {"IS": around(saturation), "BF": around(np.max(ic / ib), 30)._replace(pull=0.1)}
    if ic.max() > 30 * ic.min():
        unknowns["NF"] = Unknown(ideality, 0.9, 1.5)
        unknowns["ISE"] = around(figures.get("ise", 0.1 * np.min(ib / np.expm1(vbe / (1.5 * vt)))), 1e12)
        unknowns["NE"] = Unknown(figures.get("ne", 1.5), 1.05, 5, 0.03)
    else:
        card.missing.append("NF, ISE and NE; a dc sweep of the base from low bias (a Gummel plot) gives them")
    if np.any(ic < 0.8 * saturation * np.expm1(vbe / (ideality * vt)), where=voltages[forward, 1] < 0):
        unknowns["IKF"] = around(figures.get("ic_rolloff", ic.max()))
        unknowns.update(RE=around(0.03 * vt / ic.max(), 1e5), RB=around(0.01 * vt / ib.max(), 1e5))
    else:
        card.missing.append("IKF, RE and RB; a dc sweep of the base into high injection gives them")

    early = [p.currents[p.early, 1].mean() / p.slope(p.currents[:, 1]) for p in outputs if p.early is not None]
    if any(voltage > 0 for voltage in early):
        unknowns["VAF"] = Unknown(max(np.median(early), 3), 2, 1e7)
    else:
        card.missing.append("VAF; a dc sweep of the collector through the forward-active region gives it")
    if np.any(voltages[:, 1] > voltages[:, 0] - 8 * vt):
        unknowns.update(BR=around(1.0, 1e6), RC=around(vt / np.abs(currents[:, 1]).max()))
    else:
        card.missing.append(
            "BR and RC; a dc sweep of the collector from 0 V, with a family of base currents, gives them"
        )
    reverse = voltages[:, 1] > voltages[:, 0] + 8 * vt
    if reverse.sum() >= 5 and np.ptp(voltages[reverse, 1]) > 4 * vt:
        recombination = np.min(currents[reverse, 0] / np.expm1(voltages[reverse, 1] / (1.8 * vt)))
        unknowns.update(ISC=around(recombination / 2, 1e8), NC=Unknown(1.8, 1.05, 5, 0.03))
        unknowns["IKR"] = around(np.abs(currents[reverse, 1]).max())
    return unknowns
