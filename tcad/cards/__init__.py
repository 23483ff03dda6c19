"""SPICE `.model` cards: the analyses that one needs, the fit, and its check in ngspice."""

from tcad.cards.card import Card
from tcad.cards.from_deck import make_card
from tcad.cards.from_results import fit_card

__all__ = ["Card", "fit_card", "make_card"]
