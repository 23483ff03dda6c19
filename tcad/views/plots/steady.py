"""Plots of current against voltage."""

from __future__ import annotations

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.curve import curves_of
from tcad.figures.extractors.output import output_curve
from tcad.results import Results
from tcad.views.plots.plotted import PlottedAnalysis
from tcad.views.plots.style import DASHES, MARK, labelled, positive
from tcad.views.symbols import typeset_label

COLLECTOR_CURRENT = typeset_label("|I_C| (A)")


def plot_iv(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the currents of any dc sweep against the swept voltage, on a logarithmic axis.

    A device with two contacts has one curve, and any other has one for each contact. A diode in light is drawn on
    linear axes, with the quadrant in which it delivers power in view.
    """
    plotted = PlottedAnalysis(results, name, "dc")
    if plotted.kind == "photodiode":
        return _plot_lit_diode(plotted, ax, style)
    analysis, swept = plotted.analysis, plotted.swept
    shown = analysis.contacts if len(analysis.contacts) > 2 else (swept,)
    labels = f"{plotted.voltage(swept)} (V)", "|current| (A)"
    drawing = plotted.drawing(ax, "Current against voltage", labels, "y", style)
    for curve in plotted.curves:
        for contact, dashes in zip(shown, cycle(DASHES)):
            points = curve[f"v_{swept}"], positive(np.abs(curve.current(contact)))
            label = labelled(plotted.current(contact), plotted.family(curve))
            if analysis.family:
                drawing.family_line(*points, label, curve.row, len(plotted.curves), linestyle=dashes)
            else:
                drawing.line(*points, label)
    return drawing.finish(plotted.notes())


def _plot_lit_diode(plotted: PlottedAnalysis, ax: Axes | None, style: dict[str, Any]) -> Axes:
    anode, cathode = plotted.device.diode_terminals or ("", "")
    drawing = plotted.drawing(ax, "Current against voltage", ("forward voltage (V)", "forward current (A)"), "", style)
    for curve in plotted.curves:
        label = labelled(plotted.current(anode), plotted.family(curve))
        drawing.family_line(curve.voltage(anode, cathode), curve.current(anode), label, curve.row, len(plotted.curves))
    currents = plotted.analysis.current(anode)
    if (delivered := -np.nanmin(currents)) > 0:
        drawing.ax.set_ylim(-1.15 * delivered, np.clip(np.nanmax(currents), 0.1 * delivered, delivered))
    drawing.ax.axhline(0, color="0.6", linewidth=0.8)
    return drawing.finish(plotted.notes())


def plot_gummel(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a transistor's collector and base currents against V_BE, on a logarithmic axis."""
    plotted = PlottedAnalysis(results, name, "gummel")
    sign = plotted.device.transistor_sign
    labels = typeset_label("V_BE (V)" if sign > 0 else "V_EB (V)"), "|current| (A)"
    drawing = plotted.drawing(ax, "Gummel plot", labels, "y", style)
    for curve in plotted.curves:
        for contact, dashes in (("collector", "-"), ("base", "--")):
            points = sign * curve.voltage("base", "emitter"), positive(np.abs(curve.current(contact)))
            label = labelled(plotted.current(contact), plotted.family(curve))
            drawing.family_line(*points, label, curve.row, len(plotted.curves), linestyle=dashes)
    return drawing.finish(plotted.notes("is", "nf", "ise", "ne"))


def plot_beta(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot the current gain of a Gummel sweep against I_C, and mark its peak and where it has fallen to half."""
    plotted = PlottedAnalysis(results, name, "gummel")
    drawing = plotted.drawing(ax, "Current gain", (COLLECTOR_CURRENT, typeset_label("β = I_C / I_B")), "x", style)
    for curve, figures in zip(plotted.curves, plotted.figures, strict=True):
        ic, ib = (positive(plotted.device.transistor_sign * curve.current(c)) for c in ("collector", "base"))
        drawing.family_line(ic, ic / ib, plotted.family(curve), curve.row, len(plotted.curves))
        if "ic_at_beta_max" in figures:
            drawing.mark(figures["ic_at_beta_max"], figures["beta_max"], plotted.caption("beta_max"))
        for rolloff, shape in (("ic_rolloff_low", "<"), ("ic_rolloff", ">")):
            if rolloff in figures:
                drawing.mark(figures[rolloff], (figures["beta_max"][0] / 2, None), plotted.caption(rolloff), shape)
    # Leakage gives the gain a pole where I_B changes sign, which must not set the scale.
    peaks = [figures["beta_max"][0] for figures in plotted.figures if "beta_max" in figures]
    drawing.ax.set_ylim(0, 1.1 * max(peaks) if peaks else None)
    return drawing.finish(plotted.notes("beta_max", "ic_at_beta_max", "rolloff_cause"))


def plot_output(results: Results, name: str, ax: Axes | None = None, intercept: bool = False, **style: Any) -> Axes:
    """Plot a transistor's I_C against V_CE, with the straight lines that give the Early voltage.

    With `intercept`, those lines are extended back to the voltage axis, which they meet at -V_A.
    """
    plotted = PlottedAnalysis(results, name, "output")
    x_label, y_label = ("V_CE (V)", "I_C (A)") if plotted.device.transistor_sign > 0 else ("V_EC (V)", "−I_C (A)")
    title = "Early extrapolation" if intercept else "Output curves"
    drawing = plotted.drawing(ax, title, (typeset_label(x_label), typeset_label(y_label)), "", style)
    for curve, figures in zip(plotted.curves, plotted.figures, strict=True):
        vce, _, ic = output_curve(curve)
        if "early_voltage" in figures:
            (voltage, error), (low, high) = figures["early_voltage"], figures["early_window"][0]
            window, order = np.linspace(low, high, 33), np.argsort(vce)[: np.isfinite(vce).sum()]
            # The fitted line passes through the means.
            slope = np.interp(window, vce[order], ic[order]).mean() / (window.mean() + voltage)
            ends = np.array([-voltage if intercept else 0, np.nanmax(vce)])
            drawing.ax.plot(ends, slope * (ends + voltage), "--", color=MARK, linewidth=0.7, label="Early line")
        early = plotted.notes("early_voltage", curve=curve.row)
        label = labelled(plotted.family(curve) or plotted.current("collector"), *early)
        drawing.family_line(vce, ic, label, curve.row, len(plotted.curves))
        if early and intercept:
            drawing.mark((-voltage, error), (0, None), typeset_label("−V_A"))
    return drawing.finish()


def plot_breakdown(results: Results, name: str, ax: Axes | None = None, **style: Any) -> Axes:
    """Plot a breakdown trace through any snapback, and mark its breakdown and sustaining voltages.

    With a layout, the legend names the part that broke down.
    """
    plotted = PlottedAnalysis(results, name, "breakdown")
    (curve,), (figures,), contact = plotted.curves, plotted.figures, plotted.swept
    labels = f"|{plotted.voltage(contact)}| (V)", f"|{plotted.current(contact)}| (A)"
    drawing = plotted.drawing(ax, "Breakdown", labels, "y", style)
    v, i = np.abs(curve[f"v_{contact}"]), np.abs(curve.current(contact))
    drawing.line(v, np.where(v > 0, positive(i), np.nan), plotted.current(contact))
    (refined,) = curves_of(curve.analysis, plotted.device, refined=True)
    beyond = refined.select(abs(refined.current(contact)) >= np.nanmax(i, initial=0) * (1 - 1e-9))
    if len(beyond) > 1:
        look: dict[str, Any] = {
            "color": drawing.ax.lines[-1].get_color(),
            "alpha": 0.4,
            "label": "beyond the end current",
        }
        drawing.ax.plot(abs(beyond[f"v_{contact}"]), abs(beyond.current(contact)), **look)
    # A data sheet's name, where there is one, says the same as `voltage_at_current`.
    at_end = next((figure for figure in figures if figure.startswith("bv_")), "voltage_at_current")
    if at_end in figures:
        drawing.mark(figures[at_end], (i[-1], None), plotted.caption(at_end))
    for figure, dashes in (("breakdown_voltage", ":"), ("sustaining_voltage", "--")):
        if figure in figures:
            drawing.rule(figures[figure][0], plotted.caption(figure), dashes)
    drawing.ax.set_xlim(left=0)
    return drawing.finish(plotted.notes("holding_current", "mechanism", "breakdown_part"), plotted.notes(at_end))
