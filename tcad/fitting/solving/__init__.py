"""Trial devices, each solved from the nearest one before it."""
