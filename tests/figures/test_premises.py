"""Ordinary decks on which a figure's premise fails: it is corrected, or withheld with the reason."""

import numpy as np
import pytest

import tcad
from tcad.constants import CHARGE, VACUUM_PERMITTIVITY
from tests.devices import PLAIN, diode, figures, run, span, transistor

CV = {"type": "ac", "sweep": {"anode": span(0, -10, 11)}}
FT = {"type": "ac", "bias": {"collector": 2}, "sweep": {"base": span(0.3, 0.95, 27)}}


def with_resistance(device, contact, ohms):
    return {**device, "contacts": {**device["contacts"], contact: {**device["contacts"][contact], "resistance": ohms}}}


def small_diode(**keys):
    return diode(area=1e-4, **keys)


def schottky(barrier, thickness=10):
    contacts = {"anode": {"at": "top", "type": "schottky", "barrier": barrier}, "cathode": {"at": "bottom"}}
    return {"area": 1e-4, "layers": [{"thickness": thickness, "donors": 1e15}], "contacts": contacts}


def recovery(stop=2e-7, volts=10):
    drive = {"pwl": [[0, volts], [1e-10, -volts]], "resistance": 1e3}
    return {"type": "transient", "stop": stop, "bias": {"anode": drive}}


@pytest.mark.parametrize("lossy", [with_resistance(small_diode(), "anode", 1e3), small_diode(thickness=3000)])
def test_resistance_in_series_leaves_a_capacitance_as_it_is(lossy):
    exact, found = figures(small_diode(), frequency=1e3, **CV), figures(lossy, frequency=1e8, **CV)
    for name in ("cj0", "vj", "m"):
        assert found[name] == pytest.approx(exact[name], rel=0.005, abs=0), name
    deck = tcad.load_deck(lossy | {"analyses": {"a": CV | {"frequency": 1e8}}})
    bare = tcad.extract(tcad.run(deck, curves_only=True))["a"]  # no frequency is added
    assert bare["cj0"] is None
    assert "resistance" in bare["notes"]["cj0"]


def test_a_leaky_barrier_behind_a_resistance_has_no_capacitance_to_give():
    assert figures(schottky(0.35), frequency=1e6, **CV)["cj0"] is None
    assert figures(schottky(0.6), frequency=1e3, **CV)["m"] == pytest.approx(0.5, rel=0.01)


def test_flat_band_does_not_move_with_the_frequency():
    layers = [{"material": "oxide", "thickness": 0.01}, {"thickness": 500, "acceptors": 1e15}]
    device = {
        "layers": layers,
        "contacts": {"gate": {"at": "top", "type": "gate", "work_function": 4.1}, "body": {"at": "bottom"}},
    }
    low, high = (figures(device, type="ac", frequency=f, sweep={"gate": span(-3, 2, 11)}) for f in (1e3, 1e7))
    assert high["flatband_voltage"] == pytest.approx(low["flatband_voltage"], abs=1e-3)


@pytest.mark.parametrize("frequency", [3e8, 1e11])
def test_the_transition_frequency_does_not_move_with_the_frequency(frequency):
    exact, found = (
        figures(transistor(), frequency=1e5, **FT),
        figures(transistor(mesh={"max_nodes": 700}), frequency=frequency, **FT),
    )
    for name in ("ft_max", "ic_at_ft_max", "tau_f"):
        assert found[name] == pytest.approx(exact[name], rel=0.01, abs=0), name


def test_the_cut_offs_do_not_hang_on_the_frequencies():
    few, many = (
        figures(transistor(mesh={"max_nodes": 300}), frequency=span(1e4, 1e10, n) | {"scale": "log"}, **FT)
        for n in (3, 61)
    )
    for name in ("f_alpha", "f_beta"):
        assert few[name] == pytest.approx(many[name], rel=0.005), name


def test_the_transit_time_is_not_the_collectors_time_constant():
    plain = figures(transistor(), frequency=1e5, **{**FT, "bias": {"collector": 5}})
    resistive = figures(
        with_resistance(transistor(), "collector", 30), frequency=1e5, **{**FT, "bias": {"collector": 5}}
    )
    assert resistive["tau_f"] == pytest.approx(plain["tau_f"], rel=0.1, abs=0)
    thick = transistor(layers=[{"thickness": 400, "donors": 1e16}])
    assert figures(thick, frequency=1e5, **FT)["tau_f"] is None


def test_an_emitter_resistance_does_not_raise_the_early_voltage():
    sweep = {"bias": {"base": 0.65}, "sweep": {"collector": span(1, 3, 9)}, "extract": {"window": [1, 3]}}
    plain, degenerated = figures(transistor(), **sweep), figures(with_resistance(transistor(), "emitter", 100), **sweep)
    assert degenerated["early_voltage"] == pytest.approx(plain["early_voltage"], rel=0.03)
    assert "resistance" in degenerated["notes"]["early_voltage"]


