"""`tcad datasheet`."""

from __future__ import annotations

import json
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from tcad.cli import loading
from tcad.cli.arguments import AsJson, DeckPath, Settings, check_output, read_deck, write_output
from tcad.cli.console import PARTLY_FAILED, progress_line, warn


def datasheet(
    deck_path: DeckPath,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="SHEET.html", help="Also write a page, with curves.")
    ] = None,
    as_json: AsJson = False,
    settings: Settings = None,
) -> None:
    """Measure a deck's specs, or a standard data sheet."""
    deck = read_deck(deck_path, settings)
    if output:
        check_output(
            output,
            [deck_path, *deck.files.values()],
            "an HTML page; a browser can print it, and --json gives the table as data",
        )
    with loading():
        from tcad.analyses.needed_kernels import warm_kernels
        from tcad.analyses.specs.datasheet import DataSheet
        from tcad.cli.specs import print_specs
    with progress_line() as progress:
        sheet = DataSheet(deck, progress and partial(progress, "data sheet"))
        warm_kernels()
        lines, charts = sheet.lines, sheet.charts if output else []
    warn(sheet.warnings)
    title = deck.title or deck_path.stem
    if as_json:
        print(json.dumps({name: line.to_dict() for name, line in lines.items()}, indent=2, allow_nan=False))
    else:
        print_specs(f"{title} ({sheet.device.description}, {deck.temperature:g} K)", lines)
    if output:
        from tcad.views.datasheet import datasheet_html

        write_output(output, datasheet_html(title, sheet.device, lines, charts, sheet.warnings))
    if any(line.passed is False or not line.solved for line in lines.values()):
        raise typer.Exit(PARTLY_FAILED)
