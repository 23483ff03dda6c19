"""A case's simulation drawn over its theory."""

from matplotlib.figure import Figure

from tcad.validation.case import Case, Comparison
from tcad.views.plots.style import SIZE, prepare
from tcad.views.plots.ticks import move_prefixes_to_labels
from tcad.views.symbols import typeset_label


def draw(case: Case, comparison: Comparison) -> Figure:
    """Draw the simulated and the expected values, and under them the error with its tolerance."""
    figure = Figure(figsize=SIZE, layout="constrained")
    values, errors = figure.subplots(2, sharex=True, height_ratios=[3, 1])
    y_label = f"{case.quantity} ({case.unit})" if case.unit else case.quantity
    prepare(values, case.name, "", typeset_label(y_label), case.log)
    prepare(errors, "", typeset_label(case.x_label), "error (%)")
    errors.axhspan(-100 * case.tolerance, 100 * case.tolerance, color="0.92", zorder=0)
    values.plot([], [], "o", color="0.3", fillstyle="none", label="simulated")
    values.plot([], [], "-", color="0.3", label="expected")
    for row, (label, simulated, expected) in enumerate(zip(comparison.labels, *comparison.rows(), strict=True)):
        shown = abs if "y" in case.log else lambda values: values
        values.plot(comparison.x, shown(expected), "-", color=f"C{row}", label=typeset_label(label))
        values.plot(comparison.x, shown(simulated), "o", color=f"C{row}", fillstyle="none")
        errors.plot(comparison.x, 100 * (simulated / expected - 1), ".-", color=f"C{row}")
    low, high = values.get_ylim()
    middle, least = (low + high) / 2, 2 * case.tolerance * abs(low + high) / 2
    if high - low < 2 * least:  # or a nearly constant quantity would show its last digits as a disagreement
        values.set_ylim(middle - least, middle + least)
    if "x" in case.log and max(comparison.x) >= 10 * min(comparison.x):
        errors.tick_params(axis="x", which="minor", labelbottom=False)
    values.legend()
    move_prefixes_to_labels(values)
    move_prefixes_to_labels(errors)
    return figure
