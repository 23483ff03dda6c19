"""The network of columns against the plain column, and against the laws of circuits."""

from pathlib import Path

import numpy as np
import pytest

import tcad
from tests.devices import PLAIN, diode, figures, frozen, run, solve, span, transistor

OUTER = {"without": ["emitter"], "contacts": {"base": {"at": "top"}, "collector": {"at": "bottom"}}}
LAYOUT = {
    "geometry": {"emitter_width": 40},
    "beside": {
        "outer": OUTER | {"area": "2e4 um^2"},
        "rim": OUTER | {"shape": "cylinder", "length": 700},
        "corner": OUTER | {"shape": "sphere", "count": 4},
    },
}
CONTACTS = ("emitter", "base", "collector")
GUMMEL = {"bias": {"collector": 2}, "sweep": {"base": span(0.4, 0.9, 6)}}
SWITCHED = {"base": {"pwl": [[0, 3], ["1 ns", -1]], "resistance": 3e3}, "collector": {"voltage": 3, "resistance": 500}}
ANALYSES = {
    "dc": GUMMEL,
    "ac": GUMMEL | {"type": "ac", "frequency": [1e6, 1e9]},
    "transient": {"type": "transient", "bias": SWITCHED, "stop": "100 ns", "times": span(0, 1e-7, 21)},
    "breakdown": {"type": "breakdown", "contact": "collector", "bias": {"base": "open"}},
}


def curves(result):
    return {name: values for name, values in result.data.items() if name[:2] in ("v_", "i_", "y_")}


def assert_same(ours, theirs, share):
    for name, values in curves(theirs).items():
        assert ours.data[name] == pytest.approx(values, rel=share, abs=1e-3 * share * abs(values).max()), name


@pytest.fixture(scope="module")
def fixed():
    return frozen(transistor(), **GUMMEL)


@pytest.mark.parametrize("kind", ["dc", "ac"])
def test_a_very_narrow_stripe_is_the_plain_column(fixed, kind):
    narrow = fixed | {"geometry": {"emitter_width": "0.1 nm"}}
    assert_same(solve(narrow, **ANALYSES[kind]), solve(fixed, **ANALYSES[kind]), 1e-5)


@pytest.mark.parametrize("kind", ANALYSES)
def test_two_equal_parts_are_twice_the_area(fixed, kind):
    analysis = ANALYSES[kind] | ({"current": "1 mA"} if kind == "breakdown" else {})
    twins, doubled = fixed | {"beside": {"twin": {"area": "1e4 um^2"}}}, fixed | {"area": "2e4 um^2"}
    if kind == "breakdown":  # a trace takes its own steps
        assert figures(twins, **analysis)["bv_ceo"] == pytest.approx(figures(doubled, **analysis)["bv_ceo"], rel=1e-6)
    else:
        assert_same(solve(twins, **analysis), solve(doubled, **analysis), 1e-2 if kind == "transient" else 1e-6)


def test_a_stripe_fed_from_one_side_is_half_of_one_fed_from_both(fixed):
    one, both = (fixed | {"geometry": {"emitter_width": 30 * n, "base_contacts": n}} for n in (1, 2))
    assert_same(solve(one, **GUMMEL), solve(both, **GUMMEL), 1e-9)


@pytest.mark.parametrize("kind", ANALYSES)
def test_the_currents_add_to_zero_and_the_parts_to_the_whole(kind):
    result = solve(transistor(**LAYOUT, mesh={"tolerance": 0.05}), **ANALYSES[kind] | {"profiles": "last"})
    currents = np.array([result.current(contact) for contact in CONTACTS])
    rounding = 1e-9 * abs(currents).max(axis=0)
    assert (abs(currents.sum(axis=0)) <= rounding).all()
    assert list(result.parts) == ["main", "outer", "rim", "corner"]
    for contact, whole in zip(CONTACTS, currents, strict=True):
        assert (abs(sum(part.get(f"i_{contact}", 0) for part in result.parts.values()) - whole) <= rounding).all()
    assert result.parts["rim"]["hole_density"].shape == result.parts["rim"]["x"].shape


