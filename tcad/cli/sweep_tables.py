"""A sweep's results on standard output. Cases are printed as they are read, however many there are."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterable
from typing import Any

from tcad.cli.console import note, print_table, warn
from tcad.results.sweep import SweepResults
from tcad.results.sweep_columns import OK
from tcad.views.sweeps.summary import (
    figure_cells,
    figure_columns,
    figure_ranges,
    figures_to_read,
    outcomes,
    parameter_text,
    series_of,
)
from tcad.views.sweeps.yields import YIELD_HEADINGS, yield_of
from tcad.views.text import csv_cell, one_line

_CELL_WIDTH = 19  # holds most figures with their errors


def print_summary(sweep: SweepResults) -> bool:
    """Print the range of each figure, the yield, and what went wrong. Returns whether every case is ok."""
    outcome = outcomes(sweep)
    heading = f"{sweep.header.title}: ".removeprefix(": ") + outcome.sentence
    ranges = [[series.label, *cells] for series, cells in figure_ranges(sweep)]
    print_table(heading, [["figure", "least", "median", "greatest", "cases"], *ranges] if ranges else [])
    if found := yield_of(sweep):
        print_table(f"\n{found.sentence}", [YIELD_HEADINGS, *found.rows()])
    warn(filter(None, [outcome.warning]))
    for message in outcome.messages():
        note(message)
    return not outcome.not_ok


def print_json(sweep: SweepResults) -> None:
    print("[", end="")
    for position, case in enumerate(sweep):
        print("," if position else "", json.dumps(case, allow_nan=False), sep="\n  ", end="")
    print("\n]")


def print_csv(sweep: SweepResults) -> None:
    series = series_of(sweep)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(map(csv_cell, ["case", *sweep.header.parameters, "status", *figure_columns(series), "reason"]))
    for case in sweep:
        parameters = (v if isinstance(v, float) else csv_cell(parameter_text(v)) for v in case["parameters"].values())
        writer.writerow(
            [case["case"], *parameters, case["status"], *figure_cells(series, case), csv_cell(case["reason"])]
        )


def print_cases(sweep: SweepResults) -> None:
    """Print a readable table with a row for each case."""
    series = figures_to_read(sweep)
    units = sweep.header.parameters
    headings = ["case", *units, "status", *(each.label for each in series)]
    widths = [len(str(sweep.header.count)), *[_CELL_WIDTH] * len(units), 7, *[_CELL_WIDTH] * len(series)]
    widths = [max(width, len(heading)) for width, heading in zip(widths, headings, strict=True)]

    def show(cells: Iterable[Any]) -> None:
        print("  ".join(one_line(str(cell)).ljust(width) for cell, width in zip(cells, widths, strict=False)).rstrip())

    show(headings)
    for case in sweep:
        parameters = (parameter_text(value, units[path]) for path, value in case["parameters"].items())
        pairs = [(each, *each.of(case)) for each in series]
        solved = case["status"] == OK or any(value is not None for _, value, _ in pairs)
        show([case["case"], *parameters, case["status"], *(each.text(*pair) for each, *pair in pairs if solved)])
        if case["reason"]:
            print(f"{'':{widths[0]}}  ({one_line(case['reason'])})")
