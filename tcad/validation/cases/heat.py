"""Self-heating."""

import numpy as np

from tcad.validation import bench, theory
from tcad.validation.bench import V_T, Slab, Transistor, amperes
from tcad.validation.case import Comparison, case

NPN = Transistor(Slab(1e19, 1), Slab(2e17, 0.5), Slab(1e17, 1))


@case(0.005, "nothing but the time steps' error", "time (s)", "rise in temperature", "K", log="xy")
def thermal_step() -> Comparison:
    """The rise after a step of power in a resistor, against that of a Foster network of two stages."""
    times, resistances, capacitances = np.geomspace(1e-6, 1e-2, 13), np.array([40, 260]), np.array([2.5e-7, 4e-6])
    deck = bench.plain_deck([Slab(1e19, 1).layer("donors")], bench.DIODE_CONTACTS)
    stages = [{"resistance": float(r), "capacitance": c} for r, c in zip(resistances, capacitances, strict=True)]
    deck = bench.with_contact(deck, "anode", resistance=100) | {"thermal": stages}
    result = bench.solve(deck, "transient", bias={"anode": {"pwl": [[0, 0], [1e-12, 5]]}}, stop=times[-1], times=times)
    expected = 5**2 / 100 * theory.thermal_impedance(times, resistances, capacitances)
    return Comparison(times, result.data["temperature"] - 300, expected)


@case(0.02, "the base current's power, and the Early effect", "V_CE (V)", "collector current", "A", log="xy")
def thermal_flyback() -> Comparison:
    """The current at which a fixed V_BE runs away, against kT / (q phi R_th V_CE). T and phi are simulated."""
    voltages, resistance, simulated, expected = np.array([1.0, 2, 5]), 100.0, [], []
    for v_ce in voltages:
        deck = NPN.deck() | {"thermal": {"resistance": resistance}}
        current = bench.figure("runaway_current", deck, "dc", bias={"collector": v_ce}, sweep={"base": [0.2, 0.3]})
        kelvin, drive = 300 + resistance * v_ce * current, {"emitter": amperes(-current), "collector": v_ce}
        cool, warm = (bench.solve(NPN.deck() | {"temperature": kelvin + each}, bias=drive) for each in (-2, 2))
        drift = (warm.voltage("emitter")[0] - cool.voltage("emitter")[0]) / 4
        simulated.append(current)
        expected.append(theory.flyback_current(V_T * kelvin / 300, drift, resistance, v_ce))
    return Comparison(voltages, np.array(simulated), np.array(expected))
