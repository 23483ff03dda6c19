"""A deck's own laws, and the warning about borrowed ones."""

import numpy as np
import pytest

import tcad
from tcad.device.specified import specify_device
from tests.devices import PLAIN, ROOT, diode, run, solve

WIDE_GAP = ROOT / "tests/cases/wide_gap_like_silicon.yaml"
AVALANCHE = {"a": "8e5 1/cm", "b": "29 MV/cm"}
MOBILITY = {"maximum": 900, "minimum": 100, "reference": 1e16, "exponent": 2}


def warnings_of(deck):
    return " ".join(specify_device(deck).warnings)


def test_borrowed_laws_are_named_until_the_material_has_its_own():
    deck = tcad.load_deck(WIDE_GAP)
    assert all(word in warnings_of(deck) for word in ("silicon", "electron_avalanche", "hole_doping_mobility"))
    deck = deck.with_overrides({"materials.ga2o3.electron_avalanche": AVALANCHE})
    assert "hole_avalanche" in warnings_of(deck) and "electron_avalanche" not in warnings_of(deck)
    own = {"hole_avalanche": AVALANCHE, "electron_doping_mobility": MOBILITY, "hole_doping_mobility": MOBILITY}
    results = tcad.run(deck.with_overrides({f"materials.ga2o3.{key}": law for key, law in own.items()}))
    assert not results.warnings
    assert 3000 < tcad.extract(results)["bv"]["breakdown_voltage"] < 6000


def test_a_small_change_borrows_nothing():
    assert not warnings_of(tcad.load_deck(WIDE_GAP, overrides={"materials.ga2o3.band_gap": 1.25}))


def test_a_wide_gap_does_not_tunnel_at_silicons_field():
    own = {"like": "silicon", "band_gap": 4.8, "electron_avalanche": AVALANCHE, "hole_avalanche": AVALANCHE}
    device = diode(donors=1e17, material="own", materials={"own": own})
    results = run(device, type="breakdown", contact="cathode")
    assert tcad.extract(results)["a"]["mechanism"] == "avalanche"
    assert "tunnelling" in " ".join(results.warnings)


@pytest.mark.parametrize(("model", "mobility"), [(None, 260), ("masetti", 260), ("constant", 1417)])
def test_a_given_mobility_law_goes_before_all_but_constant(model, mobility):
    bar = {
        "layers": [{"thickness": 10, "donors": 2e16}],
        "contacts": {"a": {"at": "top"}, "b": {"at": "bottom"}},
        "materials": {"silicon": {"electron_doping_mobility": MOBILITY}},
        "physics": {"mobility": model} if model else {},
    }
    current = solve(bar, bias={"a": 1e-4}).current("a")[0]
    assert current == pytest.approx(1.602177e-19 * 2e16 * mobility * 1e-4 / 1e-3, rel=1e-4)


def test_lifetimes_follow_their_exponent():
    def leakage(**silicon):
        device = diode(temperature=330, physics=PLAIN, materials={"silicon": silicon})
        return solve(device, bias={"anode": -5}).current("anode")

    scaled = {"electron_lifetime": 1e-7 * 1.1**2.5, "hole_lifetime": 2e-7 * 1.1**2.5}
    given = leakage(electron_lifetime=1e-7, hole_lifetime=2e-7, lifetime_exponent=2.5)
    assert np.allclose(given, leakage(**scaled), rtol=1e-9, atol=0)
