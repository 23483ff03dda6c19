"""Measured curves: read, turned into sweeps, and checked against the starting device."""
