"""Results for a notebook: an HTML table of figures, xarray's datasets and pandas's tables."""

from __future__ import annotations

from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

import numpy as np

from tcad.figures import extract
from tcad.results import AnalysisResult, Results
from tcad.results.datasets import dimensions_of, units_of
from tcad.results.store import stored_name
from tcad.results.sweep import SweepResults
from tcad.views import page
from tcad.views.figure_tables import analysis_table, figure_table, messages
from tcad.views.spec_table import spec_table
from tcad.views.sweeps.summary import series_of

if TYPE_CHECKING:
    import pandas as pd
    import xarray as xr


def results_html(results: Results) -> str:
    """The figures of the device and of each analysis, with any warnings."""
    figures = extract(results)
    parts = [page.heading(results.device.title or "device"), *map(page.warning, results.warnings)]
    parts.append(figure_table(figures["device"]))
    for name, analysis in results.items():
        parts += [page.heading(f"{name} ({analysis.type})"), *map(page.warning, messages(analysis))]
        parts.append(analysis_table(figures[name], analysis, results.device))
    if results.specs:
        parts += [page.heading("specs"), spec_table(results.specs)]
    # Without these classes, Jupyter would read what lies between two dollar signs as mathematics.
    return '<div class="tex2jax_ignore mathjax_ignore">' + "\n".join(parts) + "</div>"


def analysis_dataset(analysis: AnalysisResult, part: str | None = None) -> xr.Dataset:
    xarray, family = _optional("xarray"), analysis.family is not None
    variables = {
        stored_name(name): (dimensions_of(name, np.ndim(values), family), values, {"units": units_of(name)})
        for name, values in (analysis.data if part is None else analysis.parts[part]).items()
    }
    dataset = xarray.Dataset(variables, attrs={"type": analysis.type, "mesh_error": analysis.mesh_error})
    counters = {dim: np.arange(size) for dim, size in dataset.sizes.items() if dim not in variables}
    return dataset.assign_coords(counters)


def results_tree(results: Results) -> xr.DataTree:
    xarray, device = _optional("xarray"), results.device
    root = xarray.Dataset(attrs={"title": device.title, "temperature": device.temperature, "area": device.area})
    analyses = {stored_name(name): xarray.DataTree(analysis_dataset(each)) for name, each in results.items()}
    tree = xarray.DataTree(root, analyses)
    for name, analysis in results.items():  # beside their analysis, since a child must share its parent's mesh
        for part in analysis.parts:
            tree[f"{stored_name(name)}.{stored_name(part)}"] = xarray.DataTree(analysis_dataset(analysis, part))
    return tree


def sweep_table(sweep: SweepResults) -> pd.DataFrame:
    pandas, series = _optional("pandas"), series_of(sweep)
    labels = [*(each.label for each in series), *(f"{each.label}.error" for each in series)]
    rows = []
    for case in sweep:
        pairs = [each.of(case) for each in series]
        figures = [np.nan if pair[side] is None else pair[side] for side in (0, 1) for pair in pairs]
        rows.append([*case["parameters"].values(), case["status"], *figures, case["reason"]])
    index = pandas.Index(sweep.header.cases, name="case")
    return pandas.DataFrame(rows, index, [*sweep.header.parameters, "status", *labels, "reason"])


def _optional(name: str) -> ModuleType:
    try:
        return import_module(name)
    except ModuleNotFoundError as error:
        if error.name != name:
            raise
        message = f"This needs {name}, of the extra `notebook`. In tcad's folder: pip install '.[notebook]'"
        raise ModuleNotFoundError(message, name=name) from None
