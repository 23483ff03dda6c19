"""A live page: sliders change a deck, and its curves, figures and bands follow."""
