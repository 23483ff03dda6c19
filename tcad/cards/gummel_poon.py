"""The Gummel-Poon model as SPICE evaluates it, with the signs of an NPN, on arrays of bias points."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tcad.cards.card import Parameters
from tcad.figures.curve import Curve
from tcad.results.model import Array

_DEFAULTS = {
    **dict.fromkeys(("NF", "NR", "BR"), 1.0),
    **dict.fromkeys(("VAF", "IKF", "IKR"), np.inf),
    **dict.fromkeys(("ISE", "ISC", "RB", "RE", "RC", "CJE", "CJC", "TF", "XTF", "ITF"), 0.0),
    "NE": 1.5,
    "NC": 2.0,
    "VJE": 0.75,
    "VJC": 0.75,
    "MJE": 0.33,
    "MJC": 0.33,
    "FC": 0.5,
}


class GummelPoon:
    """Voltages are arrays (point, 2) of V_BE and V_BC; currents and charges are those of the base and the collector."""

    def __init__(self, parameters: Parameters, thermal_voltage: float) -> None:
        self.p, self.vt = {**_DEFAULTS, **parameters}, thermal_voltage
        rb, re, rc = self.p["RB"], self.p["RE"], self.p["RC"]
        self._drops = np.array([[rb + re, re], [rb, -rc]])  # of V_BE and V_BC, per I_B and I_C

    def currents(self, terminals: Array, guess: Array) -> Array:
        """I_B and I_C at the terminals' voltages. The search starts from the currents `guess`."""
        return self._currents(self._junctions(terminals, guess))

    def admittances(self, terminals: Array, guess: Array, frequency: Array) -> Array:
        """The common-emitter y-parameters: (point, 2, 2), over base and collector."""
        junctions = self._junctions(terminals, guess)
        omega = 2 * np.pi * frequency[:, None, None]
        inner = _jacobian(self._currents, junctions) + 1j * omega * _jacobian(self._charges, junctions)
        by_junctions = np.linalg.solve(np.eye(2) + inner @ self._drops, inner)
        return by_junctions @ np.array([[1, 0], [1, -1]])

    def _junctions(self, terminals: Array, guess: Array) -> Array:
        """The voltages inside the series resistances, by Newton's method."""
        junctions = np.minimum(
            terminals - guess @ self._drops.T, self.vt * np.log(1e4 * np.abs(guess).max() / self.p["IS"])
        )
        for _ in range(60):
            residual = junctions + self._currents(junctions) @ self._drops.T - terminals
            (a, b), (c, d) = (np.eye(2) + self._drops @ _jacobian(self._currents, junctions)).transpose(1, 2, 0)
            first, second = residual.T
            step = np.stack([b * second - d * first, c * first - a * second], axis=1) / (a * d - b * c)[:, None]
            junctions = np.minimum(junctions + step, np.maximum(junctions, 0) + 3 * self.vt)
            if not (np.abs(step) > 1e-7).any():
                break
        return junctions

    def _transport(self, junctions: Array) -> tuple[Array, Array, Array]:
        """The forward and reverse diffusion currents, and the normalised base charge."""
        p, (vbe, vbc) = self.p, junctions.T
        forward, reverse = (p["IS"] * np.expm1(v / (n * self.vt)) for v, n in ((vbe, p["NF"]), (vbc, p["NR"])))
        injection = forward * (1 / p["IKF"]) + reverse * (1 / p["IKR"])
        return forward, reverse, (1 + np.sqrt(1 + 4 * injection)) / 2 / (1 - vbc * (1 / p["VAF"]))

    def _currents(self, junctions: Array) -> Array:
        p, (vbe, vbc) = self.p, junctions.T
        forward, reverse, base_charge = self._transport(junctions)
        to_emitter = forward / p["BF"] + p["ISE"] * np.expm1(vbe / (p["NE"] * self.vt))
        to_collector = reverse / p["BR"] + p["ISC"] * np.expm1(vbc / (p["NC"] * self.vt))
        return np.stack([to_emitter + to_collector, (forward - reverse) / base_charge - to_collector], axis=1)

    def _charges(self, junctions: Array) -> Array:
        p, (vbe, vbc) = self.p, junctions.T
        forward, _, base_charge = self._transport(junctions)
        slowing = 1 + p["XTF"] * (forward / (forward + p["ITF"])) ** 2 if p["XTF"] else 1
        emitter = p["TF"] * slowing * forward / base_charge + _depletion(vbe, p["CJE"], p["VJE"], p["MJE"], p["FC"])
        collector = _depletion(vbc, p["CJC"], p["VJC"], p["MJC"], p["FC"])
        return np.stack([emitter + collector, -collector], axis=1)


def _depletion(v: Array, c0: float, potential: float, grading: float, fc: float) -> Array:
    """A junction's charge. Past fc times its potential, the capacitance goes on as a straight line."""
    knee = np.where(v.real < fc * potential, v, fc * potential)
    rest, beyond = 1 - knee / potential, v - knee
    at_knee = potential * (1 - rest ** (1 - grading)) / (1 - grading)
    return c0 * (at_knee + beyond * rest**-grading * (1 + grading * beyond / (2 * potential * rest)))


def _jacobian(function: Callable[[Array], Array], junctions: Array) -> Array:
    """By a complex step."""
    return np.stack([function(junctions + 1e-20j * unit).imag * 1e20 for unit in np.eye(2)], axis=2)


def terminals_of(curve: Curve) -> tuple[Array, Array]:
    """A simulated curve's voltages and currents, in the model's form."""
    voltages = [curve.voltage("base", "emitter"), curve.voltage("base", "collector")]
    currents = [curve.current("base"), curve.current("collector")]
    sign = curve.device.transistor_sign
    return sign * np.stack(voltages, axis=1), sign * np.stack(currents, axis=1)
