"""The analyses of a transistor's card. Voltages and currents here have the signs of an NPN."""

from __future__ import annotations

from typing import Any

import numpy as np

from tcad.cards.plans.gummel import Gummel
from tcad.cards.plans.simulator import FREQUENCY, Analyses, Simulator, amperes, reverse_voltages, switched
from tcad.cards.plans.wishes import Held, Wishes
from tcad.cards.transistor.admittances import telling_frequency
from tcad.cards.transistor.currents import ROLL_OFF, usable_gummel
from tcad.cards.transistor.guesses import Layout
from tcad.results import Results, ResultsError
from tcad.results.model import Array

_BASE_DENSITIES = (1e2, 1e4, 1e6)  # A/cm^2: a probe goes on to the next until the gain has rolled off
_INVERSE_ROLL_OFF = 0.7  # of the peak gain; beyond it the flooded collector is more than a card can follow
_INVERTERS = (0.012, 0.032)  # two, so that the misfits show how the storage time strays with the drive
_LEAST_GAIN = 0.1
_DECADES = 7  # of a Gummel plot, unless the deck's own starts lower


class TransistorPlan:
    def __init__(self, simulator: Simulator, avalanche: bool) -> None:
        self._sign, self._avalanche = simulator.device.transistor_sign, avalanche
        self._wishes = wishes = Wishes(simulator)
        self._bv_ceo = self._breakdown(simulator, "collector", {"base": "open"})
        self._emitter_voltage = min(0.4 * self._breakdown(simulator, "emitter", {}), 3)  # in reverse
        usual = min(self._bv_ceo / 2, max(2, self._bv_ceo / 20))
        self._forward = wishes.forward or [Held("emitter", min(usual, wishes.top_voltage or usual))]
        self._inverse = wishes.inverse or [Held("base", 0.0)]
        self._top_voltage = wishes.top_voltage or min(0.6 * self._bv_ceo, 5 * usual)
        self.minor = ["output"] if wishes.has("output") else []
        self.notes: list[str] = []

    def run(self, simulator: Simulator) -> Results:
        """Away from the deck's temperature, only what a temperature law can follow."""
        wishes, plots = self._wishes, self._forward_plots(simulator)
        main = plots[0][1]
        if simulator.nominal and (gain := np.max(main.ic / main.ib)) < _LEAST_GAIN:
            raise ResultsError(f"The current gain is {gain:.2g} at best, so this is no transistor for a card.")
        analyses: Analyses = {}
        for number, (held, plot) in enumerate(plots):
            analyses[f"gummel {number}"] = self._sweep("dc", held, plot.voltages(self._lowest(plot), 45), inverse=False)
        tops = main.ic[-1] * np.array([0.003, 0.03, 0.2] if simulator.nominal else [0.03])
        analyses["output"] = self._output(main.base_current(tops))
        if self._avalanche:
            vbe = float(main.at(main.ic[-1] / 1e3, main.v))
            analyses["avalanche"] = self._held_output("collector", vbe, self._bv_ceo)
        analyses |= self._speed(simulator, main)
        if simulator.nominal:
            analyses |= self._capacitances()
        simulator.add({name: self._on_substrate(each) for name, each in analyses.items()})
        if not self._run_inverse(simulator, simulator, main):
            # A heavily doped emitter junction ionises even with no bias, which can turn the inverse base current round.
            self.notes = ["The inverse curves were simulated without avalanche, which turns their base current round."]
            self._run_inverse(simulator.without_avalanche(), simulator, main)
        simulator.add(wishes.kept if simulator.nominal else wishes.switchings)
        if not wishes.switchings:
            for share in _INVERTERS if simulator.nominal else [float(np.sqrt(np.prod(_INVERTERS)))]:
                simulator.add(self._inverter(simulator, main, share))
        return simulator.results

    def _forward_plots(self, simulator: Simulator) -> list[tuple[Held, Gummel]]:
        """At the collector voltages that matter or, if avalanche spoils them all, at V_CB = 0."""
        for choices in (self._forward if simulator.nominal else self._forward[:1], [Held("base", 0.0)]):
            if found := [(held, plot) for held in choices if (plot := self._probe(simulator, held, inverse=False))]:
                return found
        kelvin = simulator.device.temperature
        raise ResultsError(f"At {kelvin:g} K the base does not control I_C. Is it punched through, or very leaky?")

    def _lowest(self, plot: Gummel) -> float:
        return min(plot.ic[-1] / 10**_DECADES, self._wishes.lowest_current)

    def _speed(self, simulator: Simulator, plot: Gummel) -> Analyses:
        holds = self._wishes.speed or self._forward[:1]
        voltages, frequencies = plot.voltages(plot.ic[-1] / 10**4.5, 30 if simulator.nominal else 16), [FREQUENCY]
        if Layout.of(simulator.written).resistive:
            trials = np.geomspace(FREQUENCY, 1e11, 29)
            point = self._sweep("ac", holds[0], voltages[:1], inverse=False) | {"frequency": trials.tolist()}
            curve = simulator.probe(self._on_substrate(point))
            if len(curve) and (index := telling_frequency(curve)):
                frequencies.append(float(trials[index]))
        return {
            f"speed {number}": self._sweep("ac", held, voltages, inverse=False) | {"frequency": frequencies}
            for number, held in enumerate(holds if simulator.nominal else holds[:1])
        }

    def _capacitances(self) -> Analyses:
        reach = {"emitter": self._wishes.emitter_voltage or self._emitter_voltage, "collector": self._top_voltage}
        sweeps = ({contact: (self._sign * reverse_voltages(top)).tolist()} for contact, top in reach.items())
        return {f"{next(iter(each))} C-V": {"type": "ac", "sweep": each, "frequency": [FREQUENCY]} for each in sweeps}

    def _run_inverse(self, simulator: Simulator, keeper: Simulator, forward: Gummel) -> bool:
        """Up to the forward plot's base current. False if there is no inverse gain to fit."""
        held = self._inverse[0]
        plot = self._probe(simulator, held, inverse=True, most=forward.ib[-1])
        if plot is None:
            return False
        voltages = plot.voltages(self._lowest(plot), 24)
        analyses = {"inverse gummel": self._sweep("dc", held, voltages, inverse=True)}
        if keeper.nominal and not self._wishes.has("inverse output"):
            vbc = float(plot.at(plot.ic[-1] / 30, plot.v))
            analyses["inverse output"] = self._held_output("emitter", vbc, vbc + min(self._emitter_voltage / 2, 1.5))
        analyses = {name: self._on_substrate(each) for name, each in analyses.items()}
        keeper.keep(simulator.look(analyses), analyses)
        return True

    def _on_substrate(self, analysis: dict[str, Any]) -> dict[str, Any]:
        return analysis | {"bias": self._wishes.other_contacts | analysis.get("bias", {})}

    def _breakdown(self, simulator: Simulator, contact: str, bias: dict[str, Any]) -> float:
        """The voltage that `contact` can hold."""
        curve = simulator.probe(
            self._on_substrate({"type": "breakdown", "contact": contact, "bias": bias, "limit": 3000})
        )
        return max(float(np.abs(curve[f"v_{contact}"][-1])), 0.5) if len(curve) else 2.0

    def _sweep(self, kind: str, held: Held, voltages: Array, inverse: bool) -> dict[str, Any]:
        injecting, collecting = ("collector", "emitter") if inverse else ("emitter", "collector")
        swept, direction = (injecting, -1) if held.against == "base" else ("base", 1)
        sweep = {swept: (self._sign * direction * voltages).tolist()}
        return {"type": kind, "bias": {collecting: self._sign * held.voltage}, "sweep": sweep}

    def _probe(self, simulator: Simulator, held: Held, inverse: bool, most: float = np.inf) -> Gummel | None:
        """Driven by current, which needs no knowledge of the band gap. `most` bounds the base current."""
        injecting, collecting = ("collector", "emitter") if inverse else ("emitter", "collector")
        swept, factor = (injecting, -30) if held.against == "base" else ("base", 1)  # 30 stands for the gain
        for density in _BASE_DENSITIES:
            top = min(density * simulator.device.area, most)
            sweep = {swept: amperes(self._sign * factor * top * np.geomspace(1e-9 / density, 1, 45))}
            bias = {collecting: self._sign * held.voltage}
            curve = simulator.probe(self._on_substrate({"type": "dc", "bias": bias, "sweep": sweep}))
            v = self._sign * curve.voltage("base", injecting)
            ib, ic = (self._sign * curve.current(contact) for contact in ("base", collecting))
            with np.errstate(all="ignore"):
                usable = np.flatnonzero(usable_gummel(v, ib, ic, curve.thermal_voltage) & (ib <= 1.01 * most))
            if len(usable) < 2 or ic[usable[-1]] < 10 * ic[usable[0]]:
                return None
            if usable[-1] < len(v) - 1 or top < density * simulator.device.area or curve.analysis.failures:
                break
        return Gummel.up_to_roll_off(v, ib, ic, usable, _INVERSE_ROLL_OFF if inverse else 1.01 * ROLL_OFF, most)

    def _output(self, base_currents: Array) -> dict[str, Any]:
        knee = min(0.4, self._top_voltage)
        voltages = np.union1d(np.linspace(0, knee, 9), np.linspace(knee, self._top_voltage, 20))
        family = {"base": amperes(self._sign * base_currents)}
        return {"type": "dc", "family": family, "sweep": {"collector": (self._sign * voltages).tolist()}}

    def _held_output(self, contact: str, base: float, top: float) -> dict[str, Any]:
        """With the base's voltage held, the gain does not multiply an avalanche current."""
        voltages = np.linspace(base + 0.01, max(top, base + 0.2), 25)
        return {"type": "dc", "bias": {"base": self._sign * base}, "sweep": {contact: (self._sign * voltages).tolist()}}

    def _inverter(self, simulator: Simulator, plot: Gummel, share: float) -> Analyses:
        """At this share of the roll-off current, five times overdriven, and turned off by half that drive."""
        ic, supply = share * plot.ic[-1], min(5.0, 0.6 * self._bv_ceo)
        ib, vbe = 5 * plot.base_current(ic), plot.at(ic, plot.v)
        load = {"voltage": self._sign * supply, "resistance": supply / ic}
        bias = {"base": amperes(self._sign * ib), "collector": load}
        point = simulator.probe(self._on_substrate({"type": "ac", "bias": bias, "frequency": [FREQUENCY]}))
        if not len(point):
            return {}
        capacitance = point.admittance("base", "base")[0, 0].imag / (2 * np.pi * FREQUENCY)
        duration = 30 * abs(capacitance) * point.thermal_voltage / ib + 1e-12
        drive = switched(self._sign * 3 * vbe, 0.0, 2 * vbe / ib, duration)
        return {
            f"inverter {share:.0%}": self._on_substrate(
                {"type": "transient", "bias": bias | {"base": drive}, "stop": duration}
            )
        }
