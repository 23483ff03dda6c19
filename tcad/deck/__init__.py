"""Text to a typed, immutable `Deck`. Every quantity in it is a float in the units of docs/decks.md."""

from tcad.deck.analyses import Ac, Analysis, Breakdown, Dc, Transient
from tcad.deck.drives import Axis, Drive
from tcad.deck.errors import DeckError
from tcad.deck.load import load_deck
from tcad.deck.model import Deck
from tcad.deck.sections import Contact, Layer, Material, Physics
from tcad.deck.sweep import Distribution, Sweep
from tcad.deck.waveforms import Pulse, Pwl, Sine, Waveform

__all__ = [
    "Ac",
    "Analysis",
    "Axis",
    "Breakdown",
    "Contact",
    "Dc",
    "Deck",
    "DeckError",
    "Distribution",
    "Drive",
    "Layer",
    "Material",
    "Physics",
    "Pulse",
    "Pwl",
    "Sine",
    "Sweep",
    "Transient",
    "Waveform",
    "load_deck",
]
