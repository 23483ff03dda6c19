"""A deck as YAML text: read with each value's position, overridden by path, and written back."""
