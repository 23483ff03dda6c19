"""Every picture as a function.

Each function draws on the Matplotlib axes `ax`, or on new ones, and returns them. Most take the `results` of a run and
the `name` of one of its analyses. Further keywords, such as `label`, `color` and `linewidth`, are passed to Matplotlib
for the simulated curves. A second call on the same axes takes the next colour and widens the limits, so that two
devices can be compared.
"""

from tcad.views.plots.budgets import plot_base_current, plot_delay
from tcad.views.plots.cross_section import plot_layout
from tcad.views.plots.dynamic import plot_admittance, plot_cv, plot_ft, plot_gain, plot_waveforms
from tcad.views.plots.heat import plot_temperature
from tcad.views.plots.layout import plot_parts, plot_stripe
from tcad.views.plots.noise import plot_noise
from tcad.views.plots.profiles import plot_bands, plot_carriers, plot_doping, plot_field
from tcad.views.plots.steady import plot_beta, plot_breakdown, plot_gummel, plot_iv, plot_output
from tcad.views.plots.sweeps import plot_histogram, plot_trend

__all__ = [
    "plot_admittance",
    "plot_bands",
    "plot_base_current",
    "plot_beta",
    "plot_breakdown",
    "plot_carriers",
    "plot_cv",
    "plot_delay",
    "plot_doping",
    "plot_field",
    "plot_ft",
    "plot_gain",
    "plot_gummel",
    "plot_histogram",
    "plot_iv",
    "plot_layout",
    "plot_noise",
    "plot_output",
    "plot_parts",
    "plot_stripe",
    "plot_temperature",
    "plot_trend",
    "plot_waveforms",
]
