"""The Gummel-Poon transistor. Its unknowns are the inner V_BE and V_BC, and the outer base against the collector."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from tcad.cards.models.circuit import CompactModel, Parameters, PortBias
from tcad.cards.models.junctions import (
    activation,
    depletion_charge,
    diode_law,
    heated_junction,
    junction_start,
    transit_time_growth,
)
from tcad.physics.noise import shot_noise, thermal_noise
from tcad.results.model import Array

LINEAR_LAWS = ("IKF", "IKR", "RB", "RBM", "IRB", "RC", "RE", "TF", "TR", "ITF", "NE", "NC")


def coefficient_of(name: str) -> str:
    """The name of the linear temperature coefficient of a parameter."""
    return "TRM1" if name == "RBM" else f"T{name}1"


class GummelPoon(CompactModel):
    title, storage_parameter = "Gummel-Poon", "TR"
    frozen_base_resistance = True
    defaults: ClassVar[Parameters] = {
        **dict.fromkeys(("NF", "NR", "BR", "XCJC"), 1.0),
        **dict.fromkeys(("VAF", "VAR", "IKF", "IKR", "VTF"), np.inf),
        **dict.fromkeys(("ISE", "ISC", "RB", "RE", "RC", "CJE", "CJC", "TF", "XTF", "ITF", "TR", "XTB"), 0.0),
        **dict.fromkeys(map(coefficient_of, LINEAR_LAWS), 0.0),
        **{"IS": 1e-16, "BF": 100.0, "NE": 1.5, "NC": 2.0, "NKF": 0.5, "EG": 1.11, "XTI": 3.0},
        **{"VJE": 0.75, "VJC": 0.75, "MJE": 0.33, "MJC": 0.33, "FC": 0.5},
    }

    def scaled(self, p: Parameters) -> Parameters:
        growth = activation(self.temperature, self.nominal, p["EG"], p["XTI"])
        gain, rise = (self.temperature / self.nominal) ** p["XTB"], self.temperature - self.nominal
        new = {name: p[name] * (1 + rise * p[coefficient_of(name)]) for name in LINEAR_LAWS if name in p}
        new["IS"] = p["IS"] * np.exp(growth)
        for name in ("BF", "BR"):  # a polynomial, if there is one, takes the place of XTB
            new[name] = p[name] * (1 + rise * (p[f"T{name}1"] + rise * p[f"T{name}2"]) if f"T{name}1" in p else gain)
        for side in "EC":
            new[f"IS{side}"] = p[f"IS{side}"] * np.exp(growth / p[f"N{side}"]) / gain
            junction = p[f"CJ{side}"], p[f"VJ{side}"], p[f"MJ{side}"]
            new[f"CJ{side}"], new[f"VJ{side}"] = heated_junction(*junction, self.nominal, self.temperature)
        return new

    def start(self, bias: PortBias) -> Array:
        p, (vbe, vce), current = self.p, bias.voltages, np.abs(bias.currents).sum(axis=0)
        emitter, collector = (junction_start(v, current, p["IS"], self.vt) for v in (vbe, vbe - vce))
        return np.stack([emitter, collector, collector])

    def branches(self, x: Array, with_charges: bool) -> tuple[list[Array], list[Any], Any]:
        p, vt, (vbe, vbc, vbx) = self.p, self.vt, x
        forward, reverse = diode_law(vbe, p["IS"], p["NF"] * vt), diode_law(vbc, p["IS"], p["NR"] * vt)
        injection = forward * (1 / p["IKF"]) + reverse * (1 / p["IKR"])
        early = 1 - vbc * (1 / p["VAF"]) - vbe * (1 / p["VAR"])
        base_charge = (1 + (1 + 4 * injection) ** p["NKF"]) / (2 * early)
        to_emitter = forward / p["BF"] + diode_law(vbe, p["ISE"], p["NE"] * vt)
        to_collector = reverse / p["BR"] + diode_law(vbc, p["ISC"], p["NC"] * vt)
        currents = [to_emitter, to_collector, (forward - reverse) / base_charge, 0 * vbx]
        charges: list[Any] = [0.0] * 4
        if with_charges:
            slowing = transit_time_growth(p, forward, vbc)
            diffusion = p["TF"] * np.where(vbe > 0, forward * (1 + slowing) / base_charge, forward)
            inner, outer = (p["CJC"] * depletion_charge(v, p["VJC"], p["MJC"], p["FC"]) for v in (vbc, vbx))
            emitter = diffusion + p["CJE"] * depletion_charge(vbe, p["VJE"], p["MJE"], p["FC"])
            charges = [emitter, p["TR"] * reverse + p["XCJC"] * inner, 0.0, (1 - p["XCJC"]) * outer]
        return currents, charges, self._base_resistance(to_emitter + to_collector, base_charge)

    def _base_resistance(self, current: Array, base_charge: Array) -> Any:
        p = self.p
        if "RBM" not in p:
            return p["RB"]
        if "IRB" not in p:
            return p["RBM"] + (p["RB"] - p["RBM"]) / base_charge
        share = np.maximum(current / p["IRB"], 1e-6)
        angle = (np.sqrt(1 + 14.59025 * share) - 1) / (2.4317 * np.sqrt(share))
        tangent = np.tan(angle)
        return p["RBM"] + 3 * (p["RB"] - p["RBM"]) * (tangent - angle) / (angle * tangent**2)

    def wiring(self, x: Array, flows: Sequence[Any], base_resistance: Any) -> list[Array]:
        (vbe, vbc, vbx), (to_emitter, to_collector, transfer, outer) = x, flows
        inner = to_emitter + to_collector
        collector = transfer - to_collector - outer
        emitter_drop, base_drop = self.p["RE"] * (transfer + to_emitter), base_resistance * inner
        return [
            vbe + base_drop + emitter_drop,
            vbe - vbc + self.p["RC"] * collector + emitter_drop,
            inner + outer,
            collector,
            vbx - vbc - base_drop,
        ]

    def noise_sources(self, currents: Sequence[Any], base_resistance: Any) -> list[tuple[Any, Sequence[Any]]]:
        resistors = (
            (base_resistance, (1, 0, 0, 0, -1)),
            (self.p["RE"], (1, 1, 0, 0, 0)),
            (self.p["RC"], (0, 1, 0, 0, 0)),
        )
        return [
            *((shot_noise(currents[k]), self.in_branch(k, currents, base_resistance)) for k in range(3)),
            *((thermal_noise(ohms, self.temperature), added) for ohms, added in resistors),
        ]
