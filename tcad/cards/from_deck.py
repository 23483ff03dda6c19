"""Making a card from a deck: run the analyses and the data-sheet lines that it needs, and fit them."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress

from tcad.arguments import check_arguments
from tcad.cards.card import Card
from tcad.cards.from_results import build_card, model_for
from tcad.cards.heating import HEATING_RISE, heating_advice, heating_parameters
from tcad.cards.models import Diode, Vbic
from tcad.cards.observations import checks_of, curve_targets, observations, passed_over
from tcad.cards.targets.target import SAME_TEMPERATURE
from tcad.deck import DeckLike, as_deck
from tcad.limits import MAX_CARD_TEMPERATURES
from tcad.results import Results, ResultsError


def make_card(
    deck: DeckLike,
    model: str | None = None,
    temperatures: Iterable[float] = (),
    progress: Callable[[str, str], None] | None = None,
) -> Card:
    """Run the analyses that a SPICE model card needs, and fit the card. Its TNOM is the deck's temperature.

    Args:
        deck: A `Deck`, a path or a mapping.
        model: For a transistor, ``gummel-poon`` (the default) or ``vbic``.
        temperatures: Further temperatures to fit at, in K.
        progress: Called with the name of a step and a line about its progress.

    >>> card = tcad.make_card("diode.yaml")
    >>> card.kind, "IS" in card.parameters
    ('D', True)
    """
    from tcad.cards.plans.diode import DiodePlan
    from tcad.cards.plans.sheet import SheetPlan
    from tcad.cards.plans.simulator import Simulator
    from tcad.cards.plans.transistor import TransistorPlan

    check_arguments(model=model, temperatures=temperatures, progress=progress)
    written = as_deck(deck)
    deck, thermal = written.isothermal(), written.thermal if written.thermal and written.thermal.resistance else None
    simulator = Simulator(deck, deck.temperature, progress)
    chosen = model_for(simulator.device, model)
    own = simulator.look(simulator.own_analyses)
    plan = DiodePlan(simulator, own) if chosen is Diode else TransistorPlan(simulator, own, vbic=chosen is Vbic)
    nominal = plan.run(simulator)
    asked = _distinct(deck.temperature, temperatures)
    heating = heating_parameters(thermal) if thermal and chosen is Vbic else {}
    if heating and max(asked, default=0) < deck.temperature:
        asked.append(deck.temperature + HEATING_RISE)
    others = {kelvin: plan.run(Simulator(deck, kelvin, progress)) for kelvin in sorted(asked)}
    of_lines = (spec.at["temperature"] for spec in deck.specs.values() if "temperature" in spec.at)
    for kelvin in _distinct(deck.temperature, [*asked, *of_lines])[len(asked) : MAX_CARD_TEMPERATURES]:
        with suppress(ResultsError):  # the line is still checked
            others[kelvin] = plan.run(Simulator(deck, kelvin, progress))
    sheet = SheetPlan(deck, progress, [deck.temperature, *others])
    lines = [*sheet.targets([deck.temperature, *sorted(asked)]), *plan.line_targets(sheet, sheet.fitted)]
    checked = [own, *([Simulator(written, deck.temperature, progress).look(simulator.own_analyses)] if thermal else [])]
    checks = [each for results in checked for each in checks_of(results)]
    if progress:
        progress("card", "fitting")
    found = [each for results in (nominal, *others.values()) for each in observations(results, chosen, reach=math.inf)]
    card = build_card(nominal, chosen, [*curve_targets(found, plan.minor, plan.kept), *lines, *checks], heating)
    card.notes += [*plan.notes, *sheet.notes]
    if thermal:
        card.advise(heating_advice(thermal, bool(heating)))
    card.warnings += [*sheet.warnings, *passed_over(own, checks)]
    for results in (*checked, nominal, *others.values()):
        card.warnings += _failures(results, plan.kept if results is nominal else ())
    return card


def _failures(results: Results, reported: Collection[str]) -> Iterator[str]:
    for name, analysis in results.items():
        if analysis.failures and name not in reported:
            yield f"part of '{name}' at {results.device.temperature:g} K is left out: {analysis.failures[0]}"


def _distinct(nominal: float, temperatures: Iterable[float]) -> list[float]:
    found = [nominal]
    for kelvin in temperatures:
        if all(abs(kelvin - other) > SAME_TEMPERATURE for other in found):
            found.append(kelvin)
    return found[1:]
