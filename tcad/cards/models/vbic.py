"""VBIC 1.2, without its substrate transistor, excess phase and self-heating.

QCO is left out too: with it ngspice cannot start a transient from saturation. TR stores the collector's charge instead.

Its unknowns are the inner base against the emitter, the inner and the outer collector, and the outer base against that.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from tcad.cards.models.circuit import CompactModel, Parameters, PortBias
from tcad.cards.models.junctions import activation, depletion_charge, diode_law, junction_start, transit_time_growth
from tcad.constants import BOLTZMANN
from tcad.physics.noise import shot_noise, thermal_noise
from tcad.results.model import Array

POWER_LAWS = ("IKF", "RCX", "RCI", "RBX", "RBI", "RE", "VO")  # each goes as T to the power X + its name
_SATURATION_LAWS = {  # a current: its ideality, activation energy and power of T
    "IS": ("NF", "EA", "XIS"),
    "IBEI": ("NEI", "EAIE", "XII"),
    "IBEN": ("NEN", "EANE", "XIN"),
    "IBCI": ("NCI", "EAIC", "XII"),
    "IBCN": ("NCN", "EANC", "XIN"),
}


class Vbic(CompactModel):
    title, storage_parameter = "VBIC", "TR"
    defaults: ClassVar[Parameters] = {
        **dict.fromkeys(("NF", "NR", "NEI", "NCI"), 1.0),
        **dict.fromkeys(("VEF", "VER", "IKF", "IKR", "VO", "HRCF", "VTF"), np.inf),
        **dict.fromkeys(("IBEN", "IBCN", "RCX", "RBX", "RE", "GAMM", "AVC1", "AVC2", "TAVC"), 0.0),
        **dict.fromkeys(("CJE", "CJC", "CJEP", "TF", "QTF", "XTF", "ITF", "TR"), 0.0),
        **dict.fromkeys((f"X{name}" for name in POWER_LAWS), 0.0),
        **dict.fromkeys(("EA", "EAIE", "EAIC", "EANE", "EANC"), 1.12),
        **dict.fromkeys(("XIS", "XII", "XIN"), 3.0),
        **{"IS": 1e-16, "IBEI": 1e-18, "IBCI": 1e-16, "NEN": 2.0, "NCN": 2.0, "NKF": 0.5, "RCI": 0.1, "RBI": 0.1},
        **{"PE": 0.75, "PC": 0.75, "ME": 0.33, "MC": 0.33, "FC": 0.9},
    }

    def scaled(self, p: Parameters) -> Parameters:
        t, ratio = self.temperature, self.temperature / self.nominal
        new = {name: p[name] * ratio ** p[f"X{name}"] for name in POWER_LAWS}
        for name, (ideality, energy, power) in _SATURATION_LAWS.items():
            new[name] = p[name] * np.exp(activation(t, self.nominal, p[energy], p[power]) / p[ideality])
        new["GAMM"] = p["GAMM"] * np.exp(activation(t, self.nominal, p["EA"], p["XIS"]))
        new["AVC2"] = p["AVC2"] * (1 + (t - self.nominal) * p["TAVC"])
        for side, capacitances in (("E", ["CJE"]), ("C", ["CJC", "CJEP"])):
            potential, vt = p[f"P{side}"], BOLTZMANN * t
            at_nominal = 2 * vt / ratio * np.log(2 * np.sinh(potential * ratio / (2 * vt)))
            linear = at_nominal * ratio - 3 * vt * np.log(ratio) - p[f"EAI{side}"] * (ratio - 1)
            new[f"P{side}"] = linear + 2 * vt * np.log((1 + np.sqrt(1 + 4 * np.exp(-linear / vt))) / 2)
            new |= {name: p[name] * (potential / new[f"P{side}"]) ** p[f"M{side}"] for name in capacitances}
        return new

    def start(self, bias: PortBias) -> Array:
        p, (vbe, vce), current = self.p, bias.voltages, np.abs(bias.currents).sum(axis=0)
        emitter, outer = (junction_start(v, current, p["IS"], self.vt) for v in (vbe, vbe - vce))
        inner = np.minimum(outer + p["RCI"] * np.maximum(bias.currents[1], 0), np.maximum(emitter - 2 * self.vt, outer))
        return np.stack([emitter, inner, outer, outer])

    def branches(self, x: Array, with_charges: bool) -> tuple[list[Array], list[Any], Any]:
        p, vt, (vbe, vbc, vbcx, vbx) = self.p, self.vt, x
        emitter_charge = depletion_charge(vbe, p["PE"], p["ME"], p["FC"])
        collector_charge = depletion_charge(vbc, p["PC"], p["MC"], p["FC"])
        forward, reverse = diode_law(vbe, p["IS"], p["NF"] * vt), diode_law(vbc, p["IS"], p["NR"] * vt)
        early = 1 - 1e-4 + emitter_charge * (1 / p["VER"]) + collector_charge * (1 / p["VEF"])
        early = (np.sqrt(early**2 + 1e-8) + early) / 2 + 1e-4
        injection = forward * (1 / p["IKF"]) + reverse * (1 / p["IKR"])
        base_charge = (early + (early ** (1 / p["NKF"]) + 4 * injection) ** p["NKF"]) / 2
        transfer = (forward - reverse) / base_charge
        to_emitter = diode_law(vbe, p["IBEI"], p["NEI"] * vt) + diode_law(vbe, p["IBEN"], p["NEN"] * vt)
        to_collector = diode_law(vbc, p["IBCI"], p["NCI"] * vt) + diode_law(vbc, p["IBCN"], p["NCN"] * vt)
        across = (np.sqrt((p["PC"] - vbc) ** 2 + 0.01) + p["PC"] - vbc) / 2
        multiplication = p["AVC1"] * across * np.exp(-p["AVC2"] * across ** (p["MC"] - 1))
        to_collector = to_collector - (transfer - to_collector) * multiplication

        # Kull's epitaxial layer: carriers that enter from either end lower its resistance.
        inner, outer = (np.sqrt(1 + p["GAMM"] * np.exp(v / vt)) for v in (vbc, vbcx))
        drop = vbc - vbcx
        ohmic = (drop + vt * (inner - outer - np.log((inner + 1) / (outer + 1)))) / p["RCI"]
        saturation = p["RCI"] * ohmic / (p["VO"] + np.sqrt(drop**2 + 0.01) * (0.5 / p["HRCF"]))
        epitaxial = ohmic / np.sqrt(1 + saturation**2)

        charges: list[Any] = [0.0] * 5
        if with_charges:
            slowing = transit_time_growth(p, forward, vbc)
            transit = p["TF"] * (1 + p["QTF"] * early) * (1 + np.where(vbe > 0, slowing, 0))
            charges[:3] = [
                p["CJE"] * emitter_charge + transit * forward / base_charge,
                p["CJC"] * collector_charge + p["TR"] * reverse,
                p["CJEP"] * depletion_charge(vbx, p["PC"], p["MC"], p["FC"]),
            ]
        return [to_emitter, to_collector, 0 * vbx, transfer, epitaxial], charges, p["RBI"] / base_charge

    def wiring(self, x: Array, flows: Sequence[Any], base_resistance: Any) -> list[Array]:
        p, (vbe, _, vbcx, vbx) = self.p, x
        to_emitter, to_collector, outer, transfer, epitaxial = flows
        inner = to_emitter + to_collector
        collector = transfer - to_collector - outer
        emitter_drop, base_drop = p["RE"] * (transfer + to_emitter), base_resistance * inner
        return [
            vbe + base_drop + p["RBX"] * (inner + outer) + emitter_drop,
            vbe - vbcx + p["RCX"] * collector + emitter_drop,
            inner + outer,
            collector,
            epitaxial - transfer + to_collector,
            vbx - vbcx - base_drop,
        ]

    def noise_sources(self, currents: Sequence[Any], base_resistance: Any) -> list[tuple[Any, Sequence[Any]]]:
        p, added = self.p, [self.in_branch(k, currents, base_resistance) for k in range(len(currents))]
        resistors = (
            (base_resistance, (1, 0, 0, 0, 0, -1)),
            (p["RBX"], (1, 0, 0, 0, 0, 0)),
            (p["RE"], (1, 1, 0, 0, 0, 0)),
            (p["RCX"], (0, 1, 0, 0, 0, 0)),
            (p["RCI"], [each / p["RCI"] for each in added[4]]),
        )
        return [
            *((shot_noise(currents[k]), added[k]) for k in (0, 1, 3)),
            *((thermal_noise(ohms, self.temperature), each) for ohms, each in resistors),
        ]
