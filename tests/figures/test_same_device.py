"""A figure belongs to the device, and not to the way that the deck asks for it."""

import pytest

from benchmarks import same_device, switching
from benchmarks.random_circuits import random_circuit
from tests.devices import diode, figures, span, stored_case, transistor


@pytest.mark.parametrize("index", range(2))
@pytest.mark.parametrize("kind", same_device.KINDS)
def test_other_ways_to_write_a_deck_give_the_same_figures(kind, index):
    verdicts = list(same_device.verdicts(kind, 1, index))
    assert len(verdicts) > 20
    out_of_reach = "at the sweep's higher currents"  # a resistor holds the rewritten sweep back
    assert [details for verdict, details in verdicts if verdict != "agree" and out_of_reach not in details] == []


def test_switching_figures_are_those_of_the_waveforms():
    verdicts = [each for index in range(32) for each in switching.verdicts(random_circuit(1, index))]
    assert [details for verdict, details in verdicts if verdict in ("invented", "differ", "not solved")] == []
    kinds = [verdict for verdict, _ in verdicts]
    assert kinds.count("agree") > 60 and kinds.count("circuits that do not switch") > 8


def test_the_cause_of_the_rolloff_does_not_depend_on_the_step():
    deck = stored_case("flooding_at_rolloff")
    verdicts = [each for each in same_device.deck_verdicts("transistor", deck, 1) if "rolloff" in each[1]]
    assert {verdict for verdict, _ in verdicts} == {"agree"}


@pytest.mark.parametrize(("frequency", "recovers"), [(50, False), (3e6, True)])
def test_a_rectifier_recovers_only_if_the_sine_is_fast(frequency, recovers):
    drive = {"sine": {"amplitude": 5, "frequency": frequency}, "resistance": 100}
    found = figures(diode(area=1e-4, thickness=30), type="transient", stop=1.2 / frequency, bias={"anode": drive})
    assert (found["storage_time"] is not None) == (found["recovered_charge"] is not None) == recovers
    assert found["rise_time"] is None


def inverter(base, collector=None):
    bias = {"base": base | {"resistance": 1e4}, "collector": (collector or {"voltage": 5}) | {"resistance": 1e3}}
    return figures(transistor(), type="transient", stop=1e-3, bias=bias)


def test_a_slow_sine_gives_an_inverter_no_figures():
    found = inverter({"sine": {"amplitude": 5, "frequency": 1.2e3}})
    assert {found[name] for name in found["errors"]} == {None}


def test_a_slow_edge_gives_no_storage_time():
    found = inverter({"pulse": {"pulsed": 5, "rise": 1e-4, "fall": 1e-4, "width": 4e-4}})
    assert found["storage_time"] is None
    assert "follows the drive" in found["notes"]["storage_time"]
    assert "drive's speed" in found["notes"]["fall_time"]


def test_a_supply_that_is_switched_is_no_switching_transistor():
    found = inverter({"voltage": 2}, {"pulse": {"pulsed": 5, "delay": 1e-4, "width": 4e-4}})
    assert {found[name] for name in found["errors"]} == {None}


def test_the_knee_says_that_it_is_not_a_data_sheets_saturation_voltage():
    found = figures(transistor(), bias={"base": "2 uA"}, sweep={"collector": span(0, 5, 11)})
    assert "vce_at_forced_beta" in found["notes"]["vce_sat"]
