"""A trace into breakdown: its voltages, and what carries the current."""

from __future__ import annotations

import numpy as np

from tcad.figures.curve import Curve, curves_of
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline, peak_blur, peak_looseness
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
_DEPLETED_SHARE = 0.1  # of its majority charge, below which an enclosed region has punched through
_STEEP = 3.0  # d ln I / d ln V; generation in a widening depletion layer gives less than 1
_STEP = 0.7  # in ln I, around the least voltage and on the way to it
_MOST_DENSITY = 1e5  # A/cm^2, up to which the least voltage is looked for


def data_sheet_names(analysis: AnalysisResult, device: DeviceSummary) -> tuple[str, ...]:
    """That of a transistor's breakdown voltage with these drives, if there is one."""
    if not device.is_transistor or analysis.swept not in ("emitter", "base", "collector"):
        return ()
    reverse = device.transistor_sign * (-1 if analysis.swept == "base" else 1)
    if np.any(reverse * analysis.voltage(analysis.swept) < -1e-6):
        return ()

    def is_open(contact: str) -> bool:
        least = 1e-12 * analysis.options["current"]
        unfed = analysis.drives[contact] == "current" and not np.any(abs(analysis.current(contact)) > least)
        return contact != analysis.swept and (analysis.drives[contact] == "open" or unfed)

    if is_open("emitter") or is_open("collector"):
        return ("bv_cbo",) if is_open("emitter") else ("bv_ebo",)
    if is_open("base"):
        return ("bv_ceo",) if analysis.swept == "collector" else ("bv_eco",)
    vbe = abs(analysis.voltage("base") - analysis.voltage("emitter"))
    if analysis.swept != "collector" or analysis.drives["base"] == "current" or vbe[0] > 1e-6:
        return ()
    return ("bv_cer",) if np.any(vbe > 1e-6) or analysis.drives["base"] == "resistor" else ("bv_ces",)


def breakdown_figures(curve: Curve, sheet: Sheet) -> None:
    analysis, vt = curve.analysis, curve.thermal_voltage
    contact, options = analysis.swept, analysis.options
    v, i = np.abs(curve[f"v_{contact}"]), _fed_current(curve)
    end_current = format_quantity(options["current"], "A")
    sheet.require(analysis.data["converged"][-1], f"the trace failed before the current reached {end_current}")
    dazzled = options.get("light") and i[0] > options["current"] / 2
    sheet.require(not dazzled, f"the photocurrent is already {format_quantity(i[0], 'A')}: raise `current`")
    # The solver's own points may go on past the end current.
    end = int(np.flatnonzero(curve["added"] == 0).max(initial=0)) if curve.is_refined else len(v) - 1
    last = format_quantity(v[end], "V")
    sheet.require(
        i[end] >= options["current"] * (1 - 1e-4),
        f"the current stays below {end_current} up to the limit of {format_quantity(options['limit'], 'V')}"
        if v[end] > 0.999 * options["limit"] or analysis.data["neutral_share"][-1] > _DEPLETED_SHARE
        else f"the base is wholly depleted at {last}, before anything breaks down",
    )
    rising = slice(np.flatnonzero(~(np.diff(np.log(i)) > 0) | (i[:-1] == 0)).max(initial=-1) + 1, None)
    sheet.wants.along(np.log(i[rising]), np.log(i[rising]))
    sheet.put("voltage_at_current", v[end], vt)

    highest = sheet.choose("highest", int(np.argmax(v[: end + 1])))
    snaps_back = sheet.choose("snaps back", v[highest : end + 1].min() < (1 - _SNAPBACK) * v[highest])
    mechanism = sheet.choices.get("mechanism") or sheet.choose("mechanism", _mechanism(curve, snaps_back))
    sheet.values["mechanism"] = mechanism
    if mechanism in ("leakage", "forward_conduction"):
        sheet.notes["voltage_at_current"] = f"{mechanism.replace('_', ' ')} alone carries {end_current}"
        sheet.require(False, f"nothing has broken down at {end_current}: raise `current`, or check the polarity")

    if len(analysis.parts) > 1:
        by = f"i_{contact}" if mechanism == "punch_through" else "field_current"
        shares = {name: abs(part[by][-1]) for name, part in analysis.parts.items() if by in part}
        sheet.values["breakdown_part"] = max(shares, key=shares.__getitem__)
    at, peak = _extreme(v[: end + 1], i[: end + 1], highest)
    sheet.put("breakdown_voltage", peak, vt, span=(at, at) if rising.start < highest < end else None)
    if snaps_back:
        sheet.notes["breakdown_voltage"] = (
            f"the peak before the snapback, at {format_quantity(np.exp(at), 'A', digits=2)}"
        )
    elif (drop := _ohmic_drop(curve, highest)) > _SNAPBACK * peak:
        sheet.notes["breakdown_voltage"] = (
            f"{format_quantity(drop, 'V', digits=2)} of it is across the contacts' resistances"
        )
    for name in data_sheet_names(analysis, curve.device):
        other = {"c": "collector", "b": "base", "e": "emitter"}
        sheet.put(name, abs(curve.voltage(other[name[3]], other[name[4]])[end]), vt)
        sheet.notes[name] = f"at {end_current}, {CONDITIONS[name]}"
    _least_voltage(v, i, curve, sheet)


