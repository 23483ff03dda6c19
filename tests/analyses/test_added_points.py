"""The points that the solver adds, so that a figure does not hang on the deck's."""

import numpy as np
import pytest

import tcad
from tests.devices import ROOT, diode, figures, frozen, run, span, transistor

SWEEPS = {
    "gummel": lambda n: {"bias": {"collector": 2}, "sweep": {"base": span(0, 1, n)}},
    "gummel by current": lambda n: {
        "bias": {"collector": 2},
        "sweep": {"base": span("1 pA", "30 mA", n) | {"scale": "log"}},
    },
    "common base": lambda n: {"sweep": {"emitter": span(-1, -0.2, n)}},
    "output": lambda n: {"bias": {"base": "2 uA"}, "sweep": {"collector": span(10, 0, n)}},
    "ft": lambda n: {"type": "ac", "frequency": 1e6, "bias": {"collector": 2}, "sweep": {"base": span(0.5, 1, n)}},
    "cv": lambda n: {"type": "ac", "frequency": 1e6, "sweep": {"base": span(0.2, -3, n)}},
}


@pytest.mark.parametrize("name", SWEEPS)
def test_three_points_give_the_figures_of_two_hundred(name):
    few, many = (figures(transistor(), **SWEEPS[name](count)) for count in (3, 201))
    numbers = [key for key, value in many.items() if isinstance(value, float)]
    assert len(numbers) >= 3
    for key in numbers:
        assert few[key] == pytest.approx(many[key], rel=0.02, abs=0), key
        assert abs(few[key] - many[key]) <= 2 * (few["errors"][key] + many["errors"][key]), key


def test_the_example_transistor():
    coarse = {"analyses.gummel.sweep.base.step": "100 mV"}
    found = tcad.extract(tcad.run(tcad.load_deck(ROOT / "decks/npn.yaml", coarse)))
    # Those of steps of 1 mV and 5 mV, and of a trace to a higher current.
    assert found["gummel"]["ic_at_beta_max"] == pytest.approx(15.45e-3, rel=0.01)
    assert found["gummel"]["ic_rolloff"] == pytest.approx(0.517, rel=0.005)
    assert found["output"]["vce_sat"][1] == pytest.approx(75.86e-3, rel=0.003)
    assert found["output"]["vce_offset"][1] == pytest.approx(519.8e-6, rel=0.005)
    assert next(iter(found["bvceo"])) == "bv_ceo"
    assert found["bvceo"]["bv_ceo"] == pytest.approx(16.66, rel=0.002)
    assert found["bvceo"]["sustaining_voltage"] == pytest.approx(15.93, rel=0.002)
    assert found["bvceo"]["holding_current"] > 1e-4
    assert "peak" in found["bvceo"]["notes"]["breakdown_voltage"]


def test_they_are_stored_beside_the_decks_own(tmp_path):
    sweep = {
        "family": {"base": ["1 uA", "1 mA"]},
        "sweep": {"collector": span(0, 4, 5)},
        "extract": {"forced_beta": 20},
    }
    analyses = {"output": {"type": "dc", **sweep}, "ft": {**SWEEPS["ft"](4), "frequency": 1e10}}
    results = tcad.run(tcad.load_deck(transistor(analyses=analyses)))
    output = results["output"]
    assert output.voltage("collector").tolist() == [[0, 1, 2, 3, 4]] * 2
    asked = (output.refined["added"] == 0) & (output.refined["converged"] > 0)
    assert np.array_equal(output.refined["i_collector"][asked], output.current("collector").ravel())
    assert results["ft"].data["frequency"].tolist() == [1e10]
    found = tcad.extract(results)
    v, i = (output.refined[name][0] for name in ("v_collector", "i_collector"))
    assert np.interp(found["output"]["vce_at_forced_beta"][0], v[:8], i[:8]) == pytest.approx(20e-6, rel=0.01)
    results.save(tmp_path / "run.h5")
    assert tcad.extract(tcad.open_results(tmp_path / "run.h5")) == found


@pytest.mark.parametrize("name", SWEEPS)
def test_a_fixed_mesh_gets_them_too(name, tmp_path):
    device = frozen(transistor(), **SWEEPS[name](9))
    results, many = run(device, **SWEEPS[name](3)), figures(device, **SWEEPS[name](201))
    few = tcad.extract(results)["a"]
    for key, value in many.items():
        if isinstance(value, float):
            assert (few[key], few["errors"][key]) == (pytest.approx(value, rel=0.02, abs=0), None), key
    results.save(tmp_path / "run.h5")
    assert tcad.extract(tcad.open_results(tmp_path / "run.h5"))["a"] == few


def test_a_transients_figures_do_not_hang_on_its_times():
    drive = {"anode": {"pwl": [[0, 5], [1e-10, -5]], "resistance": 1e3}}
    every, few = (
        figures(diode(area=1e-4), type="transient", stop=2e-7, bias=drive, **times)
        for times in ({}, {"times": span(0, 2e-7, 5)})
    )
    for name in ("storage_time", "fall_time", "recovered_charge"):
        assert few[name] == pytest.approx(every[name], rel=2e-3, abs=0), name


def test_a_curve_whose_points_cannot_be_added_still_has_its_figures(monkeypatch):
    whole = figures(transistor(), **SWEEPS["gummel"](201))
    monkeypatch.setattr("tcad.analyses.accuracy.added_points.MAX_ADDED_POINTS", 0)
    sparse = figures(transistor(), **SWEEPS["gummel"](21))
    for name in ("beta_max", "alpha_f", "nf"):
        assert sparse[name] == pytest.approx(whole[name], rel=0.02), name
        assert sparse["errors"][name] > 0
