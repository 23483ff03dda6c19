"""Fits to measured devices, whose data are not part of the project."""
