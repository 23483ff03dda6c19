"""The record of one figure: its value, its note and the parts of its error."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any


@dataclass(slots=True)
class FigureRecord:
    """One figure of one curve. The errors are in the figure's unit, and are None until they are estimated."""

    value: Any = None  # a number, a word or a window; None if the figure is withheld
    note: str | None = None  # why it is withheld, or what qualifies its value
    applies: bool = True  # False if the analysis is not about this figure
    scale: float = 0.0  # the size that the relative tolerance applies to
    span: tuple[float, float] | None = None  # the range of the sweep that the figure is read from
    sensitivity: float = 1.0  # the figure's relative error over the curve's: see `sensitivity_of`
    range_error: float = 0.0  # the change with a choice that the definition leaves open, such as a fit's range
    least_spacing_error: float = 0.0
    spacing_error: float | None = None
    mesh_error: float | None = None

    def error(self, curve_error: float) -> float | list[float] | None:
        """The sum of the mesh, spacing and range errors. `curve_error` is the curve's least relative error."""
        if self.mesh_error is None:
            return None
        if isinstance(self.value, list):  # a window is a choice, and has no error
            return [0.0] * len(self.value)
        # A figure that is the same on both meshes, such as an oxide's capacitance, is not read from the curve.
        floor = curve_error * self.sensitivity * abs(self.value) if self.mesh_error else 0.0
        return float(max(self.mesh_error, floor) + (self.spacing_error or 0.0) + self.range_error)


def sensitivity_of(*derivatives: float) -> float:
    """The rule for a figure's least error: its relative error over that of the curve.

    A figure is computed from a few values of the curve, and `derivatives` has d ln(figure) / d ln(value) for each. The
    values' errors may have either sign, so their effects add.
    """
    return float(sum(map(abs, derivatives)))


def two_point_sensitivity(lever: float) -> float:
    """The sensitivity of a figure that scales with the curve, and also depends on the curve's ratio at two places.

    `lever` is d ln(figure) / d ln(ratio). For a crossing that is one over the logarithmic slope, and for the position
    of a peak half its width. For an intercept it is the distance that the line is extended, over the distance between
    the two places.
    """
    return sensitivity_of(1, lever, -lever)
