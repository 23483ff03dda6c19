import math
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, optimize, special

from tcad import DeckError, load_deck
from tcad.device.doping.diffusion import diffusivity
from tcad.device.specified import specify_device

ROOT = Path(__file__).parents[2]
ENDS = {"front": {"at": "top"}, "back": {"at": "bottom"}}
TRANSISTOR = {"emitter": {"at": "top"}, "base": {"at": "auto"}, "collector": {"at": "bottom"}}
GATE = {"at": "top", "type": "gate", "work_function": 4.1}
OXIDE = {"material": "oxide", "thickness": 0.1}


def slab(thickness, net):
    return {"thickness": thickness, "donors" if net > 0 else "acceptors": abs(net)}


def stack(*layers, contacts=ENDS, **sections):
    return specify_device(load_deck({"layers": layers, "contacts": contacts, **sections}))


def wafer(**profile):
    """One acceptor profile in 10 um of n-type silicon."""
    return stack(slab(10, 1e15), doping={"p": {"type": "acceptor", **profile}})


def npn(overrides=None):
    return specify_device(load_deck(ROOT / "decks/npn.yaml", overrides))


def npn_net(x):
    u = (x - 8) / 0.4
    collector = (1e16 * special.erfc(u) + 1e19 * special.erfc(-u)) / 2
    return collector + 2e20 * special.erfc(x / 0.4) - 2e18 * np.exp(-((x / 0.7) ** 2))


def test_the_npn_against_its_formula():
    specified = npn()
    donors, acceptors = specified.doping(specified.samples)
    assert donors - acceptors == pytest.approx(npn_net(specified.samples), rel=1e-12, abs=1e5)
    assert specified.junctions == pytest.approx(
        [optimize.brentq(npn_net, *ends) for ends in ((0, 1), (1, 3))], rel=1e-10
    )
    peak = optimize.minimize_scalar(npn_net, bounds=(0.9, 1.5), options={"xatol": 1e-9}).x
    assert [contact.depth for contact in specified.contacts] == pytest.approx([0, peak, 10], rel=1e-5)
    assert [contact.polarity for contact in specified.contacts] == [1, -1, 1]
    assert [region.polarity for region in specified.regions] == [1, -1, 1]


@pytest.mark.parametrize(
    ("profile", "depths", "expected"),
    [
        ({"profile": "uniform", "concentration": 5e16, "from": 1, "to": 2}, [0.5, 1.5, 2.5], [0, 5e16, 0]),
        ({"profile": "linear", "start": 1e17, "end": 3e17, "from": 1, "to": 3}, [0.5, 2, 4], [0, 2e17, 0]),
        ({"profile": "exponential", "peak": 1e18, "length": 2, "at": "bottom"}, [8, 10], [1e18 / math.e, 1e18]),
        ({"profile": "gaussian", "peak": 1e18, "straggle": 1, "at": 5}, [4, 6], [1e18 * math.exp(-0.5)] * 2),
        ({"profile": "erfc", "peak": 1e20, "length": 1}, [6], [1e20 * special.erfc(6)]),
        ({"profile": "table", "points": [[1, 1e18], [2, 1e16], [3, 0]]}, [0.5, 1.5, 2.5, 4], [0, 1e17, 5e15, 0]),
        ({"profile": "table", "points": [[0.01, 1e18], [0.02, 1e18], [1, 1e14]]}, [0], [1e18]),
    ],
)
def test_each_profile(profile, depths, expected):
    assert wafer(**profile).doping(depths)[1] == pytest.approx(expected, rel=1e-12)


def test_a_jump_has_two_sides_and_the_ends_look_inward():
    specified = stack(slab(0.1, -1e18), slab(0.2, 1e16), slab(0.7, 1e19))
    assert specified.discontinuities.tolist() == [0.1, 0.3]
    assert specified.junctions.tolist() == [0.1]
    assert specified.doping([0.3, 0.3, 1], [-1, 1, 1])[0].tolist() == [1e16, 1e19, 1e19]
    assert specified.doping(0, -1)[1] == 1e18


def test_an_undoped_layer_holds_one_junction():
    assert stack(slab(1, -1e18), {"thickness": 4}, slab(1, 1e18)).junctions.tolist() == [3]


def test_a_layer_far_thinner_than_the_device_is_found():
    junctions = wafer(profile="gaussian", peak=1e18, length="1 nm", at=7.123).junctions
    assert junctions == pytest.approx(7.123 + 1e-3 * math.sqrt(math.log(1000)) * np.array([-1, 1]), abs=1e-10)


@pytest.mark.parametrize("form", ["erfc", "gaussian"])
@pytest.mark.parametrize("at", ["top", 0.3, "bottom"])
def test_a_dose_is_what_lies_in_the_semiconductor(form, at):
    profile = {"type": "donor", "profile": form, "dose": 1e13, "length": 0.8, "at": at}
    specified = stack(OXIDE, {"thickness": 1}, contacts=ENDS | {"front": GATE}, doping={"n": profile})
    dose, _ = integrate.quad(lambda x: specified.doping(x)[0], 0, 1.1, points=[0.1, 0.3])
    assert dose * 1e-4 == pytest.approx(1e13, rel=1e-9)


