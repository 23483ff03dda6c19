"""`tcad check`."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli import loading
from tcad.cli.arguments import DeckPath, Settings, check_output, read_deck, write_output
from tcad.cli.console import fail, print_table, warn

if TYPE_CHECKING:
    from tcad.deck import Deck
    from tcad.results import DeviceSummary

_PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def check(
    deck_path: DeckPath,
    picture: Annotated[
        Path | None, typer.Argument(metavar="PICTURE", help="With --plot: a PNG, SVG or PDF file.", show_default=False)
    ] = None,
    settings: Settings = None,
    plot: Annotated[bool, typer.Option("--plot", help="Draw the doping, by default to DECK_doping.png here.")] = False,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="PICTURE", help="The same as --plot PICTURE.")
    ] = None,
    resolved: Annotated[
        bool, typer.Option("--resolved", help="Print the deck as it was read: plain numbers, with its files inline.")
    ] = False,
) -> None:
    """Validate a deck and describe its device. Solves nothing."""
    with loading():
        from tcad.cli.description import print_description
        from tcad.device.capacity import check_sizes
        from tcad.device.prepared import PreparedDevice

    if picture and not plot:
        fail(f"unexpected argument {str(picture)!r}: check takes one deck")
    deck = read_deck(deck_path, settings)
    warn(deck.warnings)
    output = output or picture or (Path(f"{deck_path.stem}_doping.png") if plot else None)
    if output:
        if output.suffix.lower() not in _PICTURE_SUFFIXES:
            fail(f"cannot draw to {output}: the name must end in {', '.join(_PICTURE_SUFFIXES)}")
        check_output(output, [deck_path, *deck.files.values()])
    device = PreparedDevice(deck)
    specified, summary = device.specified, device.summary
    check_sizes(specified, deck.analyses)
    warn(device.warnings)
    fit_rows = _fit_rows(deck)
    if resolved:
        print(deck.to_yaml(), end="")
    else:
        print_description(deck, specified, summary)
        if fit_rows:
            print_table("\nfit", fit_rows)
    if output:
        _draw(summary, output)


def _fit_rows(deck: Deck) -> list[list[str]]:
    if not deck.fit:
        return []
    from tcad.fitting.problem import read_problem

    problem = read_problem(deck)
    warn(problem.warnings)
    return problem.rows()


def _draw(summary: DeviceSummary, path: Path) -> None:
    from tcad.views.gallery import Picture
    from tcad.views.plots import plot_doping

    picture = Picture("device", "doping", partial(plot_doping, summary))
    write_output(path, picture.render(path.suffix[1:].lower()), "Drew the doping in")
