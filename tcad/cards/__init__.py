"""SPICE `.model` cards, fitted to whatever analyses a run holds."""

from __future__ import annotations

import numpy as np

from tcad.cards.card import Card
from tcad.cards.diode import diode_card
from tcad.cards.transistor import transistor_card
from tcad.results import Results, ResultsError

__all__ = ["Card", "fit_card"]


def fit_card(results: Results) -> Card:
    """Gummel-Poon for a transistor, D for a diode."""
    with np.errstate(all="ignore"):  # the search passes through absurd models on its way
        if results.device.is_transistor:
            return transistor_card(results)
        if results.device.diode_terminals:
            return diode_card(results)
    raise ResultsError(
        "A SPICE card needs a transistor (contacts named emitter, base and collector) or a diode with two contacts."
    )
