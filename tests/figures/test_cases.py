"""The decks of tests/cases on which a figure could mislead. Each header says what is right."""

from pathlib import Path

import numpy as np
import pytest

import tcad
from tcad.cli import main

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
