"""A transistor's base resistance, and the frequency f_max at which its power gain falls to 1."""

import math
from functools import partial

import numpy as np

from tcad.analyses.points import Data
from tcad.deck import Deck
from tcad.figures.laws.power_gain import unity_gain
from tcad.results.model import Array
from tcad.solver.paths.storage import Record
from tcad.solver.signals import Signals
from tcad.solver.solver import Solver


def has_base_resistance(deck: Deck) -> bool:
    return deck.is_transistor and bool(deck.geometry or deck.contacts["base"].resistance)


def power_gain_data(solver: Solver, out: Record, data: Data, frequencies: Array, near: Data | None) -> Data:
    """`r_b` and `f_max` at each point of `data`. Without a stripe or a resistance at the base, there is neither."""
    deck = solver.device.specified.deck
    if not has_base_resistance(deck):
        return {}
    signals, solved = Signals(solver), np.isfinite(out.currents[:, 0])
    r_b = deck.contacts["base"].resistance + _stripe_resistance(signals, out.states, float(frequencies.min()))
    f_max, found = np.full(len(solved), np.nan), math.nan
    textbook = np.sqrt(abs(data["f_t"] / (8 * np.pi * data["c_mu"])).ravel() / abs(r_b))
    for point in np.flatnonzero(solved & np.isfinite(near["f_max"] if near else textbook)):
        guess = found * textbook[point] if math.isfinite(found) else min(textbook[point], 3 * data["f_t"].flat[point])
        two_port = partial(_two_port, signals, out.states[point : point + 1])
        f_max[point] = unity_gain(two_port, near["f_max"][point] if near else guess)
        found = f_max[point] / textbook[point]
    shape = data["f_t"].shape
    return {"r_b": np.where(solved, r_b, np.nan).reshape(shape), "f_max": f_max.reshape(shape)}


def _stripe_resistance(signals: Signals, states: Array, frequency: float) -> Array:
    """The one resistor that would dissipate what the sheet does, under a signal at the base."""
    solver, network = signals.solver, signals.solver.network
    columns, base = network.columns_of(None), network.terminals.index("base")
    if len(columns) == 1:
        return np.zeros(len(states))
    ports = [solver.ports_of(column).start + base for column in columns]
    densities, voltages = (each[:, ports, base] for each in signals.at_ports(states, frequency))
    currents = densities * [network.columns[column].area for column in columns]
    with np.errstate(all="ignore"):
        power = ((voltages[:, :1] - voltages) * currents.conj()).real.sum(axis=1)
        return np.asarray(power / abs(currents.sum(axis=1)) ** 2)


def _two_port(signals: Signals, state: Array, frequency: float) -> Array:
    pair = [signals.solver.network.terminals.index(name) for name in ("base", "collector")]
    return signals.admittances(state, np.array([frequency]))[0, 0][np.ix_(pair, pair)]
