"""What a card is fitted to and checked on: a quantity in a circuit, and the lines of a data sheet as such."""
