"""Avalanche by the field that electrons have felt, and the drift of breakdown with temperature."""

import numpy as np
import pytest

import tcad
from tcad.physics.avalanche import ionization_coefficient, retention, van_overstraeten
from tests.devices import ROOT, diode, figures, frozen, solve, span, transistor

REFERENCE = ROOT / "tests" / "reference" / "thin_collectors"
MULTIPLICATION = np.loadtxt(REFERENCE / "multiplication.csv", delimiter=",", skiprows=4)
BV_CEO = np.loadtxt(REFERENCE / "bvceo.csv", delimiter=",", skiprows=2)


def thin_collector(width_nm=100, donors=3e17, kinds=("donors", "acceptors"), upside_down=False, **physics):
    outer, inner = kinds
    slabs = [(0.1, outer, 5e19), (0.05, inner, 1e19), (width_nm / 1000, outer, donors), (0.05, outer, 5e19)]
    layers = [{"thickness": float(thickness), kind: float(doping)} for thickness, kind, doping in slabs]
    ends, base = (("bottom", "top"), 0.08 + width_nm / 1000) if upside_down else (("top", "bottom"), 0.12)
    return {
        "area": "1 um^2",
        "layers": layers[:: -1 if upside_down else 1],
        "contacts": {"emitter": {"at": ends[0]}, "base": {"at": float(base)}, "collector": {"at": ends[1]}},
        "physics": {"tunneling": "none", **physics},
    }


def multiplication(device, v_cb):
    """M - 1: the fall in the base current that avalanche causes, over the collector current."""
    analysis = {"bias": {"emitter": -0.7}, "sweep": {"collector": list(map(float, v_cb))}}
    device = frozen(device, **analysis)
    without = solve(device | {"physics": device["physics"] | {"avalanche": "none"}}, **analysis)
    return (without.current("base") - solve(device, **analysis).current("base")) / without.current("collector")


@pytest.mark.parametrize(("width", "expected"), [(50, 2.434e-4), (100, 9.516e-3), (300, 0.1860)])
def test_the_ionisation_integral_in_a_uniform_field(width, expected):
    step, felt, integral = width * 1e-7 / 2000, 0.0, 0.0
    kept, mean_kept = retention(step, 65e-7)
    for _ in range(2000):
        integral += step * ionization_coefficient(3e5 + mean_kept * (felt - 3e5), van_overstraeten(300)[0])[0]
        felt = 3e5 + kept * (felt - 3e5)
    assert integral == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("width", [50, 100, 300])
def test_multiplication_in_thin_collectors(width):
    rows = MULTIPLICATION[(MULTIPLICATION[:, 0] == width) & (MULTIPLICATION[:, 4] > 1e-3)]
    _, donors, v_cb, _, expected = rows[rows[:, 4] < 0.05].T
    assert multiplication(thin_collector(width, donors[0]), v_cb) == pytest.approx(expected, rel=0.2)


@pytest.mark.parametrize(("width", "donors", "expected"), BV_CEO[:, [0, 1, 3]])
def test_open_base_breakdown_of_thin_collectors(width, donors, expected):
    v_ce = expected * np.linspace(0.9, 1.1, 9)
    found = np.interp(1 / 500, multiplication(thin_collector(width, donors), v_ce - 0.7), v_ce)
    assert found == pytest.approx(expected, rel=0.05)


def test_a_length_of_zero_gives_the_local_law():
    local = multiplication(thin_collector(avalanche="van_overstraeten"), [1, 2])
    without_lag = thin_collector() | {"materials": {"silicon": {"electron_relaxation_length": 0}}}
    assert multiplication(without_lag, [1, 2]) == pytest.approx(local, rel=1e-9)
    assert local == pytest.approx([0.0749, 0.2167], rel=0.1)


def test_a_device_is_the_same_upside_down():
    upright, turned = (multiplication(thin_collector(upside_down=each), [1, 3]) for each in (False, True))
    assert turned == pytest.approx(upright, rel=0.005)


