"""Fitting a deck to measurements or to a specification, and the sensitivities of its figures.

Two terms recur. A parameter's *share* is its position between its bounds, from 0 to 1. A *level* is a simulated or
measured value on the scale on which it is compared, which for most values is logarithmic.
"""

from tcad.fitting.driver import fit
from tcad.fitting.outcome import FitInterrupted, FitResult
from tcad.fitting.slopes import sensitivity

__all__ = ["FitInterrupted", "FitResult", "fit", "sensitivity"]
