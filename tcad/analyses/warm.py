"""Compiling ahead of time, so that many workers do not each do it. `python -m tcad.analyses.warm` compiles all."""

from tcad.analyses.needed_kernels import warm_kernels

__all__ = ["warm_kernels"]

if __name__ == "__main__":
    warm_kernels()
