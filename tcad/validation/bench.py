"""Devices as simple as the closed forms assume, solved through the public API. Depths are in um; areas are 1 cm^2."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import tcad
from tcad.results.model import AnalysisResult
from tcad.validation import theory
from tcad.validation.case import NothingToCompare
from tcad.validation.theory.material import UM, Values

Keys = dict[str, Any]

MESH_TOLERANCE = 1e-3
V_T = theory.SILICON.thermal_voltage
MOBILITY = {"electron": 1000.0, "hole": 400.0}
D_N, D_P = map(theory.diffusivity, MOBILITY.values())
AFFINITY, GAP = 4.05, 1.12
STATES = theory.SILICON.intrinsic_density * math.exp(GAP / (2 * V_T))  # the effective density of states of either band

_PLAIN_SILICON = {
    "permittivity": theory.SILICON.relative_permittivity,
    "affinity": AFFINITY,
    "band_gap": GAP,
    "conduction_dos": STATES,
    "valence_dos": STATES,
    **{f"{carrier}_mobility": mobility for carrier, mobility in MOBILITY.items()},
}
PLAIN_PHYSICS = {
    "mobility": "constant",
    "velocity_saturation": False,
    "bandgap_narrowing": "none",
    "lifetime": "constant",
    "avalanche": "none",
    "tunneling": "none",
}
DIODE_CONTACTS = {"anode": {"at": "top"}, "cathode": {"at": "bottom"}}
TRANSISTOR_CONTACTS = {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}}


def plain_deck(layers: list[Keys], contacts: Keys, silicon: Mapping[str, float] | None = None, **physics: Any) -> Keys:
    """A deck with every model off but those in `physics`, and the recombination that `silicon` has numbers for."""
    silicon = silicon or {}
    processes = {"srh": "hole_lifetime", "auger": "hole_auger", "radiative": "radiative"}
    recombination = [process for process, key in processes.items() if key in silicon]
    return {
        "layers": layers,
        "contacts": contacts,
        "physics": {**PLAIN_PHYSICS, "recombination": recombination, **physics},
        "materials": {"silicon": {**_PLAIN_SILICON, **silicon}},
    }


def lifetimes(electron: float, hole: float) -> dict[str, float]:
    return {"electron_lifetime": electron, "hole_lifetime": hole}


class Slab(NamedTuple):
    """A uniformly doped layer."""

    doping: float
    thickness: float

    def layer(self, dopants: str, **keys: Any) -> Keys:
        return {"thickness": self.thickness, dopants: self.doping, **keys}

    def neutral(self, diffusivity: float, lifetime: float, *junctions: tuple[Slab, Values]) -> theory.NeutralRegion:
        """The layer's neutral part. Each of `junctions` is the layer on the other side, and the bias."""
        depleted = sum(theory.depletion_depth(self.doping, other.doping, bias) for other, bias in junctions)
        return theory.NeutralRegion(self.doping, self.thickness * UM - depleted, diffusivity, lifetime)


def diode(p: Slab, n: Slab, silicon: Mapping[str, float] | None = None, **physics: Any) -> Keys:
    return plain_deck([p.layer("acceptors"), n.layer("donors")], DIODE_CONTACTS, silicon, **physics)


@dataclass(frozen=True)
class Transistor:
    """Three uniform layers. Any recombination is radiative, which adds next to no current in a depletion layer."""

    emitter: Slab
    base: Slab
    collector: Slab
    radiative: float = 0.0
    sign: int = 1  # -1 for a PNP

    def deck(self, silicon: Mapping[str, float] | None = None, **physics: Any) -> Keys:
        outer, inner = ("donors", "acceptors")[:: self.sign]
        layers = [self.emitter.layer(outer), self.base.layer(inner), self.collector.layer(outer)]
        radiative = {"radiative": self.radiative} if self.radiative else {}
        return plain_deck(layers, TRANSISTOR_CONTACTS, {**radiative, **(silicon or {})}, **physics)

    def regions(
        self, v_be: Values, v_bc: Values
    ) -> tuple[theory.NeutralRegion, theory.NeutralRegion, theory.NeutralRegion]:
        inner, outer = (D_N, D_P)[:: self.sign]
        return (
            self.emitter.neutral(outer, self._lifetime(self.emitter), (self.base, v_be)),
            self.base.neutral(inner, self._lifetime(self.base), (self.emitter, v_be), (self.collector, v_bc)),
            self.collector.neutral(outer, self._lifetime(self.collector), (self.base, v_bc)),
        )

    def neutral_base(self, v_be: Values, v_bc: Values) -> theory.NeutralRegion:
        return self.regions(v_be, v_bc)[1]

    def model(self, v_be: Values, v_bc: Values) -> theory.EbersMoll:
        return theory.ebers_moll(*self.regions(v_be, v_bc))

    def _lifetime(self, slab: Slab) -> float:
        return 1 / (self.radiative * slab.doping) if self.radiative else math.inf


def with_contact(deck: Keys, name: str, **keys: Any) -> Keys:
    return deck | {"contacts": deck["contacts"] | {name: deck["contacts"].get(name, {}) | keys}}


def amperes(current: Values) -> Any:
    """A current drive, or a list of them: a bare number would be a voltage."""
    return [amperes(each) for each in current] if np.ndim(current) else f"{float(current)!r} A"


def simulate(deck: Keys, kind: str = "dc", **analysis: Any) -> tcad.Results:
    """The results of one analysis, named by its kind."""
    mesh = {} if kind == "breakdown" else {"tolerance": MESH_TOLERANCE}  # voltages need no more than the default
    whole = {"mesh": mesh, **deck, "analyses": {kind: {"type": kind, **analysis}}}
    results = tcad.run(whole)
    if not results[kind].converged:
        raise NothingToCompare(next(iter(results[kind].failures), "a point did not converge"))
    return results


def solve(deck: Keys, kind: str = "dc", **analysis: Any) -> AnalysisResult:
    return simulate(deck, kind, **analysis)[kind]


def figure(name: str, deck: Keys, kind: str, **analysis: Any) -> float:
    figures = tcad.extract(simulate(deck, kind, profiles="none", **analysis))[kind]
    if figures[name] is None:
        raise NothingToCompare(f"there is no {name}: {figures['notes'][name]}")
    return float(figures[name])


def capacitance(result: AnalysisResult, contact: str) -> Values:
    """A contact's capacitance at each bias point, for the first frequency."""
    return result.admittance(contact, contact)[:, 0].imag / (2 * np.pi * result.data["frequency"][0])


def at_depth(result: AnalysisResult, profile: str, depth: float) -> Values:
    """A profile's value at each bias point."""
    return np.array([np.interp(depth, result.profile("x"), row) for row in result.profile(profile)])


def integral(result: AnalysisResult, profile: str, top: float, bottom: float) -> Values:
    """A profile's integral between two depths, per cm^2, at each bias point."""
    x = result.profile("x")
    nodes = np.concatenate([[top], x[(x > top) & (x < bottom)], [bottom]])
    return np.array([np.trapezoid(np.interp(nodes, x, row), nodes * UM) for row in result.profile(profile)])


def log_slope(x: Values, y: Values) -> Values:
    return np.gradient(np.log(y), np.log(x), edge_order=2)
