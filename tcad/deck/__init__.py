"""Text to a typed, immutable `Deck`. Every quantity in it is a float in the units of docs/decks.md."""

from tcad.deck.load import DeckLike, as_deck, load_deck
from tcad.deck.model import Deck
from tcad.deck.readers.drives import Axis, Drive
from tcad.deck.readers.waveforms import Pulse, Pwl, Sine, Waveform
from tcad.deck.sections.analyses import Ac, Analysis, Breakdown, Dc, Transient
from tcad.deck.sections.contacts import Contact
from tcad.deck.sections.layers import Layer
from tcad.deck.sections.materials import MaterialChanges
from tcad.deck.sections.physics import Physics
from tcad.deck.sections.specs import Spec
from tcad.deck.sections.sweeps.sweep import Distribution, Sweep
from tcad.errors import DeckError

Material = MaterialChanges  # its released name

__all__ = [
    "Ac",
    "Analysis",
    "Axis",
    "Breakdown",
    "Contact",
    "Dc",
    "Deck",
    "DeckError",
    "DeckLike",
    "Distribution",
    "Drive",
    "Layer",
    "Material",
    "Physics",
    "Pulse",
    "Pwl",
    "Sine",
    "Spec",
    "Sweep",
    "Transient",
    "Waveform",
    "as_deck",
    "load_deck",
]
