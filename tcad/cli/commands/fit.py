"""`tcad fit` and `tcad sensitivity`."""

from __future__ import annotations

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import AsJson, DeckPath, Settings, check_output, read_deck, write_output
from tcad.cli.console import INTERRUPTED, PARTLY_FAILED, fail, note, print_table, progress_line, warn
from tcad.cli.interrupts import sigterm_as_interrupt
from tcad.cli.progress_table import progress_table

if TYPE_CHECKING:
    from tcad.fitting import FitResult

Workers = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=256, help="Cores to use. Default: all, if the runs are slow.")
]
_NEGLIGIBLE = 0.005


def fit(
    deck_path: DeckPath,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FITTED.yaml", help="Where to write. Default: DECK_fitted.yaml, here."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Show the curves and the data sheet, before and after.")
    ] = None,
    settings: Settings = None,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Fit a deck to measurements, or design it to a data sheet or other targets."""
    deck = read_deck(deck_path, settings)
    inputs = [*deck.files.values()] if output else [deck_path, *deck.files.values()]  # only -o may name the deck
    output = output or Path(f"{deck_path.stem}_fitted.yaml")
    check_output(output, inputs, "a deck")
    if report:
        check_output(report, [deck_path, *deck.files.values()], "an HTML page")
        if report.resolve() == output.resolve():
            fail(f"-o and --report both name {output}")
    warn(deck.warnings)

    from tcad import fitting

    status = 0
    try:
        with sigterm_as_interrupt(), progress_table("fit") as progress:
            result = fitting.fit(deck, workers, progress)
    except fitting.FitInterrupted as interrupt:
        result, status = interrupt.result, INTERRUPTED
    try:
        result.save(output)
    finally:  # the values are not lost with the file
        _print_fit(result, as_json)
    note(f"Wrote the {'best deck so far' if status else 'fitted deck'} to {output}")
    if report and not status:
        from tcad.fitting.report import report_html

        write_output(report, report_html(result), "Wrote the report to")
    if status or result.missed:
        raise typer.Exit(status or PARTLY_FAILED)


def _print_fit(result: FitResult, as_json: bool) -> None:
    from tcad.fitting.report import tables

    warn(result.warnings)
    if as_json:
        print(json.dumps(result.to_dict(), indent=2))
    else:
        for index, (name, rows) in enumerate(tables(result).items()):
            print_table(f"\n{name}" if index else name, rows)
    for message in result.missed:
        note(f"missed: {message}")
    for message in result.reasons:
        note(f"why: {message}")


def sensitivity(
    deck_path: DeckPath, settings: Settings = None, as_json: AsJson = False, workers: Workers = None
) -> None:
    """Show how each figure moves with each parameter: d ln figure / d ln parameter."""
    deck = read_deck(deck_path, settings)
    warn(deck.warnings)

    from tcad import fitting

    with progress_line() as progress:
        slopes = fitting.sensitivity(deck, workers, progress)
    if as_json:
        print(json.dumps(slopes, indent=2))
    else:
        _print_slopes(slopes)
    if any(None in row.values() for row in slopes.values()):
        note(f"{'null' if as_json else 'n/a'}: the figure jumps, bends sharply or vanishes close to the deck's value.")


def _print_slopes(slopes: dict[str, dict[str, float | None]]) -> None:
    """Print the table of slopes. Paths are too long for headings, so the columns are numbered."""
    paths = list(next(iter(slopes.values()), {}))
    print_table("parameters", [[f"({index})", path] for index, path in enumerate(paths, 1)])
    rows = [[name, *(_cell(value) for value in row.values())] for name, row in slopes.items()]
    numbers = [f"({index})".rjust(6) for index in range(1, len(paths) + 1)]
    print_table("\npercent change of each figure for 1% more of each parameter", [["", *numbers], *rows])


def _cell(slope: float | None) -> str:
    return ("n/a" if slope is None else "." if abs(slope) < _NEGLIGIBLE else f"{slope:+.2f}").rjust(6)
