"""From a deck to a card: which analyses it needs, over ranges that suit the device."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from tcad.cards.card import Card
from tcad.cards.from_results import fit_card, model_for
from tcad.cards.models import Diode, Vbic

if TYPE_CHECKING:
    from tcad.deck import Deck


def make_card(
    deck: Deck,
    model: str | None = None,
    temperatures: Iterable[float] = (),
    progress: Callable[[str, str], None] | None = None,
) -> Card:
    """Runs the analyses that a card needs, and fits it. TNOM is the deck's temperature; `temperatures` are in K."""
    from tcad.cards.plans.diode import DiodePlan
    from tcad.cards.plans.simulator import Simulator
    from tcad.cards.plans.transistor import TransistorPlan

    simulator = Simulator(deck, deck.temperature, progress)
    chosen = model_for(simulator.device, model)
    plan = DiodePlan(simulator) if chosen is Diode else TransistorPlan(simulator, avalanche=chosen is Vbic)
    nominal = plan.run(simulator)
    wanted = sorted({kelvin for kelvin in temperatures if abs(kelvin - deck.temperature) > 1})
    others = [plan.run(Simulator(deck, kelvin, progress)) for kelvin in wanted]
    if progress:
        progress("card", "fitting")
    card = fit_card(nominal, model, others, plan.minor)
    card.notes += plan.notes
    for results in (nominal, *others):
        for name, analysis in results.items():
            if analysis.failures:
                kelvin = results.device.temperature
                card.warnings.append(f"part of '{name}' at {kelvin:g} K is left out: {analysis.failures[0]}")
    return card