@pytest.mark.parametrize("base", [0.6, 0.88])
def test_the_slow_admittance_is_the_slope_of_the_steady_currents(fixed, base):
    contacts = fixed["contacts"] | {"base": {"at": "auto", "resistance": 20}, "emitter": {"at": "top", "resistance": 1}}
    device = fixed | LAYOUT | {"contacts": contacts, "geometry": {"emitter_width": 60, "columns": 5}}
    bias, step = {"emitter": 0.0, "base": base, "collector": 2.0}, 1e-4
    y = solve(device, type="ac", bias=bias, frequency=1e-3)
    for column in CONTACTS:
        held = {name: volts for name, volts in bias.items() if name != column}
        pair = solve(device, bias=held, sweep={column: [bias[column] - step, bias[column] + step]})
        for row in CONTACTS:
            slope = np.diff(pair.current(row))[0] / (2 * step)
            assert y.admittance(row, column)[0, 0].real == pytest.approx(slope, rel=1e-3, abs=0), (row, column)


def test_the_columns_are_under_error_control():
    device, sweep = transistor(geometry={"emitter_width": 200}, physics=PLAIN), GUMMEL
    chosen = solve(device, **sweep)
    many = solve(device | {"geometry": {"emitter_width": 200, "columns": 24}, "mesh": {"tolerance": 1e-3}}, **sweep)
    assert chosen.mesh_error < 0.005
    for contact in CONTACTS:
        assert chosen.current(contact) == pytest.approx(many.current(contact), rel=2 * chosen.mesh_error, abs=0)


def test_a_parts_own_resistance_is_inside_the_join_and_a_main_one_outside():
    ends = diode()["contacts"]
    part = {"area": 1, "contacts": ends | {"anode": {"at": "top", "resistance": 1e9}}}
    device = diode(contacts=ends | {"anode": {"at": "top", "resistance": 1e6}}, beside={"other": part})
    result = solve(device, bias={"anode": 100})
    junction = 100 - 1e6 * result.current("anode")[0]
    assert 0.3 < junction < 0.6
    assert 0 < result.parts["other"]["i_anode"][0] < junction / 1e9


def test_the_mask_edge_adds_no_resistance():
    corner = {"corner": {"shape": "sphere", "count": 1}}
    light = diode(1e17, 1e19, 0.2, area=1e-16, beside=corner, physics=PLAIN)
    conductance = solve(light, type="ac", frequency=1e11).admittance("anode", "anode")[0, 0]
    slab = 1e-4 / (1.602e-19 * 1e17 * 470.5 * np.pi / 2 * 1e-8)  # the p layer, as thick as the radius
    assert (1 / conductance).real < 1.5 * slab


def test_joined_contacts_share_one_drive():
    result = solve(transistor(), bias={"collector": {"same_as": "base"}}, sweep={"base": ["1 nA", "1 uA", "1 mA"]})
    assert result.voltage("collector") == pytest.approx(result.voltage("base"), rel=1e-12)
    assert result.current("base") + result.current("collector") == pytest.approx([1e-9, 1e-6, 1e-3], rel=1e-9, abs=0)
    assert result.current("collector")[-1] > 10 * result.current("base")[-1]


def test_a_coil_and_a_capacitor_ring_as_a_linear_circuit_does():
    resistance, inductance, capacitance, time = 20.0, 1e-5, 1e-9, np.linspace(0, 2e-6, 81)
    drive = {
        "pwl": [[0, 0], [1e-12, 1]],
        "resistance": resistance,
        "inductance": inductance,
        "capacitance": capacitance,
    }
    result = solve(diode(area="1 um^2"), type="transient", bias={"cathode": drive}, stop=2e-6, times=time)
    decay = resistance / (2 * inductance)
    omega = np.sqrt(1 / (inductance * capacitance) - decay**2)
    expected = 1 - np.exp(-decay * time) * (np.cos(omega * time) + decay / omega * np.sin(omega * time))
    assert result.voltage("cathode") == pytest.approx(expected, abs=0.005)
    assert abs(result.current("cathode")).max() < 1e-6  # the device's own, without the capacitor's