def _fed_current(curve: Curve) -> Array:
    """Into the traced contact, and into any that is joined to it."""
    contact = str(curve.analysis.swept)
    joined = (name for name, drive in curve.analysis.drives.items() if drive == "joined")
    same = [name for name in joined if np.allclose(curve.voltage(name, contact), 0, atol=1e-6)]
    return np.abs(sum((curve.current(name) for name in same), curve.current(contact)))


def _ohmic_drop(curve: Curve, point: int) -> float:
    resistances = curve.device.contact_resistances.items()
    return float(sum(resistance * abs(curve.current(name)[point]) for name, resistance in resistances))


def _least_voltage(v: Array, i: Array, curve: Curve, sheet: Sheet) -> None:
    fall = 1 - v / np.maximum.accumulate(v)
    fallen = np.flatnonzero(fall > _SNAPBACK)
    lowest = sheet.choose("lowest", int(fallen[np.argmin(v[fallen])]) if len(fallen) else len(v) - 1)
    if fall[-1] > 1e-3 and i[-1] < _MOST_DENSITY * curve.device.area:
        if lowest == len(v) - 1 and v[-1] < v[-2]:
            sheet.wants.beyond(np.log(i[-1]) + _STEP * np.arange(1, 5))
        elif lowest == len(v) - 2:
            sheet.wants.beyond([np.log(i[-1]) + _STEP])
    sheet.applies(len(fallen), "the voltage does not snap back")
    sheet.require(lowest < len(v) - 1, "the voltage is still falling where the trace ends")
    at, least = _extreme(-v, i, lowest)
    sheet.wants.around(at, _STEP, 2)
    sheet.put("sustaining_voltage", -least, curve.thermal_voltage, span=(at, at))
    gain = np.log(i), -4 * np.log(v), lowest  # a transistor's voltage goes about as the fourth root of its gain
    sheet.put_position("holding_current", np.exp(at), peak_looseness(*gain), at, peak_blur(*gain))


def _extreme(v: Array, i: Array, k: int) -> tuple[float, float]:
    """(ln I, v) of the maximum beside point k, between the points."""
    near = slice(max(k - 3, 0), k + 4)
    log_i = np.log(i[near])
    if k in (0, len(v) - 1) or not (np.isfinite(log_i).all() and (np.diff(log_i) > 0).all()):
        return np.log(i[k]), v[k]
    at, top = Spline(log_i, v[near]).peak(k - near.start)
    # Steps are very uneven around a sharp corner; a parabola on even ones adds at most an eighth of the drop.
    return at, min(top, v[near].max() + np.ptp(v[k - 1 : k + 2]) / 4)


def _mechanism(refined: Curve, snaps_back: bool) -> str:
    (curve,), contact = curves_of(refined.analysis, refined.device), refined.analysis.swept
    v, i = np.abs(curve[f"v_{contact}"]), _fed_current(curve)
    found = _cause(curve, v, i)
    if found == "leakage" and snaps_back:  # a thyristor that has fired generates nothing: ask what fired it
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
    # Avalanche multiplies a tunnelling current too. The one that makes the current grow sets the voltage, and the
    # sign of its temperature coefficient.
    growth, total_growth = (np.diff(np.log(np.abs(x[-2:]))).sum() for x in (curve["tunneling_current"], i))
    tunnels = tunneling > avalanche or (tunneling > max(thermal, avalanche / 10) and growth > total_growth / 2)
    by_field = "tunneling" if tunnels else "avalanche"
    if avalanche + tunneling >= i[-1] / 2:
        return by_field
    depleted = curve["neutral_share"][-1] < _DEPLETED_SHARE or curve.device.neutral_gummel_number == 0
    if depleted and avalanche + tunneling + thermal < i[-1] / 2:
        return "punch_through"
    # With an open or resistive base, the transistor multiplies what is generated by up to beta.
    steep = bool(np.any((np.diff(np.log(i)) > _STEEP * np.diff(np.log(v))) & (v[1:] > v.max() / 2)))
    amplified = len(curve.device.junctions) >= 2 and steep and avalanche + tunneling > thermal
    return by_field if amplified else "leakage"
