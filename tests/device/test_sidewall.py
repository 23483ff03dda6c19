"""The side of a diffused emitter."""

import pytest

import tcad
from tcad.device.specified import specify_device
from tests.devices import ROOT, diode, figures, transistor

CASE = ROOT / "tests" / "cases" / "bv_ebo_too_high.yaml"
SIDE = {"side": {"shape": "sidewall", "length": "400 um"}}
EBO = {"type": "breakdown", "contact": "emitter", "current": "10 uA", "bias": {"collector": "open"}}


def surface_diode(**physics):
    """The same emitter, diffused into a wafer with the base's peak doping."""
    emitter = {"type": "donor", "profile": "erfc", "peak": 2e20, "length": 0.4}
    device = diode(area="350 um^2", doping={"emitter": emitter}, physics=physics)
    device["layers"] = [{"thickness": 10, "acceptors": 2e18}]
    return figures(device, type="breakdown", contact="anode", current="10 uA")["voltage_at_current"]


@pytest.mark.parametrize("avalanche", ["nonlocal", "van_overstraeten", "okuto"])
def test_the_emitter_breaks_down_at_its_side(avalanche):
    deck = tcad.load_deck(CASE).with_overrides({"beside": SIDE, "physics.avalanche": avalanche})
    found = tcad.extract(tcad.run(deck))["ebo"]
    assert found["bv_ebo"] == pytest.approx(surface_diode(avalanche=avalanche), rel=0.01)
    assert found["breakdown_part"] == "side" and "floor" not in found["notes"]["bv_ebo"]


def test_without_a_sidewall_the_figure_and_the_spec_give_the_surfaces_voltage(tmp_path):
    deck = tcad.load_deck(CASE).with_overrides({"specs.line": {"measure": "bv_ebo", "at": {"i_e": "10 uA"}}})
    tcad.run(deck).save(tmp_path / "stored.h5")
    found = tcad.extract(tcad.open_results(tmp_path / "stored.h5"))
    assert found["ebo"]["bv_ebo"] > 13
    for note in (found["ebo"]["notes"]["bv_ebo"], found["specs"]["notes"]["line"]):
        assert f"about {surface_diode():.1f} V" in note and "shape: sidewall" in note


def test_an_emitter_in_a_uniform_base_needs_no_note():
    device = transistor()
    device["doping"]["base"] = {"type": "acceptor", "profile": "uniform", "concentration": 3e17, "to": 2}
    assert "floor" not in figures(device, **EBO)["notes"]["bv_ebo"]


@pytest.mark.parametrize(
    "keys", [{"outer": "acceptor", "inner": "donor"}, {"surface": "bottom"}], ids=["pnp", "upside down"]
)
def test_the_wall_is_found_in_any_transistor(keys):
    wall = specify_device(tcad.load_deck(transistor(**keys, beside=SIDE))).beside["side"]
    upright = specify_device(tcad.load_deck(transistor(beside=SIDE))).beside["side"]
    assert {contact.name for contact in wall.contacts} == {"emitter", "base"}
    assert wall.area == pytest.approx(upright.area) == pytest.approx(400 * 0.871e-8, rel=0.01)
    assert figures(transistor(**keys, beside=SIDE), **EBO)["bv_ebo"] == pytest.approx(8, rel=0.1)


def test_an_implanted_base_counts_where_it_is_heaviest():
    device = transistor(beside=SIDE)
    device["doping"]["base"]["at"] = 0.3
    wall = specify_device(tcad.load_deck(device)).beside["side"]
    assert wall.doping.at(wall.length) == pytest.approx((1e16, 2e18), rel=1e-3)


def test_a_grown_emitter_has_no_sidewall():
    with pytest.raises(tcad.DeckError, match=r"beside.side.shape.*no such profile makes the anode"):
        specify_device(tcad.load_deck(diode(beside=SIDE)))
