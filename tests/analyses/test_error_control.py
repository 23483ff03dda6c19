import numpy as np
import pytest

import tcad
from tests.devices import ROOT, diode, figures, run, solve, span, stored_case, transistor

ANALYSES = {
    "gummel": {"bias": {"collector": 2}, "sweep": {"base": span(0.3, 0.9, 31)}},
    "output": {"bias": {"base": 0.65}, "sweep": {"collector": span(0, 6, 31)}},
    "ft": {"type": "ac", "bias": {"collector": 2}, "sweep": {"base": span(0.65, 0.85, 11)}, "frequency": [1e6]},
    "bvceo": {"type": "breakdown", "contact": "collector", "bias": {"base": "open"}},
    "switching": {
        "type": "transient",
        "stop": 1e-6,
        "bias": {
            "base": {"pwl": [[0, 0], [1e-9, 5], [2e-7, 5], [2.01e-7, -2]], "resistance": 1e4},
            "collector": {"voltage": 5, "resistance": 1e3},
        },
    },
}


@pytest.mark.parametrize("name", ANALYSES)
def test_stated_errors_cover_the_true_ones(name):
    usual, exact = (
        figures(transistor(), **ANALYSES[name]),
        figures(transistor(mesh={"tolerance": 1e-4}), **ANALYSES[name]),
    )
    numbers = [key for key, value in usual.items() if isinstance(value, float)]
    assert numbers
    for key in numbers:
        assert abs(usual[key] - exact[key]) <= 2 * (usual["errors"][key] + exact["errors"][key]), key
        fitted = key in ("ise", "ne", "early_voltage", "vce_sat")  # these also move with their range
        assert usual["errors"][key] <= (0.15 if fitted else 0.015) * abs(usual[key]), key


def test_the_mesh_error_is_that_of_the_currents():
    usual, exact = (solve(transistor(mesh={"tolerance": tol}), **ANALYSES["gummel"]) for tol in (0.005, 1e-4))
    true = max(abs(usual.current(name) / exact.current(name) - 1).max() for name in usual.contacts)
    assert usual.mesh_error / 3 < true < usual.mesh_error <= 0.005
    assert exact.mesh_error <= 1e-4


def test_the_node_limit_is_kept_and_reported():
    result = solve(transistor(mesh={"tolerance": 1e-5, "max_nodes": 150}), **ANALYSES["gummel"])
    assert len(result.profile("x")) <= 150
    assert result.mesh_error > 1e-5
    assert "the node limit" in result.warnings[0]


def test_a_fixed_mesh_is_used_as_it_is_with_no_estimate():
    nodes = np.linspace(0, 10, 201)
    results = run(diode(mesh={"nodes": nodes.tolist()}), sweep={"anode": span(0.1, 0.8, 15)})
    assert np.array_equal(results["a"].profile("x"), nodes)
    assert np.isnan(results["a"].mesh_error)
    assert tcad.extract(results)["a"]["errors"]["ideality"] is None


@pytest.mark.parametrize(("donors", "mechanism", "trend"), [(3e18, "tunneling", -1), (1e16, "avalanche", 1)])
def test_breakdown_against_temperature(donors, mechanism, trend):
    found = [
        figures(diode(5e19, donors, temperature=temperature), type="breakdown", contact="cathode")
        for temperature in (250, 300, 350, 400)
    ]
    assert {each["mechanism"] for each in found} == {mechanism}
    assert np.all(trend * np.diff([each["breakdown_voltage"] for each in found]) > 0)


def test_plain_leakage_and_the_voltage_limit():
    assert (
        figures(diode(temperature=473), type="breakdown", contact="cathode", current="5e-3 A")["mechanism"] == "leakage"
    )
    results = run(diode(), type="breakdown", contact="anode", limit=20)
    assert results["a"].voltage("anode")[-1] == pytest.approx(-20)
    assert results["a"].converged
    assert tcad.extract(results)["a"]["breakdown_voltage"] is None


def test_the_first_deck_gives_its_four_figures():
    found = tcad.extract(tcad.run(tcad.load_deck(ROOT / "decks/npn.yaml")))
    assert 30 < found["gummel"]["beta_max"] < 300
    assert found["gummel"]["ic_rolloff"] > found["gummel"]["ic_at_beta_max"]
    assert all(50 < voltage < 200 for voltage in found["output"]["early_voltage"])
    assert 10 < found["bvceo"]["breakdown_voltage"] < 60


def test_the_mesh_adapts_to_a_minimum_past_the_end_of_a_trace():
    deck = stored_case("late_voltage_minimum")
    short, whole = (
        tcad.extract(tcad.run(tcad.load_deck(deck, changes), only="bvceo"))["bvceo"]
        for changes in (None, {"analyses.bvceo.current": "300 A"})
    )
    for name in ("sustaining_voltage", "holding_current"):
        assert abs(short[name] - whole[name]) < short["errors"][name] + whole["errors"][name], name
