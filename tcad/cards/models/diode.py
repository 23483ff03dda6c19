"""SPICE's diode, with ngspice's recombination current and high injection."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from tcad.cards.models.circuit import CompactModel, Parameters, PortBias
from tcad.cards.models.junctions import activation, depletion_charge, diode_law, heated_junction
from tcad.results.model import Array


class Diode(CompactModel):
    title, storage_parameter = "diode", "TT"
    defaults: ClassVar[Parameters] = {
        **dict.fromkeys(("ISR", "RS", "CJO", "TT", "TRS", "TRS2", "TTT1", "TCV"), 0.0),
        **{"IS": 1e-14, "N": 1.0, "NR": 2.0, "IKF": np.inf, "VJ": 1.0, "M": 0.5, "FC": 0.5},
        **{"IBV": 1e-3, "NBV": 1.0, "EG": 1.11, "XTI": 3.0},
    }

    def scaled(self, p: Parameters) -> Parameters:
        growth, rise = activation(self.temperature, self.nominal, p["EG"], p["XTI"]), self.temperature - self.nominal
        capacitance, potential = heated_junction(p["CJO"], p["VJ"], p["M"], self.nominal, self.temperature)
        return {
            "IS": p["IS"] * np.exp(growth / p["N"]),
            "ISR": p["ISR"] * np.exp(growth / p["NR"]),
            "RS": p["RS"] * (1 + rise * (p["TRS"] + rise * p["TRS2"])),
            "TT": p["TT"] * (1 + rise * p["TTT1"]),
            "CJO": capacitance,
            "VJ": potential,
            **({"BV": p["BV"] - rise * p["TCV"]} if "BV" in p else {}),
        }

    def start(self, bias: PortBias) -> Array:
        x = np.minimum(bias.voltages, self.p["N"] * self.vt * np.log1p(np.abs(bias.currents).max() / self.p["IS"]))
        return np.where((bias.sources[:, 0] == 0) & (bias.currents < 0), -self.p.get("BV", np.nan), x)

    def limited(self, x: Array, step: Array) -> Array:
        knee = -self.p.get("BV", np.inf)
        return np.maximum(super().limited(x, step), np.minimum(x, knee) - 3 * self.p["NBV"] * self.vt)

    def branches(self, x: Array, with_charges: bool) -> tuple[list[Array], list[Any], Any]:
        p, (v,) = self.p, x
        width = ((1 - v / p["VJ"]) ** 2 + 0.005) ** (p["M"] / 2)
        current = diode_law(v, p["IS"], p["N"] * self.vt)
        forward = current + diode_law(v, p["ISR"], p["NR"] * self.vt) * width
        current = np.where(v > 0, forward / (1 + np.sqrt(np.abs(forward) / p["IKF"])), current)
        charge = p["TT"] * current + p["CJO"] * depletion_charge(v, p["VJ"], p["M"], p["FC"])
        if "BV" in p:
            at_knee = np.maximum(p["IBV"] - p["IS"] * p["BV"] / self.vt, p["IS"])  # SPICE counts this leakage in IBV
            breakdown = at_knee * np.exp(-(v + p["BV"]) / (p["NBV"] * self.vt))
            current = current - np.where(v < 0, breakdown, 0)
        return [current], [charge], 0.0

    def wiring(self, x: Array, flows: Sequence[Any], base_resistance: Any) -> list[Array]:
        return [x[0] + self.p["RS"] * flows[0], flows[0]]
