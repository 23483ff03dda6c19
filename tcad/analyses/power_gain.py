"""A transistor's base resistance, and the frequency f_max at which it leaves no gain in power."""

import math

import numpy as np

from tcad.results.model import Array
from tcad.solver.paths.storage import Record
from tcad.solver.signals import Signals
from tcad.solver.solver import Solver

MOST_TRIALS, PRECISION = 14, 2e-3  # in ln U; the last step then leaves far less
MOST_STEP = math.log(3)


def power_gain_data(solver: Solver, out: Record, data: dict[str, Array], frequencies: Array) -> dict[str, Array]:
    """`r_b` and `f_max` at each point of `data`. Without a stripe or a resistance at the base, there is neither."""
    deck = solver.device.specified.deck
    if not (deck.is_transistor and (deck.geometry or deck.contacts["base"].resistance)):
        return {}
    signals, solved = Signals(solver), np.isfinite(out.currents[:, 0])
    r_b = deck.contacts["base"].resistance + _stripe_resistance(signals, out.states, float(frequencies.min()))
    f_max, found = np.full(len(solved), np.nan), math.nan
    textbook = np.sqrt(abs(data["f_t"] / (8 * np.pi * data["c_mu"])).ravel() / abs(r_b))
    for point in np.flatnonzero(solved & np.isfinite(textbook)):
        guess = found * textbook[point] if math.isfinite(found) else min(textbook[point], 3 * data["f_t"].flat[point])
        f_max[point] = _unity_gain(signals, out.states[point : point + 1], guess)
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


def _unity_gain(signals: Signals, state: Array, guess: float) -> float:
    """Where Mason's unilateral gain U falls through 1, by secants in the logarithms. It falls as about 1 / f^2."""
    pair = [signals.solver.network.terminals.index(name) for name in ("base", "collector")]
    place, slope, low, high = math.log(guess), -2.0, -math.inf, math.inf
    before: tuple[float, float] | None = None
    for _ in range(MOST_TRIALS):
        (y11, y12), (y21, y22) = signals.admittances(state, np.array([math.exp(place)]))[0, 0][np.ix_(pair, pair)]
        loss = 4 * (y11.real * y22.real - y12.real * y21.real)
        gain = math.log(abs(y21 - y12) ** 2 / loss + 1e-300) if loss > 0 else 2 * MOST_STEP  # else it has no limit
        if before and (secant := (gain - before[1]) / (place - before[0])) < -0.2:
            slope = secant
        if abs(gain) < PRECISION:
            return math.exp(place - gain / slope)
        low, high = (place, high) if gain > 0 else (low, place)
        before, place = (place, gain), place + min(max(-gain / slope, -MOST_STEP), MOST_STEP)
        if not low < place < high:
            place = (low + high) / 2
    return math.nan
