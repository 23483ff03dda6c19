"""Reading one value of a deck: a quantity, a word, a list, a drive or a table."""
