"""What is still known of a figure that is withheld."""

from __future__ import annotations

from tcad.figures.extractors.breakdown import data_sheet_names
from tcad.results import Results


def lower_bounds(results: Results, group: str) -> dict[str, float]:
    """The values that some figures of a group exceed if they are withheld. Nothing broke down below a trace's end."""
    if group not in results:
        lines = results.specs.items() if group == "specs" else ()
        return {name: line.at_least for name, line in lines if line.at_least is not None}
    analysis = results[group]
    if analysis.type != "breakdown" or not analysis.data["converged"][-1]:
        return {}
    names = ("breakdown_voltage", "voltage_at_current", *data_sheet_names(analysis, results.device))
    return dict.fromkeys(names, abs(float(analysis.voltage(str(analysis.swept))[-1])))