def test_a_window_that_takes_in_saturation_gives_no_early_voltage():
    found = figures(
        transistor(), bias={"base": "1 uA"}, sweep={"collector": span(0, 3, 31)}, extract={"window": [0, 3]}
    )
    assert found["early_voltage"] is None
    assert "saturation" in found["notes"]["early_voltage"]


def test_the_law_of_a_barrier_is_found_behind_its_resistance():
    sweep = {"sweep": {"anode": span(0, 0.5, 11)}}
    found = figures(schottky(0.5, thickness=100), **sweep)
    thin = figures(schottky(0.7, thickness=2), **sweep)
    expected = thin["saturation_current"] * np.exp(0.2 / 0.025852)
    assert found["saturation_current"] == pytest.approx(expected, rel=0.15)
    assert found["ideality"] == pytest.approx(thin["ideality"], abs=0.05)


def test_a_contacts_resistance_leaves_the_exponential_laws_as_they_are():
    gummel = {"bias": {"collector": 2}, "sweep": {"base": span(0.4, 1.2, 9)}}
    plain, resistive = figures(transistor(), **gummel), figures(with_resistance(transistor(), "emitter", 300), **gummel)
    assert resistive["is"] == pytest.approx(plain["is"], rel=0.01, abs=0)
    forward = {"sweep": {"anode": span(0, 2, 9)}}
    plain, resistive = (
        figures(small_diode(), **forward),
        figures(with_resistance(small_diode(), "anode", 1e3), **forward),
    )
    assert resistive["ideality"] == pytest.approx(plain["ideality"], abs=1e-3)
    assert resistive["series_resistance"] == pytest.approx(1e3, rel=0.02)


def test_a_barrier_at_the_back_is_no_series_resistance():
    contacts = {"anode": {"at": "top"}, "cathode": {"at": "bottom", "type": "schottky", "barrier": 0.55}}
    found = figures(small_diode(contacts=contacts), sweep={"anode": span(0, 1.5, 9)})
    assert found["series_resistance"] is None
    assert "in series" in figures(small_diode(contacts=contacts), frequency=1e6, **CV)["notes"]["cj0"]


@pytest.mark.parametrize(("vce", "reason"), [(0.05, "saturat"), (20, "avalanche")])
def test_a_gain_needs_the_forward_active_region(vce, reason):
    found = figures(transistor(), bias={"collector": vce}, sweep={"base": span(0.2, 1, 9)})
    assert found["beta_max"] is None
    assert reason in found["notes"]["beta_max"]


def test_a_germanium_diode_has_a_law_though_injection_bends_it_at_once():
    device = diode(donors=3e15, material="germanium", temperature=330, area=1e-4)
    results = run(device, sweep={"anode": span(-0.2, 0.6, 9)})
    found = tcad.extract(results)["a"]
    reverse = -results["a"].current("anode")[0]
    assert abs(found["saturation_current"] - reverse) < 2 * found["errors"]["saturation_current"] < 2 * reverse


def test_a_sweep_that_starts_in_high_injection_gives_no_ideality():
    found = figures(small_diode(), sweep={"anode": span(0.8, 1.2, 9)})
    assert found["ideality"] is None


@pytest.mark.parametrize("where", ["contact", "wafer"])
def test_the_storage_time_is_the_junctions(where):
    plain = small_diode(materials={"silicon": {"hole_lifetime": 1e-8, "electron_lifetime": 1e-8}}, thickness=20)
    wafer = {**plain, "layers": [*plain["layers"], {"thickness": 400, "donors": 1e16}]}
    resistive = with_resistance(plain, "anode", 200) if where == "contact" else wafer
    exact = figures(
        with_resistance(plain, "anode", 0),
        **{**recovery(), "bias": {"anode": {"pwl": [[0, 10], [1e-10, -10]], "resistance": 1200}}},
    )
    assert figures(resistive, **recovery())["storage_time"] == pytest.approx(exact["storage_time"], rel=0.1, abs=0)


def test_a_schottky_barrier_has_no_storage_time():
    found = figures(schottky(0.6), **recovery(2e-8))
    assert found["storage_time"] is None
    assert "capacitance" in found["notes"]["storage_time"]


def test_leakage_is_no_recovered_charge():
    leaky = schottky(0.5, thickness=5)
    short, long = figures(leaky, **recovery(2e-8)), figures(leaky, **recovery(4e-7))
    for name in ("recovered_charge", "fall_time"):
        assert long[name] == pytest.approx(short[name], rel=0.01, abs=0), name


def test_a_recovery_that_is_cut_short_says_how_much_is_missing():
    device = small_diode(thickness=30)
    whole = figures(device, **recovery(3e-6))["recovered_charge"]
    given = 0
    for stop in (5e-8, 1e-7, 2e-7, 4e-7):
        found = figures(device, **recovery(stop))
        if found["recovered_charge"] is not None:
            given += 1
            assert abs(found["recovered_charge"] - whole) < 2 * found["errors"]["recovered_charge"] + 1e-3 * whole
    assert 0 < given < 4


