"""Current against voltage."""

from __future__ import annotations

from itertools import cycle

import numpy as np
from matplotlib.axes import Axes

from tcad.figures import format_figure
from tcad.figures.curve import curves_of
from tcad.figures.extractors.output import output_curve
from tcad.figures.kinds import kind_of
from tcad.results import Results
from tcad.views.plots.legends import legend
from tcad.views.plots.style import (
    DASHES,
    MARK,
    caption,
    curves,
    family_label,
    family_style,
    figure_lines,
    figures_of,
    labelled,
    line,
    mark,
    plain,
    positive,
    prefixed_ticks,
    prepare,
    rule,
)


def plot_iv(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The magnitude of the swept contact's current, or of every contact's if there are more than two."""
    analysis = results[name]
    if kind_of(analysis, results.device) == "photodiode":
        return _plot_lit_diode(results, name, ax)
    swept = analysis.swept or analysis.family or analysis.contacts[0]
    shown = analysis.contacts if len(analysis.contacts) > 2 else (swept,)
    ax = prepare(ax, "Current", f"V({plain(swept)}) (V)", "|current| (A)", log="y")
    for curve in curves(results, name, "dc"):
        for contact, dashes in zip(shown, cycle(DASHES)):
            label = labelled(f"I({plain(contact)})", family_label(curve))
            style = family_style(curve) | {"linestyle": dashes} if analysis.family else {}
            line(ax, curve[f"v_{swept}"], positive(np.abs(curve.current(contact))), label=label, **style)
    figures = figures_of(results, name)
    legend(ax, figure_lines(figures[0]) if len(figures) == 1 else ())
    return ax


def _plot_lit_diode(results: Results, name: str, ax: Axes | None) -> Axes:
    """On linear axes, with the quadrant in which it delivers power in view."""
    anode, cathode = results.device.diode_terminals or ("", "")
    ax = prepare(ax, "Current in light", "forward voltage (V)", "forward current (A)")
    all_curves, figures = curves(results, name, "dc"), figures_of(results, name)
    for curve in all_curves:
        label = labelled(f"I({plain(anode)})", family_label(curve))
        line(ax, curve.voltage(anode, cathode), curve.current(anode), label=label, **family_style(curve))
    currents = results[name].current(anode)
    if (delivered := -np.nanmin(currents)) > 0:
        ax.set_ylim(-1.15 * delivered, np.clip(np.nanmax(currents), 0.1 * delivered, delivered))
    ax.axhline(0, color="0.6", linewidth=0.8)
    prefixed_ticks(ax, "y")
    legend(ax, figure_lines(figures[0]) if len(figures) == 1 else ())
    return ax


def plot_gummel(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """Collector and base currents against V_BE."""
    all_curves, sign = curves(results, name, "gummel"), results.device.transistor_sign
    ax = prepare(ax, "Gummel plot", "$V_{BE}$ (V)" if sign > 0 else "$V_{EB}$ (V)", "|current| (A)", log="y")
    for curve in all_curves:
        vbe = sign * curve.voltage("base", "emitter")
        for contact, symbol, dashes in (("collector", "$I_C$", "-"), ("base", "$I_B$", "--")):
            label = labelled(symbol, family_label(curve))
            line(
                ax, vbe, positive(np.abs(curve.current(contact))), linestyle=dashes, label=label, **family_style(curve)
            )
    figures = figures_of(results, name)
    legend(ax, figure_lines(figures[0], "is", "nf", "ise", "ne") if len(figures) == 1 else ())
    return ax


def plot_beta(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The current gain against I_C, with its peak and its roll-off marked."""
    all_curves, all_figures = curves(results, name, "gummel"), figures_of(results, name)
    ax = prepare(ax, "Current gain", "$|I_C|$ (A)", r"$\beta = I_C / I_B$", log="x")
    for curve, figures in zip(all_curves, all_figures, strict=True):
        ic, ib = (positive(results.device.transistor_sign * curve.current(c)) for c in ("collector", "base"))
        line(ax, ic, ic / ib, label=family_label(curve), **family_style(curve))
        if "ic_at_beta_max" in figures:
            mark(ax, figures["ic_at_beta_max"], figures["beta_max"], caption(figures, "beta_max", curve))
        for rolloff, shape in (("ic_rolloff_low", "<"), ("ic_rolloff", ">")):
            if rolloff in figures:
                mark(ax, figures[rolloff], (figures["beta_max"][0] / 2, None), caption(figures, rolloff, curve), shape)
    # Leakage gives the gain a pole where I_B changes sign, which must not set the scale.
    peaks = [figures["beta_max"][0] for figures in all_figures if "beta_max" in figures]
    ax.set_ylim(0, 1.1 * max(peaks) if peaks else None)
    alone = all_figures[0] if len(all_figures) == 1 else {}
    if "rolloff_cause" in alone:
        ax.set_title(f"Current gain, rolling off by {alone['rolloff_cause'][0].replace('_', ' ')}")
    legend(ax, figure_lines(alone, "beta_max", "ic_at_beta_max"))
    return ax


def plot_output(results: Results, name: str, ax: Axes | None = None, intercept: bool = False) -> Axes:
    """I_C against V_CE with the Early lines, which `intercept` draws all the way back to the voltage axis."""
    all_curves, sign = curves(results, name, "output"), results.device.transistor_sign
    labels = ("$V_{CE}$ (V)", "$I_C$ (A)") if sign > 0 else ("$V_{EC}$ (V)", "$-I_C$ (A)")
    ax = prepare(ax, "Early extrapolation" if intercept else "Output curves", *labels)
    for curve, figures in zip(all_curves, figures_of(results, name), strict=True):
        vce, _, ic = output_curve(curve)
        early = ""
        if "early_voltage" in figures:
            (voltage, error), (low, high) = figures["early_voltage"], figures["early_window"][0]
            window, order = np.linspace(low, high, 33), np.argsort(vce)[: np.isfinite(vce).sum()]
            # The fitted line passes through the means.
            slope = np.interp(window, vce[order], ic[order]).mean() / (window.mean() + voltage)
            ends = np.array([-voltage if intercept else 0, np.nanmax(vce)])
            ax.plot(ends, slope * (ends + voltage), color=MARK, linestyle="--", linewidth=0.7, label="Early line")
            if intercept:
                mark(ax, (-voltage, error), (0, None), "$-V_A$")
            early = f"$V_A$ = {format_figure('early_voltage', voltage, error)}"
        line(ax, vce, ic, label=labelled(family_label(curve) or "$I_C$", early), **family_style(curve))
    prefixed_ticks(ax, "y")
    legend(ax)
    return ax


def plot_breakdown(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The trace into breakdown, through any snapback."""
    (curve,), (figures,) = curves(results, name, "breakdown"), figures_of(results, name)
    contact = str(curve.analysis.swept)
    ax = prepare(ax, "Breakdown", f"|V({plain(contact)})| (V)", f"|I({plain(contact)})| (A)", log="y")
    v, i = np.abs(curve[f"v_{contact}"]), np.abs(curve.current(contact))
    line(ax, v, np.where(v > 0, positive(i), np.nan), label=f"I({plain(contact)})")
    (further,) = curves_of(curve.analysis, results.device, refined=True)
    beyond = further.select(abs(further.current(contact)) >= np.nanmax(i, initial=0) * (1 - 1e-9))
    if len(beyond) > 1:
        label = "followed on, for the figures"
        ax.plot(abs(beyond[f"v_{contact}"]), abs(beyond.current(contact)), color="C0", alpha=0.4, label=label)
    # A data sheet's name, where there is one, says the same as `voltage_at_current`.
    at_end = next((figure for figure in figures if figure.startswith("bv_")), "voltage_at_current")
    if at_end in figures:
        mark(ax, figures[at_end], (i[-1], None), caption(figures, at_end, curve))
    for figure, dashes in (("breakdown_voltage", ":"), ("sustaining_voltage", "--")):
        if figure in figures:
            rule(ax, figures[figure][0], caption(figures, figure, curve), dashes)
    ax.set_xlim(left=0)
    legend(ax, figure_lines(figures, "holding_current", "mechanism"), first=figure_lines(figures, at_end))
    return ax
