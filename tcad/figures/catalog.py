"""Every figure's unit and meaning."""

from typing import NamedTuple


class Figure(NamedTuple):
    unit: str  # empty for a pure number or a word
    meaning: str


FIGURES = {
    "junctions": Figure("um", "metallurgical junction depths"),
    "base_width": Figure("um", "metallurgical base width"),
    "base_gummel_number": Figure("cm^-2", "net doping of the base, per area"),
    "sheet_resistances": Figure("ohm/sq", "sheet resistance of each doped region"),
    "built_in_voltages": Figure("V", "built-in voltage of each junction"),
    "saturation_current": Figure("A", "saturation current"),
    "ideality": Figure("", "ideality factor"),
    "series_resistance": Figure("ohm", "series resistance at the highest current"),
    "beta_max": Figure("", "peak current gain"),
    "ic_at_beta_max": Figure("A", "collector current at the peak gain"),
    "ic_rolloff": Figure("A", "collector current at half the peak gain, above it"),
    "ic_rolloff_low": Figure("A", "collector current at half the peak gain, below it"),
    "is": Figure("A", "transport saturation current"),
    "nf": Figure("", "ideality of the collector current"),
    "ise": Figure("A", "saturation current of the base's recombination current"),
    "ne": Figure("", "ideality of the base's recombination current"),
    "early_voltage": Figure("V", "Early voltage"),
    "early_window": Figure("V", "range of the Early fit"),
    "vce_offset": Figure("V", "collector voltage at zero collector current"),
    "vce_sat": Figure("V", "collector voltage at 90% of the active current"),
    "breakdown_voltage": Figure("V", "largest voltage reached"),
    "voltage_at_current": Figure("V", "voltage at the end current"),
    "sustaining_voltage": Figure("V", "least voltage after snapback"),
    "mechanism": Figure("", "what carries the end current"),
    "cj0": Figure("F", "junction capacitance at zero bias"),
    "vj": Figure("V", "junction potential"),
    "m": Figure("", "grading exponent"),
    "oxide_capacitance": Figure("F", "oxide capacitance"),
    "flatband_voltage": Figure("V", "flat-band voltage"),
    "threshold_voltage": Figure("V", "threshold of strong inversion"),
    "ft_max": Figure("Hz", "peak transition frequency"),
    "ic_at_ft_max": Figure("A", "collector current at the peak transition frequency"),
    "tau_f": Figure("s", "forward transit time"),
    "f_alpha": Figure("Hz", "common-base cut-off, at the peak transition frequency"),
    "f_beta": Figure("Hz", "common-emitter cut-off, at the peak transition frequency"),
    "storage_time": Figure("s", "storage time"),
    "rise_time": Figure("s", "rise time, 10% to 90%"),
    "fall_time": Figure("s", "fall time, 90% to 10%"),
    "recovered_charge": Figure("C", "charge drawn back at turn-off"),
}
