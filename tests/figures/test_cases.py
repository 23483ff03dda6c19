"""The decks of tests/cases on which a figure could mislead. Each header says what is right."""

from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.cli import main
from tcad.constants import CHARGE

CASES = Path(__file__).parents[1] / "cases"


def solved(name, only=None, overrides=None):
    results = tcad.run(tcad.load_deck(CASES / f"{name}.yaml", overrides), only=only)
    return results, tcad.extract(results)


def printed(capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    assert end.value.code == 0
    return capsys.readouterr()


def test_a_reverse_biased_emitter():
    results, figures = solved("reverse_emitter", ["cje", "cjc", "bvebo"])
    assert figures["cje"]["cje0"] == pytest.approx(8.3e-12, rel=0.03, abs=0)
    assert figures["cjc"]["cjc0"] == pytest.approx(2.5e-12, rel=0.03, abs=0)
    assert 1 / 3 < figures["cjc"]["mjc"] < 1 / 2
    assert figures["cjc"]["ft_max"] is None  # not shown, but a program may look it up
    assert len(results["cje"].profile("x")) < 1000
    assert results["bvebo"].converged
    assert 5 < results["bvebo"].voltage("emitter").max() < 10
    assert "wholly depleted" in figures["bvebo"]["notes"]["bv_ebo"]


def test_a_capacitance_sweep_prints_capacitances_alone(capsys, tmp_path):
    output, _ = printed(capsys, "run", CASES / "reverse_emitter.yaml", "--only", "cjc", "-o", tmp_path / "out.h5")
    assert "cjc0" in output
    assert "n/a" not in output


def test_a_reversed_base_current():
    result = solved("base_current_reversed")[0]["op"]
    assert not result.converged
    assert "wholly depleted" in result.failures[0]


def test_a_reversed_base_current_that_folds_just_before_the_base_is_empty():
    result = solved("base_current_to_punch_through")[0]["wrong_way"]
    assert result["converged"].tolist() == [1, 0, 0, 0, 0, 0, 0]
    assert "wholly depleted" in result.failures[0]


def test_a_trace_ends_where_the_base_is_depleted_with_or_without_a_stripe():
    deck = tcad.load_deck(CASES / "stripe_pinched_at_its_edge.yaml")
    ends = []
    for changes in ({"geometry": None}, {"geometry": None, "mesh.tolerance": 1e-3}, {"geometry.columns": 7}):
        results = tcad.run(deck.with_overrides(changes))
        assert results["bvcbo"].converged
        ends.append(results["bvcbo"].voltage("collector").max())
        assert f"the base is wholly depleted at {ends[-1]:.3g} V" in results.figures["bvcbo"]["notes"]["bv_cbo"]
    assert ends[1] == pytest.approx(ends[0], rel=0.015)
    assert ends[2] == pytest.approx(ends[0], rel=0.08)  # the base's own leakage pinches the stripe a little sooner


def test_a_punched_through_base():
    _, figures = solved("punched_through")
    for group, name in (("output", "early_voltage"), ("output", "vce_sat"), ("ft", "ft_max"), ("ft", "tau_f")):
        assert figures[group][name] is None
        assert "punched through" in figures[group]["notes"][name]
    assert figures["bvceo"]["bv_ceo"] == pytest.approx(2.5, rel=0.02)
    results, figures = solved("punched_through", "bvceo", {"doping.base.junction": 0.39})
    assert results["bvceo"].converged
    assert figures["bvceo"]["mechanism"] == "punch_through"
    assert figures["device"]["neutral_base_width"] == 0


def test_check_warns_of_a_depleted_base_only(capsys):
    assert "depleted at zero bias" in printed(capsys, "check", CASES / "punched_through.yaml").err
    assert not printed(capsys, "check", CASES / "reverse_emitter.yaml").err


def test_a_capacitance_that_follows_no_law():
    figures = solved("gain_layer_cv")[1]["cv"]
    assert figures["cj0"] > 0
    assert (figures["vj"], figures["m"]) == (None, None)
    assert "no law" in figures["notes"]["vj"]


def test_a_modulated_series_resistance():
    short = solved("pin_series_resistance")[1]["iv"]
    long = solved("pin_series_resistance", overrides={"analyses.iv.sweep.anode.to": 0.9})[1]["iv"]
    assert "end of the sweep" in short["notes"]["series_resistance"]
    for figures in (short, long):
        assert abs(figures["series_resistance"] - 1) < 2 * figures["errors"]["series_resistance"]
    assert long["series_resistance"] == pytest.approx(1.15, rel=0.02)


def test_a_gate_of_doped_silicon():
    results, figures = solved("poly_gate")
    cv, figures = results["cv"], figures["cv"]
    assert "cj0" not in figures
    assert figures["oxide_capacitance"] == pytest.approx(1.727e-6, rel=1e-3, abs=0)
    in_oxide = cv.profile("field")[:, np.searchsorted(cv.profile("x"), 0.101)]
    assert figures["flatband_voltage"] == pytest.approx(np.interp(0, in_oxide, cv.voltage("gate")), abs=1e-3)
    # At threshold the surface has as many electrons as the body has holes.
    at_surface = np.log(cv.profile("electron_density")[:, np.searchsorted(cv.profile("x"), 0.102 - 1e-9)])
    assert figures["threshold_voltage"] == pytest.approx(
        np.interp(np.log(5e16), at_surface, cv.voltage("gate")), abs=5e-3
    )


def test_a_four_layer_diode_breaks_over_forward():
    _, figures = solved(
        "four_layer_diode", overrides={"analyses.from_anode.polarity": "positive", "mesh.max_nodes": 900}
    )
    assert figures["from_anode"]["breakdown_voltage"] == pytest.approx(800, rel=0.005)
    assert figures["from_anode"]["mechanism"] == "avalanche"
    assert figures["from_cathode"]["breakdown_voltage"] == pytest.approx(1306, rel=0.005)


def test_inverse_operation():
    results, figures = solved("inverse_sweeps_ignored", ["inverse_gummel", "inverse_output"])
    gain = results["inverse_gummel"].current("emitter") / results["inverse_gummel"].current("base")
    assert gain[[0, 10]] == pytest.approx([9, 27], rel=0.06)
    assert figures["inverse_gummel"]["beta_r"] == pytest.approx(gain.max(), rel=1e-3)
    assert figures["inverse_output"]["reverse_early_voltage"] == pytest.approx([12, 12], rel=0.02)


def test_a_depletion_layer_that_reaches_a_schottky_barrier_punches_through():
    figures = solved("reach_through")[1]["bv"]
    assert figures["mechanism"] == "punch_through"
    assert 64 < figures["breakdown_voltage"] < 78


def test_a_coarse_sweep_on_a_fixed_mesh():
    coarse = solved("rolloff_on_fixed_mesh")[1]["gummel"]
    fine = solved("rolloff_on_fixed_mesh", overrides={"mesh": None, "analyses.gummel.sweep.base.step": "5 mV"})[1]
    for name in ("beta_max", "ic_at_beta_max", "ic_rolloff", "ic_rolloff_low"):
        assert coarse[name] == pytest.approx(fine["gummel"][name], rel=0.01), name


def test_an_emitter_follower_has_no_switching_figures():
    figures = solved("amplifier_storage_time")[1]["follower"]
    assert [figures[name] for name in figures["errors"]] == [None] * 5
    assert "no edge" in figures["notes"]["storage_time"]


def test_a_coil_is_switched_off():
    results, figures = solved("coil_turn_off", overrides={"analyses.relay.stop": "3.6 ms"})
    figures, relay = figures["relay"], results["relay"]
    after = relay.data["time"] > 3.0101e-3
    time, current = relay.data["time"][after] - 3.0101e-3, relay.current("collector")[after]
    fallen = np.maximum.accumulate(1 - current / current[0])
    high, low = np.interp([0.1, 0.9], fallen, time)
    assert (figures["storage_time"], figures["fall_time"]) == pytest.approx((high, low - high), rel=0.02)
    assert figures["rise_time"] == pytest.approx(0.1 / 240 * np.log(9), rel=0.02)
    assert figures["peak_voltage"] == relay.voltage("collector").max() > 50
    assert "breakdown" in figures["notes"]["recovered_charge"]


def test_a_base_resistor_leaves_the_transit_time():
    plain, *others = (
        solved("transit_time_behind_resistor", overrides={"contacts.base.resistance": ohms})[1]["ft"]
        for ohms in (0, 30, 300, 3000)
    )
    for figures in others:
        assert abs(figures["tau_f"] - plain["tau_f"]) < figures["errors"]["tau_f"] + plain["errors"]["tau_f"]
    assert others[1]["errors"]["tau_f"] < 0.01 * plain["tau_f"]
    assert "sweep to a higher current" in others[2]["notes"]["tau_f"]


def test_traps_that_do_not_follow_the_signal():
    figures, clean = (
        solved("mos_traps_at_1mhz", overrides=changes)[1]["cv"] for changes in (None, {"layers.1.interface": None})
    )
    shift = CHARGE * 1e10 * 0.2975 / (figures["oxide_capacitance"] / 1e-4)
    assert figures["flatband_voltage"] == pytest.approx(clean["flatband_voltage"] - shift, abs=3e-4)
    assert figures["threshold_voltage"] == pytest.approx(clean["threshold_voltage"] + shift, abs=3e-4)
    assert (clean["flatband_voltage"], clean["threshold_voltage"]) == pytest.approx((-0.810, -0.134), abs=1e-3)


def test_a_buried_implant_gives_the_figures_of_its_profiles():
    results, figures = solved("mos_buried_implant")
    cv, figures = results["cv"], figures["cv"]
    x, gate = cv.profile("x"), cv.voltage("gate")
    assert figures["flatband_voltage"] == pytest.approx(np.interp(0, cv.profile("field")[:, 0], gate), abs=3e-3)
    at_surface = np.log(cv.profile("electron_density")[:, np.searchsorted(x, 0.02 - 1e-9)])
    assert 1e17 < np.exp(np.interp(figures["threshold_voltage"], gate, at_surface)) < cv.profile("acceptors").max()
    assert "doping at the depletion edge" in figures["notes"]["threshold_voltage"]


def test_a_coarse_sweep_without_added_points_says_that_its_rolloff_is_rough():
    figures = tcad.extract(tcad.run(CASES / "rolloff_on_fixed_mesh.yaml", curves_only=True))["gummel"]
    assert "rough" in figures["notes"]["ic_rolloff"] and figures["rolloff_cause"] is None


def test_the_recombination_law_does_not_depend_on_the_step():
    coarse, dense = (
        solved("hot_inverse_gain", overrides={"analyses.inverse.sweep.base.points": points})[1]["inverse"]
        for points in (9, 301)
    )
    assert coarse["isc"] == pytest.approx(dense["isc"], rel=0.02)
    assert coarse["nc"] == pytest.approx(dense["nc"], rel=0.02)


@pytest.mark.parametrize("points", [9, 17, 301])
def test_a_law_at_its_limit_is_withheld_at_any_step(points):
    figures = solved("inverse_law_at_its_limit", overrides={"analyses.inverse.sweep.base.points": points})[1]["inverse"]
    assert figures["isc"] is None and "no one exponential law" in figures["notes"]["isc"]


def test_the_charge_of_a_base_that_a_voltage_drives():
    results, figures = solved("charge_under_voltage_drive")
    waveform = results["switch"]
    times = np.linspace(77.995e-6 + 335e-9 / 2, 78.4e-6, 100_001)
    drawn = np.trapezoid(np.interp(times, waveform.data["time"], waveform.current("base")), times)
    assert figures["switch"]["recovered_charge"] == pytest.approx(drawn, rel=0.005, abs=0)


def test_a_trace_is_not_followed_beyond_its_limit():
    results, figures = solved("minimum_beyond_the_limit")
    power = abs(results["bv"].refined["i_front"] * results["bv"].refined["v_front"]).max()
    assert power == pytest.approx(2e8 * results.device.area, rel=0.05)  # the voltage falls in the last step
    assert figures["bv"]["sustaining_voltage"] is None
    assert "still falling" in figures["bv"]["notes"]["sustaining_voltage"]
    assert not results["bv"].warnings


def test_the_least_ideality_is_found_below_the_first_forward_point():
    coarse, dense = (
        solved("two_minima_of_ideality", overrides={"analyses.forward.sweep.front.points": points})[1]["forward"]
        for points in (9, 201)
    )
    assert coarse["ideality"] == pytest.approx(dense["ideality"], rel=0.005)
