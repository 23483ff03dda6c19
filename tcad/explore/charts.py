"""What the page draws of one analysis, as plain numbers."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from tcad.figures.curve import Curve, curves_of
from tcad.figures.extraction import curve_figures, kind_of
from tcad.figures.interpolation import spread
from tcad.results import Results
from tcad.results.model import Array
from tcad.views.biases import family_biases
from tcad.views.snapshot import PointProfiles, Span

_MOST_CURVES = 8  # of a family
_MOST_POINTS = 2000  # of a curve; no screen shows more
_BANDS = {"conduction_band": "Ec", "valence_band": "Ev", "electron_fermi": "EFn", "hole_fermi": "EFp"}


class Trace(NamedTuple):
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
    traces: list[Trace]


Lines = Callable[[Curve], dict[str, tuple[Array, Array]]]


def curve_charts(results: Results, name: str) -> Iterator[Chart]:
    """The analysis's terminal curves. Which charts there are depends on the deck's drives, and not on the solution."""
    analysis, device = results[name], results.device
    kind, contact = kind_of(analysis, device), analysis.swept or analysis.contacts[0]
    sign = device.transistor_sign if device.is_transistor else 1
    curves = curves_of(analysis, device)
    voltage, v = f"V({contact}) (V)", f"v_{contact}"

    def chart(title: str, x_label: str, y_label: str, log: str, lines: Lines) -> Chart:
        traces = []
        for color, row in enumerate(spread(len(curves), _MOST_CURVES)):
            curve = curves[row].select(spread(len(curves[row]), _MOST_POINTS))
            for number, (label, (x, y)) in enumerate(lines(curve).items()):
                x, y = (np.where(a > 0, a, np.nan) if axis in log else a for axis, a in (("x", x), ("y", y)))
                if analysis.family:
                    traces.append(
                        Trace(f"{label}, {family_biases(results, name)[row]}", x, y, color, dashed=number > 0)
                    )
                else:
                    traces.append(Trace(label, x, y, number))
        return Chart(title, x_label, y_label, log, traces)

    def currents(x: str, size: Callable[[Array], Array]) -> Lines:
        alone = len(analysis.contacts) <= 2 or kind == "breakdown"
        shown = [contact] if alone else [each for each in analysis.contacts if each != "emitter"]
        return lambda curve: {f"I({each})": (curve[x], size(curve.current(each))) for each in reversed(shown)}

    def against_ic(label: str, values: Callable[[Curve], Array]) -> Lines:
        return lambda curve: {label: (sign * curve.current("collector"), values(curve))}

    if analysis.type == "transient":
        yield chart("Currents", "time (s)", "current (A)", "", currents("time", np.asarray))
        yield chart("Voltages", "time (s)", "voltage (V)", "", _voltages)
    elif analysis.type == "ac" and kind == "cut_off" and contact != "collector":
        yield chart("Transition frequency", "|I(collector)| (A)", "fT (Hz)", "x", against_ic("fT", lambda c: c["f_t"]))
    elif analysis.type == "ac":
        yield chart("Capacitance", voltage, "capacitance (F)", "", lambda curve: _capacitances(curve, contact))
    elif kind == "output":
        yield chart("Output curves", voltage, "current (A)", "", lambda c: {"Ic": (c[v], c.current("collector"))})
    else:
        title = {"gummel": "Gummel plot", "breakdown": "Breakdown"}.get(kind or "", "Current")
        yield chart(title, voltage, "|current| (A)", "y", currents(v, np.abs))
        if kind == "gummel":
            figures = curve_figures(analysis, device)
            gain = against_ic("beta", lambda curve: _gain(curve, figures[curve.row].get("beta_max", (np.inf,))[0]))
            yield chart("Current gain", "|I(collector)| (A)", "beta", "x", gain)


def band_chart(inside: PointProfiles, span: Span) -> Chart:
    first, last = np.searchsorted(inside["x"], span)
    shown = np.arange(len(inside["x"]))[max(first - 1, 0) : last + 1]
    shown = shown[spread(len(shown), _MOST_POINTS)]
    traces = [
        Trace(label, inside["x"][shown], inside[dataset][shown], number % 2, dashed=number > 1)
        for number, (dataset, label) in enumerate(_BANDS.items())
    ]
    return Chart("Bands", "depth (µm)", "energy (eV)", "", traces)


def _gain(curve: Curve, peak: float) -> Array:
    """Without the pole that leakage gives it, which would set the scale."""
    with np.errstate(all="ignore"):
        gain = curve.current("collector") / curve.current("base")
    return np.where((gain > 0) & (gain < 1.5 * peak), gain, np.nan)


def _voltages(curve: Curve) -> dict[str, tuple[Array, Array]]:
    moving = [contact for contact in curve.analysis.contacts if np.any(curve[f"v_{contact}"])]
    return {f"V({contact})": (curve["time"], curve[f"v_{contact}"]) for contact in reversed(moving)}


def _capacitances(curve: Curve, contact: str) -> dict[str, tuple[Array, Array]]:
    frequency, y = curve.analysis.data["frequency"], curve.admittance(contact, contact)
    return {
        f"{frequency[k]:.4g} Hz": (curve[f"v_{contact}"], y[:, k].imag / (2 * np.pi * frequency[k]))
        for k in spread(len(frequency), 2)
    }
