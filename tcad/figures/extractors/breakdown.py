"""A trace into breakdown: its voltages, and what carries the current."""

from __future__ import annotations

import math
from itertools import pairwise

import numpy as np

from tcad.figures.arrays import count, diff, indices
from tcad.figures.curve import Curve, Unsupported, curves_of
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline, peak_offset, peak_width
from tcad.figures.sheet import Sheet
from tcad.results.model import AnalysisResult, Array, DeviceSummary

NAMES = ("breakdown_voltage", "voltage_at_current", "sustaining_voltage", "holding_current", "mechanism")
CONDITIONS = {
    "bv_ceo": "base open",
    "bv_cer": "a resistor from base to emitter",
    "bv_ces": "base shorted to emitter",
    "bv_cbo": "emitter open",
    "bv_ebo": "collector open",
    "bv_eco": "base open",
}

_SNAPBACK = 0.02
_DEPLETED_SHARE = 0.1  # an enclosed region with less than this share of its majority charge has punched through
_STEEP = 3.0  # d ln I / d ln V; generation in a widening depletion layer gives less than 1
_STEP = 0.7  # in ln I, around the least voltage and on the way to it
_MOST_POWER = 2e8  # W/cm^2, up to which the least voltage is looked for; beyond it no affordable mesh is accurate


def data_sheet_names(analysis: AnalysisResult, device: DeviceSummary) -> tuple[str, ...]:
    """The data-sheet name of a transistor's breakdown voltage under these drives, if there is one."""
    if not device.is_transistor or analysis.swept not in ("emitter", "base", "collector"):
        return ()
    reverse = device.transistor_sign * (-1 if analysis.swept == "base" else 1)
    if count(reverse * analysis.voltage(analysis.swept) < -1e-6):
        return ()

    def is_open(contact: str) -> bool:
        least = 1e-12 * analysis.options["current"]
        unfed = analysis.drives[contact] == "current" and not count(abs(analysis.current(contact)) > least)
        return contact != analysis.swept and (analysis.drives[contact] == "open" or unfed)

    if is_open("emitter") or is_open("collector"):
        return ("bv_cbo",) if is_open("emitter") else ("bv_ebo",)
    if is_open("base"):
        return ("bv_ceo",) if analysis.swept == "collector" else ("bv_eco",)
    vbe = abs(analysis.voltage("base") - analysis.voltage("emitter"))
    if analysis.swept != "collector" or analysis.drives["base"] == "current" or vbe[0] > 1e-6:
        return ()
    return ("bv_cer",) if count(vbe > 1e-6) or analysis.drives["base"] == "resistor" else ("bv_ces",)


