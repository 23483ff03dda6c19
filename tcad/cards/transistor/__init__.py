"""A transistor's card: the targets from its curves, the unknowns that they determine, and the stages of the fit."""
