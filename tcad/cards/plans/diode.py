"""The analyses of a diode's card."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from tcad.cards.models import Diode
from tcad.cards.observations import observations
from tcad.cards.plans.sheet import SheetPlan
from tcad.cards.plans.simulator import FREQUENCY, Simulator, kept_names, reverse_voltages
from tcad.cards.targets.lines import line_targets
from tcad.cards.targets.target import CardTarget
from tcad.deck import Ac, Axis, Breakdown, Dc, Spec
from tcad.figures.curve import curves_of
from tcad.results import Results, ResultsError
from tcad.specs.standard import round_down

_DENSITY = 300.0  # A/cm^2, up to which the forward curve goes if the deck has none
_LEAST_TOP = 1e-3  # a deck whose currents are all below this share of that density sets no range
_DECADES, _POINTS = 10, 50  # of the forward curve
_LOWEST_BIAS = 2.5  # kT/q
_HIGHEST_TURN_ON = 6.0  # V
_REVERSE, _LEAST_REVERSE = 10.0, 0.5  # V: the default range of the C-V curve, and the least that a deck can set
_SHORT_OF_BREAKDOWN = 0.8


class DiodePlan:
    minor = notes = ()

    def __init__(self, simulator: Simulator, own: Results) -> None:
        """`own` are the results of the deck's own analyses."""
        device, analyses = simulator.device, simulator.own_analyses
        assert device.diode_terminals is not None
        (self._anode, self._cathode), self._own = device.diode_terminals, own
        dark = [own[name] for name, each in analyses.items() if not each.light and each.type != "breakdown"]
        curves = [curve for each in dark for curve in curves_of(each, device) if len(curve)]
        forward = [curve.current(self._anode).max() for curve in curves if curve.analysis.type == "dc"]
        forward += [2 * curve.current(self._anode)[0] for curve in curves if curve.analysis.type == "transient"]
        forward += [spec.at.get("i_f", 0.0) for spec in simulator.specs.values()]
        self._top = max(forward, default=0.0)
        if self._top < _LEAST_TOP * _DENSITY * device.area:
            self._top = _DENSITY * device.area
        reverse = [curve.voltage(self._cathode, self._anode).max() for curve in curves]
        self._reverse = max((voltage for voltage in reverse if voltage > _LEAST_REVERSE), default=_REVERSE)
        self.kept = kept_names([name for name, each in observations(own, Diode) if each.kind == "storage"])
        self._analyses, self._stores = analyses, "schottky" not in device.contact_types.values()
        breakdowns = (e for e in analyses.values() if isinstance(e, Breakdown) and not e.polarity and not e.light)
        self._breakdown = next(breakdowns, Breakdown.of(contact=self._cathode))

    def run(self, simulator: Simulator) -> Results:
        anode, cathode, lowest = self._anode, self._cathode, _LOWEST_BIAS * simulator.device.thermal_voltage
        probe = simulator.probe(Dc.of(sweep=Axis.of(anode, "current", self._top * np.logspace(-_DECADES, 0, 11))))
        if len(probe) < 2:
            raise ResultsError(f"The diode's forward curve cannot be computed: {probe.analysis.failures[0]}")
        known = probe.voltage(anode, cathode)
        if known[len(known) // 2] > _HIGHEST_TURN_ON:
            raise ResultsError(f"The device blocks {known[len(known) // 2]:.3g} V forward, so no diode's card fits it.")
        known = np.append(lowest, known[known > 1.2 * lowest]) if known[0] < lowest else known
        voltages = np.unique(np.interp(np.linspace(0, len(known) - 1, _POINTS), range(len(known)), known))
        forward = Dc.of(sweep=Axis.of(anode, "voltage", voltages))
        trace = simulator.add({"forward": forward, "breakdown": self._breakdown})["breakdown"]
        reached = np.nanmax(np.abs(trace.voltage(cathode) - trace.voltage(anode)), initial=0)
        reverse = min(self._reverse, _SHORT_OF_BREAKDOWN * reached) if reached else self._reverse
        sweep = Axis.of(cathode, "voltage", reverse_voltages(reverse))
        simulator.add({"capacitance": Ac.of(sweep=sweep, frequency=FREQUENCY)})
        simulator.add_own(self.kept, self._own, self._analyses)
        return simulator.results

    def line_targets(self, sheet: SheetPlan, temperatures: Sequence[float]) -> list[CardTarget]:
        """A reverse recovery from a tenth of the top current, if no other target has one. A Schottky diode has none."""
        if self.kept or sheet.shows_storage or not self._stores:
            return []
        current = round_down(self._top / 10)
        specs = {"recovery": Spec.of("t_rr", i_f=current, i_r=current)}
        return line_targets([line for kelvin in temperatures for line in sheet.measure(specs, kelvin)], sheet.sign)
