"""Fitting a deck to measurements or to a specification, and the sensitivities of its figures. It knows no physics."""

from tcad.fitting.driver import fit
from tcad.fitting.outcome import FitInterrupted, FitResult
from tcad.fitting.slopes import sensitivity

__all__ = ["FitInterrupted", "FitResult", "fit", "sensitivity"]
