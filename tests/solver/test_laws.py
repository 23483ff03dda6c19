"""What must hold in any device, whatever its numbers."""

from itertools import pairwise

import numpy as np
import pytest

import tcad
from tcad.constants import CHARGE
from tcad.physics.materials import MATERIALS
from tests.devices import PLAIN, diode, frozen, run, solve, span, transistor

GUMMEL = {"bias": {"collector": 2}, "sweep": {"base": span(0.1, 0.9, 9)}}
CONTACTS = ("emitter", "base", "collector")


def currents(result):
    return np.array([result.current(name) for name in CONTACTS])


@pytest.mark.parametrize("physics", [{}, {"statistics": "fermi", "ionization": "incomplete"}])
def test_no_current_flows_at_equilibrium(physics):
    result = solve(transistor(physics=physics), sweep={"base": [0.3, 0, -0.3]}, profiles="all")
    assert not currents(result)[:, 1].any()
    assert currents(result)[:, ::2].all()
    for name in ("electron_current", "hole_current", "electron_fermi", "hole_fermi", "recombination"):
        assert not result.profile(name)[1].any()


def test_newton_finds_no_current_at_equilibrium():
    """At one common voltage the solver has to work, since the state differs from the one it starts in."""
    result = solve(transistor(), bias=dict.fromkeys(CONTACTS, 1.0))
    assert abs(currents(result)).max() < 1e-9 * abs(solve(transistor(), bias={"collector": 1}).current("collector")[0])


@pytest.mark.parametrize("temperature", [77, 300])
def test_contact_currents_add_to_zero(temperature):
    flows = currents(solve(transistor(temperature=temperature), **GUMMEL))
    assert np.all(abs(flows.sum(axis=0)) < 1e-12 * abs(flows).max(axis=0))


def test_the_current_is_the_same_at_every_depth():
    result = solve(diode(), sweep={"anode": [-30, 0.3, 0.9]}, profiles="all")
    total = result.profile("electron_current") + result.profile("hole_current")
    assert total / result.current("anode")[:, None] == pytest.approx(1, rel=1e-8)


def test_a_mirrored_device_gives_the_same_currents():
    upright = frozen(transistor(), **GUMMEL)
    mirrored = transistor(surface="bottom", mesh={"nodes": [5 - x for x in reversed(upright["mesh"]["nodes"])]})
    assert currents(solve(mirrored, **GUMMEL)) == pytest.approx(currents(solve(upright, **GUMMEL)), rel=1e-5, abs=0)


def test_a_complementary_device_gives_the_opposite_currents():
    def silicon(first, second):
        pairs = {"mobility": (900, 250), "lifetime": (1e-6, 2e-7), "auger": (3e-31, 1e-31)}
        numbers = {f"{who}_{key}": pair[k] for key, pair in pairs.items() for k, who in enumerate((first, second))}
        return {"silicon": numbers | {"conduction_dos": 3e19, "valence_dos": 3e19}}

    physics = PLAIN | {"bandgap_narrowing": "klaassen", "statistics": "fermi", "lifetime": "doping"}
    npn = frozen(transistor(physics=physics, materials=silicon("electron", "hole")), **GUMMEL)
    pnp = transistor("acceptor", "donor", physics=physics, materials=silicon("hole", "electron"), mesh=npn["mesh"])
    opposite = solve(pnp, bias={"collector": -2}, sweep={"base": span(-0.1, -0.9, 9)})
    assert -currents(opposite) == pytest.approx(currents(solve(npn, **GUMMEL)), rel=1e-6, abs=0)


@pytest.mark.parametrize("contact", CONTACTS[:2])
def test_current_drive_reaches_the_point_that_voltage_drive_does(contact):
    sign = 1 if contact == "base" else -1
    sweep = {"bias": {"collector": 2}, "sweep": {contact: span(0.3 * sign, 0.9 * sign, 4)}}
    device = frozen(transistor(), **sweep)
    by_voltage = solve(device, **sweep)
    by_current = solve(device, **sweep | {"sweep": {contact: [f"{i:.17g} A" for i in by_voltage.current(contact)]}})
    assert by_current.voltage(contact) == pytest.approx(by_voltage.voltage(contact), abs=1e-7)
    assert currents(by_current) == pytest.approx(currents(by_voltage), rel=2e-6, abs=0)


def test_resistors_drop_what_ohm_says():
    device = frozen(diode(area=1e-4), bias={"anode": 0.8})
    bare = solve(device, bias={"anode": 0.8}).current("anode")[0]
    device["contacts"] = {"anode": {"at": "top", "resistance": 30}, "cathode": {"at": "bottom"}}
    result = solve(device, bias={"anode": {"voltage": 0.8 + 130 * bare, "resistance": 100}})
    assert result.current("anode")[0] == pytest.approx(bare, rel=1e-6)
    assert result.voltage("anode")[0] == pytest.approx(0.8 + 30 * bare, rel=1e-6)


