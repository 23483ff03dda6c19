"""Pictures of ac and transient analyses."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.curve import Curve
from tcad.figures.extractors.small_signal import curve_hybrid_pi
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import spread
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

_MOST_CURVES = 5  # of one quantity, picked from the bias points


def plot_cv(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The swept contact's capacitance against its voltage, a curve for each frequency."""
    all_curves, all_figures = curves(results, name, "ac"), figures_of(results, name)
    contact, frequency = _driven(all_curves[0]), results[name].data["frequency"]
    ax = prepare(ax, "Capacitance", f"V({plain(contact)}) (V)", "capacitance (F)")
    for curve in all_curves:
        for k, dashes in zip(spread(len(frequency), len(DASHES)), DASHES, strict=False):
            c = curve.admittance(contact, contact)[:, k].imag / (2 * np.pi * frequency[k])
            label = labelled(format_quantity(frequency[k], "Hz"), family_label(curve))
            style = family_style(curve) if curve.analysis.family else {}
            line(ax, curve[f"v_{contact}"], c, linestyle=dashes, label=label, **style)
    figures = all_figures[0] if len(all_figures) == 1 else {}
    if "oxide_capacitance" in figures:
        label = caption(figures, "oxide_capacitance", all_curves[0])
        ax.axhline(figures["oxide_capacitance"][0], color=MARK, linestyle="-.", linewidth=1, label=label)
    for figure, dashes in (("flatband_voltage", ":"), ("threshold_voltage", "--")):
        if figure not in figures:
            continue
        # The figures are of the gate against the body, whichever of the two was swept.
        curve, other = all_curves[0], next(c for c in results[name].contacts if c != contact)
        sign = 1 if contact == results.device.gate else -1
        rule(ax, np.nanmean(curve[f"v_{other}"]) + sign * figures[figure][0], caption(figures, figure, curve), dashes)
    prefixed_ticks(ax, "y")
    legend(ax, () if "ft_max" in figures else figure_lines(figures))
    return ax


def plot_admittance(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """Conductance and susceptance against frequency, at a few bias points of the last curve."""
    curve = curves(results, name, "ac")[-1]
    contact, frequency = _driven(curve), curve.analysis.data["frequency"]
    ax = prepare(ax, f"Admittance of {plain(contact)}", "frequency (Hz)", "|admittance| (S)", log="xy")
    for number, k in enumerate(spread(len(curve), _MOST_CURVES)):
        y, bias = curve.admittance(contact, contact, with_heat=True)[k], format_quantity(curve[f"v_{contact}"][k], "V")
        for part, symbol, dashes in ((y.real, "G", "-"), (y.imag, "B", "--")):
            line(ax, frequency, positive(np.abs(part)), color=f"C{number}", linestyle=dashes, label=f"{symbol}, {bias}")
    legend(ax)
    return ax


def plot_ft(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The transition frequency against I_C, with its peak marked."""
    all_curves, all_figures = curves(results, name, "cut_off"), figures_of(results, name)
    ax = prepare(ax, "Transition frequency", "$|I_C|$ (A)", "$f_T$ (Hz)", log="x")
    for curve, figures in zip(all_curves, all_figures, strict=True):
        ic = positive(results.device.transistor_sign * curve.current("collector"))
        line(ax, ic, curve_hybrid_pi(curve)["f_t"], label=family_label(curve) or "$f_T$", **family_style(curve))
        if "ft_max" in figures:
            mark(ax, figures["ic_at_ft_max"], figures["ft_max"], caption(figures, "ft_max", curve))
    ax.set_ylim(bottom=0)
    prefixed_ticks(ax, "y")
    legend(ax, figure_lines(all_figures[0], "ic_at_ft_max", "tau_f", "f_max") if len(all_figures) == 1 else ())
    return ax


def plot_gain(results: Results, name: str, ax: Axes | None = None) -> Axes:
    """The common-emitter and common-base current gains against frequency, where the last curve's f_T is highest."""
    curve, figures = curves(results, name, "cut_off")[-1], figures_of(results, name)[-1]
    k = int(np.argmax(np.nan_to_num(curve_hybrid_pi(curve)["f_t"])))
    title = f"Current gain at $|I_C|$ = {format_quantity(abs(curve.current('collector')[k]), 'A')}"
    ax = prepare(ax, title, "frequency (Hz)", "|gain|", log="xy")
    for contact, symbol in (("base", r"$\beta$"), ("emitter", r"$\alpha$")):
        output, drive = (
            positive(np.abs(curve.admittance(row, contact, with_heat=True)[k])) for row in ("collector", contact)
        )
        line(ax, curve.analysis.data["frequency"], output / drive, label=symbol)
    legend(ax, figure_lines(figures, "f_beta", "f_alpha", "ft_max"))
    return ax


def plot_waveforms(results: Results, name: str, ax: Axes | None = None, voltages: bool = False) -> Axes:
    """The contacts' currents against time, or with `voltages` their voltages."""
    (curve,), (figures,) = curves(results, name, "transient"), figures_of(results, name)
    contacts = curve.analysis.contacts
    if voltages:
        ax = prepare(ax, "Voltages", "time (s)", "voltage (V)")
        shown = [contact for contact in contacts if np.any(np.abs(curve[f"v_{contact}"]) > 0)]
    else:
        ax = prepare(ax, "Currents", "time (s)", "current (A)")
        shown = [_driven(curve)] if len(contacts) == 2 else [contact for contact in contacts if contact != "emitter"]
    letter = "v" if voltages else "i"
    for contact in shown:
        label = f"{letter.upper()}({plain(contact)})"
        line(ax, curve["time"], curve[f"{letter}_{contact}"], color=f"C{contacts.index(contact)}", label=label)
    prefixed_ticks(ax, "x" if voltages else "xy")
    legend(ax, () if voltages else figure_lines(figures))
    return ax


def _driven(curve: Curve) -> str:
    return curve.analysis.swept or curve.analysis.contacts[0]
