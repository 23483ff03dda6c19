"""`tcad card`."""

from __future__ import annotations

import re
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tcad.cli.arguments import DeckPath, Settings, check_output, read_deck, write_output
from tcad.cli.console import fail, note, progress_line, warn

if TYPE_CHECKING:
    from tcad.cards import Card


class TransistorModel(StrEnum):
    gummel_poon = "gummel-poon"
    vbic = "vbic"


def card(
    deck_path: DeckPath,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="OUT.lib", help="The card. Default: DECK.lib, here.")
    ] = None,
    model: Annotated[
        TransistorModel | None, typer.Option(case_sensitive=False, help="A transistor's model. Default: gummel-poon.")
    ] = None,
    temperatures: Annotated[
        str | None, typer.Option(metavar="LIST", help="Fit temperature laws over these, as in '-40,125 degC'.")
    ] = None,
    name: Annotated[str | None, typer.Option("--name", metavar="NAME", help="The model's name. Default: DECK.")] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="A page with the card's curves over the device's.")
    ] = None,
    settings: Settings = None,
) -> None:
    """Run the analyses that a SPICE model card needs, and write the card."""
    if deck_path.suffix == ".h5":
        fail(f"this takes a deck. For a card from stored results: tcad export {deck_path} --format spice")
    kelvins = read_temperatures(temperatures) if temperatures is not None else []
    deck = read_deck(deck_path, settings)
    inputs, name = [deck_path, *deck.files.values()], name or deck_path.stem
    output = None if str(output) in ("-", "/dev/stdout") else output or Path(f"{deck_path.stem}.lib")
    for path, holds in ((output, "a SPICE card"), (report, "an HTML page")):
        if path:
            check_output(path, inputs, holds)
    if output and report and output.resolve() == report.resolve():
        fail("the card and the report need different names")
    warn(deck.warnings)

    from tcad.cards import make_card

    with progress_line() as progress:
        made = make_card(deck, model, kelvins, progress)
    warn(message for message in made.results.warnings if message not in deck.warnings)
    if output:
        write_output(output, made.text(name))
    else:
        print(made.text(name), end="")
    print_verdict(made, name)
    if report:
        from tcad.cards.report import card_html

        write_output(report, card_html(made, name))


def print_verdict(made: Card, name: str) -> None:
    """Print a short verdict. The card's own comments have the details."""
    from tcad.cards.card import model_name
    from tcad.cards.verdict import sheet_verdict

    note(f"{model_name(name)}: {made.model_title} card, checked in {made.judge}.")
    for line in (*sheet_verdict(made.lines), *made.advice, *(f"Missing: {each}." for each in made.missing)):
        note(line)
    if model_name(name) != name:
        warn([f"SPICE would not take the name {name[:80]!r}, so the model is named {model_name(name)}"])
    warn(made.brief_warnings)


def read_temperatures(text: str) -> list[float]:
    """Read a list of temperatures, and return them in K. A unit also applies to the bare numbers before it."""
    from tcad import units
    from tcad.errors import Invalid
    from tcad.limits import MAX_CARD_TEMPERATURES

    words = re.split(r"\s*[,;]\s*|\s+(?=[-+.\d])", text.replace("−", "-").strip(" [],"))
    entries = [units.split_quantity(word) for word in words]
    if not all(entries):
        fail(f"--temperatures takes a list such as '-40,27,125 degC' or '233,398 K', not {text[:80]!r}")
    if len(entries) > MAX_CARD_TEMPERATURES:
        fail(f"--temperatures: {len(entries)} are above the limit of {MAX_CARD_TEMPERATURES}")
    pairs = [(float(number), unit) for number, unit in filter(None, entries)]
    unit = next((unit for _, unit in reversed(pairs) if unit), "") or _evident_unit([number for number, _ in pairs])
    kelvins = []
    for number, own_unit in reversed(pairs):
        unit = own_unit or unit
        try:
            kelvins.append(units.Quantity(units.TEMPERATURE, 1, 2000)(f"{number!r} {unit}"))
        except Invalid as error:
            fail(f"--temperatures: {error}")
    return kelvins[::-1]


def _evident_unit(numbers: list[float]) -> str:
    """Tell K from degC by the numbers' size, or refuse. A deck's bare temperature is in K, and SPICE's in degC."""
    if min(numbers) <= 0 or max(numbers) <= 200:
        unit = "degC"
    elif min(numbers) >= 100:
        unit = "K"
    else:
        fail("--temperatures: these could be in K or in degC. End the list with its unit, as in '25,125,225 degC'")
    note(f"Taking the temperatures to be in {unit}.")
    return unit
