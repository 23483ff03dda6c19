"""One case of a sweep as columns, and back. docs/sweeps.md lists the columns."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from tcad.results.datasets import MESH_UNITS, dimensions_of, units_of
from tcad.results.model import AnalysisResult
from tcad.results.specs import SpecResult
from tcad.results.sweep_block import Block, Layout

OK = "ok"
FAILED = "failed"  # some point did not converge
INVALID = "invalid"  # the parameters give an invalid deck or device
CRASHED = "crashed"  # the case raised an unexpected error, or killed each worker that tried it

_BY_CASE = {"x": "node", "frequency": "frequency_index"}  # these differ between cases, so they cannot be axes


def new_case(
    index: int, parameters: Mapping[str, Any], units: Mapping[str, str], status: str, reason: str, warnings: str = ""
) -> Block:
    case = Block(index, index + 1, {}, {})
    for path, value in parameters.items():
        if isinstance(value, float):
            case.add(parameter_column(path), value, "number", units[path])
        else:
            text = value if isinstance(value, str) else json.dumps(value)
            case.add(parameter_column(path), text, "text", units[path] or "1")
    for name, text in (("status", status), ("reason", reason), ("warnings", warnings)):
        case.add(name, text, "text")
    return case


def find_path(path: str, paths: Iterable[str]) -> str | None:
    """The swept path that matches `path`, ignoring letter case."""

    def folded(text: str) -> str:
        return text.lower().replace("-", "_").replace(" ", "_")

    return next((own for own in paths if folded(own) == folded(path)), None)


class _Parameters(dict[str, Any]):
    def __missing__(self, path: str) -> Any:
        if (own := find_path(str(path), self)) is None:
            raise KeyError(path)
        return self[own]


def parameter_column(path: str) -> str:
    return path.replace("/", "%2F")


def add_figures(case: Block, group: str, figures: Mapping[str, Any], units: Mapping[str, str], curves: int) -> None:
    """Add one group of `tcad.extract`. `curves` is the size of its family, or 0."""
    outer = (f"{group}.curve",) if curves else ()
    for figure, unit in units.items():
        name = f"{group}.{figure}"
        values, errors = figures[figure], figures["errors"].get(figure)
        values, errors = (values, errors) if curves else ([values], [errors])
        lengths = [len(value) if isinstance(value, list) else -1 for value in values]
        dims: tuple[str, ...] = outer
        if (width := max(lengths)) >= 0:
            dims += (f"{name}.item",)
            values, errors = ([row or [None] * width for row in rows] for rows in (values, errors))
        if any(isinstance(value, str) for value in values):
            words = [value or "" for value in values]
            case.add(name, words if curves else words[0], "text", unit or "1", dims)
        else:
            case.add(name, values if curves else values[0], "number", unit or "1", dims)
        case.add(f"{name}.error", errors if curves else errors[0], "number", unit or "1", dims)
        if width >= 0:
            case.add(f"{name}.length", lengths if curves else lengths[0], "count", dims=outer)
    if curves:
        case.add(f"{group}.curves", curves, "count")
    case.add(f"{group}.notes", json.dumps(figures["notes"]) if figures["notes"] else "", "text")


def verdict_column(spec: str) -> str:
    return f"specs.{spec}.passed"


def add_verdicts(case: Block, lines: Mapping[str, SpecResult]) -> None:
    """Add 1 (passed) or 0 for each line that has a limit. A case that was not solved keeps the fill value, -1."""
    for name, line in lines.items():
        if line.passed is not None:
            case.add(verdict_column(name), int(line.passed), "count")


def add_curves(case: Block, name: str, analysis: AnalysisResult) -> None:
    """Add an analysis's datasets. Its mesh is kept only along with profiles."""
    data, folder = analysis.data, f"analyses/{name}"
    case.add(f"{folder}/points", data["converged"].shape[-1], "count")
    case.add(f"{folder}/nodes", len(data["x"]), "count")
    case.add(f"{folder}/mesh_error", analysis.mesh_error, "number")
    for dataset, values in data.items():
        if dataset not in MESH_UNITS or "potential" in data:
            dims = dimensions_of(dataset, np.ndim(values), analysis.family is not None)
            kind = "flag" if dataset == "converged" else "number"
            case.add(f"{folder}/{dataset}", values, kind, units_of(dataset), tuple(_BY_CASE.get(d, d) for d in dims))


def figure_names(layout: Layout, groups: list[str]) -> dict[str, list[str]]:
    """For each group, the figures that at least one case has. Names of groups and figures may hold dots."""
    figures: dict[str, list[str]] = {group: [] for group in groups}
    for name in layout:
        if f"{name}.error" in layout and (owners := [group for group in groups if name.startswith(f"{group}.")]):
            owner = max(owners, key=len)
            figures[owner].append(name.removeprefix(f"{owner}."))
    return figures


def read_cases(block: Block, units: Mapping[str, str], figures: Mapping[str, list[str]]) -> Iterator[dict[str, Any]]:
    """Each case as plain data. `units` has the parameters, and `figures` is from `figure_names`."""
    columns = {name: values.tolist() for name, values in block.columns.items()}
    for row in range(len(block)):
        cells = {name: values[row] for name, values in columns.items()}
        yield {
            "case": block.start + row,
            "parameters": _Parameters(
                (path, _parameter(cells[parameter_column(path)], unit)) for path, unit in units.items()
            ),
            "status": cells["status"],
            "reason": cells["reason"],
            "figures": {group: _group(cells, block.layout, group, names) for group, names in figures.items()},
        }


def _parameter(cell: Any, unit: str) -> Any:
    if isinstance(cell, str) and (unit or cell in ("true", "false") or cell.startswith(("[", "{"))):
        with suppress(ValueError):
            return json.loads(cell)
    return cell


def _group(cells: dict[str, Any], layout: Layout, group: str, figures: list[str]) -> dict[str, Any]:
    curves = cells.get(f"{group}.curves", 0)

    def read(name: str, suffix: str = "") -> Any:
        rows, lengths = cells[name + suffix], cells.get(f"{name}.length")
        if f"{group}.curve" not in layout[name].dims:
            return _value(rows, lengths)
        values = [_value(rows[curve], lengths and lengths[curve]) for curve in range(max(curves, 1))]
        return values if curves > 0 else values[0]

    return {
        **{figure: read(f"{group}.{figure}") for figure in figures},
        "errors": {figure: read(f"{group}.{figure}", ".error") for figure in figures},
        "notes": json.loads(cells.get(f"{group}.notes") or "{}"),
    }


def _value(cell: Any, length: int | None) -> Any:
    """A figure of one curve, without its padding."""
    if isinstance(cell, list):
        items = [_value(item, None) for item in cell[: max(length or 0, 0)]]
        return items if length == 0 or any(item is not None for item in items) else None
    return (cell or None) if isinstance(cell, str) else None if math.isnan(cell) else cell
