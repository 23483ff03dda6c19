"""Plots of an ac analysis with noise."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.budgets.noise import noisy_contact
from tcad.figures.curve import Curve
from tcad.figures.extractors.noise import amplifies
from tcad.figures.interpolation import spread
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.plots.plotted import PlottedAnalysis, quantity
from tcad.views.plots.style import labelled, positive
from tcad.views.symbols import typeset_label

_MOST_CURVES = 5


def plot_noise(results: Results, name: str, ax: Axes | None = None, by_frequency: bool = False, **style: Any) -> Axes:
    """Plot a transistor's minimum noise figure against I_C, or another device's noise current against its current.

    With `by_frequency`, the noise is drawn against frequency instead, at up to five bias points of the last curve.
    A transistor's points without power gain are left out.
    """
    plotted = PlottedAnalysis(results, name, "ac")
    analysis, frequency, is_transistor = plotted.analysis, results[name].data["frequency"], results.device.is_transistor
    contact = "collector" if is_transistor else noisy_contact(analysis.swept, analysis.contacts)
    if f"s_{contact}_{contact}_re" not in analysis.data:
        raise ResultsError(f"'{name}' has no noise to plot. Give it `noise: true`.")
    if is_transistor:
        title, y_label, log = "Minimum noise figure", typeset_label("NF_min (dB)"), "x"
    else:
        title, y_label, log = "Noise current", "noise (A/√Hz)", "xy"
    current, curves = f"|{plotted.current(contact)}|", plotted.curves[-1:] if by_frequency else plotted.curves
    labels = "frequency (Hz)" if by_frequency else f"{current} (A)", y_label
    drawing = plotted.drawing(ax, title, labels, log, style, [plotted.family(curves[0])] if by_frequency else ())
    for curve in curves:
        noise, currents = _noise(curve, contact), abs(curve.current(contact))
        if by_frequency:
            shown = np.flatnonzero(np.isfinite(noise).any(axis=1))
            for k in shown[spread(len(shown), _MOST_CURVES)] if len(shown) else ():
                drawing.line(frequency, noise[k], f"{current} = {quantity(currents[k], 'A', digits=2)}")
            continue
        for k in spread(len(frequency), _MOST_CURVES):
            if np.isfinite(noise[:, k]).any():
                label = labelled(quantity(frequency[k], "Hz", digits=3), plotted.family(curve))
                drawing.line(positive(currents), noise[:, k], label)
        if "ic_at_nf_min" in (figures := plotted.figures[curve.row]):
            drawing.mark(figures["ic_at_nf_min"], figures["nf_min"], plotted.caption("nf_min"))
    if is_transistor:
        drawing.ax.set_ylim(bottom=0)
    return drawing.finish(() if by_frequency else plotted.notes("ic_at_nf_min"))


def _noise(curve: Curve, contact: str) -> Array:
    if curve.device.is_transistor:
        return np.where(amplifies(curve), curve["nf_min"], np.nan)
    return np.sqrt(positive(curve[f"s_{contact}_{contact}_re"]))
