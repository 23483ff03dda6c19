"""The field's symbols for figures, and how symbols and units are typeset. `V_CE` has the subscript CE."""

from __future__ import annotations

import re
from html import escape

from tcad.views.text import one_line

FIGURE_SYMBOLS = {
    "junctions": "x_j",
    "base_width": "W_B",
    "base_gummel_number": "G_B",
    "sheet_resistances": "R_sh",
    "built_in_voltages": "V_bi",
    "saturation_current": "I_S",
    "ideality": "n",
    "series_resistance": "R_S",
    "short_circuit_current": "I_SC",
    "open_circuit_voltage": "V_OC",
    "fill_factor": "FF",
    "h_fe": "h_FE",
    "beta_max": "β_max",
    "ic_at_beta_max": "I_C at β_max",
    "ic_rolloff": "upper I_C at β_max/2",
    "ic_rolloff_low": "lower I_C at β_max/2",
    "alpha_f": "α_F",
    "emitter_efficiency": "γ",
    "transport_factor": "α_T",
    "is": "I_S",
    "nf": "n_F",
    "ise": "I_SE",
    "ne": "n_E",
    "beta_r": "β_R",
    "isc": "I_SC",
    "nc": "n_C",
    "early_voltage": "V_A",
    "reverse_early_voltage": "V_AR",
    "vce_at_forced_beta": "V_CE(sat)",
    **{f"bv_{terminals}": f"BV_{terminals.upper()}" for terminals in ("ceo", "cer", "ces", "cbo", "ebo", "eco")},
    "breakdown_voltage": "V_BR",
    "voltage_at_current": "V at the end current",
    "sustaining_voltage": "V_sus",
    "holding_current": "I_H",
    "peak_temperature": "T_max",
    "cj0": "C_J0",
    "vj": "V_J",
    "m": "m",
    "cje0": "C_JE0",
    "vje": "V_JE",
    "mje": "m_JE",
    "cjc0": "C_JC0",
    "vjc": "V_JC",
    "mjc": "m_JC",
    "oxide_capacitance": "C_ox",
    "flatband_voltage": "V_FB",
    "threshold_voltage": "V_T",
    "ft_max": "peak f_T",
    "ic_at_ft_max": "I_C at peak f_T",
    "f_max": "peak f_max",
    "base_resistance": "r_b",
    "nf_min": "NF_min",
    "ic_at_nf_min": "I_C at NF_min",
    "tau_f": "τ_F",
    "f_alpha": "f_α",
    "f_beta": "f_β",
    "storage_time": "t_s",
    "rise_time": "t_r",
    "fall_time": "t_f",
    "recovered_charge": "Q_rr",
    "peak_reverse_current": "I_RM",
    "peak_reverse_voltage": "V_RM",
}

UNIT_IN_LABEL = re.compile(r"\((V|A|F|H|S|s|C|Hz|Ω|Ω/sq|V/cm)\)$")  # the units whose ticks take an SI prefix

_SUBSCRIPT = re.compile(r"_(\w+(?:\(sat\))?)")
_SYMBOL = re.compile(r"\b([VIf]|BV)_([A-Z]+\b(?:\(sat\))?)")
_EXPONENT = re.compile(r"(?:(?<=[\d)])(e)|(?<=m)\^)(-?\d+)\b")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def with_symbols(text: str) -> str:
    """Typeset the units and powers of ten in the program's own text, such as `2e12 um^2`."""
    text = _EXPONENT.sub(lambda match: "×10" * bool(match[1]) + match[2].translate(_SUPERSCRIPTS), text)
    return re.sub(r"ohm\b", "Ω", re.sub(r" u(?=(?:[A-Zsm]|Hz|ohm)(?![a-z]))", " µ", text)).replace("degC", "°C")


def typeset_label(text: str) -> str:
    """Typeset the program's own text for Matplotlib."""
    return _SUBSCRIPT.sub(r"$_\\mathrm{\1}$", with_symbols(text))


def typeset_html(text: str) -> str:
    """Typeset the program's own text as HTML."""
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", escape(with_symbols(text)))


def typeset_prose(text: str) -> str:
    """Typeset a sentence as HTML. Symbols such as V_CE get a subscript, and names such as `tau_f` do not."""
    return _SYMBOL.sub(r"\1<sub>\2</sub>", escape(with_symbols(one_line(text))))


def area_text(area: float) -> str:
    """An area in cm^2, in the unit that suits its size."""
    unit, size = ("um^2", 1e-8) if area < 1e-3 else ("mm^2", 1e-2)
    return with_symbols(f"{float(f'{area / size:.4g}'):,g} {unit}")
