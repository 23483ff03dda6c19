"""`tcad extract`."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Any

import typer

from tcad.cli import loading
from tcad.cli.arguments import AsJson, ResultsPath
from tcad.cli.console import fail

if TYPE_CHECKING:
    from tcad.results import Results


def extract(
    results_path: ResultsPath,
    as_json: AsJson = False,
    as_csv: Annotated[bool, typer.Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Print the figures of stored results; for a sweep, a row for each case."""
    if as_json and as_csv:
        fail("choose one of --json and --csv")

    with loading():
        from tcad import figures
        from tcad.cli.figures import print_figures
        from tcad.results import open_results
        from tcad.results.files import is_sweep

    if is_sweep(results_path):
        from tcad.cli.sweep_tables import print_cases, print_csv, print_json
        from tcad.results.sweep import open_sweep

        (print_json if as_json else print_csv if as_csv else print_cases)(open_sweep(results_path))
        return
    results = open_results(results_path)
    if as_json:
        print(json.dumps(figures.extract(results), indent=2, allow_nan=False))
    elif as_csv:
        csv.writer(sys.stdout, lineterminator="\n").writerows(_csv_rows(results))
    else:
        print_figures(results)


def _csv_rows(results: Results) -> Iterator[list[Any]]:
    from tcad.figures import extract, figure_units
    from tcad.views.text import csv_cell

    yield ["group", "figure", "value", "error", "unit", "note"]
    for title, group in extract(results).items():
        for name, unit in figure_units(results, title, group).items():
            for label, value, error in _items(name, group[name], group["errors"].get(name)):
                reason = group["notes"].get(name, "") if value is None else ""
                yield [csv_cell(title), csv_cell(label), value, error, unit, csv_cell(reason)]


def _items(label: str, value: Any, error: Any) -> Iterator[tuple[str, Any, Any]]:
    """A figure's single values: a list gives `name[0]`, `name[1]` and so on."""
    if not isinstance(value, list):
        yield label, value, error
        return
    for index, item in enumerate(value):
        yield from _items(f"{label}[{index}]", item, error[index] if error else None)