def breakdown_figures(curve: Curve, sheet: Sheet) -> None:
    analysis, vt = curve.analysis, curve.thermal_voltage
    contact, options = analysis.swept, analysis.options
    v, i = np.abs(curve[f"v_{contact}"]), _fed_current(curve)
    end_current = sheet.once("end current", lambda: format_quantity(options["current"], "A"))
    sheet.require(analysis.data["converged"][-1], f"the trace failed before the current reached {end_current}")
    if options.get("light"):
        too_bright = i[0] > options["current"] / 2
        sheet.require(not too_bright, f"the photocurrent is already {format_quantity(i[0], 'A')}: raise `current`")
    # The solver's own points may go on past the end current.
    end = len(v) - 1
    if curve.is_refined:
        asked = indices(curve["added"] == 0)
        end = int(asked[-1]) if len(asked) else 0
    if not sheet.choose("reaches the current", i[end] >= options["current"] * (1 - 1e-4)):
        if v[end] > 0.999 * options["limit"]:
            limit = format_quantity(options["limit"], "V")
            raise Unsupported(f"the current stays below {end_current} up to the limit of {limit}")
        depleted = "the base" if analysis.data["neutral_share"][-1] <= _DEPLETED_SHARE else "a contact's region"
        reached = format_quantity(v[: end + 1].max(), "V", digits=3)
        raise Unsupported(f"{depleted} is wholly depleted at {reached}, before anything breaks down")
    log_i = np.log(i)
    folds = indices(~(log_i[1:] > log_i[:-1]) | (i[:-1] == 0))
    rising = slice(folds[-1] + 1 if len(folds) else 0, None)
    sheet.wants.along(log_i[rising], log_i[rising])
    sheet.put("voltage_at_current", v[end], vt)

    highest = sheet.choose("highest", int(v[: end + 1].argmax()))
    snaps_back = sheet.choose("snaps back", v[highest : end + 1].min() < (1 - _SNAPBACK) * v[highest])
    mechanism = sheet.once("mechanism", lambda: _mechanism(curve, snaps_back))
    sheet["mechanism"].value = mechanism
    if mechanism in ("leakage", "forward_conduction"):
        sheet["voltage_at_current"].note = f"{mechanism.replace('_', ' ')} alone carries {end_current}"
        sheet.require(False, f"nothing has broken down at {end_current}: raise `current`, or check the polarity")

    if len(analysis.parts) > 1:
        by = f"i_{contact}" if mechanism == "punch_through" else "field_current"
        shares = {name: abs(part[by][-1]) for name, part in analysis.parts.items() if by in part}
        sheet["breakdown_part"].value = max(shares, key=shares.__getitem__)
    at, peak = _extreme(v[: end + 1], log_i[: end + 1], highest)
    sheet.put("breakdown_voltage", peak, vt, span=(at, at) if rising.start < highest < end else None)
    if sheet.is_final and snaps_back:
        current = format_quantity(np.exp(at), "A", digits=2)
        sheet["breakdown_voltage"].note = f"the peak before the snapback, at {current}"
    elif sheet.is_final and (drop := _ohmic_drop(curve, highest)) > _SNAPBACK * peak:
        sheet[
            "breakdown_voltage"
        ].note = f"{format_quantity(drop, 'V', digits=2)} of it is across the contacts' resistances"
    for name in sheet.once("data sheet's names", lambda: data_sheet_names(analysis, curve.device)):
        other = {"c": "collector", "b": "base", "e": "emitter"}
        sheet.put(name, abs(curve.voltage(other[name[3]], other[name[4]])[end]), vt)
        sheet[name].note = f"at {end_current}, {CONDITIONS[name]}"
        if name == "bv_ebo" and "sidewall_voltage" in options:
            sheet[name].note = f"{sheet[name].note}; {floor_note(options['sidewall_voltage'])}"
    _least_voltage(v, log_i, end, curve, sheet)


def floor_note(sidewall_voltage: float) -> str:
    return (
        f"this is the emitter's floor, and its side would break down first, at about "
        f"{format_quantity(sidewall_voltage, 'V', digits=2)}: add a part with 'shape: sidewall' under 'beside'"
    )


def _fed_current(curve: Curve) -> Array:
    """The current into the traced contact and into any contact that is joined to it."""
    contact = str(curve.analysis.swept)
    joined = (name for name, drive in curve.analysis.drives.items() if drive == "joined")
    same = [name for name in joined if np.allclose(curve.voltage(name, contact), 0, atol=1e-6)]
    return np.abs(sum((curve.current(name) for name in same), curve.current(contact)))


def _ohmic_drop(curve: Curve, point: int) -> float:
    resistances = curve.device.contact_resistances.items()
    return float(sum(resistance * abs(curve.current(name)[point]) for name, resistance in resistances))


