"""`tcad run`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from tcad.cli import loading
from tcad.cli.arguments import DeckPath, Settings, check_output, chosen_names, read_case, read_deck
from tcad.cli.console import PARTLY_FAILED, fail, note, progress_line, warn


def run(
    deck_path: DeckPath,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="OUT.h5", help="Where to store the results. Default: DECK.h5, here."),
    ] = None,
    settings: Settings = None,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ANALYSIS", help="Run only this analysis, or: specs.")
    ] = None,
    case: Annotated[
        int | None,
        typer.Option(metavar="K", help="Run case K of the sweep, with profiles. DECK may be the sweep's .h5."),
    ] = None,
) -> None:
    """Solve a deck, store the results and print the figures."""
    deck = read_deck(deck_path, settings) if case is None else read_case(deck_path, case, settings)
    only = [name for given in only or () for name in ([given] if given in deck.groups else given.split(","))]
    only = chosen_names(only, deck.groups, f"--only: {deck_path} has no analysis")
    output = output or (_default_output(deck_path) if case is None else Path(f"{deck_path.stem}.case-{case}.h5"))
    check_output(
        output,
        [deck_path, *deck.files.values()],
        "an HDF5 file; `tcad extract`, `export` and `plot` make tables and pictures from it",
    )
    early_warnings = deck.warnings
    warn(early_warnings)
    if deck.sweep:
        note("This runs the deck as it is written; `tcad sweep` runs the cases of its 'sweep' section.")

    with loading():
        from tcad import analyses
        from tcad.cli.figures import print_figures

    with progress_line() as progress:
        results = analyses.run(deck, only=only, progress=progress)
    try:
        results.save(output)
    except OSError as error:
        print_figures(results)
        fail(f"cannot write {output}: {error.strerror or error}. Any earlier file there is unharmed")
    warn(message for message in results.warnings if message not in early_warnings)
    for name, analysis in results.items():
        warn(f"{name}: {message}" for message in analysis.warnings if message not in results.warnings)
        for message in analysis.failures:
            note(f"failed: {name}: {message}")
    unsolved = {name: line for name, line in results.specs.items() if not line.solved}
    for name, line in unsolved.items():
        note(f"failed: specs.{name}: {line.note}")
    print_figures(results)
    note(f"Stored in {output}")
    if unsolved or not all(analysis.converged and not analysis.failures for analysis in results.values()):
        raise typer.Exit(PARTLY_FAILED)


def _default_output(deck_path: Path) -> Path:
    with loading():
        from tcad.results.files import ResultsError, is_sweep

    output = Path(f"{deck_path.stem}.h5")
    with suppress(ResultsError):
        if output.is_file() and is_sweep(output):
            fail(f"{output} holds a whole sweep, which this run would replace. Name the output with -o")
    return output
