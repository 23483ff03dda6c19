"""Figures of merit, from results alone."""

from tcad.figures.catalog import FIGURES
from tcad.figures.extraction import (
    analysis_figures,
    device_figures,
    extract,
    worst_relative_error,
)
from tcad.figures.formatting import format_figure
from tcad.figures.reading import ERROR_PER_DIFFERENCE

__all__ = [
    "ERROR_PER_DIFFERENCE",
    "FIGURES",
    "analysis_figures",
    "device_figures",
    "extract",
    "format_figure",
    "worst_relative_error",
]
