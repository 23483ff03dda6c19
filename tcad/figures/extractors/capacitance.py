"""C-V curves of junctions, in diodes and in transistors."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import count, indices
from tcad.figures.curve import PUNCHED_THROUGH, Curve
from tcad.figures.laws.admittances import capacitance_of
from tcad.figures.laws.depletion import depletion_law, resolve_reverse_bias
from tcad.figures.sheet import Sheet
from tcad.results.model import AnalysisResult, Array, DeviceSummary

JUNCTION_NAMES = ("cj0", "vj", "m")
TRANSISTOR_NAMES = {"emitter": ("cje0", "vje", "mje"), "collector": ("cjc0", "vjc", "mjc")}

# The loss is conductance over susceptance. Resistance in series lowers the capacitance by at most its square.
_LOW_LOSS, _MOST_LOSS = 0.03, 0.25


def lossless_capacitance(curve: Curve, row: str, column: str, sheet: Sheet, judged: Array) -> tuple[Array, float]:
    """The capacitance between two contacts, and its loss at the points `judged`.

    It is read at the deck's lowest frequency or, if that is lossy, at a better one. Resistance in series makes the loss
    rise with the frequency, and leakage makes it fall.
    """
    best, loss = sheet.choose_by("frequency", lambda: _least_lossy(curve, row, column, sheet, judged))
    sheet.require(
        loss < _MOST_LOSS,
        "resistance in series hides the capacitance: at this frequency, or with this much leakage, it is lossy",
    )
    return capacitance_of(-curve.admittance(row, column)[:, best], curve.data["frequency"][best]), loss


def _least_lossy(curve: Curve, row: str, column: str, sheet: Sheet, judged: Array) -> tuple[int, float]:
    """Which frequency to read the capacitance at, and the loss there."""
    frequency, device = curve.data["frequency"], curve.device
    y = curve.admittance(row, column)[judged]
    conductance, susceptance = abs(y.real), abs(y.imag)
    # Far above its relaxation frequency the wafer is a dielectric, with little loss but not the junction's capacitance.
    wafer = sheet.once("wafer", lambda: device.resistance_under(row) + device.resistance_under(column))
    losses = np.maximum(conductance / susceptance, wafer / 2 * susceptance)
    losses = np.fmin(losses.max(axis=0, initial=0.0), np.inf)  # a NaN is lossy
    best = int(abs(frequency - min(curve.analysis.data["frequency"].tolist())).argmin())
    if losses[best] > _LOW_LOSS:
        half_decades = int(min(2 * np.log10(3 * losses[best] / _LOW_LOSS), 24))
        sheet.wants.frequencies_at(frequency[best] * 10 ** (np.arange(-half_decades, half_decades + 1) / 2))
        low = indices(losses < _LOW_LOSS)
        best = int(low[abs(np.log(frequency[low] / frequency[best])).argmin()] if len(low) else losses.argmin())
    if not curve.is_refined:
        leakage = 2 * abs(curve.current(row)).max() / curve.thermal_voltage
        if (conductance[:, best] < leakage).all():
            return best, 0.0
    return best, float(losses[best])


def junction_figures(curve: Curve, sheet: Sheet) -> None:
    terminals = curve.device.diode_terminals
    assert terminals is not None
    curve, v = sheet.along(curve, curve.voltage(*terminals), terminals[0])
    sheet.applies(v[0] <= 1e-9, "no point is at zero or reverse bias")
    resolve_reverse_bias(v, sheet)
    _junction(curve, v, terminals, sheet)
    device = curve.device
    if len(device.junctions) + list(device.contact_types.values()).count("schottky") > 1 and not device.is_transistor:
        sheet.note("of more than one barrier in series", *(name for name in JUNCTION_NAMES if name in sheet.values))


def _junction(curve: Curve, v: Array, contacts: tuple[str, str], sheet: Sheet) -> None:
    # The capacitance is largest next to zero bias, and so are the losses of both kinds.
    c, loss = lossless_capacitance(curve, *contacts, sheet, indices(v <= 1e-9)[-1:])
    usable = sheet.choose("capacitive", c > 0)
    with sheet.attempt(*JUNCTION_NAMES):
        depletion_law(v[usable], c[usable], sheet)
    for name in JUNCTION_NAMES:
        sheet[name].range_error += loss**2 * abs(sheet[name].value or 0.0)


def conduction_onset(device: DeviceSummary) -> float:
    """The forward voltage below which a transistor's junctions hold depletion charge alone."""
    return float(device.built_in_voltages.min(initial=1.4) / 2 if len(device.built_in_voltages) else 0.3)


def transistor_names(analysis: AnalysisResult, device: DeviceSummary) -> tuple[str, ...]:
    return tuple(name for contact in _reversed_junctions(analysis, device) for name in TRANSISTOR_NAMES[contact])


def _reversed_junctions(analysis: AnalysisResult, device: DeviceSummary) -> list[str]:
    """The contacts whose junction with the base is swept in reverse, or held at zero bias, with the transistor off."""
    sign = device.transistor_sign
    forward = {contact: sign * (analysis.voltage("base") - analysis.voltage(contact)) for contact in TRANSISTOR_NAMES}
    off = np.maximum(*forward.values()) < conduction_onset(device)
    if analysis.swept is None:
        return [contact for contact, v in forward.items() if np.any(off & (abs(v) < 1e-9))]
    return [
        contact
        for contact, v in forward.items()
        if analysis.swept in ("base", contact)
        and analysis.drives[contact] != "open"
        and np.any(off & (v < 1e-9))
        and (off.all() or np.any(off & (v < -device.thermal_voltage) & (forward["emitter"] < -device.thermal_voltage)))
    ]


def transistor_figures(curve: Curve, sheet: Sheet) -> None:
    sign = curve.device.transistor_sign
    for contact in sheet.once("reversed", lambda: _reversed_junctions(curve.analysis, curve.device)):
        with sheet.renamed(dict(zip(JUNCTION_NAMES, TRANSISTOR_NAMES[contact], strict=True))) as part:
            junction, v = part.along(curve, sign * curve.voltage("base", contact), "base", sign)
            resolve_reverse_bias(v, part)
            emitter = sign * junction.voltage("base", "emitter")
            off = part.choose("off", (emitter < conduction_onset(curve.device)) & ~junction.punched_through())
            part.require(count(off), PUNCHED_THROUGH)
            if count(junction.punched_through()):
                part.wants.around(v[off][0], 0.02 * (1 - v[off][0]))
            _junction(junction.select(off), v[off], ("base", contact), part)
