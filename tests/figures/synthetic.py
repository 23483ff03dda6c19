"""Results made from closed forms, whose figures are known exactly."""

import numpy as np

from tcad.constants import BOLTZMANN
from tcad.results import AnalysisResult, DeviceSummary

VT = BOLTZMANN * 300


def device(polarity, temperature=300.0, types=None, **fields):
    x = np.linspace(0, 10, 101)
    defaults = {
        "title": "Synthetic",
        "temperature": temperature,
        "area": 1e-4,
        "contacts": dict(zip(polarity, np.linspace(0, 10, len(polarity)).tolist(), strict=True)),
        "contact_types": {**dict.fromkeys(polarity, "ohmic"), **(types or {})},
        "contact_polarity": polarity,
        "junctions": np.array([1.0, 6.0])[: len(polarity) - 1],
        "built_in_voltages": np.array([0.9, 0.7])[: len(polarity) - 1],
        "region_edges": np.array([[0.0, 10.0]]),
        "sheet_resistances": np.array([100.0]),
        "base_width": np.nan,
        "base_gummel_number": np.nan,
        "x": x,
        "donors": 0 * x,
        "acceptors": 0 * x + 1e16,
    }
    return DeviceSummary(**{**defaults, **fields})


def transistor(sign=1, temperature=300.0):
    return device({"emitter": sign, "base": -sign, "collector": sign}, temperature)


def diode(temperature=300.0):
    return device({"anode": -1, "cathode": 1}, temperature)


def analysis(kind, terminals, swept=None, drives=None, extra=None, **fields):
    """`terminals` gives each contact's (voltage, current)."""
    shape = np.broadcast_shapes(*(np.shape(values) for pair in terminals.values() for values in pair))
    data = {
        prefix + contact: np.broadcast_to(values, shape).astype(float)
        for contact, pair in terminals.items()
        for prefix, values in zip(("v_", "i_"), pair, strict=True)
    }
    data["converged"] = np.isfinite(sum(data.values())).astype(np.int8)
    x = np.linspace(0, 10, 7)
    data.update({"x": x, "donors": 0 * x, "acceptors": 0 * x + 1e16, **(extra or {})})
    drives = {**dict.fromkeys(terminals, "voltage"), **(drives or {})}
    return AnalysisResult(kind, tuple(terminals), data, drives, swept, **fields)


def three_terminal(kind, vbe, vce, ib, ic, sign=1, **fields):
    terminals = {"emitter": (0, -(ib + ic)), "base": (vbe, ib), "collector": (vce, ic)}
    return analysis(kind, {name: (sign * v, sign * i) for name, (v, i) in terminals.items()}, **fields)


def two_terminal(kind, v, i, names=("anode", "cathode"), **fields):
    return analysis(kind, {names[0]: (v, i), names[1]: (0, -i)}, swept=names[0], **fields)


def admittances(frequency, matrix, names):
    """The y datasets of a grounded-last-contact matrix, completed so that rows and columns add to zero."""
    rows = [[*row, -sum(row)] for row in matrix]
    rows.append([-sum(column) for column in zip(*rows, strict=True)])
    data = {"frequency": np.asarray(frequency, float)}
    for first, row in zip(names, rows, strict=True):
        for second, y in zip(names, row, strict=True):
            data.update({f"y_{first}_{second}_re": y.real, f"y_{first}_{second}_im": y.imag})
    return data


def gummel_currents(vbe, vt=VT, saturation=1e-16, leakage=0.0):
    """Gummel and Poon's currents, with BF = 200, NE = 1.8, IKF = 10 mA, and recombination halving the gain at 1 nA."""
    ideal = saturation * np.expm1(vbe / vt)
    recombination = recombination_saturation(saturation) * np.expm1(vbe / (1.8 * vt))
    return ideal / 200 + recombination - leakage, 2 * ideal / (1 + np.sqrt(1 + 4 * ideal / 1e-2)) + leakage


def recombination_saturation(saturation):
    return 1e-9 / 200 * (saturation / 1e-9) ** (1 / 1.8)


def gummel(vbe, sign=1, **options):
    return three_terminal("dc", vbe, 2.0, *gummel_currents(vbe, **options), sign, swept="base")


def hybrid_pi_sweep(vbe, frequency, tau=1e-10, c_je=2e-12, c_mu=5e-13, beta=100.0):
    """A transit time that grows with the square of the current gives f_T a peak."""
    ic = 1e-16 * np.exp(vbe / VT)
    gm, s = ic[:, None] / VT, 2j * np.pi * np.asarray(frequency)
    c_pi = c_je + gm * tau * (1 + (ic[:, None] / 0.3) ** 2)
    matrix = [[gm / beta + s * (c_pi + c_mu), 0 * gm - s * c_mu], [gm - s * c_mu, ic[:, None] / 80 + s * c_mu]]
    extra = admittances(frequency, matrix, ("base", "collector", "emitter"))
    return three_terminal("ac", vbe, 2.0, ic / beta, ic, swept="base", extra=extra)
