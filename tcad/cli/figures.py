"""Figures as tables for the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from tcad.cli.console import print_table
from tcad.results import DeviceSummary, Results
from tcad.views.biases import family_biases, held_biases
from tcad.views.figure_rows import analysis_rows, analysis_summary, device_rows


def print_figures(results: Results) -> None:
    print_table(f"device: {results.device.title}".removesuffix(": "), device_cells(results.device))
    for name, analysis in results.items():
        # A breakdown's and an operating point's figures state their own conditions.
        held = (
            ", ".join(map(str, held_biases(results, name))) if analysis.type in ("dc", "ac") and analysis.swept else ""
        )
        rows = list(_analysis_cells(results, name)) or [["(curves only: see tcad plot and tcad export)"]]
        print_table(f"\n{name}: {analysis_summary(analysis)}" + (f"; {held}" if held else ""), rows)
    if results.specs:
        from tcad.cli.specs import print_specs

        print_specs("\nspecs", results.specs)


def device_cells(device: DeviceSummary) -> list[list[str]]:
    return [[row.name, *row.values] for row in device_rows(device)]


def _analysis_cells(results: Results, name: str) -> Iterator[list[str]]:
    rows = analysis_rows(results, name)
    if results[name].family and rows:
        yield ["", *map(str, family_biases(results, name))]
    for row in rows:
        if row.note and not row.has_value:
            yield [row.name, f"n/a: {row.note}"]
        else:
            yield [row.name, *row.values, *([f"({row.note})"] if row.note else [])]