def test_leakage_is_no_breakdown():
    found = figures(schottky(0.4), type="breakdown", contact="cathode")
    assert (found["mechanism"], found["breakdown_voltage"]) == ("leakage", None)
    forward = figures(small_diode(), type="breakdown", contact="anode", polarity="positive")
    assert (forward["mechanism"], forward["breakdown_voltage"]) == ("forward_conduction", None)
    assert 0.5 < forward["voltage_at_current"] < 0.8


@pytest.mark.parametrize("kinds", [("donor", "acceptor"), ("acceptor", "donor")])
@pytest.mark.parametrize(
    ("name", "contact", "bias"),
    [
        ("bv_ceo", "collector", {"base": "open"}),
        ("bv_cer", "collector", {"base": {"voltage": 0, "resistance": 1e4}}),
        ("bv_ces", "collector", {}),
        ("bv_cbo", "base", {"emitter": "open"}),
        ("bv_ebo", "emitter", {"collector": "open"}),
        ("bv_eco", "emitter", {"base": "0 A"}),
    ],
)
def test_the_drives_name_a_breakdown(kinds, name, contact, bias):
    found = figures(transistor(*kinds, mesh={"tolerance": 0.03}), type="breakdown", contact=contact, bias=bias)
    assert next(iter(found)) == name
    assert found[name] == pytest.approx(found["voltage_at_current"])
    assert "100 uA" in found["notes"][name]


def test_the_neutral_base_is_what_the_depletion_layers_leave():
    layers = [{"thickness": 1, "donors": 1e18}, {"thickness": 2, "acceptors": 1e16}, {"thickness": 5, "donors": 1e15}]
    results = run({"layers": layers, "contacts": transistor()["contacts"], "physics": PLAIN}, profiles="all")
    device, x = tcad.extract(results)["device"], results["a"].profile("x")
    taken = sum(
        np.sqrt(2 * 11.7 * VACUUM_PERMITTIVITY * voltage / CHARGE / (1 / 1e16 + 1 / donors))
        for voltage, donors in zip(device["built_in_voltages"], (1e18, 1e15), strict=True)
    )
    assert device["neutral_gummel_number"] == pytest.approx(2e12 - taken, rel=1e-3)
    assert device["neutral_base_width"] == pytest.approx(2 - taken / 1e12, rel=1e-3)
    holes = np.trapezoid(results["a"].profile("hole_density")[0], x) * 1e-4
    assert device["neutral_gummel_number"] == pytest.approx(holes, rel=0.02)


@pytest.mark.parametrize("upside_down", [False, True])
def test_the_transport_factor_is_the_textbooks(upside_down):
    layers = [{"thickness": 1, "donors": 1e19}, {"thickness": 4, "acceptors": 1e17}, {"thickness": 3, "donors": 1e16}]
    contacts = transistor(surface="bottom" if upside_down else "top")["contacts"]
    silicon = {"electron_lifetime": 1e-7, "hole_lifetime": 1e-7, "electron_mobility": 1000}
    device = {
        "layers": layers[:: -1 if upside_down else 1],
        "contacts": contacts,
        "physics": PLAIN,
        "materials": {"silicon": silicon},
    }
    results = run(device, bias={"collector": 1}, sweep={"base": span(0.6, 0.9, 7)})
    found, length = tcad.extract(results)["a"], np.sqrt(1000 * 0.025852 * 1e-7) * 1e4
    # The depletion layers take 0.12 um. At the peak of the gain, injection has begun to hasten the electrons.
    lost = 1 - results["a"].data["transport_factor"]
    assert lost[0] == pytest.approx(1 - 1 / np.cosh(3.88 / length), rel=0.02)
    assert lost[0] / 2 < 1 - found["transport_factor"] < lost[0]
    assert found["alpha_f"] == pytest.approx(found["emitter_efficiency"] * found["transport_factor"], rel=1e-4)
    assert found["alpha_f"] == pytest.approx(found["beta_max"] / (1 + found["beta_max"]), rel=1e-5)


def test_the_peaks_of_a_diodes_recovery():
    layers = [{"thickness": 2, "acceptors": 1e19}, {"thickness": 100, "donors": 1e14}, {"thickness": 2, "donors": 1e19}]
    drive = {"pwl": [[0, 0], [1e-8, 50], [2e-6, 50], [2.01e-6, -50]], "resistance": 500}
    results = run(diode(layers=layers, area=1e-2), type="transient", stop=4e-6, bias={"anode": drive})
    found, voltage = tcad.extract(results)["a"], results["a"].voltage("anode")
    assert found["peak_voltage"] == pytest.approx(voltage.max())
    assert found["peak_voltage"] > 2 * np.interp(1.9e-6, results["a"].data["time"], voltage)
    assert found["peak_reverse_current"] == pytest.approx(50.7 / 500, rel=0.01)
