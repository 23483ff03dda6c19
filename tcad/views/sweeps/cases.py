"""The tables of cases in a sweep's report."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import Any

from tcad.results.sweep import SweepResults
from tcad.results.sweep_columns import OK, parameter_column, read_cases
from tcad.views import page
from tcad.views.sweeps.summary import figures_to_read, parameter_text

MOST_ROWS = 300  # of each table
_STYLE = """<style>
.cases .table { max-height: 70vh; overflow: auto; }
.figures td { white-space: nowrap; }
.cases th { position: sticky; top: 0; background: #fff; z-index: 1; }
.cases td:first-child { position: sticky; left: 0; background: #fff; }
</style>"""


def case_tables(sweep: SweepResults) -> Iterator[str]:
    """The first cases with their figures, and the first of those that are not ok with their reasons."""
    if not len(sweep):
        return
    units, series = sweep.header.parameters, figures_to_read(sweep)

    def cells(case: dict[str, Any]) -> list[str]:
        parameters = (parameter_text(value, units[path]) for path, value in case["parameters"].items())
        return [str(case["case"]), *parameters, case["status"]]

    def figures(case: dict[str, Any]) -> Iterator[str]:
        return ("" if (value := each.of(case)[0]) is None else each.text(value) for each in series)

    headings = ["case", *units, "status"]
    rows = ([*cells(case), *figures(case)] for case in islice(sweep, MOST_ROWS))
    shown = f"The first {MOST_ROWS} of {len(sweep):,} cases" if len(sweep) > MOST_ROWS else "Every case"
    yield _STYLE + page.paragraph(f"{shown}. tcad extract --csv gives all, with their errors.")
    yield _scrolling(page.table([*headings, *(each.label for each in series)], rows), "cases figures")
    if failed := list(islice(_not_ok(sweep), MOST_ROWS + 1)):
        yield page.paragraph(f"The {f'first {MOST_ROWS} ' if len(failed) > MOST_ROWS else ''}cases that are not ok:")
        rows = ([*cells(case), case["reason"]] for case in failed[:MOST_ROWS])
        yield _scrolling(page.table([*headings, "reason"], rows), "cases")


def _not_ok(sweep: SweepResults) -> Iterator[dict[str, Any]]:
    units = sweep.header.parameters
    for block in sweep.blocks([*map(parameter_column, units), "status", "reason"]):
        if (block.columns["status"] != OK).any():
            yield from (case for case in read_cases(block, units, {}) if case["status"] != OK)


def _scrolling(table: str, classes: str) -> str:
    return f'<div class="{classes}">{table}</div>'
