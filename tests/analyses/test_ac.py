import numpy as np
import pytest

from tests.devices import PLAIN, diode, frozen, solve, span, transistor


def matrix(result):
    """As (row, column, point, frequency)."""
    names, data = result.contacts, result.data
    return np.array([[data[f"y_{a}_{b}_re"] + 1j * data[f"y_{a}_{b}_im"] for b in names] for a in names])


def with_contacts(device, **changes):
    return device | {"contacts": {name: keys | changes.get(name, {}) for name, keys in device["contacts"].items()}}


SCHOTTKY = {
    "layers": [{"thickness": 3, "donors": 1e16}],
    "contacts": {
        "anode": {"at": "top", "type": "schottky", "barrier": 0.7, "barrier_lowering": True},
        "cathode": {"at": "bottom"},
    },
}
MOS = {
    "layers": [{"material": "oxide", "thickness": 0.02}, {"thickness": 2, "acceptors": 1e16}],
    "contacts": {"gate": {"at": "top", "type": "gate", "work_function": 4.1}, "body": {"at": "bottom"}},
}
POINTS = {
    "active": (transistor(), {"emitter": 0, "base": 0.75, "collector": 2}),
    "multiplying": (transistor(), {"emitter": 0, "base": 0.6, "collector": 30}),
    "resistive": (
        with_contacts(transistor(), base={"resistance": 200}, emitter={"resistance": 2, "recombination_velocity": 1e4}),
        {"emitter": 0, "base": 0.85, "collector": 2},
    ),
    "degenerate": (diode(physics={"statistics": "fermi", "ionization": "incomplete"}), {"anode": 0.7, "cathode": 0}),
    "cold leakage": (diode(temperature=77), {"anode": -5, "cathode": 0}),
    "tunnelling": (diode(5e19, 3e18, 0.5), {"anode": -2, "cathode": 0}),
    "schottky forward": (SCHOTTKY, {"anode": 0.3, "cathode": 0}),
    "schottky reverse": (SCHOTTKY, {"anode": -5, "cathode": 0}),
}


@pytest.mark.parametrize("name", POINTS)
def test_the_admittance_at_low_frequency_is_the_dc_slope(name):
    keys, bias = POINTS[name]
    device, step = frozen(keys, bias=bias), 3e-4
    y = matrix(solve(device, type="ac", bias=bias, frequency=[1e-30]))[:, :, 0, 0].real
    for column, moved in enumerate(bias):
        held = {contact: voltage for contact, voltage in bias.items() if contact != moved}
        result = solve(device, bias=held, sweep={moved: [bias[moved] - step, bias[moved], bias[moved] + step]})
        slopes = [np.diff(result.current(contact)[::2])[0] / (2 * step) for contact in bias]
        assert y[:, column] == pytest.approx(slopes, rel=2e-4, abs=1e-5 * abs(y[:, column]).max())


@pytest.mark.parametrize("name", POINTS)
def test_rows_and_columns_add_to_zero(name):
    device, bias = POINTS[name]
    y = matrix(solve(device, type="ac", bias=bias, frequency=[1e-3, 1e3, 1e9, 1e11]))
    largest = abs(y).max(axis=(0, 1))
    assert np.all(abs(y.sum(axis=0)) < 1e-12 * largest)
    assert np.all(abs(y.sum(axis=1)) < 1e-8 * largest)


def test_a_capacitance_is_exact_at_a_millihertz():
    result = solve(diode(), type="ac", bias={"anode": 0.6}, frequency=[1e-3, 1.0])
    slow, fast = result.data["y_anode_anode_im"][0] / result.data["frequency"]
    assert slow == pytest.approx(fast, rel=1e-8, abs=0)


def test_an_inversion_layer_follows_only_a_slow_signal():
    result = solve(MOS, type="ac", sweep={"gate": [-4, 4]}, frequency=[1e-6, 1e6])
    oxide = 3.9 * 8.854e-14 / 2e-6
    share = result.data["y_gate_gate_im"] / (2 * np.pi * result.data["frequency"]) / oxide
    assert [*share[0], share[1, 0]] == pytest.approx([1, 1, 1], abs=0.025)
    assert share[1, 1] < 0.2
    assert not result.current("gate").any()


def test_fixed_charge_shifts_the_curve_by_its_voltage():
    shift = 1.602177e-19 * 5e11 * 2e-6 / (3.9 * 8.854188e-14)
    clean = frozen(MOS, type="ac", sweep={"gate": span(-2, 1, 7)}, frequency=[1e6])
    charged = with_contacts(clean, gate={"fixed_charge": 5e11})
    expected = matrix(solve(clean, type="ac", sweep={"gate": span(-2, 1, 7)}, frequency=[1e6])).imag
    moved = matrix(solve(charged, type="ac", sweep={"gate": span(-2 - shift, 1 - shift, 7)}, frequency=[1e6])).imag
    assert moved == pytest.approx(expected, rel=1e-4)


def test_a_heterojunction_is_at_rest_with_its_bands_stepped():
    layers = [
        {"thickness": 0.3, "donors": 1e17},
        {"material": "sige", "germanium": 0.2, "thickness": 0.3, "acceptors": 1e17},
    ]
    device = {"layers": layers, "contacts": diode()["contacts"], "physics": PLAIN}
    result = solve(device, type="ac", frequency=[1e6], profiles="last")
    gap = result.profile("conduction_band") - result.profile("valence_band")
    assert gap[0] - gap[-1] == pytest.approx(0.148)
    assert not result.current("anode").any()