def test_a_breakdown_names_its_part():
    found = figures(
        transistor(**LAYOUT), type="breakdown", contact="collector", current="1 uA", bias={"emitter": "open"}
    )
    assert found["breakdown_part"] == "corner"


def test_f_max_is_where_the_unilateral_gain_falls_to_one():
    device, bias = transistor(**LAYOUT), {"base": 0.75, "collector": 2}
    found = figures(device, type="ac", bias=bias, frequency=1e6)
    at = solve(device, type="ac", bias=bias, frequency=found["f_max"])
    (y11, y12), (y21, y22) = ([at.admittance(row, column)[0, 0] for column in CONTACTS[1:]] for row in CONTACTS[1:])
    assert abs(y21 - y12) ** 2 / (4 * (y11.real * y22.real - y12.real * y21.real)) == pytest.approx(1, abs=0.03)
    assert "f_max" not in figures(transistor(), type="ac", bias=bias, frequency=1e6)


def test_parts_are_stored(tmp_path):
    results = run(transistor(**LAYOUT), bias={"base": 0.8, "collector": 2}, profiles="all")
    results.save(tmp_path / "layout.h5")
    stored = tcad.open_results(tmp_path / "layout.h5")["a"].parts
    np.testing.assert_equal(stored, results["a"].parts)


RING = {"base": {"same_as": "collector"}, "collector": {"same_as": "base"}}


@pytest.mark.parametrize(
    ("device", "message"),
    [
        (transistor(beside={"a": {"area": 1, "contacts": {}}}), "beside.a.contacts: a part needs two contacts"),
        (transistor(beside={"a": {"area": 1, "without": ["emiter"]}}), "no doping profile 'emiter'. Did you mean"),
        (transistor(beside={"a": {"area": 1, "without": ["emitter"]}}), "beside.a: the main part's contacts do not"),
        (transistor(beside={"a": {"area": 1, "contacts": {"gate": {"at": 0}}}}), "no main contact 'gate'"),
        (transistor(beside={"a": {"shape": "cylinder", "area": 1}}), "a cylinder takes 'length'"),
        (transistor(beside={"a": {"shape": "sphere"}}), "a sphere needs its 'count'"),
        (
            transistor(beside={"a": OUTER | {"shape": "sphere", "count": 1, "without": ["emitter", "base"]}}),
            "this part has no junction",
        ),
        (diode(geometry={"emitter_width": 10}), "geometry: an emitter stripe needs a transistor"),
        (transistor(analyses={"a": {"type": "dc", "bias": RING}}), "ring .base to collector to base."),
        (transistor(analyses={"a": {"type": "dc", "bias": {"base": {"same_as": "colector"}}}}), "Did you mean"),
    ],
)
def test_a_layout_that_makes_no_sense_is_refused(device, message):
    with pytest.raises(tcad.DeckError, match=message):
        tcad.run(tcad.load_deck(device))


@pytest.mark.parametrize(
    ("part", "voltages"),
    [
        ({"shape": "cylinder", "length": 1000}, (72.9, 113.2, 165.8)),
        ({"shape": "sphere", "count": 4}, (39.2, 70.8, 123.8)),
    ],
)
def test_curved_junctions_break_down_as_the_ionisation_integral_says(part, voltages):
    for depth, expected in zip((1, 3, 10), voltages, strict=True):
        layers = [{"thickness": depth, "acceptors": 1e19}, {"thickness": 30, "donors": 1e15}]
        device = diode(layers=layers, area="100 um^2", beside={"edge": part})
        found = figures(device, type="breakdown", contact="cathode", current="100 nA")
        assert (found["breakdown_voltage"], found["breakdown_part"]) == (pytest.approx(expected, rel=0.015), "edge")


def test_an_emitter_that_punches_through_ends_its_trace_as_it_does_without_an_outer_base():
    deck = tcad.load_deck(Path(__file__).parents[1] / "cases" / "bvebo_with_outer_base.yaml")
    for results in (tcad.run(deck), tcad.run(deck.with_overrides({"beside": None}))):
        assert results["bvebo"].converged and 20 < results["bvebo"].voltage("emitter")[-1] < 35
        assert "the base is wholly depleted" in tcad.extract(results)["bvebo"]["notes"]["bv_ebo"]
