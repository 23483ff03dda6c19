import numpy as np
import pytest

from tcad.analyses import transient
from tcad.solver.paths.transient import METHOD_ORDER
from tests.devices import PLAIN, diode, figures, frozen, solve, span, transistor

DIODE = diode(area=1e-4, thickness=30.0, materials={"silicon": {"electron_lifetime": 1e-7, "hole_lifetime": 1e-7}})


def sine(offset, amplitude, frequency):
    return {"sine": {"offset": offset, "amplitude": amplitude, "frequency": frequency}}


def test_a_small_sine_reproduces_the_admittance():
    frequency, bias = 2e8, {"collector": 2, "base": 0.75}
    device = frozen(transistor(), bias=bias)
    small_signal = solve(device, type="ac", bias=bias, frequency=[frequency]).data
    times = span(3 / frequency, 4 / frequency, 129)
    result = solve(
        device, type="transient", bias=bias | {"base": sine(0.75, 1e-3, frequency)}, stop=4 / frequency, times=times
    )
    phasor = 2j * np.exp(-2j * np.pi * frequency * result.data["time"][1:]) / 1e-3
    for contact in result.contacts:
        expected = small_signal[f"y_{contact}_base_re"] + 1j * small_signal[f"y_{contact}_base_im"]
        assert np.mean(result.current(contact)[1:] * phasor) == pytest.approx(expected[0, 0], rel=2e-3)


def test_the_integrator_has_its_declared_order(monkeypatch):
    device = frozen(DIODE | {"physics": PLAIN}, bias={"anode": 0.6})
    monkeypatch.setattr(transient, "STEP_ERROR", 1e6)  # leaves the steps to `times`

    def final_current(steps):
        drive = {"anode": sine(0.6, 0.02, 5e6)}
        return solve(device, type="transient", bias=drive, stop=2e-7, times=span(0, 2e-7, steps + 1)).current("anode")[
            -1
        ]

    currents = np.array([final_current(steps) for steps in (400, 800, 1600, 3200)])
    changes = abs(np.diff(currents))
    assert np.log2(changes[:-1] / changes[1:]) == pytest.approx([METHOD_ORDER] * 2, abs=0.1)
    assert changes[-1] < 1e-4 * abs(currents[-1])


def test_charge_is_conserved_over_a_pulse():
    """What flows into the gate is the change in the field under it, and it all comes back."""
    layers = [{"material": "oxide", "thickness": 0.05}, {"thickness": 2, "donors": 1e16}]
    contacts = {"gate": {"at": "top", "type": "gate", "work_function": 4.3}, "body": {"at": "bottom"}}
    drive = {"pwl": [[0, -0.5], [1e-9, 3], [1e-7, 3], [1.01e-7, -0.5]], "resistance": 1e3}
    device = {"layers": layers, "contacts": contacts, "area": 1e-4}
    result = solve(device, type="transient", bias={"gate": drive}, stop=2e-7, profiles="all")
    time, current = result.data["time"], result.current("gate")
    delivered = np.concatenate([[0], np.cumsum(np.diff(time) * (current[1:] + current[:-1]) / 2)])
    held = 3.9 * 8.8541878e-14 * 1e-4 * (result.profile("field")[:, 0] - result.profile("field")[0, 0])
    assert delivered == pytest.approx(held, abs=1e-3 * held.max())
    assert abs(delivered[-1]) < 1e-3 * held.max()
    assert result.current("body") == pytest.approx(-current, rel=1e-12, abs=0)


def test_a_current_pulse_charges_a_junction_and_takes_it_back():
    drive = {
        "pwl": [
            [0, "0 A"],
            [1e-9, "-1e-3 A"],
            [1e-8, "-1e-3 A"],
            [1.2e-8, "1e-3 A"],
            [2.1e-8, "1e-3 A"],
            [2.2e-8, "0 A"],
        ]
    }
    voltage = solve(DIODE, type="transient", bias={"anode": drive}, stop=3e-8).voltage("anode")
    assert voltage.min() < -3
    assert abs(voltage[-1]) < 1e-3 * abs(voltage.min())


def test_steps_land_on_every_corner():
    pulse = {"initial": 0, "pulsed": 0.6, "delay": 1e-8, "rise": 1e-9, "fall": 2e-9, "width": 2e-8, "period": 5e-8}
    time = solve(DIODE, type="transient", bias={"anode": {"pulse": pulse}}, stop=1e-7).data["time"]
    for corner in (0, 1e-8, 1.1e-8, 3.1e-8, 3.3e-8, 6e-8, 8.3e-8, 1e-7):
        assert corner in time
    assert np.all(np.diff(time) > 0)


@pytest.mark.parametrize("voltage", [0.7, 0.0, -10.0])
def test_a_source_held_still_moves_nothing(voltage):
    result = solve(DIODE, type="transient", bias={"anode": voltage}, stop=1e-3)
    current = result.current("anode")
    assert not result.warnings
    assert current == pytest.approx(current[0], rel=1e-6, abs=1e-18)  # the rounding of 1e-11 C, over 1e-8 s
    assert len(current) < 100


def test_a_diode_turns_off_through_a_resistor_after_a_wait():
    drive = {"pwl": [[0, 50], [1e-7, 50], [1.01e-7, -50]], "resistance": 1e4}
    found = figures(DIODE, type="transient", bias={"anode": drive}, stop=1e-6)
    assert 0 < found["errors"]["storage_time"] < 0.015 * found["storage_time"]
    assert 1e-9 < found["storage_time"] < 1e-7


def test_a_collector_ramp_follows_the_output_curve():
    bias = {"base": "10 uA"}
    device = frozen(transistor(), bias=bias, sweep={"collector": span(0, 10, 11)})
    steady = solve(device, bias=bias, sweep={"collector": span(0, 10, 11)}).current("collector")
    ramp = {"collector": {"pwl": [[0, 0], [0.1, 10]]}}
    result = solve(device, type="transient", bias=bias | ramp, stop=0.1, times=span(0, 0.1, 11))
    assert result.current("collector") == pytest.approx(steady, rel=1e-3)


def test_deep_depletion_ends_as_generation_fills_the_inversion_layer():
    layers = [{"material": "oxide", "thickness": 0.02}, {"thickness": 5, "acceptors": 1e16}]
    contacts = {"gate": {"at": "top", "type": "gate", "work_function": 4.5}, "body": {"at": "bottom"}}
    device = {"layers": layers, "contacts": contacts}
    step = {"gate": {"pwl": [[0, 0], [1e-6, 5]]}}
    result = solve(device, type="transient", bias=step, stop=1e3, times=[1e-3, 1e3], profiles="all")
    steady = solve(device, bias={"gate": 5}, profiles="last").profile("electron_density").max()
    early, late = result.profile("electron_density").max(axis=1)
    assert early < 1e-3 * steady
    assert late == pytest.approx(steady, rel=0.02)
