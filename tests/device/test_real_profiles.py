"""Profiles as other tools give them, and as instruments measure them."""

from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.device.specified import specify_device

CASES = Path(__file__).parents[1] / "cases"


def case(name, overrides=None):
    return tcad.run(tcad.load_deck(CASES / f"{name}.yaml", overrides))


def device(doping, contacts=None, donors=1e16):
    contacts = contacts or {"anode": {"at": "top"}, "cathode": {"at": "bottom"}}
    deck = {"layers": [{"thickness": 2, "donors": donors}], "doping": doping, "contacts": contacts}
    return specify_device(tcad.load_deck(deck))


@pytest.mark.parametrize(
    ("name", "junctions", "gummel_number"),
    [
        ("depth_in_words", [0.1667], None),
        ("srim_range", [0.101, 0.499], None),
        ("signed_net_doping", [0.172, 0.426], 1.33e13),
        ("flat_top_gaussian", [0.371, 0.700], 5.0e12),
    ],
)
def test_the_junctions_are_those_of_the_formulas(name, junctions, gummel_number):
    results = case(name)
    assert results.device.junctions == pytest.approx(junctions, abs=1e-3)
    assert gummel_number is None or results.device.base_gummel_number == pytest.approx(gummel_number, rel=0.01)
    assert not [warning for warning in results.warnings if "depths" in warning or "passed over" in warning]


def test_a_signed_table_of_donors_is_refused_with_the_cure():
    with pytest.raises(tcad.DeckError, match=r"signed_net_doping.txt:20: .*'type: net'"):
        case("signed_net_doping", {"doping.net.type": "donor"})


def test_values_per_ion_ask_for_a_dose():
    assert "give a 'dose'" in " ".join(case("srim_range", {"doping.implant.dose": None}).warnings)


def test_noise_at_a_junction_makes_no_base():
    results = case("noisy_sims_base")
    assert len(results.device.junctions) == 2
    assert (results.device.base_width, results.device.base_gummel_number) == pytest.approx((0.254, 1.33e13), rel=0.05)
    assert tcad.extract(results)["gummel"]["beta_max"] == pytest.approx(17, rel=0.05)
    assert sum("passed over" in warning for warning in results.warnings) == 1


@pytest.mark.parametrize("seed", range(20))
def test_any_noise_leaves_two_junctions(seed):
    random = np.random.default_rng(seed)
    x = np.arange(0, 2, random.choice([0.0005, 0.002, 0.005]))
    arsenic, boron = 2e20 * np.exp(-((x / 0.08) ** 2)), 2e18 * np.exp(-(((x - 0.15) / 0.12) ** 2))
    doping = {}
    for kind, level in (("donor", arsenic), ("acceptor", boron)):
        counts = random.poisson(level / 1e15) * random.lognormal(0, 0.15, len(x))
        doping[kind] = {"type": kind, "profile": "table", "points": np.c_[x, 1e15 * counts]}
    assert device(doping).junctions == pytest.approx([0.172, 0.426], abs=0.025)


def test_a_thin_but_heavy_base_is_a_base_and_a_contact_keeps_any_region():
    def base(level):
        return {"base": {"type": "acceptor", "profile": "uniform", "concentration": level, "from": 1, "to": 1.005}}

    assert len(device(base(1e19)).junctions) == 2
    assert len(device(base(2e16)).junctions) == 0
    assert len(device(base(2e16), {"top": {"at": "top"}, "inner": {"at": 1.002}}).junctions) == 2


@pytest.mark.parametrize(
    "profile",
    [
        {"profile": "gaussian", "at": 0.3, "plateau": 0.4, "length": 0.1},
        {"profile": "erfc", "at": 1, "plateau": 0.2, "junction": 1.5},
        {"profile": "table", "points": [[-0.5, 7], [0.5, 900], [0.5, 20], [1, 0], [3, 5]]},
    ],
)
def test_a_dose_is_what_lies_inside(profile):
    specified = device({"p": {"type": "acceptor", "dose": 1e14, **profile}})
    x = np.linspace(0, 2, 200_001)
    assert np.trapezoid(specified.doping(x)[1], x) * 1e-4 == pytest.approx(1e14, rel=1e-4)
    assert "junction" not in profile or specified.junctions == pytest.approx([0.5, 1.5])


def test_an_exponential_falls_from_the_end_of_its_plateau():
    profile = {"type": "acceptor", "profile": "exponential", "peak": 1e18, "plateau": 0.5, "length": 0.1}
    assert device({"p": profile}).doping([0, 0.5, 0.6])[1] == pytest.approx([1e18, 1e18, 1e18 / np.e])
