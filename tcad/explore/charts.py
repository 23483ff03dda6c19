"""The live page's charts, as plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import spread
from tcad.results import DeviceSummary, Results
from tcad.results.model import MAIN_PART, Array
from tcad.views.biases import family_biases, held_biases
from tcad.views.points import bias_text
from tcad.views.snapshot import PointProfiles, Span, doped_window, doping_range

_MOST_CURVES = 8  # of a family
_MOST_POINTS = 2000  # of a curve; no screen shows more
_BANDS = {"conduction_band": "Ec", "valence_band": "Ev", "electron_fermi": "EFn", "hole_fermi": "EFp"}


class ChartLine(NamedTuple):
    label: str
    x: Array
    y: Array
    color: int
    dashed: bool = False


class Chart(NamedTuple):
    title: str
    x_label: str
    y_label: str
    log: str  # which of x and y are logarithmic
    lines: list[ChartLine]
    conditions: str = ""


Lines = Callable[[Curve], dict[str, tuple[Array, Array]]]


def curve_charts(results: Results, name: str) -> Iterator[Chart]:
    """The analysis's terminal curves. Which charts there are depends on the deck's drives, and not on the solution."""
    analysis, device = results[name], results.device
    kind, contact = kind_of(analysis, device), analysis.swept or analysis.contacts[0]
    sign = device.transistor_sign if device.is_transistor else 1
    curves, family = curves_of(analysis, device), family_biases(results, name)
    held = ", ".join(map(str, held_biases(results, name)))
    voltage, v = f"V({contact}) (V)", f"v_{contact}"

    def chart(title: str, x_label: str, y_label: str, log: str, lines: Lines) -> Chart:
        drawn = []
        for color, row in enumerate(spread(len(curves), _MOST_CURVES)):
            curve = curves[row].select(spread(len(curves[row]), _MOST_POINTS))
            for number, (label, (x, y)) in enumerate(lines(curve).items()):
                x, y = (np.where(a > 0, a, np.nan) if axis in log else a for axis, a in (("x", x), ("y", y)))
                if analysis.family:
                    drawn.append(ChartLine(f"{label}, {family[row]}", x, y, color, dashed=number > 0))
                else:
                    drawn.append(ChartLine(label, x, y, number))
        return Chart(title, x_label, y_label, log, drawn, held)

    def currents(x: str, size: Callable[[Array], Array]) -> Lines:
        alone = len(analysis.contacts) <= 2 or kind == "breakdown"
        shown = [contact] if alone else [each for each in analysis.contacts if each != "emitter"]
        return lambda curve: {f"I({each})": (curve[x], size(curve.current(each))) for each in reversed(shown)}

    def against_ic(**lines: Callable[[Curve], Array]) -> Lines:
        return lambda curve: {label: (sign * curve.current("collector"), y(curve)) for label, y in lines.items()}

    if analysis.type == "transient":
        yield chart("Currents", "time (s)", "current (A)", "", currents("time", np.asarray))
        yield chart("Voltages", "time (s)", "voltage (V)", "", _voltages)
    elif analysis.type == "ac" and kind == "cut_off" and contact != "collector":
        frequencies = {
            label: itemgetter(key) for label, key in (("fT", "f_t"), ("fmax", "f_max")) if key in analysis.data
        }
        yield chart("Transition frequency", "|I(collector)| (A)", "frequency (Hz)", "x", against_ic(**frequencies))
    elif analysis.type == "ac":
        yield chart("Capacitance", voltage, "capacitance (F)", "", lambda curve: _capacitances(curve, contact))
    elif kind == "output":
        yield chart(
            "Output curves", voltage, "current (A)", "", lambda c: {"I(collector)": (c[v], c.current("collector"))}
        )
    else:
        title = {"gummel": "Gummel plot", "breakdown": "Breakdown"}.get(kind or "", "Current")
        yield chart(title, voltage, "|current| (A)", "y", currents(v, np.abs))
        if kind == "gummel":
            figures = curve_figures(analysis, device)
            gain = against_ic(β=lambda curve: _gain(curve, figures[curve.row].get("beta_max", (np.inf,))[0]))
            yield chart("Current gain", "|I(collector)| (A)", "β", "x", gain)


def band_chart(results: Results, name: str, inside: PointProfiles, span: Span) -> Chart:
    shown = _nodes_in(inside["x"], span)
    lines = [
        ChartLine(label, inside["x"][shown], inside[dataset][shown], number % 2, dashed=number > 1)
        for number, (dataset, label) in enumerate(_BANDS.items())
    ]
    conditions = bias_text(results[name], inside.at) + (f"; in '{inside.part}'" if inside.part != MAIN_PART else "")
    return Chart("Bands", "depth (µm)", "energy (eV)", "", lines, conditions)


def doping_chart(device: DeviceSummary) -> Chart:
    shown = _nodes_in(device.x, doped_window(device))
    x, donors, acceptors = device.x[shown], device.donors[shown], device.acceptors[shown]
    least, _ = doping_range(device)
    profiles = {"donors": donors, "acceptors": acceptors, "net": abs(donors - acceptors)}
    lines = [
        ChartLine(label, x, np.where(values > least, values, np.nan), color, dashed=label != "net")
        for color, (label, values) in enumerate(profiles.items())
    ]
    return Chart("Doping", "depth (µm)", "concentration (cm⁻³)", "y", lines[::-1])


def _nodes_in(x: Array, span: Span) -> Array:
    first, last = np.searchsorted(x, span)
    nodes = np.arange(len(x))[max(first - 1, 0) : last + 1]
    return nodes[spread(len(nodes), _MOST_POINTS)]


def _gain(curve: Curve, peak: float) -> Array:
    """The current gain, without the pole that leakage gives it, which would set the scale."""
    with np.errstate(all="ignore"):
        gain = curve.current("collector") / curve.current("base")
    return np.where((gain > 0) & (gain < 1.5 * peak), gain, np.nan)


def _voltages(curve: Curve) -> dict[str, tuple[Array, Array]]:
    moving = [contact for contact in curve.analysis.contacts if np.any(curve[f"v_{contact}"])]
    return {f"V({contact})": (curve["time"], curve[f"v_{contact}"]) for contact in reversed(moving)}


def _capacitances(curve: Curve, contact: str) -> dict[str, tuple[Array, Array]]:
    frequency, y = curve.analysis.data["frequency"], curve.admittance(contact, contact)
    return {
        format_quantity(frequency[k], "Hz"): (curve[f"v_{contact}"], y[:, k].imag / (2 * np.pi * frequency[k]))
        for k in spread(len(frequency), 2)
    }