@pytest.mark.parametrize("amount", [{}, {"doping.base.peak": None, "doping.base.dose": 1e14}])
@pytest.mark.parametrize("depths", [(0.5, 1.2), (1.0, 1.05)])
def test_junction_depths_are_met_together(amount, depths):
    lengths = {"doping.emitter.length": None, "doping.base.length": None}
    specified = npn(lengths | amount | {"doping.emitter.junction": depths[0], "doping.base.junction": depths[1]})
    assert specified.junctions == pytest.approx(depths, rel=1e-8)


@pytest.mark.parametrize(
    ("dopant", "expected"),
    [("boron", 1.52e-14), ("phosphorus", 1.34e-14), ("arsenic", 2.71e-15), ("antimony", 1.82e-15)],
)
def test_diffusivity_at_1000_celsius(dopant, expected):
    assert diffusivity(dopant, 1273.15) == pytest.approx(expected, rel=5e-3, abs=0)


def test_dt_products_add_and_later_cycles_deepen_earlier_layers():
    first, second = {"temperature": "1100 degC", "time": "1 h"}, {"temperature": "1000 degC", "time": "30 min"}
    base = {"type": "acceptor", "profile": "gaussian", "dose": 1e14, "dopant": "boron"}
    emitter = {"type": "donor", "profile": "erfc", "peak": 1e20, "dopant": "P", "anneal": [second]}
    dt = diffusivity("boron", 1373.15) * 3600 + diffusivity("boron", 1273.15) * 1800
    for cycles in ({"anneal": [first, second]}, {"anneal": [first], "followed_by": "emitter"}):
        specified = stack(slab(10, 1e15), doping={"base": base | cycles, "emitter": emitter})
        surface = 1e14 / math.sqrt(math.pi * dt)
        assert specified.doping([0, 2e4 * math.sqrt(dt)])[1] == pytest.approx([surface, surface / math.e])


def test_a_predeposition_sets_the_dose_of_the_drive_in():
    specified = wafer(
        profile="gaussian",
        dopant="boron",
        predeposition={"temperature": 1173, "time": 900, "concentration": 1e20},
        anneal=[{"temperature": 1423, "time": 3600}],
    )
    dose = np.trapezoid(specified.doping(specified.samples)[1], specified.samples) * 1e-4
    assert dose == pytest.approx(2e20 * math.sqrt(diffusivity("boron", 1173) * 900 / math.pi), rel=1e-3)


def test_auto_takes_the_middle_of_a_plateau_and_keeps_off_junctions():
    layers = slab(1, 1e19), slab(0.5, -1e17), slab(3, 1e16)
    assert stack(*layers, contacts=TRANSISTOR).contacts[1].depth == 1.25
    grade = {"type": "acceptor", "profile": "linear", "start": 1e18, "end": 0, "from": 1, "to": 1.5}
    assert stack(*layers, contacts=TRANSISTOR, doping={"grade": grade}).contacts[1].depth == 1.125


def test_a_gate_takes_the_polarity_under_its_oxide():
    specified = stack(OXIDE, slab(1, -1e16), contacts=ENDS | {"front": GATE})
    assert [contact.polarity for contact in specified.contacts] == [-1, -1]
    assert specified.regions == ((0.1, 1.1, -1),)


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"doping.emitter.length": 2}, "swallow the base"),
        ({"contacts.base.at": 0.3}, "same n-type region as the emitter"),
        ({"contacts.base.at": 11}, "outside the device"),
        ({"contacts.extra.at": "top"}, "both at 0 um"),
        ({"contacts.emitter": GATE, "analyses": None}, "must sit on an insulator"),
        ({"contacts.base.type": "schottky", "contacts.base.barrier": 0.7}, "top or the bottom"),
        ({"contacts.base.recombination_velocity": 1e5}, "top or the bottom"),
        ({"layers": [OXIDE, {"thickness": 10}]}, "lies on an insulator"),
        ({"layers": [{"thickness": 10}, OXIDE, {"thickness": 1}], "contacts.collector.at": 9}, "no ohmic or schottky"),
        ({"mesh.nodes": [0, 1, 9]}, "from 0 to 9 um, but the device from 0 to 10 um"),
        ({"mesh.nodes": [0, 5, 10]}, "no node of its own for base"),
        ({"doping.base.length": None, "doping.base.junction": 9}, "raise its peak"),
        ({"doping.emitter.length": None, "doping.emitter.junction": 4}, "not p-type at 4 um"),
    ],
)
def test_a_senseless_device_is_refused_in_its_own_terms(overrides, words):
    with pytest.raises(DeckError, match=words):
        npn(overrides)


@pytest.mark.parametrize("path", sorted(ROOT.glob("meshes/npn_*")), ids=lambda path: path.name)
def test_the_shipped_meshes_fit_the_npn(path):
    nodes = npn({"mesh.file": path}).fixed_nodes
    assert (nodes[0], nodes[-1]) == (0, 10)
    assert len(nodes) > 100


def test_doubtful_profiles_get_a_warning():
    assert "still dominates" in wafer(profile="table", points=[[0, 1e19], [1, 1e18]]).warnings[0]
    assert "adds no doping" in wafer(profile="gaussian", peak=1e18, length=0.1, at=500).warnings[0]
    assert npn().warnings == ()
