"""The peak of a transistor's small-signal quantity over a sweep of its bias."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tcad.figures.arrays import diff
from tcad.figures.interpolation import Spline, peak_offset, peak_width
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

PEAK_STEP = 0.42  # between the points around a peak, in kT/q or another natural unit of the bias
_WIDEST_STEP = 2.0  # between the points that find a peak, in the same unit


def resolve_bias(bias: Array, unit: Array, sheet: Sheet) -> None:
    """Ask for enough points to find a peak."""
    if sheet.wants.listening:
        sheet.wants.split(bias, diff(bias) / unit[1:] / _WIDEST_STEP)


def resolve_near(point: int, bias: Array, unit: Array, sheet: Sheet) -> None:
    """Ask for those points only in the two steps beside one point."""
    near = slice(max(point - 1, 0), point + 2)
    resolve_bias(bias[near], unit[near], sheet)


class BiasPeak(NamedTuple):
    bias: Array
    log_values: Array
    point: int  # the index of the highest point
    place: float  # the interpolated bias of the peak
    log_height: float

    @classmethod
    def find(cls, name: str, bias: Array, unit: Array, log_values: Array, each_side: int, sheet: Sheet) -> BiasPeak:
        """Also asks for `each_side` points around the peak. `bias` rises, and `unit` is its natural step."""
        k = sheet.choose(f"peak of {name}", int(log_values.argmax()))
        peak = cls(bias, log_values, k, *Spline(bias, log_values).peak(k))
        sheet.wants.around(peak.place, PEAK_STEP * unit[k], each_side)
        if peak.is_at_end:  # the true peak may lie within the last step
            sheet.wants.at([peak.place - 0.05 * unit[k], peak.place + 0.05 * unit[k]], 0.04 * unit[k])
        return peak

    @property
    def is_at_end(self) -> bool:
        return self.point in (0, len(self.bias) - 1)

    @property
    def span(self) -> tuple[float, float]:
        return self.place, self.place

    def put_current(self, name: str, log_ic: Array, sheet: Sheet, width: float | None = None) -> None:
        """Put the collector current at the peak. Its `width` in ln I_C is the curve's own unless it is given."""
        if not sheet.is_draft:
            curve = log_ic, self.log_values, self.point
            current = np.exp(Spline(self.bias, log_ic)(self.place))
            offset = 0.0 if sheet.is_check else peak_offset(*curve)
            sheet.put_position(name, current, self.place, width or peak_width(*curve), offset)

    def note_if_at_end(self, symbol: str, names: tuple[str, ...], sheet: Sheet) -> None:
        if self.is_at_end:
            where = "there is one bias point" if len(self.bias) == 1 else f"{symbol} is highest at an end of the sweep"
            sheet.note(f"{where}: the device's own peak may be higher", *names)
