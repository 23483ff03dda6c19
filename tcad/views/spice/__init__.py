"""SPICE `.model` cards, fitted to whatever analyses a run holds."""

from __future__ import annotations

import numpy as np

from tcad.results import Results, ResultsError
from tcad.views.spice.card import Card
from tcad.views.spice.diode import diode_card
from tcad.views.spice.transistor import transistor_card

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
