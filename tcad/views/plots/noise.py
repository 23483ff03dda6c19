"""Pictures of an ac analysis with noise."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from tcad.figures.budgets.noise import noisy_contact
from tcad.figures.curve import Curve
from tcad.figures.extractors.noise import amplifies
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import spread
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.views.plots.legends import legend
from tcad.views.plots.style import (
    caption,
    curves,
    family_label,
    figure_lines,
    figures_of,
    labelled,
    line,
    mark,
    plain,
    positive,
    prepare,
)

_MOST_CURVES = 5


def plot_noise(results: Results, name: str, ax: Axes | None = None, by_frequency: bool = False) -> Axes:
    """A transistor's NF_min against I_C, or `by_frequency`, where it has gain. Of another device, its noise current."""
    all_curves, all_figures = curves(results, name, "ac"), figures_of(results, name)
    analysis, frequency = results[name], results[name].data["frequency"]
    contact = "collector" if results.device.is_transistor else noisy_contact(analysis.swept, analysis.contacts)
    if f"s_{contact}_{contact}_re" not in analysis.data:
        raise ResultsError(f"'{name}' has no noise to plot. Give it `noise: true`.")
    if results.device.is_transistor:
        title, current, quantity, log = "Least noise figure", "$|I_C|$", "$NF_{min}$ (dB)", "x"
    else:
        title, current, quantity, log = "Noise current", f"|I({plain(contact)})|", "noise (A/√Hz)", "xy"
    ax = prepare(ax, title, "frequency (Hz)" if by_frequency else f"{current} (A)", quantity, log)
    for curve in all_curves[-1:] if by_frequency else all_curves:
        noise, currents = _noise(curve, contact), abs(curve.current(contact))
        if by_frequency:
            shown = np.flatnonzero(np.isfinite(noise).any(axis=1))
            for k in shown[spread(len(shown), _MOST_CURVES)] if len(shown) else ():
                line(ax, frequency, noise[k], label=f"{current} = {format_quantity(currents[k], 'A', digits=2)}")
            continue
        for k in spread(len(frequency), _MOST_CURVES):
            label = labelled(format_quantity(frequency[k], "Hz", digits=3), family_label(curve))
            if np.isfinite(noise[:, k]).any():
                line(ax, positive(currents), noise[:, k], label=label)
        if "ic_at_nf_min" in (figures := all_figures[curve.row]):
            mark(ax, figures["ic_at_nf_min"], figures["nf_min"], caption(figures, "nf_min", curve))
    if results.device.is_transistor:
        ax.set_ylim(bottom=0)
    legend(ax, figure_lines(all_figures[0], "ic_at_nf_min") if len(all_figures) == 1 and not by_frequency else ())
    return ax


def _noise(curve: Curve, contact: str) -> Array:
    if curve.device.is_transistor:
        return np.where(amplifies(curve), curve["nf_min"], np.nan)
    return np.sqrt(positive(curve[f"s_{contact}_{contact}_re"]))
