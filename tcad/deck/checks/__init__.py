"""Checks across the sections of a deck, and warnings about likely mistakes."""
