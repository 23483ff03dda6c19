"""Lower bounds of withheld figures."""

from __future__ import annotations

from tcad.figures.extractors.breakdown import data_sheet_names
from tcad.results import Results


def lower_bounds(results: Results, group: str) -> dict[str, float]:
    """For some figures of a group, a value that they exceed if they are withheld.

    For a breakdown voltage, that is the voltage at the end of the trace.
    """
    if group not in results:
        lines = results.specs.items() if group == "specs" else ()
        return {name: line.at_least for name, line in lines if line.at_least is not None}
    analysis = results[group]
    if analysis.type != "breakdown" or not analysis.data["converged"][-1]:
        return {}
    names = ("breakdown_voltage", "voltage_at_current", *data_sheet_names(analysis, results.device))
    return dict.fromkeys(names, abs(float(analysis.voltage(str(analysis.swept))[-1])))
