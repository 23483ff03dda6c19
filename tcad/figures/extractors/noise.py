"""A transistor's least noise figure over a sweep of its bias."""

from __future__ import annotations

import numpy as np

from tcad.figures.arrays import indices
from tcad.figures.curve import Curve
from tcad.figures.formatting import format_quantity
from tcad.figures.laws.peaks import BiasPeak, resolve_near
from tcad.figures.sheet import Sheet
from tcad.results.model import Array

NAMES = ("nf_min", "ic_at_nf_min")
_LEAST_SCALE = 0.1  # dB


def amplifies(curve: Curve) -> Array:
    """A (point, frequency) mask of where the transistor has current gain. Elsewhere a noise figure means nothing."""
    forward = curve.device.transistor_sign * curve.current("collector") > 0
    gain = abs(curve.admittance("collector", "base")) > abs(curve.admittance("base", "base"))
    return np.asarray(forward[:, None] & gain)


def noise_figures(curve: Curve, bias: Array, unit: Array, sheet: Sheet) -> None:
    """Record the least noise figure at the deck's lowest frequency. `bias` rises, and `unit` is its natural step."""
    frequency = curve.analysis.data["frequency"].min()
    column, named = int(abs(curve.data["frequency"] - frequency).argmin()), format_quantity(frequency, "Hz")
    keep = sheet.choose_by("quiet", lambda: indices(amplifies(curve)[:, column] & (curve["nf_min"][:, column] > 0)))
    sheet.require(len(keep), f"the transistor has no current gain at {named}")
    quiet, log_ic = -np.log(curve["nf_min"][keep, column]), np.log(abs(curve.current("collector")[keep]))
    resolve_near(int(keep[quiet.argmax()]), bias, unit, sheet)
    peak = BiasPeak.find("nf_min", bias[keep], unit[keep], quiet, 2, sheet)
    sheet.put("nf_min", np.exp(-peak.log_height), _LEAST_SCALE, span=peak.span).note = f"at {named}"
    peak.put_current("ic_at_nf_min", log_ic, sheet)
    if len(curve) > 1 and peak.is_at_end:
        at_end = keep[peak.point] in (0, len(curve) - 1)
        where = (
            "at an end of the sweep, and may be lower beyond" if at_end else "where the current gain has fallen to 1"
        )
        sheet.note(f"at {named}; it is least {where}", *NAMES)
