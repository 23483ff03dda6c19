"""The released names of the SPICE export. The fitting is in `tcad.cards`."""

from tcad.cards import Card, fit_card

__all__ = ["Card", "fit_card"]