@pytest.mark.parametrize("upside_down", [False, True])
@pytest.mark.parametrize(("kinds", "sign"), [(("donors", "acceptors"), 1), (("acceptors", "donors"), -1)])
def test_the_admittance_at_low_frequency_is_the_dc_slope(kinds, sign, upside_down):
    """At a current whose own charge bends the field, so that every term of the felt field's slope counts."""
    bias = {"emitter": -0.95 * sign, "base": 0.0, "collector": 3.5 * sign}
    device = frozen(thin_collector(kinds=kinds, upside_down=upside_down), bias=bias)
    signal = solve(device, type="ac", bias=bias, frequency=1.0)
    for driven in ("emitter", "collector"):
        below, above = (solve(device, bias=bias | {driven: bias[driven] + step}) for step in (-2e-4, 2e-4))
        for row in ("base", "collector"):
            slope = (above.current(row) - below.current(row)) / 4e-4
            assert signal.admittance(row, driven).real.item() == pytest.approx(slope.item(), rel=2e-4)


@pytest.mark.parametrize("dopings", [(1e19, 1e16), (1e19, 1e15), (9e15, 1e19)])
def test_plane_breakdown_above_50_volts_hardly_moves(dopings):
    device = diode(*dopings, thickness=25.0)
    device["layers"][0]["thickness"] = 5.0
    new, old = (
        figures(device | {"physics": physics}, type="breakdown", contact="cathode")["voltage_at_current"]
        for physics in ({}, {"avalanche": "van_overstraeten"})
    )
    assert old > 50 and new == pytest.approx(old, rel=0.02)


def zener(donors):
    """The voltage at 5 A/cm^2, and its drift from 300 to 350 K in %/K."""
    device = diode(1e20, donors, area="0.1 mm^2")
    cool, warm = (
        figures(device | {"temperature": t}, type="breakdown", contact="cathode", current="5 mA")["voltage_at_current"]
        for t in (300, 350)
    )
    return cool, 100 * (warm / cool - 1) / 50


@pytest.mark.parametrize(
    ("donors", "voltages", "limits"),  # the limits are those of the BZX79C and BZX84C data sheets
    [
        (5e18, (2, 4), (-0.1, -0.03)),
        (3e18, (2, 4), (-0.08, -0.05)),
        (2.4e18, (3.8, 4.2), (-0.06, -0.03)),
        (2e18, (4.5, 6), (-0.06, 0)),
        (1.25e18, (4.5, 6), (0, 0.06)),
        (8e17, (6.6, 7), (0.03, 0.06)),
        (4e17, (7.5, 8.5), (0.03, 0.08)),
        (2e17, (9.5, 10.5), (0.03, 0.10)),
        (1.1e17, (12, 14), (0.03, 0.11)),
        (4e16, (21, 23), (0.04, 0.12)),
        (2e16, (31, 35), (0.04, 0.12)),
    ],
)
def test_regulator_diodes_drift_as_their_data_sheets_say(donors, voltages, limits):
    voltage, drift = zener(donors)
    assert voltages[0] < voltage < voltages[1] and limits[0] < drift < limits[1]


@pytest.mark.parametrize(("donors", "volts"), [(2e17, 9), (8e17, 4)])
def test_the_current_that_charges_a_junction_is_not_multiplied(donors, volts):
    capacitances = []
    for law in ("nonlocal", "none"):
        device = diode(1e20, donors, physics={"avalanche": law})
        data = solve(device, type="ac", bias={"cathode": volts}, frequency=1e7).data
        capacitances.append(data["y_cathode_cathode_im"])
    assert capacitances[0] == pytest.approx(capacitances[1], rel=0.005, abs=0)


def test_a_decks_own_law_is_local_unless_it_asks_for_the_lag():
    law = {"electron_avalanche": {"a": 7.03e5, "b": 1.231e6}}
    local, lagging = (multiplication(thin_collector(avalanche=name), [2]) for name in ("van_overstraeten", "nonlocal"))
    for physics, material, expected in (
        ({}, law, local),
        ({"avalanche": "nonlocal"}, law, lagging),
        ({}, law | {"electron_relaxation_length": "65 nm"}, lagging),
    ):
        device = thin_collector(**physics) | {"materials": {"silicon": material}}
        assert multiplication(device, [2]) == pytest.approx(expected, rel=1e-6)


def test_a_length_that_the_named_law_ignores_is_warned_of():
    device = transistor(physics={"avalanche": "okuto"}, materials={"silicon": {"electron_relaxation_length": 0.05}})
    warnings = tcad.run(device | {"analyses": {"a": {"type": "dc", "sweep": {"base": span(0, 0.1, 2)}}}}).warnings
    assert any("applies only with 'avalanche: nonlocal'" in warning for warning in warnings)
