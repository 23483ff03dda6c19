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
    read: Callable[[Any, Conditions], Value]  # from the response to that circuit
    frequency: float | None = None  # that the reading uses, unless the line gives one


_collector_base = partial(reverse_voltage, "collector", "v_cb", "emitter")
_emitter_base = partial(reverse_voltage, "emitter", "v_eb", "collector")
_cathode = partial(reverse_voltage, "cathode", "v_r", None)
_collector_current = partial(terminal_current, "collector")

DEFINITIONS = {
    "h_fe": Definition("h_FE", "DC current gain", operating_point, readings.current_gain),
    "v_be": Definition("V_BE", "Base-emitter voltage", operating_point, partial(terminal_voltage, "base", "emitter")),
    "v_ce": Definition(
        "V_CE", "Collector-emitter voltage", operating_point, partial(terminal_voltage, "collector", "emitter")
    ),
    "i_c": Definition("I_C", "Collector current", operating_point, _collector_current),
    "i_b": Definition("I_B", "Base current", operating_point, partial(terminal_current, "base")),
    "f_t": Definition("f_T", "Transition frequency", operating_point, readings.f_t),
    "f_max": Definition("f_max", "Maximum frequency of oscillation", operating_point, readings.f_max),
    "g_m": Definition("g_m", "Transconductance", operating_point, readings.g_m),
    "h_21": Definition("h_fe", "Small-signal current gain", operating_point, readings.h_21, AUDIO),
    "h_ie": Definition("h_ie", "Input impedance", operating_point, readings.h_ie, AUDIO),
    "h_oe": Definition("h_oe", "Output admittance", operating_point, readings.h_oe, AUDIO),
    "noise_figure": Definition("NF", "Noise figure", operating_point, readings.noise_figure, AUDIO),
    "c_obo": Definition(
        "C_obo", "Output capacitance", _collector_base, partial(capacitance, "collector", "emitter"), RADIO
    ),
    "c_ibo": Definition(
        "C_ibo", "Input capacitance", _emitter_base, partial(capacitance, "emitter", "collector"), RADIO
    ),
    "i_cbo": Definition("I_CBO", "Collector cut-off current, emitter open", _collector_base, _collector_current),
    "i_ceo": Definition(
        "I_CEO",
        "Collector cut-off current, base open",
        partial(reverse_voltage, "collector", "v_ce", "base"),
        _collector_current,
    ),
    "i_ces": Definition(
        "I_CES",
        "Collector cut-off current, base shorted",
        partial(reverse_voltage, "collector", "v_ce", None),
        _collector_current,
    ),
    "i_ebo": Definition("I_EBO", "Emitter cut-off current", _emitter_base, partial(terminal_current, "emitter")),
    "bv_ceo": Definition(
        "BV_CEO",
        "Collector-emitter breakdown voltage, base open",
        partial(reverse_current, "collector", "i_c", "base"),
        breakdown_voltage,
    ),
    "bv_ces": Definition(
        "BV_CES",
        "Collector-emitter breakdown voltage, base shorted",
        partial(reverse_current, "collector", "i_c", None),
        breakdown_voltage,
    ),
    "bv_cbo": Definition(
        "BV_CBO",
        "Collector-base breakdown voltage",
        partial(reverse_current, "collector", "i_c", "emitter"),
        breakdown_voltage,
    ),
    "bv_ebo": Definition(
        "BV_EBO",
        "Emitter-base breakdown voltage",
        partial(reverse_current, "emitter", "i_e", "collector"),
        breakdown_voltage,
    ),
    "t_d": Definition("t_d", "Delay time", circuits.turn_on, readings.delay_time),
    "t_r": Definition("t_r", "Rise time", circuits.turn_on, readings.rise_time),
    "t_s": Definition("t_s", "Storage time", circuits.turn_off, readings.storage_time),
    "t_f": Definition("t_f", "Fall time", circuits.turn_off, readings.fall_time),
    "v_f": Definition("V_F", "Forward voltage", circuits.diode_current, partial(terminal_voltage, "anode", "cathode")),
    "i_r": Definition("I_R", "Reverse current", _cathode, partial(terminal_current, "cathode")),
    "v_br": Definition("V_BR", "Breakdown voltage", circuits.diode_current, breakdown_voltage),
    "c_j": Definition("C_j", "Capacitance", _cathode, partial(capacitance, "cathode", None), RADIO),
    "r_d": Definition("r_d", "Dynamic resistance", circuits.diode_current, readings.dynamic_resistance, AUDIO),
    "t_rr": Definition("t_rr", "Reverse recovery time", circuits.recovery, readings.recovery_time),
    "q_rr": Definition("Q_rr", "Recovered charge", circuits.recovery, readings.recovered_charge),
    "c_g": Definition("C_g", "Gate capacitance", circuits.gate_voltage, partial(capacitance, "gate", None), RADIO),
}
