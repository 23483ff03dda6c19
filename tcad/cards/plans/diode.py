"""The analyses of a diode's card."""

from __future__ import annotations

import numpy as np

from tcad.cards.from_results import observations
from tcad.cards.models import Diode
from tcad.cards.plans.simulator import FREQUENCY, Analyses, Simulator, amperes, reverse_voltages, switched
from tcad.cards.storage import Switching
from tcad.figures.curve import curves_of
from tcad.results import Results, ResultsError

_DENSITY = 300.0  # A/cm^2, up to which the forward curve goes if the deck has none
_HIGHEST_TURN_ON = 6.0  # V
_REVERSE = 10.0  # V, likewise for the capacitance


class DiodePlan:
    minor = notes = ()

    def __init__(self, simulator: Simulator) -> None:
        device = simulator.device
        assert device.diode_terminals is not None
        self._anode, self._cathode = device.diode_terminals
        own = {name: each for name, each in simulator.own_analyses.items() if each["type"] != "breakdown"}
        found = simulator.look(own, rough=True)
        curves = [curve for each in found.values() for curve in curves_of(each, device) if len(curve)]
        forward = [curve.current(self._anode).max() for curve in curves if curve.analysis.type == "dc"]
        forward += [2 * curve.current(self._anode)[0] for curve in curves if curve.analysis.type == "transient"]
        self._top = max(forward, default=0.0)
        if self._top < 1e-3 * _DENSITY * device.area:
            self._top = _DENSITY * device.area
        reverse = [curve.voltage(self._cathode, self._anode).max() for curve in curves]
        self._reverse = max((voltage for voltage in reverse if voltage > 0.5), default=_REVERSE)
        switchings = (name for name, each in observations(found, Diode) if isinstance(each, Switching))
        self._transients = {name: own[name] for name in switchings}
        breakdowns = [each for each in simulator.own_analyses.values() if each["type"] == "breakdown"]
        breakdowns = [each for each in breakdowns if "polarity" not in each]
        self._breakdown = breakdowns[0] if breakdowns else {"type": "breakdown", "contact": self._cathode}

    def run(self, simulator: Simulator) -> Results:
        anode, cathode, vt = self._anode, self._cathode, simulator.device.thermal_voltage
        currents = self._top * np.geomspace(1e-10, 1, 11)
        probe = simulator.probe({"type": "dc", "sweep": {anode: amperes(currents)}})
        if len(probe) < 2:
            raise ResultsError(f"The diode's forward curve cannot be computed: {probe.analysis.failures[0]}")
        known = probe.voltage(anode, cathode)
        if known[len(known) // 2] > _HIGHEST_TURN_ON:
            raise ResultsError(f"The device blocks {known[len(known) // 2]:.3g} V forward, so no diode's card fits it.")
        known = np.append(2.5 * vt, known[known > 3 * vt]) if known[0] < 2.5 * vt else known
        voltages = np.unique(np.interp(np.linspace(0, len(known) - 1, 50), range(len(known)), known))
        found = simulator.add(
            {"forward": {"type": "dc", "sweep": {anode: voltages.tolist()}}, "breakdown": self._breakdown}
        )
        reached = np.nanmax(np.abs(found["breakdown"].voltage(cathode) - found["breakdown"].voltage(anode)), initial=0)
        reverse = min(self._reverse, 0.8 * reached) if reached else self._reverse
        if simulator.nominal:
            sweep = {cathode: reverse_voltages(reverse).tolist()}
            simulator.add({"capacitance": {"type": "ac", "sweep": sweep, "frequency": [FREQUENCY]}})
        simulator.add(self._transients or self._recovery(simulator, reverse))
        return simulator.results

    def _recovery(self, simulator: Simulator, reverse: float) -> Analyses:
        """Equal currents forward and back, from a tenth of the top. A Schottky diode stores too little to tell."""
        current = self._top / 10
        if "schottky" in simulator.device.contact_types.values():
            return {}
        point = simulator.probe({"type": "ac", "bias": {self._anode: amperes(current)}, "frequency": [FREQUENCY]})
        if not len(point):
            return {}
        impedance = 1 / point.admittance(self._anode, self._anode)[0, 0]
        duration = 50 * abs(impedance.imag) * current / (2 * np.pi * FREQUENCY * simulator.device.thermal_voltage)
        on = float(point.voltage(self._anode, self._cathode)[0])
        drive = switched(2 * on + reverse, -reverse, (on + reverse) / current, duration)
        return {"recovery": {"type": "transient", "bias": {self._anode: drive}, "stop": duration}}
