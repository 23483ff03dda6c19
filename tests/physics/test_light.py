"""Light in every analysis."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import tcad
from tcad.constants import CHARGE
from tcad.views.plots import plot_iv, plot_waveforms
from tests.devices import PLAIN, diode, figures, frozen, run, solve, span, transistor

LIGHT = {"flux": 1e16, "absorption_length": 3}
CELL = diode(1e18, 1e15, 20)


def flash(**keys):
    return LIGHT | {"flux": {"pulse": {"pulsed": 1e16, "width": 1e-6}}} | keys


@pytest.mark.parametrize("side", ["top", "bottom"])
def test_with_nowhere_to_recombine_every_absorbed_photon_is_collected(side):
    device = CELL | {"physics": PLAIN | {"recombination": "none"}}
    device["contacts"] = {name: each | {"recombination_velocity": 0} for name, each in CELL["contacts"].items()}
    result = solve(device, light=LIGHT | {"at": side}, profiles="all")
    assert -result.current("anode") == pytest.approx(CHARGE * 1e16 * -np.expm1(-7), rel=1e-6)
    depth = result.profile("x") if side == "top" else 21 - result.profile("x")
    assert result.profile("generation")[0] == pytest.approx(1e16 / 3e-4 * np.exp(-depth / 3), rel=1e-9)


def test_every_drive_lands_on_the_same_curve():
    found = figures(CELL, light=LIGHT, sweep={"anode": span(0, 0.6, 4)})
    voltage, current = found["open_circuit_voltage"], found["short_circuit_current"]
    opened = solve(CELL, light=LIGHT, bias={"anode": "open"})
    assert opened.voltage("anode") == pytest.approx(voltage, abs=2e-4) and not opened.warnings
    fed = solve(CELL, light=LIGHT, sweep={"anode": [f"{-0.999 * current * share} A" for share in (0.9, 0, 0.5)]})
    assert fed.voltage("anode")[1] == pytest.approx(voltage, abs=2e-4)
    dense = solve(CELL, light=LIGHT, sweep={"anode": span(0, 0.6, 301)})
    most = (-dense.voltage("anode") * dense.current("anode")).max()
    assert found["fill_factor"] == pytest.approx(most / (voltage * current), rel=1e-3)


def test_a_figure_that_the_sweep_does_not_reach_is_withheld():
    short = figures(CELL, light=LIGHT, sweep={"anode": span(-1, 0.2, 4)})
    assert short["short_circuit_current"] > 0 and short["open_circuit_voltage"] is short["fill_factor"] is None
    late = figures(CELL, light=LIGHT, sweep={"anode": span(0.2, 0.6, 4)})
    assert late["open_circuit_voltage"] > 0.3 and "0 V" in late["notes"]["fill_factor"]
    assert "dark" in figures(transistor(), light=LIGHT, sweep={"base": span(0, 0.8, 9)})["notes"]["beta_max"]


def test_the_small_signal_is_the_slope_of_the_lit_curve():
    device = frozen(CELL, light=LIGHT, bias={"anode": 0.4})
    low, high = solve(device, light=LIGHT, sweep={"anode": [0.3999, 0.4001]}).current("anode")
    y = solve(device, type="ac", light=LIGHT, bias={"anode": 0.4}, frequency=[1e-3]).admittance("anode", "anode")
    assert y.real.item() == pytest.approx((high - low) / 2e-4, rel=1e-3)


def test_a_flash_delivers_the_steady_current_times_its_length():
    steady = solve(CELL, light=LIGHT, bias={"cathode": 2}).current("cathode")[0]
    result = solve(CELL, type="transient", stop=5e-6, light=flash(), bias={"cathode": 2}, profiles="all")
    assert np.trapezoid(result.current("cathode"), result.data["time"]) == pytest.approx(steady * 1.001e-6, rel=0.005)
    generation = result.profile("generation")[:, 0]
    assert generation[0] == generation[-1] == 0 < generation.max()


def test_light_is_multiplied_on_the_way_to_the_same_breakdown():
    dark, lit = (figures(CELL, type="breakdown", contact="cathode", **keys) for keys in ({}, {"light": LIGHT}))
    assert lit["mechanism"] == "avalanche"
    assert lit["breakdown_voltage"] == pytest.approx(dark["breakdown_voltage"], rel=0.005)


def test_a_photocurrent_above_the_end_current_is_no_breakdown():
    found = figures(CELL, type="breakdown", contact="cathode", light=LIGHT, current="1 uA")
    assert found["breakdown_voltage"] is found["voltage_at_current"] is None
    assert "photocurrent" in found["notes"]["breakdown_voltage"]


def test_light_falls_on_every_column():
    outer = {"without": ["emitter"], "contacts": {"base": {"at": "top"}, "collector": {"at": "bottom"}}}

    def photocurrent(**layout):
        results = run(transistor(**layout), light=LIGHT, bias={"collector": 2})
        return results["a"].current("collector")[0]

    alone = photocurrent()
    assert photocurrent(geometry={"emitter_width": 20}) == pytest.approx(alone, rel=0.005, abs=0)
    assert photocurrent(beside={"twin": {"area": "2e4 um^2"}}) == pytest.approx(3 * alone, rel=0.005, abs=0)
    rim = photocurrent(beside={"rim": outer | {"shape": "cylinder", "length": 400}}) - alone
    assert 0.05 * alone < rim < alone


def test_the_resolved_deck_repeats_the_run(tmp_path):
    deck = tcad.load_deck(CELL | {"analyses": {"a": {"type": "transient", "stop": 1e-6, "light": flash(at="bottom")}}})
    (tmp_path / "again.yaml").write_text(deck.to_yaml())
    assert tcad.load_deck(tmp_path / "again.yaml").analyses["a"].light == deck.analyses["a"].light


def test_a_lit_curve_and_a_flash_can_be_drawn():
    analyses = {"cell": {"type": "dc", "light": LIGHT, "sweep": {"anode": span(0, 0.6, 7)}}}
    analyses["flash"] = {"type": "transient", "stop": 2e-6, "light": flash()}
    results = tcad.run(tcad.load_deck(CELL | {"analyses": analyses}))
    low, high = plot_iv(results, "cell", Figure().add_subplot()).get_ylim()
    assert low < results["cell"].current("anode")[0] < 0 < high < -low
    assert len(plot_waveforms(results, "flash", Figure().add_subplot()).lines) == 1


@pytest.mark.parametrize("temperature", [77, 150])
def test_light_that_a_dead_layer_absorbs_leaves_the_breakdown_as_it_is(temperature):
    """The currents that circulate in that layer are over 1e9 times the junction's."""
    trace = {"type": "breakdown", "contact": "cathode", "current": "10 A/cm^2"}
    deck = {
        "temperature": temperature,
        "layers": [
            {"thickness": 1, "donors": 1.2e19},
            {"thickness": 7, "acceptors": 1.3e15},
            {"thickness": 1, "acceptors": 4e18},
        ],
        "contacts": {"cathode": {"at": "top"}, "anode": {"at": "bottom"}},
        "materials": {"silicon": {"electron_lifetime": 2e-9, "hole_lifetime": 2e-9}},
        "analyses": {"dark": trace, "lit": trace | {"light": {"flux": 3e18, "absorption_length": 0.026}}},
    }
    figures = tcad.run(deck).figures
    assert figures["lit"]["breakdown_voltage"] == pytest.approx(figures["dark"]["breakdown_voltage"], rel=2e-3)
