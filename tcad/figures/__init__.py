"""Figures of merit, from results alone."""

from tcad.figures.catalog import FIGURES, figure_of
from tcad.figures.extraction import (
    analysis_figures,
    device_figures,
    extract,
    figure_units,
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
    "figure_of",
    "figure_units",
    "format_figure",
    "worst_relative_error",
]
