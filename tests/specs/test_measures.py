"""Each measure against the same quantity worked out from plain analyses."""

from functools import cache
from itertools import combinations

import numpy as np
import pytest

import tcad
from tests.devices import diode, figures, solve, span, transistor

STEADY, TIMED = 0.01, 0.05
CONTACTS = {
    "emitter": {"at": "top", "resistance": 0.5},
    "base": {"at": "auto", "resistance": 30},
    "collector": {"at": "bottom", "resistance": 2},
}
OUTER = {"area": "2e4 um^2", "without": ["emitter"], "contacts": {"base": {"at": "top"}, "collector": {"at": "bottom"}}}
TRANSISTORS = {
    "npn": (transistor(contacts=CONTACTS), 1),
    "pnp": (transistor("acceptor", "donor", contacts=CONTACTS), -1),
    "stripe": (transistor(contacts=CONTACTS, geometry={"emitter_width": 20}, beside={"outer": OUTER}), 1),
}
LIFETIMES = {"silicon": {"electron_lifetime": "50 ns", "hole_lifetime": "50 ns"}}
PN = diode(area="1e4 um^2", materials=LIFETIMES)
DIODES = {"p on top": PN, "n on top": PN | {"layers": PN["layers"][::-1]}}
DIODES["n on top"]["contacts"] = {"cathode": {"at": "top"}, "anode": {"at": "bottom"}}

each_transistor = pytest.mark.parametrize("kind", TRANSISTORS)
each_diode = pytest.mark.parametrize("device", DIODES.values(), ids=DIODES)


def measured(device, *lines):
    specs = {str(k): {"measure": measure, "at": at} for k, (measure, at) in enumerate(lines)}
    found = list(tcad.datasheet(device | {"specs": specs}).values())
    assert all(line["value"] is not None and 0 < line["error"] < 0.02 * line["value"] for line in found), found
    return [line["value"] for line in found]


def close(expected, share=STEADY):
    return pytest.approx(expected, rel=share, abs=0)


def terminals(result, sign):
    (v_e, v_b, v_c), (i_e, i_b, i_c) = (
        [sign * read(name).item() for name in ("emitter", "base", "collector")]
        for read in (result.voltage, result.current)
    )
    return {"v_be": v_b - v_e, "v_ce": v_c - v_e, "v_cb": v_c - v_b, "i_b": i_b, "i_c": i_c, "i_e": -i_e}


@cache
def active(kind):
    device, sign = TRANSISTORS[kind]
    result = solve(device, type="ac", bias={"base": f"{40 * sign} uA", "collector": 3 * sign}, frequency=[1e3, 1e8])
    return result, terminals(result, sign)


@each_transistor
def test_any_voltage_and_current_of_the_active_region_fix_the_same_point(kind):
    point = active(kind)[1]
    pairs = [(v, i) for v in ("v_ce", "v_cb") for i in ("i_b", "i_c", "i_e", "v_be")] + [("v_ce", "v_cb")]
    values = point | {"h_fe": point["i_c"] / point["i_b"]}
    lines = [
        (measure, {name: point[name] for name in pair})
        for pair in pairs
        for measure in ("h_fe", "v_be", "v_ce", "i_c", "i_b")
        if measure not in pair
    ]
    assert measured(TRANSISTORS[kind][0], *lines) == close([values[measure] for measure, _ in lines])


@each_transistor
def test_saturation_is_fixed_by_two_currents_or_by_v_be_and_one(kind):
    device, sign = TRANSISTORS[kind]
    point = terminals(solve(device, bias={"base": f"{sign} mA", "collector": f"{5 * sign} mA"}), sign)
    pairs = [*combinations(("i_b", "i_c", "i_e"), 2), ("v_be", "i_c"), ("v_be", "i_e")]
    lines = [("v_ce", {name: point[name] for name in pair}) for pair in pairs] + [("v_be", {"i_b": 1e-3, "i_c": 5e-3})]
    assert measured(device, *lines) == close([point[measure] for measure, _ in lines])


