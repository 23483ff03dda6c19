"""Plots, the report and exports, from results alone."""
