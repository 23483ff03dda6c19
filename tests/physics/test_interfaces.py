"""Heterobarriers, interface states, grown oxide and barriers from a work function."""

import numpy as np
import pytest

import tcad
from tcad.constants import BOLTZMANN, CHARGE
from tests.devices import PLAIN, ROOT, diode, figures, frozen, run, solve, span

GATE = {"gate": {"at": "top", "type": "gate", "work_function": 4.1}, "body": {"at": "bottom"}}
GROWN = {"temperature": "1000 degC", "time": "1 h", "ambient": "wet"}


def mos(dopants="acceptors", **interface):
    layers = [{"material": "oxide", "thickness": 0.05}, {"thickness": 2, dopants: 1e16, "interface": interface}]
    return {"layers": layers, "contacts": GATE}


def test_a_heterobarrier_passes_no_more_than_emission_allows():
    result = tcad.run(tcad.load_deck(ROOT / "tests/cases/hetero_barrier.yaml"))["iv"]
    current, voltage, kt = result.current("a"), result.voltage("a"), BOLTZMANN * 300
    peak = result.profile("conduction_band").max(axis=1)
    allowed = 6.29 * 300**2 * np.exp(-peak / kt) * -np.expm1(-voltage / kt)
    assert (np.diff(current) > 0).all()
    assert (0.2 * allowed < current).all() and (current < allowed).all()


@pytest.mark.parametrize(("step", "change"), [(0, 1e-9), (1e-5, 1e-3)])
def test_a_vanishing_step_gives_the_homojunction(step, change):
    plain = frozen(diode(), sweep={"anode": span(0.3, 0.9, 7)})
    other = {**plain, "layers": [plain["layers"][0] | {"material": "other"}, plain["layers"][1]]}
    other["materials"] = {"other": {"like": "silicon", "affinity": 4.05 + step}}
    currents = (solve(each, sweep={"anode": span(0.3, 0.9, 7)}).current("anode") for each in (other, plain))
    assert next(currents) == pytest.approx(next(currents), rel=change, abs=0)


@pytest.mark.parametrize(("dopants", "sign"), [("acceptors", 1), ("donors", -1)])
def test_charge_and_traps_move_flat_band_and_threshold(dopants, sign):
    def voltages(**interface):
        found = figures(mos(dopants, **interface), type="ac", sweep={"gate": span(-4, 4, 41)}, frequency=[1e3])
        return np.array([found["flatband_voltage"], found["threshold_voltage"]]), found["oxide_capacitance"]

    (plain, oxide), (moved, _) = voltages(), voltages(charge=1e11, traps=1e12)
    fermi = sign * BOLTZMANN * 300 * np.log(1e16 / 1e10) * np.array([-1, 1])
    assert moved - plain == pytest.approx(CHARGE * (1e12 * fermi - 1e11) / oxide, abs=0.01)


@pytest.mark.parametrize("statistics", ["boltzmann", "fermi"])
def test_traps_answer_a_sine_as_they_do_a_small_signal(statistics):
    frequency, amplitude = 3e4, 1e-3
    device = mos(traps=1e12) | {"physics": {"statistics": statistics}}
    device = frozen(device, bias={"gate": -0.9})
    y = solve(device, type="ac", bias={"gate": -0.9}, frequency=[frequency]).admittance("gate", "gate").item()
    assert y.real > 0.03 * y.imag  # they lag
    wave, times = {"offset": -0.9, "amplitude": amplitude, "frequency": frequency}, np.arange(160, 192) / 32 / frequency
    current = solve(device, type="transient", stop=6 / frequency, times=times, bias={"gate": {"sine": wave}})
    phasor = 2j * np.mean(current.current("gate") * np.exp(-2j * np.pi * frequency * times))
    assert phasor / amplitude == pytest.approx(y, rel=0.005, abs=0)


def test_traps_keep_the_charge_that_the_gate_gave():
    step = {"gate": {"pwl": [[0, -1.5], [1e-7, -0.9]], "resistance": 1}}
    result = solve(mos(traps=1e12), type="transient", stop=1e-2, bias=step, profiles="all")
    in_oxide = 3.9 * 8.8541878e-14 * result.profile("field")[[0, -1], 0]
    assert np.trapezoid(result.current("gate"), result.data["time"]) == pytest.approx(np.diff(in_oxide)[0], rel=0.01)


def test_traps_recombine_as_a_velocity_would():
    def current(**interface):
        device = diode(donors=1e17, thickness=5, physics=PLAIN)
        device["layers"].append({"thickness": 5, "donors": 1e17, "interface": interface})
        device["materials"] = {"silicon": {"hole_lifetime": 1, "electron_lifetime": 1}}
        return solve(device | {"mesh": {"nodes": np.linspace(0, 11, 221)}}, bias={"anode": 0.3}).current("anode")[0]

    # Here the levels that act are those between the two demarcation levels, kT ln(n / n_i) either side of mid-gap.
    filled = 1e9 * BOLTZMANN * 300 * np.log(1e17 / 1e10)
    assert current(traps=1e9) - current() == pytest.approx(
        current(recombination_velocity=2e-8 * filled, charge=-filled) - current(), rel=0.01, abs=0
    )


@pytest.mark.parametrize(
    ("growth", "thickness"), [({}, 0.39), ({"orientation": 111}, 0.45), ({"ambient": "dry", "time": "1 s"}, 0.025)]
)
def test_grown_oxide_matches_the_charts(growth, thickness):
    deck = tcad.load_deck(
        {"layers": [{"material": "oxide", "grown": GROWN | growth}, {"thickness": 1}], "contacts": GATE}
    )
    assert deck.layers[0].thickness == pytest.approx(thickness, rel=0.02)
    assert "grown" in deck.to_yaml()


def test_a_barrier_outside_the_gap_is_held_to_it_with_a_warning():
    device = diode() | {"layers": [{"thickness": 2, "donors": 1e16}]}
    device["contacts"]["anode"] |= {"type": "schottky", "work_function": 5.65}
    results = run(device, profiles="all")
    assert "outside the gap" in results.warnings[0]
    assert results["a"].profile("valence_band")[0, 0] == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"layers.0.grown": GROWN}, "only one of 'thickness' and 'grown'"),
        ({"layers.1.grown": GROWN, "layers.1.thickness": None}, "only a layer of 'material: oxide'"),
        ({"layers.0.interface.charge": 1e10}, "a contact covers that"),
        ({"contacts.body.type": "schottky"}, "'barrier', in eV, or the metal's 'work_function'"),
        (
            {"contacts.body": {"at": "bottom", "type": "schottky", "barrier": 0.5, "work_function": 5}},
            "beside 'barrier'",
        ),
        ({"contacts.gate.surface_states": 1e13}, "type: schottky"),
        ({"analyses.a": {"type": "dc", "light": {"flux": -1, "absorption_length": 1}}}, "light.flux"),
        ({"analyses.a": {"type": "dc", "light": {"flux": {"pwl": [[0, 1]]}, "absorption_length": 1}}}, "a transient"),
    ],
)
def test_keys_that_make_no_sense_are_refused(overrides, message):
    with pytest.raises(tcad.DeckError, match=message):
        tcad.load_deck(mos(), overrides=overrides)
