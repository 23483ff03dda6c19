"""The figures of each kind of curve. `kinds.py`, above, picks the one that suits an analysis."""
