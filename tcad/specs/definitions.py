"""Each measure's one definition: its name on a data sheet, its circuit and its reading."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from tcad.specs import circuits, readings
from tcad.specs.circuits import Circuit, Conditions, operating_point, reverse_current, reverse_voltage
from tcad.specs.readings import AUDIO, RADIO, breakdown_voltage, capacitance, terminal_current, terminal_voltage
from tcad.specs.responses import Value


class Definition(NamedTuple):
    symbol: str  # what follows the underscore is a subscript
    title: str
    circuit: Callable[[Conditions], Circuit]
    read: Callable[[Any, Conditions], Value]  # reads the value from the circuit's response
    frequency: float | None = None  # the default test frequency, if the reading uses one


def _at_point(symbol: str, title: str, read: Any, frequency: float | None = None) -> Definition:
    return Definition(symbol, title, operating_point, read, frequency)


def _leakage(symbol: str, title: str, contact: str, condition: str, left_open: str | None) -> Definition:
    circuit = partial(reverse_voltage, contact, condition, left_open)
    return Definition(symbol, title, circuit, partial(terminal_current, contact))


def _capacitance(symbol: str, title: str, contact: str, condition: str, left_open: str | None) -> Definition:
    circuit = partial(reverse_voltage, contact, condition, left_open)
    return Definition(symbol, title, circuit, partial(capacitance, contact, left_open), RADIO)


def _breakdown(symbol: str, title: str, contact: str, condition: str, left_open: str | None) -> Definition:
    return Definition(symbol, title, partial(reverse_current, contact, condition, left_open), breakdown_voltage)


DEFINITIONS = {
    "h_fe": _at_point("h_FE", "DC current gain", readings.current_gain),
    "v_be": _at_point("V_BE", "Base-emitter voltage", partial(terminal_voltage, "base", "emitter")),
    "v_ce": _at_point("V_CE", "Collector-emitter voltage", partial(terminal_voltage, "collector", "emitter")),
    "i_c": _at_point("I_C", "Collector current", partial(terminal_current, "collector")),
    "i_b": _at_point("I_B", "Base current", partial(terminal_current, "base")),
    "f_t": _at_point("f_T", "Transition frequency", readings.f_t),
    "f_max": _at_point("f_max", "Maximum frequency of oscillation", readings.f_max),
    "g_m": _at_point("g_m", "Transconductance", readings.g_m),
    "h_21": _at_point("h_fe", "Small-signal current gain", readings.h_21, AUDIO),
    "h_ie": _at_point("h_ie", "Input impedance", readings.h_ie, AUDIO),
    "h_oe": _at_point("h_oe", "Output admittance", readings.h_oe, AUDIO),
    "noise_figure": _at_point("NF", "Noise figure", readings.noise_figure, AUDIO),
    "c_obo": _capacitance("C_obo", "Output capacitance", "collector", "v_cb", "emitter"),
    "c_ibo": _capacitance("C_ibo", "Input capacitance", "emitter", "v_eb", "collector"),
    "i_cbo": _leakage("I_CBO", "Collector cut-off current, emitter open", "collector", "v_cb", "emitter"),
    "i_ceo": _leakage("I_CEO", "Collector cut-off current, base open", "collector", "v_ce", "base"),
    "i_ces": _leakage("I_CES", "Collector cut-off current, base shorted", "collector", "v_ce", None),
    "i_ebo": _leakage("I_EBO", "Emitter cut-off current", "emitter", "v_eb", "collector"),
    "bv_ceo": _breakdown("BV_CEO", "Collector-emitter breakdown voltage, base open", "collector", "i_c", "base"),
    "bv_ces": _breakdown("BV_CES", "Collector-emitter breakdown voltage, base shorted", "collector", "i_c", None),
    "bv_cbo": _breakdown("BV_CBO", "Collector-base breakdown voltage", "collector", "i_c", "emitter"),
    "bv_ebo": _breakdown("BV_EBO", "Emitter-base breakdown voltage", "emitter", "i_e", "collector"),
    "t_d": Definition("t_d", "Delay time", circuits.turn_on, readings.delay_time),
    "t_r": Definition("t_r", "Rise time", circuits.turn_on, readings.rise_time),
    "t_s": Definition("t_s", "Storage time", circuits.turn_off, readings.storage_time),
    "t_f": Definition("t_f", "Fall time", circuits.turn_off, readings.fall_time),
    "v_f": Definition("V_F", "Forward voltage", circuits.diode_current, partial(terminal_voltage, "anode", "cathode")),
    "i_r": _leakage("I_R", "Reverse current", "cathode", "v_r", None),
    "v_br": Definition("V_BR", "Breakdown voltage", circuits.diode_current, breakdown_voltage),
    "c_j": _capacitance("C_j", "Capacitance", "cathode", "v_r", None),
    "r_d": Definition("r_d", "Dynamic resistance", circuits.diode_current, readings.dynamic_resistance, AUDIO),
    "t_rr": Definition("t_rr", "Reverse recovery time", circuits.recovery, readings.recovery_time),
    "q_rr": Definition("Q_rr", "Recovered charge", circuits.recovery, readings.recovered_charge),
    "c_g": Definition("C_g", "Gate capacitance", circuits.gate_voltage, partial(capacitance, "gate", None), RADIO),
}
