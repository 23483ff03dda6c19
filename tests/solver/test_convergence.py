"""It converges with no knobs, by any route, and says so plainly when it cannot."""

from pathlib import Path

import numpy as np
import pytest

import tcad
from benchmarks.random_decks import KINDS, random_deck
from tcad.solver import bias, relaxation
from tests.devices import PLAIN, diode, figures, frozen, run, solve, span, stored_case, transistor

ONCE_FAILED = sorted(Path(__file__).with_name("once_failed").glob("*.yaml"))  # or crawled, or missed their tolerance
SENSIBLE = tuple(kind for kind in KINDS if kind not in ("careless", "power", "features"))
SAMPLE = [(100, k, SENSIBLE) for k in range(25)] + [(1, k, ("features",)) for k in range(4, 20)]


@pytest.mark.parametrize("path", ONCE_FAILED, ids=lambda path: path.stem)
def test_decks_that_once_failed(path):
    assert_converged(tcad.run(path))


@pytest.mark.parametrize(("seed", "index", "kinds"), SAMPLE)
def test_random_decks(seed, index, kinds):
    assert_converged(tcad.run(random_deck(seed, index, kinds)))


def assert_converged(results):
    for name, analysis in results.items():
        assert (analysis.converged, analysis.failures) == (True, ()), name
        # The admittances of a very wide stripe in base push-out can need more columns than there may be.
        at_limit = analysis.type == "ac" and any("48 columns" in warning for warning in analysis.warnings)
        assert at_limit or not [warning for warning in analysis.warnings if "mesh" in warning]
        assert analysis.mesh_error <= (0.1 if at_limit else 0.005)


def test_a_stripe_at_the_limit_of_columns_warns_and_bounds_its_error():
    analysis = tcad.run(stored_case("stripe_at_the_limit_of_columns"))["ft"]
    assert analysis.converged and "limit of 48 columns" in analysis.warnings[0]
    assert 0.005 < analysis.mesh_error <= 0.02
    for contact in ("base", "collector"):  # only the admittances miss the tolerance
        assert analysis.coarse[f"i_{contact}"] == pytest.approx(analysis.current(contact), rel=0.005)


@pytest.mark.parametrize("index", [1, 2, 3])
def test_cold_columns_share_their_avalanche(index):
    """At 77 K the multiplication passes 1e30, in a stripe's columns alike or in one part after another."""
    deck = stored_case(f"cold_layout_{index}")
    plain = {key: value for key, value in deck.items() if key not in ("geometry", "beside")}
    whole, alone = (tcad.run(tcad.load_deck(each), ["bvcbo"])["bvcbo"] for each in (deck, plain))
    assert (whole.converged, whole.failures, whole.warnings) == (True, (), ())
    assert whole.voltage("collector")[-1] == pytest.approx(alone.voltage("collector")[-1], rel=0.01)


def test_the_answer_does_not_depend_on_the_steps_or_their_direction():
    device = frozen(transistor(), bias={"collector": 2}, sweep={"base": span(0, 1, 11)})

    def collector(*ends):
        return solve(device, bias={"collector": 2}, sweep={"base": span(*ends)}).current("collector")

    slow = collector(0, 1, 201)[::40]
    assert collector(0, 1, 6) == pytest.approx(slow, rel=2e-6, abs=0)
    assert collector(1, 0, 6)[::-1] == pytest.approx(slow, rel=2e-6, abs=0)


def test_one_jump_to_just_below_breakdown_gives_what_a_ramp_does():
    device = frozen(diode(), type="breakdown", contact="cathode")
    near = 0.999 * figures(device, type="breakdown", contact="cathode")["breakdown_voltage"]
    ramp = solve(device, sweep={"cathode": span(0, near, 200)}).current("cathode")
    assert solve(device, bias={"cathode": near}).current("cathode")[0] == pytest.approx(ramp[-1], rel=1e-4, abs=0)
    assert ramp[-1] > 50 * ramp[100]


@pytest.mark.parametrize("temperature", [300, 77])
def test_a_voltage_sweep_goes_through_breakdown_both_ways(temperature):
    device = frozen(diode(temperature=temperature), sweep={"cathode": span(0, 70, 15)})
    up = solve(device, sweep={"cathode": span(0, 70, 15)}).current("cathode")
    assert np.all(np.diff(up) > 0)
    assert up[-1] > 100 > 1e-3 > up[6]
    assert solve(device, sweep={"cathode": span(70, 0, 15)}).current("cathode")[::-1] == pytest.approx(
        up, rel=1e-4, abs=0
    )


