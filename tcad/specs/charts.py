"""The usual curves of a data sheet. Each point is a line like any other, so the curves agree with the table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tcad.deck import Spec
from tcad.results import DeviceSummary
from tcad.specs.standard import Ratings
from tcad.specs.text import condition_text

COLD, HOT = 248.15, 398.15  # K: -25 and 125 degC, both within the range of silicon's default models
DECADES, POINTS_A_DECADE, VOLTAGE_POINTS = 4, 8, 16
LEAST_VOLTAGE = 0.1  # V, on a logarithmic axis


class ChartCurve(NamedTuple):
    label: str
    x: Sequence[float]
    specs: list[Spec]
    y: Sequence[float] = ()  # once measured; NaN where it is withheld


class Graph(NamedTuple):
    title: str
    x_label: str  # these have the symbols of `Definition.symbol`
    y_label: str
    log: str  # which of x and y are logarithmic
    curves: list[ChartCurve]


def charts_of(device: DeviceSummary, ratings: Ratings, specs: Mapping[str, Spec]) -> list[Graph]:
    """A device's usual curves. They use the sheet's own V_CE and reach its highest current, where it gives them."""
    if device.kind == "capacitor":
        return [_gate_chart(ratings)]
    tested = (spec.at.get("i_c", spec.at.get("i_f", 0.0)) for spec in specs.values())
    most = max([ratings.current, *tested])
    currents = np.geomspace(most / 10**DECADES, most, DECADES * POINTS_A_DECADE + 1).tolist()
    kelvin = device.temperature
    temperatures = (COLD, kelvin, HOT) if COLD + 20 < kelvin < HOT - 20 else (0.8 * kelvin, kelvin, 1.2 * kelvin)
    if device.kind == "diode":
        return list(_diode_charts(ratings, currents, temperatures))
    return list(_transistor_charts(ratings, currents, temperatures, specs))


def _curve(label: str, measure: str, condition: str, x: Sequence[float], **at: float) -> ChartCurve:
    return ChartCurve(label, x, [Spec.of(measure, **{condition: each}, **at) for each in x])


def _at_temperatures(
    temperatures: Sequence[float], measure: str, condition: str, x: Sequence[float], **at: float
) -> list[ChartCurve]:
    labels = (condition_text("temperature", kelvin) for kelvin in temperatures)
    return [
        _curve(label, measure, condition, x, temperature=kelvin, **at)
        for label, kelvin in zip(labels, temperatures, strict=True)
    ]


def _reverse_voltages(ratings: Ratings, breakdown: str) -> list[float]:
    most = 0.8 * ratings.breakdowns[breakdown][1]
    return list(np.geomspace(min(LEAST_VOLTAGE, most / 10), most, VOLTAGE_POINTS).tolist())


def _transistor_charts(
    ratings: Ratings, currents: list[float], temperatures: Sequence[float], specs: Mapping[str, Spec]
) -> Iterator[Graph]:
    def v_ce_of(measure: str) -> float:
        given = (spec.at["v_ce"] for spec in specs.values() if spec.measure == measure and "v_ce" in spec.at)
        return next(given, ratings.working_voltage)

    v_ce, gain = v_ce_of("h_fe"), ratings.forced_gain
    gains = _at_temperatures(temperatures, "h_fe", "i_c", currents, v_ce=v_ce)
    yield Graph(f"DC current gain, {condition_text('v_ce', v_ce)}", "I_C (A)", "h_FE", "x", gains)
    f_t = _curve("", "f_t", "i_c", currents, v_ce=v_ce_of("f_t"))
    yield Graph(f"Transition frequency, {condition_text('v_ce', v_ce_of('f_t'))}", "I_C (A)", "f_T (Hz)", "x", [f_t])
    v_ce_sat, v_be_sat = (
        ChartCurve(label, currents, [Spec.of(measure, i_c=each, i_b=each / gain) for each in currents])
        for label, measure in (("", "v_ce"), (f"saturated, I_C / I_B = {gain:g}", "v_be"))
    )
    yield Graph(f"Saturation voltage, I_C / I_B = {gain:g}", "I_C (A)", "V_CE (V)", "xy", [v_ce_sat])
    v_be_on = _curve(f"on, {condition_text('v_ce', v_ce)}", "v_be", "i_c", currents, v_ce=v_ce)
    yield Graph("Base-emitter voltage", "I_C (A)", "V_BE (V)", "x", [v_be_sat, v_be_on])
    capacitances = [
        _curve("C_ibo", "c_ibo", "v_eb", _reverse_voltages(ratings, "bv_ebo")),
        _curve("C_obo", "c_obo", "v_cb", _reverse_voltages(ratings, "bv_ceo")),
    ]
    yield Graph("Capacitances, f = 1 MHz", "reverse voltage (V)", "C (F)", "x", capacitances)


def _diode_charts(ratings: Ratings, currents: list[float], temperatures: Sequence[float]) -> Iterator[Graph]:
    voltages = _reverse_voltages(ratings, "v_br")
    yield Graph("Forward voltage", "I_F (A)", "V_F (V)", "x", _at_temperatures(temperatures, "v_f", "i_f", currents))
    yield Graph("Reverse current", "V_R (V)", "I_R (A)", "xy", _at_temperatures(temperatures, "i_r", "v_r", voltages))
    yield Graph("Capacitance, f = 1 MHz", "V_R (V)", "C_j (F)", "x", [_curve("", "c_j", "v_r", voltages)])
    yield Graph("Dynamic resistance, f = 1 kHz", "I_F (A)", "r_d (ohm)", "xy", [_curve("", "r_d", "i_f", currents)])
    switched = currents[len(currents) // 2 :: 2]
    recovery = ChartCurve("", switched, [Spec.of("t_rr", i_f=each, i_r=each) for each in switched])
    yield Graph("Reverse recovery time, I_R = I_F", "I_F (A)", "t_rr (s)", "x", [recovery])


def _gate_chart(ratings: Ratings) -> Graph:
    voltages = np.linspace(-ratings.working_voltage, ratings.working_voltage, 5 * VOLTAGE_POINTS + 1).tolist()
    specs = [Spec.of("c_g", **{"v_inv" if each > 0 else "v_acc": abs(each)}) for each in voltages]
    curve = ChartCurve("", voltages, specs)
    return Graph("Gate capacitance, f = 1 MHz", "gate voltage toward inversion (V)", "C_g (F)", "", [curve])
