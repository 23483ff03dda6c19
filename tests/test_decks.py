"""Every shipped deck runs cleanly and shows what its comment says."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import tcad

DECKS = Path(__file__).parents[1] / "decks"


@cache
def solved(name):
    return tcad.run(tcad.load_deck(DECKS / f"{name}.yaml"))


def figures(name, overrides=None):
    if overrides is None:
        return tcad.extract(solved(name))
    return tcad.extract(tcad.run(tcad.load_deck(DECKS / f"{name}.yaml", overrides=overrides)))


def at_depth(analysis, profile, depth):
    return analysis.profile(profile)[..., np.searchsorted(analysis.profile("x"), depth)]


@pytest.mark.parametrize("name", sorted(path.stem for path in DECKS.glob("*.yaml")))
def test_converges_without_warnings(name):
    results = solved(name)
    assert (len(results) or results.specs) and not results.warnings
    assert all(line.value and line.passed is not False for line in results.specs.values())
    for analysis in results.values():
        assert analysis.converged
        assert not analysis.failures and not analysis.warnings


def test_npn_gain_rolls_off_on_both_sides():
    gummel = figures("npn")["gummel"]
    assert 30 < gummel["beta_max"] < 300
    assert gummel["ic_rolloff_low"] < gummel["ic_at_beta_max"] < gummel["ic_rolloff"]


def test_pnp_has_negative_currents_and_less_gain_than_its_complement():
    assert np.all(solved("pnp")["gummel"].current("collector") < 0)
    assert 10 < figures("pnp")["gummel"]["beta_max"] < figures("npn")["gummel"]["beta_max"]


def test_power_transistor_floods_its_collector_in_quasi_saturation():
    output = solved("power_npn")["output"]
    voltage, current = output.voltage("collector")[-1], output.current("collector")[-1]
    holes = at_depth(output, "hole_density", 15.0)[-1]
    sloping = np.searchsorted(voltage, 2.0)
    assert holes[sloping] > 2e14 > 1e3 * holes[-1]
    assert current[sloping] < 0.6 * current[-1]
    assert figures("power_npn")["bvcbo"]["breakdown_voltage"] > 500


def test_polysilicon_raises_the_gain_through_the_base_current_alone():
    poly = figures("poly_emitter")["gummel"]
    metal = figures("poly_emitter", {"contacts.emitter.recombination_velocity": 1e7})["gummel"]
    assert poly["beta_max"] > 5 * metal["beta_max"]
    assert poly["is"] == pytest.approx(metal["is"], rel=0.02, abs=0)


def test_graded_germanium_raises_gain_speed_and_early_voltage():
    graded = figures("sige_hbt")
    plain = figures("sige_hbt", {"layers.base.germanium": 0, "layers.spacer.germanium": 0})
    assert graded["gummel"]["beta_max"] > 5 * plain["gummel"]["beta_max"]
    assert graded["ft"]["ft_max"] > 1.5 * plain["ft"]["ft_max"]
    assert graded["early"]["early_voltage"] > 3 * plain["early"]["early_voltage"]


def test_light_emitter_floods_while_the_collector_does_not():
    gummel = solved("light_emitter")["gummel"]
    rolled_off = np.searchsorted(gummel.current("collector"), figures("light_emitter")["gummel"]["ic_rolloff"])
    assert at_depth(gummel, "hole_density", 2.0)[rolled_off] > 10 * 2e15
    assert at_depth(gummel, "hole_density", 4.7)[rolled_off] < 1e12


def test_substrate_takes_base_current_only_in_saturation():
    output = solved("npn_substrate")["output"]
    share = -output.current("substrate") / output.current("base")
    assert share[0] > 0.3
    assert abs(share[-1]) < 1e-4


def test_gold_shortens_the_storage_time():
    plain = figures("gold_switch", {"layers.wafer.material": "silicon"})["switching"]
    assert figures("gold_switch")["switching"]["storage_time"] < plain["storage_time"] / 4


def test_breakdown_voltages_are_in_order():
    found = figures("npn_breakdown")
    ceo, cer, ces, cbo = (found[name]["voltage_at_current"] for name in ("bvceo", "bvcer", "bvces", "bvcbo"))
    assert 1.2 * ceo < cer < ces / 1.2
    assert ces == pytest.approx(cbo, rel=0.01)


def test_punch_through_comes_before_avalanche():
    found = figures("punch_through")
    assert found["bvceo"]["mechanism"] == "punch_through"
    assert found["early"]["early_voltage"] < found["bvceo"]["breakdown_voltage"] < 15


def test_diffused_diode_is_between_abrupt_and_linear():
    found = figures("diode")
    assert 1 / 3 < found["cv"]["m"] < 1 / 2
    assert found["forward"]["ideality"] == pytest.approx(1, abs=0.05)
    assert found["reverse"]["mechanism"] == "avalanche"


def test_zener_tunnels_and_its_voltage_falls_with_temperature():
    cool, hot = figures("zener")["reverse"], figures("zener", {"temperature": 400})["reverse"]
    assert cool["mechanism"] == "tunneling"
    assert hot["breakdown_voltage"] < cool["breakdown_voltage"] < 5


def test_pin_diode_conducts_in_reverse_until_its_charge_is_gone():
    found, current = figures("pin_recovery")["recovery"], solved("pin_recovery")["recovery"].current("anode")
    assert current.min() == pytest.approx(-0.1, rel=0.05)
    assert abs(current[-1]) < 1e-3
    assert 0.1 * found["storage_time"] < found["recovered_charge"] < 0.1 * 2e-6  # at most I_F (tau_n + tau_p)


def test_schottky_diode_conducts_early_and_never_saturates():
    assert (
        figures("schottky")["forward"]["saturation_current"] > 1e5 * figures("diode")["forward"]["saturation_current"]
    )
    leakage = -solved("schottky")["reverse"].current("anode")
    assert leakage[-1] > 2 * leakage[0]


def test_mos_capacitance_recovers_in_inversion_only_at_low_frequency():
    cv = solved("mos_capacitor")["cv"]
    capacitance = cv.admittance("gate", "gate").imag / (2 * np.pi * cv.data["frequency"])
    (accumulated, *_, (slow, fast)) = capacitance / figures("mos_capacitor")["cv"]["oxide_capacitance"]
    assert min(*accumulated, slow) > 0.95
    assert fast < 0.2


def test_swept_base_doping_trades_gain_for_early_voltage():
    assert tcad.load_deck(DECKS / "npn_sweep.yaml").sweep
    light, heavy = (figures("npn_sweep", {"doping.base.peak": peak}) for peak in (1e18, 5e18))
    assert light["gummel"]["beta_max"] > 2 * heavy["gummel"]["beta_max"]
    assert heavy["early"]["early_voltage"] > 2 * light["early"]["early_voltage"]


def test_process_deck_holds_its_dose_and_a_longer_drive_in_widens_the_base():
    device = solved("npn_process").device
    assert np.trapezoid(device.acceptors, device.x * 1e-4) == pytest.approx(1e14, rel=0.005)
    longer = figures("npn_process", {"doping.base.anneal.0.time": "120 min"})
    assert longer["device"]["base_width"] > 1.3 * device.base_width


def test_the_layout_costs_speed_and_breaks_down_at_its_corners():
    planar = figures("planar_npn")
    column = figures("planar_npn", {"geometry": None, "beside": None})
    without_side = figures("planar_npn", {"beside.side": None})
    assert without_side["gummel"]["beta_max"] == pytest.approx(column["gummel"]["beta_max"], rel=0.01)
    # The sidewall adds a tenth to the emitter's area, and so about that much base current.
    assert planar["gummel"]["beta_max"] == pytest.approx(column["gummel"]["beta_max"] / 1.1, rel=0.05)
    assert planar["speed"]["ft_max"] < column["speed"]["ft_max"]
    assert planar["speed"]["f_max"] < 0.8 * column["speed"]["f_max"]
    assert planar["bvcbo"]["breakdown_part"] == "corner"
    assert planar["bvcbo"]["bv_cbo"] < 0.7 * column["bvcbo"]["bv_cbo"]


def test_the_clamp_all_but_removes_the_storage_time():
    plain = figures("schottky_clamp", {"beside": None})["switching"]
    assert figures("schottky_clamp")["switching"]["storage_time"] < plain["storage_time"] / 20


def test_a_transistor_as_a_diode_recovers_fastest_with_its_collector_on_its_base():
    joined = figures("diode_connected")
    opened = figures("diode_connected", {"analyses.recovery.bias.collector": "open", "analyses.recovery.stop": "3 us"})
    assert joined["recovery"]["recovered_charge"] < opened["recovery"]["recovered_charge"] / 3
    assert joined["reverse"]["breakdown_voltage"] < 10


def test_a_coil_drives_the_rectifier_past_its_supply():
    found, recovery = figures("coil_recovery")["recovery"], solved("coil_recovery")["recovery"]
    assert 0.5 < found["peak_reverse_current"] < 50 / 20
    assert recovery.voltage("anode").min() < 1.3 * -50


def test_the_spike_of_an_abrupt_emitter_holds_electrons_back():
    smooth = figures("algaas_hbt", {"materials.algaas.affinity": 4.07})["gummel"]
    assert figures("algaas_hbt")["gummel"]["beta_max"] > 30
    assert smooth["is"] > 3 * figures("algaas_hbt")["gummel"]["is"]


def test_traps_fill_the_dip_only_for_a_slow_signal():
    def least(results):
        return results["cv"].admittance("gate", "gate").imag.min(axis=0)

    perfect = tcad.run(tcad.load_deck(DECKS / "mos_traps.yaml", overrides={"layers.body.interface": None}))
    slow, fast = least(solved("mos_traps")) / least(perfect)
    assert slow > 1.5 and fast == pytest.approx(1, abs=0.02)


def test_gallium_oxide_holds_kilovolts_behind_a_pinned_barrier():
    pinned, free = figures("gallium_oxide"), figures("gallium_oxide", {"contacts.anode.surface_states": 0})
    assert pinned["reverse"]["breakdown_voltage"] > 2000
    assert free["forward"]["saturation_current"] > 100 * pinned["forward"]["saturation_current"]


def test_the_photodiode_loses_blue_light_to_its_surface():
    red, blue = figures("photodiode")["cell"], figures("photodiode", {"analyses.cell.light.absorption_length": 0.1})
    assert blue["cell"]["short_circuit_current"] < red["short_circuit_current"] < 1.6e-19 * 2e17 * 0.01
    assert 0.7 < red["fill_factor"] < 0.85


def test_the_phototransistor_multiplies_its_photocurrent():
    results = solved("phototransistor")
    assert results["output"].current("collector")[-1] > 30 * results["diode"].current("collector")[0]


def test_self_heating_shows_in_each_analysis():
    heated, isothermal = figures("self_heating"), figures("self_heating", {"thermal": None})
    assert heated["output"]["early_voltage"][-1] < isothermal["output"]["early_voltage"][-1] / 3
    assert heated["gummel"]["runaway_current"] == pytest.approx(0.01, rel=0.05)
    warming = solved("self_heating")["warming"].data
    early, late = np.interp([50e-6, 30e-3], warming["time"], warming["temperature"]) - 300
    assert 5 < early < 10 and late > 70


def test_the_planar_transistors_emitter_breaks_down_at_its_side():
    found = figures("planar_npn")["bvebo"]
    assert 6 < found["bv_ebo"] < 9 and found["breakdown_part"] == "side"
