"""Every figure's unit and meaning."""

from typing import NamedTuple


class Figure(NamedTuple):
    unit: str  # empty for a pure number or a word
    meaning: str


FIGURES = {
    "junctions": Figure("um", "metallurgical junction depths"),
    "base_width": Figure("um", "metallurgical base width"),
    "base_gummel_number": Figure("cm^-2", "net doping of the base, per area"),
    "neutral_base_width": Figure("um", "base width between the depletion layers, at zero bias"),
    "neutral_gummel_number": Figure("cm^-2", "net doping of the neutral base, per area"),
    "sheet_resistances": Figure("ohm/sq", "sheet resistance of each doped region"),
    "built_in_voltages": Figure("V", "built-in voltage of each junction"),
    "saturation_current": Figure("A", "saturation current"),
    "ideality": Figure("", "ideality factor"),
    "series_resistance": Figure("ohm", "series resistance at the highest current"),
    "short_circuit_current": Figure("A", "photocurrent at 0 V"),
    "open_circuit_voltage": Figure("V", "voltage at zero current, in light"),
    "fill_factor": Figure("", "greatest power delivered, over I_SC times V_OC"),
    "h_fe": Figure("", "current gain, I_C / I_B"),
    "beta_max": Figure("", "peak current gain"),
    "ic_at_beta_max": Figure("A", "collector current at the peak gain"),
    "ic_rolloff": Figure("A", "collector current at half the peak gain, above it"),
    "rolloff_cause": Figure("", "cause of the gain's fall to half its peak"),
    "ic_rolloff_low": Figure("A", "collector current at half the peak gain, below it"),
    "alpha_f": Figure("", "common-base gain, at the peak gain"),
    "emitter_efficiency": Figure("", "share of the emitter current that enters the neutral base, at the peak gain"),
    "transport_factor": Figure("", "share of the injected current that crosses the base"),
    "is": Figure("A", "transport saturation current"),
    "nf": Figure("", "ideality of the collector current"),
    "ise": Figure("A", "saturation current of the base's recombination current"),
    "ne": Figure("", "ideality of the base's recombination current"),
    "beta_r": Figure("", "peak inverse current gain"),
    "isc": Figure("A", "saturation current of the collector junction's recombination current"),
    "nc": Figure("", "ideality of the collector junction's recombination current"),
    "early_voltage": Figure("V", "Early voltage"),
    "early_window": Figure("V", "range of the Early fit"),
    "reverse_early_voltage": Figure("V", "Early voltage in inverse operation"),
    "reverse_early_window": Figure("V", "range of the reverse Early fit"),
    "vce_at_forced_beta": Figure("V", "V_CE(sat): collector voltage at a forced current gain"),
    "vce_offset": Figure("V", "collector voltage at zero collector current"),
    "vce_sat": Figure("V", "collector voltage at 90% of the active current"),
    "bv_ceo": Figure("V", "collector-emitter breakdown voltage, base open"),
    "bv_cer": Figure("V", "collector-emitter breakdown voltage, a resistor from base to emitter"),
    "bv_ces": Figure("V", "collector-emitter breakdown voltage, base shorted to emitter"),
    "bv_cbo": Figure("V", "collector-base breakdown voltage, emitter open"),
    "bv_ebo": Figure("V", "emitter-base breakdown voltage, collector open"),
    "bv_eco": Figure("V", "emitter-collector breakdown voltage, base open"),
    "breakdown_voltage": Figure("V", "largest voltage reached"),
    "voltage_at_current": Figure("V", "voltage at the end current"),
    "sustaining_voltage": Figure("V", "least voltage after snapback"),
    "holding_current": Figure("A", "current at the sustaining voltage"),
    "mechanism": Figure("", "mechanism that carries the end current"),
    "breakdown_part": Figure("", "the part of the layout that broke down"),
    "peak_temperature": Figure("K", "highest temperature of the device"),
    "runaway_current": Figure("A", "current at which heat folds the curve back: a transistor's I_C"),
    "runaway_voltage": Figure("V", "highest voltage of the swept source that has a steady state before that fold"),
    "cj0": Figure("F", "junction capacitance at zero bias"),
    "vj": Figure("V", "junction potential"),
    "m": Figure("", "grading exponent"),
    "cje0": Figure("F", "emitter junction's capacitance at zero bias"),
    "vje": Figure("V", "emitter junction's potential"),
    "mje": Figure("", "emitter junction's grading exponent"),
    "cjc0": Figure("F", "collector junction's capacitance at zero bias"),
    "vjc": Figure("V", "collector junction's potential"),
    "mjc": Figure("", "collector junction's grading exponent"),
    "oxide_capacitance": Figure("F", "oxide capacitance"),
    "flatband_voltage": Figure("V", "flat-band voltage"),
    "threshold_voltage": Figure("V", "threshold of strong inversion"),
    "ft_max": Figure("Hz", "peak transition frequency"),
    "ic_at_ft_max": Figure("A", "collector current at the peak transition frequency"),
    "f_max": Figure("Hz", "peak frequency at which the power gain falls to 1"),
    "base_resistance": Figure("ohm", "small-signal base resistance, at the lowest current"),
    "nf_min": Figure("dB", "least noise figure, with the best source and bias"),
    "ic_at_nf_min": Figure("A", "collector current at the least noise figure"),
    "tau_f": Figure("s", "forward transit time"),
    "f_alpha": Figure("Hz", "common-base cut-off, at the peak transition frequency"),
    "f_beta": Figure("Hz", "common-emitter cut-off, at the peak transition frequency"),
    "storage_time": Figure("s", "storage time"),
    "rise_time": Figure("s", "rise time, 10% to 90%"),
    "fall_time": Figure("s", "fall time, 90% to 10%"),
    "recovered_charge": Figure("C", "charge drawn back at turn-off"),
    "peak_reverse_current": Figure("A", "largest reverse current at turn-off"),
    "peak_voltage": Figure("V", "largest voltage: a diode's at turn-on, a transistor's V_CE at turn-off"),
    "peak_reverse_voltage": Figure("V", "largest reverse voltage at turn-off"),
}

# An analysis of one point has these for each contact, whose name follows.
_OF_A_CONTACT = {
    "v_": Figure("V", "voltage at the terminal"),
    "i_": Figure("A", "current into the terminal"),
    "c_": Figure("F", "capacitance, Im(y) / omega with the other contacts' voltages held"),
}


def figure_of(name: str) -> Figure:
    """The unit and the meaning of a figure. Both are empty for an unknown name."""
    return FIGURES.get(name) or _OF_A_CONTACT.get(name[:2], Figure("", ""))
