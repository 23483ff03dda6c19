"""From a deck to a card: which analyses and data-sheet lines it needs, over ranges that suit the device."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from tcad.cards.card import Card
from tcad.cards.from_results import build_card, model_for
from tcad.cards.heating import HEATING_RISE, heating_advice, heating_parameters
from tcad.cards.models import Diode, Vbic
from tcad.cards.observations import checks_of, curve_targets, observations
from tcad.deck import DeckLike, as_deck
from tcad.limits import MAX_CARD_TEMPERATURES

_SAME_TEMPERATURE = 1.0  # K


def make_card(
    deck: DeckLike,
    model: str | None = None,
    temperatures: Iterable[float] = (),
    progress: Callable[[str, str], None] | None = None,
) -> Card:
    """Runs the analyses that a card needs, and fits it. TNOM is the deck's temperature; `temperatures` are in K."""
    from tcad.cards.plans.diode import DiodePlan
    from tcad.cards.plans.sheet import SheetPlan
    from tcad.cards.plans.simulator import Simulator
    from tcad.cards.plans.transistor import TransistorPlan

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
    of_lines = (spec.at["temperature"] for spec in deck.specs.values() if "temperature" in spec.at)
    fitted = _distinct(deck.temperature, [*asked, *of_lines])[: max(len(asked), MAX_CARD_TEMPERATURES)]
    others = [plan.run(Simulator(deck, kelvin, progress)) for kelvin in sorted(fitted)]
    sheet = SheetPlan(deck, progress)
    lines = [*sheet.targets([deck.temperature, *sorted(asked)]), *plan.line_targets(sheet, [deck.temperature, *fitted])]
    checks = checks_of(own)
    if thermal:
        checks += checks_of(Simulator(written, deck.temperature, progress).look(simulator.own_analyses))
    if progress:
        progress("card", "fitting")
    found = [each for results in (nominal, *others) for each in observations(results, chosen, reach=math.inf)]
    card = build_card(nominal, chosen, [*curve_targets(found, plan.minor, plan.kept), *lines, *checks], heating)
    card.notes += [*plan.notes, *sheet.notes]
    if thermal:
        card.advise(heating_advice(thermal, bool(heating)))
    card.warnings += sheet.warnings
    for results in (own, nominal, *others):
        for name, analysis in results.items():
            if analysis.failures and not (results is nominal and name in plan.kept):
                kelvin = results.device.temperature
                card.warnings.append(f"part of '{name}' at {kelvin:g} K is left out: {analysis.failures[0]}")
    return card


def _distinct(nominal: float, temperatures: Iterable[float]) -> list[float]:
    found = [nominal]
    for kelvin in temperatures:
        if all(abs(kelvin - other) > _SAME_TEMPERATURE for other in found):
            found.append(kelvin)
    return found[1:]
