"""A Gummel-Poon card's capacitances and transit times."""

from __future__ import annotations

import numpy as np

from tcad.cards.card import Card, Parameters, Unknown, around, fit, measured, thinned, turn_off
from tcad.cards.gummel_poon import GummelPoon, terminals_of
from tcad.figures.curve import Curve
from tcad.figures.small_signal import curve_hybrid_pi
from tcad.results.model import Array


def fit_charges(card: Card) -> None:
    """Add the charges' parameters to a card that has the currents'."""
    curves = [_points(curve) for curve, _ in measured(card.results, "cut_off", "transistor_cv")]
    if any(len(points["frequency"]) for points in curves):
        _fit_small_signal(card, {name: np.concatenate([points[name] for points in curves]) for name in curves[0]})
    else:
        card.missing.append("CJE, CJC and TF; an ac sweep of the base through the peak of f_T gives them")
    _reverse_transit_time(card)


def _points(curve: Curve) -> dict[str, Array]:
    """The bias points clear of saturation, up to where f_T has halved again."""
    (voltages, currents), circuit = terminals_of(curve), curve_hybrid_pi(curve)
    ic, f_t = currents[:, 1], np.nan_to_num(circuit["f_t"])
    beyond_peak = (ic > ic[np.argmax(f_t)]) & f_t.any()
    usable = (circuit["c_mu"] > 0) & (circuit["c_pi"] > 0) & (voltages[:, 1] < 8 * curve.thermal_voltage)
    keep = thinned(np.flatnonzero(usable & ~(beyond_peak & (f_t < f_t.max() / 2))), 40)
    frequency = np.full(len(ic), curve.analysis.data["frequency"].min())
    weights = np.where(beyond_peak, 0.5, 1.0)
    points = {**circuit, "voltages": voltages, "currents": currents, "frequency": frequency, "weights": weights}
    return {name: values[keep] for name, values in points.items()}


def _fit_small_signal(card: Card, points: dict[str, Array]) -> None:
    device, vt = card.results.device, card.results.device.thermal_voltage
    voltages, frequency, f_t = points["voltages"], points["frequency"], points["f_t"]
    amplifying = (f_t > 0) & (voltages[:, 0] > 8 * vt)
    # Where the emitter junction conducts, f_T is what matters; elsewhere its capacitance does.
    target = np.where(amplifying, f_t, points["c_pi"])
    # At high currents the base's own charge swells c_mu, which is then no depletion capacitance.
    depleted = ~amplifying | (points["c_pi"] < 3 * points["c_pi"].min())

    def solve(parameters: Parameters) -> tuple[Array, Array]:
        y = GummelPoon(parameters, vt).admittances(voltages, points["currents"], frequency)
        omega = 2 * np.pi * frequency
        model_ft = frequency / (y[:, 0, 0] / y[:, 1, 0]).imag
        return np.where(amplifying, model_ft, (y[:, 0, 0] + y[:, 0, 1]).imag / omega), -y[:, 0, 1].imag / omega

    def residuals(parameters: Parameters) -> Array:
        model, c_mu = solve(parameters)
        return np.concatenate([points["weights"] * np.log(model / target), np.log(c_mu / points["c_mu"])[depleted]])

    potentials = np.abs(device.built_in_voltages) if len(device.junctions) >= 2 else np.full(2, 0.75)
    if device.contacts["emitter"] > device.contacts["collector"]:
        potentials = potentials[::-1]
    unknowns, shapes_known = {}, True
    for side, (letter, capacitance) in enumerate((("E", points["c_pi"]), ("C", points["c_mu"]))):
        # Without a sweep in reverse bias, the shape of a capacitance is held near a typical one.
        swept = np.ptp(np.minimum(voltages[:, side], 0)) > 1
        pull = 0.02 if swept else 0.3 if letter == "E" else 3
        unknowns[f"CJ{letter}"] = around(capacitance.min(), 100)
        unknowns[f"VJ{letter}"] = Unknown(potentials[-side], 0.2, 4, pull)
        unknowns[f"MJ{letter}"] = Unknown(0.4, 0.01, 0.9, pull)
        shapes_known &= bool(swept)
    delay = 1 / (2 * np.pi * f_t[amplifying])
    if len(delay) == 1 or np.max(points["c_pi"][amplifying], initial=0) > 2 * np.min(points["c_pi"]):
        unknowns["TF"] = around(delay.min() / 2, 100)
    else:
        card.missing.append("TF; an ac sweep of the base through the peak of f_T gives it")
    if "TF" in unknowns and (points["weights"] < 1).any():
        unknowns.update(XTF=around(3.0, 300), ITF=around(3 * points["currents"][:, 1].max(), 100))
    card.parameters = fit(residuals, unknowns, card.parameters)

    model, c_mu = solve(card.parameters)
    if amplifying.any():
        ic = points["currents"][amplifying, 1]
        card.add_misfit("f_T", model[amplifying], f_t[amplifying], f"for |I_C| from {ic.min():.2g} to {ic.max():.2g} A")
    card.add_misfit("C_pi", model[~amplifying], target[~amplifying], "with the emitter junction off")
    card.add_misfit("C_mu", c_mu[depleted], points["c_mu"][depleted], "at low currents")
    if not shapes_known:
        card.missing.append("firm values of VJE, MJE, VJC and MJC; ac sweeps of both junctions in reverse give them")


def _reverse_transit_time(card: Card) -> None:
    """TR from a storage time, by charge control."""
    p = card.parameters
    for curve, figures in measured(card.results, "transistor_switching"):
        if "storage_time" not in figures or "BR" not in p:
            continue
        voltages, currents = terminals_of(curve)
        edge = turn_off(curve, currents[:, 0], voltages[:, 1], figures["storage_time"])
        if voltages[edge.before, 1] <= 0:  # it was not saturated
            continue
        lifetime = edge.lifetime(figures["storage_time"], currents[edge.before, 1] / p["BF"])
        transit = (lifetime * (p["BF"] + p["BR"] + 1) / p["BF"] - (p["BR"] + 1) * p.get("TF", 0)) / p["BR"]
        if transit > 0:
            p["TR"] = float(transit)
            return
    card.missing.append("TR; a transient that switches out of saturation gives it, once BR is known")
