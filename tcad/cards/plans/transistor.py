"""The analyses of a transistor's card. Voltages and currents here have the signs of an NPN."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tcad.cards.plans.deck_ranges import DeckRanges, HeldVoltage
from tcad.cards.plans.gummel import RoughGummel
from tcad.cards.plans.sheet import SheetPlan
from tcad.cards.plans.simulator import FREQUENCY, Analyses, Simulator, reverse_voltages
from tcad.cards.targets.lines import curve_target, line_targets
from tcad.cards.targets.target import Abscissa, CardTarget
from tcad.cards.transistor.admittances import base_resistance_frequency
from tcad.cards.transistor.currents import usable_gummel
from tcad.cards.transistor.guesses import BaseLayout
from tcad.deck import Ac, Axis, Breakdown, Dc, Drive, Spec
from tcad.deck.readers.drives import Kind
from tcad.deck.readers.values import Values
from tcad.results import Results, ResultsError
from tcad.results.model import Array
from tcad.specs.standard import FORCED_GAIN, round_down

_BASE_DENSITIES = (1e2, 1e4, 1e6)  # A/cm^2: a probe goes on to the next until the gain has rolled off
_LEAST_DENSITY, _LIKELY_GAIN = 1e-9, 30  # A/cm^2, at which a probe starts; and the emitter's current over the base's
_INVERSE_ROLL_OFF = 0.7  # of the peak gain; beyond it the flooded collector is more than a card can follow
_LEAST_GAIN = 0.1
_SATURATION_WEIGHT, _INVERTER_WEIGHT = 0.3, 0.7
# Decades below the roll-off, and points. A Gummel plot starts lower if the deck's own does.
_GUMMEL, _INVERSE_GUMMEL, _SPEED, _SATURATION = (7, 45), (7, 24), (4.5, 30), (3, 7)
# Currents as shares of the roll-off. There are two inverters, so that the misfits show how t_s changes with the drive.
_OUTPUT_CURVES, _INVERTERS, _LOW_INJECTION, _INVERSE_OUTPUT = (0.003, 0.03, 0.2), (0.012, 0.032), 1e-3, 1 / 30
_QUASI_SATURATED = (0.5, 1.0)  # more output curves, for a model that can follow them
_OVERDRIVE = 5  # of those inverters; half that base current turns them off
_USUAL_V_CE, _KNEE, _SUPPLY, _MOST_V_EB, _MOST_BREAKDOWN = 2.0, 0.4, 5.0, 3.0, 3000.0  # V
_SHORT_OF_BV_CEO, _SHORT_OF_BV_EBO = 0.6, 0.4


class TransistorPlan:
    def __init__(self, simulator: Simulator, own: Results, vbic: bool) -> None:
        """`own` are the results of the deck's own analyses."""
        self._sign, self._vbic = simulator.device.transistor_sign, vbic
        if simulator.device.neutral_base_width == 0:
            raise ResultsError("The base is punched through with no bias, so no transistor's card fits it.")
        self._own, self._analyses = own, simulator.own_analyses
        self._ranges = ranges = DeckRanges(own, self._analyses)
        self._bv_ceo = self._breakdown(simulator, "collector", base=Drive("open"))
        self._emitter_voltage = min(_SHORT_OF_BV_EBO * self._breakdown(simulator, "emitter"), _MOST_V_EB)
        usual = min(self._bv_ceo / 2, max(_USUAL_V_CE, self._bv_ceo / 20))
        self._forward = ranges.forward or [HeldVoltage("emitter", min(usual, ranges.top_voltage or usual))]
        self._inverse = (ranges.inverse or [HeldVoltage("base", 0.0)])[0]
        self._top_voltage = ranges.top_voltage or min(_SHORT_OF_BV_CEO * self._bv_ceo, 5 * usual)
        self._plots: dict[HeldVoltage, RoughGummel] = {}  # at the deck's temperature, which is run first
        self.kept, self.minor = ranges.kept, ["output"] if ranges.has("output") else []
        self.notes: list[str] = []

    @property
    def _main(self) -> RoughGummel:
        return next(iter(self._plots.values()))

    def run(self, simulator: Simulator) -> Results:
        """Run the card's analyses. At every temperature, the curves cover the same collector currents."""
        plots = self._forward_plots(simulator)
        plot = next(iter(plots.values()))
        if simulator.nominal:
            self._plots = plots
            if (gain := np.max(plot.ic / plot.ib)) < _LEAST_GAIN:
                raise ResultsError(f"The current gain is {gain:.2g} at best, so no transistor's card fits it.")
        top, analyses = self._main.ic[-1], Analyses()
        for number, (held, each) in enumerate(plots.items()):
            voltages = self._voltages(each, top, *_GUMMEL)
            analyses[f"gummel {number}"] = Dc.of(**self._sweep(held, voltages, inverse=False))
        shares = _OUTPUT_CURVES + _QUASI_SATURATED * self._vbic
        analyses["output"] = self._output(plot.base_current(top * np.array(shares)))
        if self._vbic:
            analyses["avalanche"] = self._held_output("collector", plot.voltage(_LOW_INJECTION * top), self._bv_ceo)
        simulator.add(analyses | self._speed(simulator, plot) | self._capacitances())
        if not self._run_inverse(simulator, simulator, plot):
            # A heavily doped emitter junction ionises even with no bias, which can reverse the inverse base current.
            self.notes = ["The inverse curves were simulated without avalanche, which reverses their base current."]
            self._run_inverse(simulator.without_avalanche(), simulator, plot)
        simulator.add_own(self.kept, self._own, self._analyses)
        return simulator.results

    def line_targets(self, sheet: SheetPlan, temperatures: Sequence[float]) -> list[CardTarget]:
        """V_CE(sat) against I_C and, if the deck has no storage time, the storage times of two inverters."""
        plot, (decades, count), targets = self._main, _SATURATION, []
        currents = plot.ic[-1] * np.logspace(-decades, 0, count)[:-1]
        gain = min(round_down(np.min(currents / plot.base_current(currents)) / 3), FORCED_GAIN)
        saturated = {f"saturation {k}": Spec.of("v_ce", i_c=i_c, i_b=i_c / gain) for k, i_c in enumerate(currents)}
        inverters: dict[str, Spec] = {}
        supply = round_down(min(_SUPPLY, _SHORT_OF_BV_CEO * self._bv_ceo))
        for share in () if self._ranges.has("storage") or sheet.has_own_storage else _INVERTERS:
            i_c = float(f"{share * plot.ic[-1]:.2g}")
            i_b = float(f"{_OVERDRIVE * plot.base_current(i_c):.2g}")
            inverters[f"inverter_{len(inverters) + 1}"] = Spec.of("t_s", i_c=i_c, i_b1=i_b, i_b2=i_b / 2, v_cc=supply)
        for kelvin in temperatures:
            if lines := sheet.measure(saturated, kelvin):
                axis = Abscissa("|I_C|", "A", np.array([line.spec.at["i_c"] for line in lines]))
                target = curve_target("saturation", lines, axis, _SATURATION_WEIGHT)
                targets.append(replace(target, held=f"I_C / I_B = {gain:g}"))
        lines = [line for kelvin in temperatures for line in sheet.measure(inverters, kelvin)]
        lines.sort(key=lambda line: (line.name, line.temperature))
        return targets + [replace(t, weights=_INVERTER_WEIGHT, strict=False) for t in line_targets(lines, self._sign)]

    def _forward_plots(self, simulator: Simulator) -> dict[HeldVoltage, RoughGummel]:
        """Rough Gummel plots at the chosen collector voltages or, if avalanche spoils them all, at V_CB = 0."""
        for choices in (list(self._plots) or self._forward, [HeldVoltage("base", 0.0)]):
            reaches = {held: self._plots[held].ic[-1] if held in self._plots else 0.0 for held in choices}
            probes = ((held, self._probe(simulator, held, inverse=False, reach=reaches[held])) for held in choices)
            if found := {held: plot for held, plot in probes if plot}:
                return found
        kelvin = simulator.device.temperature
        raise ResultsError(f"At {kelvin:g} K the base does not control I_C. Is it punched through, or very leaky?")

    def _voltages(self, plot: RoughGummel, top: float, decades: float, count: int) -> Array:
        return plot.voltages(min(top / 10**decades, self._ranges.lowest_current), count)

    def _speed(self, simulator: Simulator, plot: RoughGummel) -> Analyses:
        holds, (decades, count), frequency = self._ranges.speed or self._forward[:1], _SPEED, FREQUENCY
        voltages = plot.voltages(self._main.ic[-1] / 10**decades, count if simulator.nominal else count * 2 // 3)
        if BaseLayout.of(simulator.deck.written()).resistive:
            trials = Values.of(np.geomspace(FREQUENCY[0], 1e11, 29))
            curve = simulator.probe(Ac.of(**self._sweep(holds[0], voltages[:1], inverse=False), frequency=trials))
            if len(curve) and (index := base_resistance_frequency(curve)):
                frequency = Values.of([*FREQUENCY, trials[index]])
        sweeps = (self._sweep(held, voltages, inverse=False) for held in holds)
        return {f"speed {number}": Ac.of(**sweep, frequency=frequency) for number, sweep in enumerate(sweeps)}

    def _capacitances(self) -> Analyses:
        reach = {"emitter": self._ranges.emitter_voltage or self._emitter_voltage, "collector": self._top_voltage}
        sweeps = {contact: self._axis(contact, reverse_voltages(top)) for contact, top in reach.items()}
        return {
            f"{name} C-V": Ac.of(bias=self._bias(), sweep=each, frequency=FREQUENCY) for name, each in sweeps.items()
        }

    def _run_inverse(self, simulator: Simulator, keeper: Simulator, forward: RoughGummel) -> bool:
        """Run the inverse curves, up to the forward plot's base current. False if there is no inverse gain to fit."""
        plot = self._probe(simulator, self._inverse, inverse=True, most=forward.ib[-1])
        if plot is None:
            return False
        voltages = self._voltages(plot, plot.ic[-1], *_INVERSE_GUMMEL)
        analyses: Analyses = {"inverse gummel": Dc.of(**self._sweep(self._inverse, voltages, inverse=True))}
        if keeper.nominal and not self._ranges.has("inverse output"):
            vbc = plot.voltage(_INVERSE_OUTPUT * plot.ic[-1])
            analyses["inverse output"] = self._held_output("emitter", vbc, vbc + self._emitter_voltage / 2)
        keeper.keep(simulator.look(analyses), analyses)
        return True

    def _bias(self, **voltages: float) -> dict[str, Drive]:
        """These voltages as drives. Any other contact, such as a substrate's, is held as the deck holds it."""
        return self._ranges.other_contacts | {name: Drive(value=float(self._sign * v)) for name, v in voltages.items()}

    def _axis(self, contact: str, values: Array, kind: Kind = "voltage") -> Axis:
        return Axis.of(contact, kind, self._sign * values)

    def _breakdown(self, simulator: Simulator, contact: str, **drives: Drive) -> float:
        """The breakdown voltage of `contact` under these drives."""
        curve = simulator.probe(Breakdown.of(contact=contact, bias=self._bias() | drives, limit=_MOST_BREAKDOWN))
        return max(float(np.abs(curve[f"v_{contact}"][-1])), 0.5) if len(curve) else _USUAL_V_CE

    def _sweep(self, held: HeldVoltage, values: Array, inverse: bool, kind: Kind = "voltage") -> dict[str, Any]:
        """The `bias` and the `sweep` that take the injecting junction through these voltages, or base currents."""
        injecting, collecting = ("collector", "emitter") if inverse else ("emitter", "collector")
        swept, factor = (
            ("base", 1) if held.against != "base" else (injecting, -_LIKELY_GAIN if kind == "current" else -1)
        )
        return {"bias": self._bias(**{collecting: held.voltage}), "sweep": self._axis(swept, factor * values, kind)}

    def _probe(
        self, simulator: Simulator, held: HeldVoltage, inverse: bool, most: float = np.inf, reach: float = 0.0
    ) -> RoughGummel | None:
        """A rough Gummel plot. It is driven by current, so that its range does not depend on the band gap.

        It ends at the roll-off, or at the collector current `reach` if that is higher. `most` bounds the base current.
        """
        injecting, collecting = ("collector", "emitter") if inverse else ("emitter", "collector")
        for density in _BASE_DENSITIES:
            top = min(density * simulator.device.area, most)
            currents = top * np.geomspace(_LEAST_DENSITY / density, 1, _GUMMEL[1])
            curve = simulator.probe(Dc.of(**self._sweep(held, currents, inverse, "current")))
            v = self._sign * curve.voltage("base", injecting)
            ib, ic = (self._sign * curve.current(contact) for contact in ("base", collecting))
            with np.errstate(all="ignore"):
                usable = usable_gummel(v, ib, ic, curve.thermal_voltage, np.inf) & (ib <= 1.01 * most)
            plot = RoughGummel(v[usable], ib[usable], ic[usable])
            if len(plot.v) < 2 or plot.ic[-1] < 10 * plot.ic[0]:
                return None
            end = max(plot.where_gain_falls_to(_INVERSE_ROLL_OFF if inverse else 1 / 2), reach)
            if end < plot.ic[-1] or not usable[-1] or top == most or curve.analysis.failures:
                break
        return plot.up_to(end)

    def _output(self, base_currents: Array) -> Dc:
        knee = min(_KNEE, self._top_voltage)
        sweep = self._axis("collector", np.union1d(np.linspace(0, knee, 9), np.linspace(knee, self._top_voltage, 20)))
        return Dc.of(bias=self._bias(), family=self._axis("base", np.unique(base_currents), "current"), sweep=sweep)

    def _held_output(self, contact: str, base: float, top: float) -> Dc:
        """An output curve with the base's voltage held, so that the gain does not multiply an avalanche current."""
        voltages = np.linspace(base + 0.01, max(top, base + 0.2), 25)
        return Dc.of(bias=self._bias(base=base), sweep=self._axis(contact, voltages))
