"""A deck becomes a device: first as specified, then on a mesh."""
