"""Error indicators, from which a mesh is adapted to its solutions."""
