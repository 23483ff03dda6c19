"""A case's simulation drawn over its theory."""

from matplotlib.figure import Figure

from tcad.validation.case import Case, Comparison
from tcad.views.plots.style import SIZE, prepare


def draw(case: Case, comparison: Comparison) -> Figure:
    """The two sets of values, and under them the error within its tolerance."""
    figure = Figure(figsize=SIZE, layout="constrained")
    values, errors = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    prepare(values, case.name, "", f"{case.quantity} ({case.unit})" if case.unit else case.quantity, case.log)
    prepare(errors, "", case.x_label, "error (%)")
    errors.axhspan(-100 * case.tolerance, 100 * case.tolerance, color="0.92", zorder=0)
    values.plot([], [], "o", color="0.3", fillstyle="none", label="simulated")
    values.plot([], [], "_-" if len(comparison.x) == 1 else "-", color="0.3", label="expected")
    for row, (label, simulated, expected) in enumerate(zip(comparison.labels, *comparison.rows(), strict=True)):
        shown = abs if "y" in case.log else lambda values: values
        values.plot(comparison.x, shown(expected), "_" if len(expected) == 1 else "-", color=f"C{row}", label=label)
        values.plot(comparison.x, shown(simulated), "o", color=f"C{row}", fillstyle="none")
        errors.plot(comparison.x, 100 * (simulated / expected - 1), ".-", color=f"C{row}")
    values.legend(fontsize="small")
    return figure
