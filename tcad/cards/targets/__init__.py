"""The targets that a card is fitted to and checked on. Each is a quantity in a circuit, or a line of a data sheet."""
