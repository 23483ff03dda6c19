"""Results for a notebook: an HTML table of a run's figures, and a pandas table of a sweep's."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from tcad.results import Results
from tcad.results.frames import notebook_extra
from tcad.results.sweep import SweepResults
from tcad.views import page
from tcad.views.figure_tables import analysis_table, device_table, messages
from tcad.views.spec_table import spec_table
from tcad.views.sweeps.summary import figure_cells, figure_columns, series_of

if TYPE_CHECKING:
    import pandas as pd


def results_html(results: Results) -> str:
    """The figures of the device and of each analysis, with any warnings."""
    parts = [page.heading(results.device.title or "device"), *map(page.warning, results.warnings)]
    parts.append(device_table(results.device))
    for name, analysis in results.items():
        parts += [page.heading(f"{name} ({analysis.type})"), *map(page.warning, messages(analysis))]
        parts.append(analysis_table(results, name))
    if results.specs:
        parts += [page.heading("specs"), spec_table(results.specs)]
    # Without these classes, Jupyter would read what lies between two dollar signs as mathematics.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def sweep_table(sweep: SweepResults) -> pd.DataFrame:
    with notebook_extra():
        import pandas as pd

    series = series_of(sweep)
    rows = []
    for case in sweep:
        figures = [np.nan if cell is None else cell for cell in figure_cells(series, case)]
        rows.append([*case["parameters"].values(), case["status"], *figures, case["reason"]])
    index = pd.Index(sweep.header.cases, name="case")
    return pd.DataFrame(rows, index, [*sweep.header.parameters, "status", *figure_columns(series), "reason"])
