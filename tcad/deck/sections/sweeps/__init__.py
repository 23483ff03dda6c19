"""The `sweep` section: grids, random variation and tables of cases."""