def _least_voltage(v: Array, log_i: Array, end: int, curve: Curve, sheet: Sheet) -> None:
    """Record the least voltage after a snapback. Past point `end`, the deck's last, only the first minimum counts."""
    fall = 1 - v / np.maximum.accumulate(v)
    fallen = indices(fall > _SNAPBACK)
    turns = [k for k in fallen.tolist() if end <= k < len(v) - 1 and v[k + 1] > v[k]]
    fallen = fallen[fallen <= turns[0]] if turns else fallen
    lowest = sheet.choose("lowest", int(fallen[v[fallen].argmin()]) if len(fallen) else len(v) - 1)
    log_limit = math.log(_MOST_POWER * curve.device.area / max(v[-1], curve.thermal_voltage))
    if fall[-1] > 1e-3 and log_i[-1] < log_limit - _STEP / 10:
        steps = 4 if lowest == len(v) - 1 and v[-1] < v[-2] else 1 if lowest == len(v) - 2 else 0
        sheet.wants.beyond({min(log_i[-1] + _STEP * k, log_limit) for k in range(1, steps + 1)})
    sheet.applies(len(fallen), "the voltage does not snap back")
    sheet.require(lowest < len(v) - 1, "the voltage is still falling where the trace ends")
    at, least = _extreme(-v, log_i, lowest)
    sheet.wants.around(at, _STEP, 2)
    sheet.stop_if_draft()
    sheet.put("sustaining_voltage", -least, curve.thermal_voltage, span=(at, at))
    gain = log_i, -4 * np.log(v), lowest  # a transistor's voltage goes about as the fourth root of its gain
    sheet.put_position("holding_current", np.exp(at), at, peak_width(*gain), peak_offset(*gain))


def _extreme(v: Array, log_i: Array, k: int) -> tuple[float, float]:
    """The interpolated (ln I, v) of the maximum beside point k."""
    near = slice(max(k - 3, 0), k + 4)
    rises = all(-math.inf < low < high < math.inf for low, high in pairwise(log_i[near].tolist()))
    if k in (0, len(v) - 1) or not rises:
        return log_i[k], v[k]
    voltage = Spline(log_i[near], v[near])
    at, top = voltage.peak(k - near.start)
    # Steps are very uneven around a sharp corner; a parabola on even ones adds at most an eighth of the drop.
    beside = v[k - 1 : k + 2].tolist()
    return at, min(top, max(voltage.y) + (max(beside) - min(beside)) / 4)


def _mechanism(refined: Curve, snaps_back: bool) -> str:
    (curve,), contact = curves_of(refined.analysis, refined.device), refined.analysis.swept
    v, i = np.abs(curve[f"v_{contact}"]), _fed_current(curve)
    found = _cause(curve, v, i)
    if found == "leakage" and snaps_back:  # a thyristor that has fired generates nothing, so look at its peak
        up_to_peak = np.arange(np.argmax(v) + 1)
        at_peak = curve.select(up_to_peak)
        by_field = at_peak["avalanche_current"][-1] >= at_peak["tunneling_current"][-1]
        if at_peak["neutral_share"][-1] < _DEPLETED_SHARE:
            return "punch_through"
        return "avalanche" if by_field else "tunneling"
    terminals = curve.device.diode_terminals if len(curve.device.junctions) < 2 else None
    forward = terminals is not None and curve.voltage(*terminals)[-1] > 0
    return "forward_conduction" if found == "leakage" and forward else found


def _cause(curve: Curve, v: Array, i: Array) -> str:
    avalanche, tunneling, thermal = (
        abs(curve[f"{kind}_current"][-1]) for kind in ("avalanche", "tunneling", "thermal")
    )
    tunnels = tunneling > avalanche
    if not tunnels and tunneling > max(thermal, avalanche / 10):
        # Avalanche multiplies a tunnelling current too. The one that makes the current grow sets the voltage, and the
        # sign of its temperature coefficient.
        growth, total_growth = (diff(np.log(np.abs(x[-2:]))).sum() for x in (curve["tunneling_current"], i))
        tunnels = growth > total_growth / 2
    by_field = "tunneling" if tunnels else "avalanche"
    if avalanche + tunneling >= i[-1] / 2:
        return by_field
    depleted = curve["neutral_share"][-1] < _DEPLETED_SHARE or curve.device.neutral_gummel_number == 0
    if depleted and avalanche + tunneling + thermal < i[-1] / 2:
        return "punch_through"
    # With an open or resistive base, the transistor multiplies what is generated by up to beta.
    steep = count((diff(np.log(i)) > _STEEP * diff(np.log(v))) & (v[1:] > v.max() / 2)) > 0
    amplified = len(curve.device.junctions) >= 2 and steep and avalanche + tunneling > thermal
    return by_field if amplified else "leakage"
