"""The kernel decorators, their cache, and the vector arithmetic that kernels are written in."""
