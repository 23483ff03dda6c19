"""A transistor's layout as a network of columns: a stripe's, and those of the parts beside it."""