def test_an_open_base_snaps_to_the_high_branch_and_holds_it_on_the_way_back():
    trace = {"type": "breakdown", "contact": "collector", "bias": {"base": "open"}}
    found = figures(transistor(), **trace)
    peak, valley = found["breakdown_voltage"], found["sustaining_voltage"]
    between = (peak + valley) / 2
    result = solve(transistor(), bias={"base": "open"}, sweep={"collector": [between, 1.05 * peak, between, 1.0]})
    before, snapped, held, after = result.current("collector")
    assert snapped > held > 1e6 * before > 1e6 * after


def test_an_open_base_gaas_transistor():
    device = transistor(material="gaas")
    device["doping"]["emitter"]["peak"] = 5e19
    result = solve(device, bias={"base": "open"}, sweep={"collector": span(0, 10, 6)})
    assert not result.current("base").any()
    assert np.all(np.diff(result.current("collector")) > 0)
    assert result.current("emitter") == pytest.approx(-result.current("collector"), rel=1e-12, abs=0)


def test_a_current_sweep_passes_through_zero():
    result = solve(diode(), sweep={"anode": ["-1e-8 A", "0 A", "1e-8 A", "1 A", "0 A", "-1 A"]})
    voltage = result.voltage("anode")
    assert voltage[1] == voltage[4] == 0
    assert voltage[5] < -40 < voltage[0] < 0 < voltage[2] < voltage[3]


def test_a_depleted_base_contact_does_not_stop_a_trace():
    layers = [{"thickness": 2, "donors": 1e16}, {"thickness": 9, "acceptors": 2e15}, {"thickness": 5, "donors": 1e16}]
    contacts = transistor()["contacts"] | {"base": {"at": 6.5}}
    device = {"layers": layers, "contacts": contacts, "physics": PLAIN | {"recombination": []}}
    results = run(device, type="breakdown", contact="collector", current="1e-7 A")
    assert tcad.extract(results)["a"]["mechanism"] == "punch_through"
    assert "a depletion layer passes the base contact at 6.5 um" in results["a"].warnings[0]


def test_pseudo_time_alone_reaches_the_same_point(monkeypatch):
    point = {"bias": {"collector": 2, "base": 0.7}}
    device = frozen(transistor(), **point)
    expected = solve(device, **point).current("collector")

    def stuck(solver, *_):
        raise solver.failure()

    monkeypatch.setattr(bias.Solver, "go_straight", lambda *_: False)
    monkeypatch.setattr(bias, "_trace_to", stuck)
    assert solve(device, **point).current("collector") == pytest.approx(expected, rel=1e-6)
    monkeypatch.setattr(relaxation, "MOST_TIME_STEPS", 1)
    assert not run(device, **point)["a"].converged


@pytest.mark.parametrize(
    ("most_field", "words"),
    [
        (bias.MOST_FIELD, ("the voltage runs away", "sign and size")),
        (np.inf, ("The last one was at anode", "equation", "depth", "Likely cause")),  # it is left to fail by itself
    ],
)
def test_a_hopeless_point_is_nan_and_the_rest_stand(monkeypatch, most_field, words):
    """Without avalanche or tunnelling, no voltage drives an ampere backward through a diode."""
    monkeypatch.setattr(bias, "MOST_FIELD", most_field)
    sweep = {"anode": ["1 A", "-1 A", "-2 A", "-3 A", "-4 A", "2 A"]}
    device = diode(thickness=300.0, donors=1e19, acceptors=1e19, physics=PLAIN | {"velocity_saturation": True})
    result = run(device, sweep=sweep, profiles="all")["a"]
    assert list(result.data["converged"]) == [1, 0, 0, 0, 0, 1]
    for values in (result.voltage("anode"), result.current("anode"), result.profile("potential")[:, 0]):
        assert list(np.isnan(values)) == [False, True, True, True, True, False]
    (message,) = result.failures
    for part in ("anode -1 A", "3 more points", *words):
        assert part in message
