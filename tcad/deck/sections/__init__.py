"""The sections of a deck, as typed and immutable data."""
