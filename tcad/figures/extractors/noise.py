"""A transistor's least noise figure over a sweep of its bias."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import diff, indices
from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.interpolation import Spline, peak_offset, peak_width
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("nf_min", "ic_at_nf_min")
_STEP, _WIDEST_STEP = 0.5, 2.0  # in the unit of the bias
_LEAST_SCALE = 0.1  # dB


def amplifies(curve: Curve) -> Array:
    """As (point, frequency). Without gain a noise figure says nothing: a wire has the best."""
    forward = curve.device.transistor_sign * curve.current("collector") > 0
    gain = abs(curve.admittance("collector", "base")) > abs(curve.admittance("base", "base"))
    return np.asarray(forward[:, None] & gain)


def noise_figures(curve: Curve, bias: Array, unit: Array, sheet: Sheet) -> None:
    """At the deck's lowest frequency. `bias` rises along the curve, and `unit` is its natural step at each point."""
    frequency = curve.analysis.data["frequency"].min()
    column, named = int(abs(curve.data["frequency"] - frequency).argmin()), format_quantity(frequency, "Hz")
    keep = sheet.choose_by("quiet", lambda: indices(amplifies(curve)[:, column] & (curve["nf_min"][:, column] > 0)))
    sheet.require(len(keep), f"the transistor has no current gain at {named}")
    quiet, log_ic = -np.log(curve["nf_min"][keep, column]), np.log(abs(curve.current("collector")[keep]))
    k = sheet.choose("quietest", int(quiet.argmax()))
    near = slice(max(keep[k] - 1, 0), keep[k] + 2)
    sheet.wants.split(bias[near], diff(bias[near]) / unit[near][1:] / _WIDEST_STEP)
    bias, unit = bias[keep], unit[keep]
    at, top = Spline(bias, quiet).peak(k)
    sheet.wants.around(at, _STEP * unit[k], 2)
    sheet.put("nf_min", np.exp(-top), _LEAST_SCALE, span=(at, at))
    sheet.note(f"at {named}", "nf_min")
    if not sheet.is_draft:
        offset = 0.0 if sheet.is_check else peak_offset(log_ic, quiet, k)
        sheet.put_position("ic_at_nf_min", np.exp(Spline(bias, log_ic)(at)), at, peak_width(log_ic, quiet, k), offset)
    if len(curve) > 1 and k in (0, len(keep) - 1):
        sheet.wants.at([at - 0.05 * unit[k], at + 0.05 * unit[k]], 0.04 * unit[k])  # it may hide in the last step
        at_end = keep[k] in (0, len(curve) - 1)
        where = (
            "at an end of the sweep, and may be lower beyond" if at_end else "where the current gain has fallen to 1"
        )
        sheet.note(f"at {named}; it is least {where}", *NAMES)
