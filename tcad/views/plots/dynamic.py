"""Plots of ac and transient analyses."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.extractors.small_signal import with_hybrid_pi
from tcad.figures.interpolation import spread
from tcad.results import Results
from tcad.views.plots.drawing import Drawing
from tcad.views.plots.plotted import PlottedAnalysis, quantity
from tcad.views.plots.steady import COLLECTOR_CURRENT
from tcad.views.plots.style import DASHES, labelled, plain, positive
from tcad.views.points import PointIndex
from tcad.views.symbols import typeset_label

_MOST_CURVES = 5  # of one quantity, picked from the bias points


def plot_cv(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the swept contact's capacitance against its voltage, at up to four of an ac analysis's frequencies.

    For a MOS capacitor, lines mark the oxide capacitance and the flat-band and threshold voltages.
    """
    plotted = PlottedAnalysis(results, name, "ac")
    analysis, contact, frequency = plotted.analysis, plotted.swept, plotted.analysis.data["frequency"]
    labels = f"{plotted.voltage(contact)} (V)", "capacitance (F)"
    drawing = plotted.drawing(ax, f"Capacitance at the {plain(contact)}", labels, "", style)
    for curve in plotted.curves:
        for k, dashes in zip(spread(len(frequency), len(DASHES)), DASHES, strict=False):
            points = curve[f"v_{contact}"], curve.admittance(contact, contact)[:, k].imag / (2 * np.pi * frequency[k])
            label = labelled(quantity(frequency[k], "Hz"), plotted.family(curve))
            if analysis.family:
                drawing.family_line(*points, label, curve.row, len(plotted.curves), linestyle=dashes)
            else:
                drawing.line(*points, label, linestyle=dashes)
    figures = {} if analysis.family else plotted.figures[0]
    if "oxide_capacitance" in figures:
        drawing.rule(figures["oxide_capacitance"][0], plotted.caption("oxide_capacitance"), "-.", level=True)
    for figure, dashes in (("flatband_voltage", ":"), ("threshold_voltage", "--")):
        if figure in figures:
            # These figures are the gate's voltage against the body, whichever of the two was swept.
            other = np.nanmean(analysis.voltage(next(each for each in analysis.contacts if each != contact)))
            sign = 1 if contact == plotted.device.gate else -1
            drawing.rule(other + sign * figures[figure][0], plotted.caption(figure), dashes)
    return drawing.finish(() if "ft_max" in figures else plotted.notes())


def plot_admittance(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the swept contact's conductance and susceptance against frequency, at up to five bias points.

    Of a family, the last curve is shown.
    """
    plotted = PlottedAnalysis(results, name, "ac")
    curve, contact = plotted.curves[-1], plotted.swept
    title, labels = f"Admittance at the {plain(contact)}", ("frequency (Hz)", "|admittance| (S)")
    drawing = plotted.drawing(ax, title, labels, "xy", style, [plotted.family(curve)])
    for k in spread(len(curve), _MOST_CURVES):
        y, bias = curve.admittance(contact, contact, with_heat=True)[k], quantity(curve[f"v_{contact}"][k], "V")
        for part, symbol, dashes in ((y.real, "G", "-"), (y.imag, "B", "--")):
            label = f"{symbol} at {plotted.voltage(contact)} = {bias}"
            drawing.line(curve.data["frequency"], positive(np.abs(part)), label, k, linestyle=dashes)
    return drawing.finish()


def plot_ft(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a transistor's f_T against I_C, and mark its peak. With a base resistance, f_max is drawn too."""
    plotted = PlottedAnalysis(results, name, "cut_off")
    has_f_max = "f_max" in plotted.analysis.data
    drawing = plotted.drawing(ax, "Cut-off frequency", (COLLECTOR_CURRENT, "frequency (Hz)"), "x", style)
    for curve, figures in zip(plotted.curves, plotted.figures, strict=True):
        ic = positive(plotted.device.transistor_sign * curve.current("collector"))
        lines = {"f_T": with_hybrid_pi(curve)["f_t"]} | ({"f_max": curve["f_max"]} if has_f_max else {})
        for (symbol, values), dashes in zip(lines.items(), DASHES, strict=False):
            label = labelled(typeset_label(symbol), plotted.family(curve))
            drawing.family_line(ic, values, label, curve.row, len(plotted.curves), linestyle=dashes)
        if "ft_max" in figures:
            drawing.mark(figures["ic_at_ft_max"], figures["ft_max"], plotted.caption("ft_max"))
    drawing.ax.set_ylim(bottom=0)
    return drawing.finish(plotted.notes("ic_at_ft_max", "f_max", "tau_f"))


def plot_gain(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a transistor's current gains alpha and beta against frequency, at the bias where f_T is highest.

    Of a family, the last curve is shown.
    """
    plotted = PlottedAnalysis(results, name, "cut_off")
    curve = plotted.curves[-1]
    k = int(np.argmax(np.nan_to_num(with_hybrid_pi(curve)["f_t"])))
    conditions = [*plotted.operating_point(PointIndex(curve.row, k)), *plotted.surroundings()]
    drawing = Drawing(ax, "Small-signal current gain", ("frequency (Hz)", "|gain|"), "xy", conditions, style)
    for contact, label in (("base", "β, common emitter"), ("emitter", "α, common base")):
        output, drive = (
            positive(np.abs(curve.admittance(row, contact, with_heat=True)[k])) for row in ("collector", contact)
        )
        drawing.line(curve.data["frequency"], output / drive, label)
    return drawing.finish(plotted.notes("f_beta", "f_alpha", "ft_max", curve=-1))


def plot_waveforms(results: Results, name: str, ax: Axes | None = None, voltages: bool = False, **style: Any) -> Axes:
    """Plot the terminal currents of a transient against time or, with `voltages`, the terminal voltages."""
    plotted = PlottedAnalysis(results, name, "transient")
    (curve,), contacts = plotted.curves, plotted.analysis.contacts
    if voltages:
        title, y_label, prefix, symbol = "Terminal voltages", "voltage (V)", "v_", plotted.voltage
        shown = [contact for contact in contacts if np.any(np.abs(curve[f"v_{contact}"]) > 0)]
    else:
        title, y_label, prefix, symbol = "Terminal currents", "current (A)", "i_", plotted.current
        shown = [plotted.swept] if len(contacts) == 2 else [contact for contact in contacts if contact != "emitter"]
    drawing = plotted.drawing(ax, title, ("time (s)", y_label), "", style)
    for contact in shown:
        drawing.line(curve["time"], curve[prefix + contact], symbol(contact), color=f"C{contacts.index(contact)}")
    return drawing.finish(() if voltages else plotted.notes())
