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
    values.plot([], [], "-", color="0.3", label="expected")
    for row, (label, simulated, expected) in enumerate(zip(comparison.labels, *comparison.rows(), strict=True)):
        shown = abs if "y" in case.log else lambda values: values
        values.plot(comparison.x, shown(expected), "-", color=f"C{row}", label=label)
        values.plot(comparison.x, shown(simulated), "o", color=f"C{row}", fillstyle="none")
        errors.plot(comparison.x, 100 * (simulated / expected - 1), ".-", color=f"C{row}")
    low, high = values.get_ylim()
    middle, least = (low + high) / 2, 2 * case.tolerance * abs(low + high) / 2
    if high - low < 2 * least:  # or a nearly constant quantity would show its last digits as a disagreement
        values.set_ylim(middle - least, middle + least)
    if "x" in case.log and max(comparison.x) >= 10 * min(comparison.x):
        errors.tick_params(axis="x", which="minor", labelbottom=False)
    values.legend(fontsize="small")
    return figure