@each_transistor
def test_small_signal_measures(kind):
    result, point = active(kind)
    (y11, y12), (y21, y22) = (
        [result.admittance(r, c)[0] for c in ("base", "collector")] for r in ("base", "collector")
    )
    at = {"i_c": point["i_c"], "v_ce": 3}
    expected = {name: result.data[name].item() for name in ("f_t", "f_max", "g_m")}
    by_frequency = {"h_21": abs(y21 / y11), "h_ie": abs(1 / y11), "h_oe": abs(y22 - y12 * y21 / y11)}
    expected |= {name: values[0] for name, values in by_frequency.items()}
    fast = {name: values[1] for name, values in by_frequency.items()} | {"f_t": 1e8 * by_frequency["h_21"][1]}
    lines = [*((name, at) for name in expected), *((name, at | {"frequency": 1e8}) for name in fast)]
    assert measured(TRANSISTORS[kind][0], *lines) == close([*expected.values(), *fast.values()])


@each_transistor
def test_capacitances_and_leakages(kind):
    device, sign = TRANSISTORS[kind]

    def reverse(contact, voltage, **others):
        result = solve(device, type="ac", frequency=1e6, bias={contact: sign * voltage, **others})
        return result.admittance(contact, contact).imag.item() / (2e6 * np.pi), abs(result.current(contact).item())

    (c_obo, i_cbo), (c_ibo, i_ebo) = reverse("collector", 5, emitter="open"), reverse("emitter", 2, collector="open")
    i_ceo, i_ces = reverse("collector", 5, base="open")[1], reverse("collector", 5)[1]
    lines = [(name, {"v_cb": 5}) for name in ("c_obo", "i_cbo")] + [(name, {"v_eb": 2}) for name in ("c_ibo", "i_ebo")]
    lines += [(name, {"v_ce": 5}) for name in ("i_ceo", "i_ces")]
    assert measured(device, *lines) == close([c_obo, i_cbo, c_ibo, i_ebo, i_ceo, i_ces])


@each_transistor
def test_breakdown_voltages(kind):
    device = TRANSISTORS[kind][0]
    tests = {
        "bv_ceo": ("collector", {"base": "open"}),
        "bv_ces": ("collector", {}),
        "bv_cbo": ("collector", {"emitter": "open"}),
        "bv_ebo": ("emitter", {"collector": "open"}),
    }
    expected = [
        figures(device, type="breakdown", contact=contact, bias=bias, current="50 uA")[name]
        for name, (contact, bias) in tests.items()
    ]
    assert measured(device, *((name, {f"i_{contact[0]}": 5e-5}) for name, (contact, _) in tests.items())) == close(
        expected
    )


def first_time(time, current, level, after=0.0):
    """At which the current passes the level, in either direction."""
    k = np.flatnonzero((np.diff(np.sign(current - level)) != 0) & (time[1:] > after))[0]
    return time[k] + (time[k + 1] - time[k]) * (level - current[k]) / (current[k + 1] - current[k])


@each_transistor
def test_switching_times(kind):
    device, sign = TRANSISTORS[kind]
    on = terminals(solve(device, bias={"base": f"{sign} mA", "collector": f"{5 * sign} mA"}), sign)
    edge, off, high, low = 1e-12, 5e-6, on["v_be"] + 10, on["v_be"] - 5
    base = {"pwl": [[0, -sign], [edge, sign * high], [off, sign * high], [off + edge, sign * low]], "resistance": 1e4}
    collector = {"voltage": 4 * sign, "resistance": (4 - on["v_ce"]) / 5e-3}
    result = solve(device, type="transient", stop=7e-6, bias={"base": base, "collector": collector})
    time, current = result.data["time"], sign * result.current("collector")
    t1, t2 = (first_time(time, current, level) for level in (0.5e-3, 4.5e-3))
    t3, t4 = (first_time(time, current, level, off) for level in (4.5e-3, 0.5e-3))
    at = {"i_c": 5e-3, "i_b1": 1e-3, "i_b2": 5e-4, "v_cc": 4, "v_eb": 1}
    found = measured(device, *((name, at) for name in ("t_d", "t_r", "t_s", "t_f")))
    assert found == close([t1, t2 - t1, t3 - off, t4 - t3], TIMED)