@pytest.mark.parametrize("physics", [PLAIN, {}])
def test_second_order_in_the_mesh(physics):
    point = {"bias": {"collector": 2, "base": 0.65}}
    device = frozen(transistor(physics=physics), **point)
    nodes, flows = np.array(device["mesh"]["nodes"]), []
    for _ in range(4):
        flows.append(currents(solve(device | {"mesh": {"nodes": nodes.tolist()}}, **point))[1:, 0])
        nodes = np.interp(np.arange(2 * len(nodes) - 1) / 2, np.arange(len(nodes)), nodes)
    changes = [abs(fine / coarse - 1) for coarse, fine in pairwise(flows)]
    for coarse, fine in pairwise(changes):
        assert np.log2(coarse / fine) == pytest.approx([2, 2], abs=0.1)
    assert changes[-1].max() < 2e-4


@pytest.mark.parametrize(("material", "temperature"), [("sic", 300), ("silicon", 77), ("sic", 77)])
def test_generation_currents_far_below_round_off(material, temperature):
    lifetimes = {material: {"electron_lifetime": 1e-6, "hole_lifetime": 3e-7}}
    keys = {"temperature": temperature, "materials": lifetimes, "physics": PLAIN}
    result = solve(diode(material=material, **keys), bias={"cathode": 20}, profiles="last")
    intrinsic = MATERIALS[material].intrinsic_density(temperature)
    x = np.linspace(0, 10, 100_001)
    denser = np.maximum(result.profile("electron_density"), result.profile("hole_density"))
    width = 1e-8 * np.sum(np.interp(x, result.profile("x"), np.log(denser)) < np.log(intrinsic))
    assert result.current("cathode")[0] < 1e-20
    assert result.current("cathode")[0] == pytest.approx(CHARGE * intrinsic * width / 1.3e-6, rel=0.02, abs=0)


def test_a_leakage_curve_is_smooth_in_its_slope():
    current = solve(diode(physics=PLAIN), sweep={"cathode": span(1, 20, 191)}).current("cathode")
    slope = np.diff(current)
    assert np.all(np.diff(slope) < 0)
    assert abs(slope[1:-1] / np.sqrt(slope[2:] * slope[:-2]) - 1).max() < 3e-3  # a square root's is 2e-3 at 1 V


def test_tunneling_needs_bands_that_overlap():
    sweep = {"sweep": {"anode": [0.3, 0.05, -0.03, -2.0]}}
    device = frozen(diode(3e18, 3e18, 0.5), **sweep)
    ratio = solve(device, **sweep).current("anode") / solve(
        device | {"physics": {"tunneling": "none"}}, **sweep
    ).current("anode")
    assert ratio[:3] == pytest.approx(1, rel=1e-9)
    assert ratio[3] > 100


def test_a_doping_step_does_not_ionise():
    """The built-in field of an abrupt substrate exceeds 5e5 V/cm, but only holds its electrons in equilibrium."""
    device = transistor()
    device["layers"].append({"thickness": 1, "donors": 4e19})
    point = {"bias": {"base": 0.75, "collector": 0.75}}
    without = solve(device | {"physics": {"avalanche": "none"}}, **point).current("base")
    assert solve(device, **point).current("base") == pytest.approx(without, rel=1e-3)


def test_fermi_statistics_do_not_count_degeneracy_twice():
    point = {"bias": {"base": 0.6, "collector": 1}}
    fermi = solve(transistor(physics={"statistics": "fermi"}), **point)
    assert currents(fermi) == pytest.approx(currents(solve(transistor(), **point)), rel=0.02)


def test_aluminium_is_mostly_frozen_out_in_silicon_carbide():
    bar = {"layers": [{"material": "sic", "thickness": 5, "acceptors": 1e17}], "contacts": {"a": {"at": "top"}}}
    result = solve(bar | {"physics": {"ionization": "incomplete"}}, profiles="last")
    assert result.profile("hole_density") == pytest.approx(0.106e17, rel=5e-3)


def test_a_model_without_parameters_is_an_error_only_when_named():
    assert solve(diode(material="gaas"), bias={"anode": 1.0}).current("anode")[0] > 0
    with pytest.raises(tcad.DeckError, match="'klaassen' has no parameters for gaas"):
        run(diode(material="gaas", physics={"mobility": "klaassen"}))


def test_a_model_outside_its_range_warns_once():
    (warning,) = run(transistor(temperature=77), **GUMMEL).warnings
    assert "77 K is outside the range" in warning
    assert run(transistor(), **GUMMEL).warnings == ()
