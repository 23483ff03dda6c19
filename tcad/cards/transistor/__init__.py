"""A transistor's card: what its curves ask for, the unknowns that they can give, and the stages of the fit."""