@each_diode
def test_a_diodes_steady_measures(device):
    forward = solve(device, type="ac", frequency=[1e3, 1e8], bias={"anode": "5 mA"})
    reverse = solve(device, type="ac", frequency=1e6, bias={"cathode": 10})
    broken = solve(
        device, type="ac", frequency=1e3, sweep={"cathode": span(1e-6, 1e-3, 4) | {"from": "1 uA", "to": "1 mA"}}
    )
    expected = {
        ("v_f", "i_f", 5e-3): forward.voltage("anode").item(),
        ("r_d", "i_f", 5e-3): (1 / forward.admittance("anode", "anode")[0, 0]).real,
        ("i_r", "v_r", 10): reverse.current("cathode").item(),
        ("c_j", "v_r", 10): reverse.admittance("anode", "anode").imag.item() / (2e6 * np.pi),
        ("v_br", "i_r", 1e-3): figures(device, type="breakdown", contact="cathode", current="1 mA")[
            "voltage_at_current"
        ],
        ("r_d", "i_r", 1e-3): (1 / broken.admittance("anode", "anode")[-1, 0]).real,
    }
    lines = [(measure, {condition: value}) for measure, condition, value in expected]
    radio = (1 / forward.admittance("anode", "anode")[0, 1]).real
    assert measured(device, *lines, ("r_d", {"i_f": 5e-3, "frequency": 1e8})) == close([*expected.values(), radio])


@each_diode
@pytest.mark.parametrize("given", [{}, {"v_r": 4, "i_rr": 5e-3}])
def test_reverse_recovery(device, given):
    v_r, i_rr = given.get("v_r", 10), given.get("i_rr", 2e-3)
    v_f = solve(device, bias={"anode": "10 mA"}).voltage("anode").item()
    resistance = (v_r + v_f) / 20e-3
    drive = {"pwl": [[0, v_f + 10e-3 * resistance], [1e-12, -v_r]], "resistance": resistance}
    result = solve(device, type="transient", stop=2e-7, bias={"anode": drive})
    time, current = result.data["time"], result.current("anode")
    end = first_time(time, current, -i_rr, after=2e-12)
    charge = -np.trapezoid(current[time < end], time[time < end])
    at = {"i_f": 10e-3, "i_r": 20e-3, **given}
    assert measured(device, ("t_rr", at), ("q_rr", at)) == close([end, charge], TIMED)


def test_a_low_voltage_diode_recovers_against_half_its_breakdown():
    zener = diode(5e19, 1e18, 1.0, area="1e4 um^2")
    (v_br,), at = measured(zener, ("v_br", {"i_r": 1e-3})), {"i_f": 1e-2, "i_r": 1e-2}
    usual, given = measured(zener, ("t_rr", at), ("t_rr", at | {"v_r": v_br / 2}))
    assert v_br < 10 and usual == close(given)


def test_a_gate_capacitance_is_that_of_an_ac_analysis():
    layers = [{"material": "oxide", "thickness": 0.02}, {"thickness": 5, "donors": 1e16}]
    device = {
        "layers": layers,
        "contacts": {"g": {"at": "top", "type": "gate", "work_function": 4.1}, "b": {"at": "bottom"}},
    }
    inverted, accumulated = (
        solve(device, type="ac", frequency=1e6, sweep={"g": [-3, 3]}).admittance("g", "g")[:, 0].imag
    )
    found = measured(device, ("c_g", {"v_inv": 3}), ("c_g", {"v_acc": 3}))
    assert found == close([inverted / (2e6 * np.pi), accumulated / (2e6 * np.pi)])


def test_a_line_has_its_own_temperature():
    device, at = TRANSISTORS["npn"][0], {"i_c": 1e-3, "v_ce": 2}
    usual, hot = measured(device, ("v_be", at), ("v_be", at | {"temperature": "100 degC"}))
    assert [hot] == close(measured(device | {"temperature": 373.15}, ("v_be", at)))
    assert 1.4e-3 < (usual - hot) / 73.15 < 2.2e-3


def test_the_errors_cover_a_far_finer_mesh():
    device = TRANSISTORS["npn"][0]
    sheet = tcad.datasheet(device)
    specs = {name: {"measure": line["measure"], "at": line["at"]} for name, line in sheet.items()}
    exact = tcad.datasheet(device | {"specs": specs, "mesh": {"tolerance": 5e-4}})
    assert [name for name, line in sheet.items() if abs(line["value"] - exact[name]["value"]) > 2 * line["error"]] == []
