"""An analysis of one point has its values as figures."""

import numpy as np
import pytest

import tcad
from tcad.cli import main
from tests.devices import ROOT, diode, figures, transistor

CASE = ROOT / "tests" / "cases" / "data_sheet_point.yaml"


def test_voltages_currents_gain_and_capacitances_are_figures_with_errors():
    results = tcad.run(CASE)
    found = tcad.extract(results)
    stored = results["cob"].admittance("collector", "collector").imag.item() / (2e6 * np.pi)
    assert found["cob"]["c_collector"] == pytest.approx(stored, rel=1e-12, abs=0) and 1.00e-12 < stored < 1.02e-12
    assert found["sat"]["v_collector"] == results["sat"].voltage("collector").item()
    assert 0 < found["sat"]["errors"]["v_collector"] < 0.01 * found["sat"]["v_collector"]
    assert found["sat"]["h_fe"] == pytest.approx(10) and found["cob"]["h_fe"] is None


def test_run_prints_the_capacitance(tmp_path, capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["run", str(CASE), "-o", str(tmp_path / "out.h5")])
    assert "c_collector  1.01" in capsys.readouterr().out


def test_a_target_may_name_one():
    deck = tcad.load_deck(CASE, {"fit.targets": {"sat.v_collector": "30 mV", "cob.C_Collector": {"max": "2 pF"}}})
    result = tcad.fit(deck)
    assert not result.missed and result.figures["sat.v_collector"] == pytest.approx(0.03, rel=0.01)


def test_a_family_of_single_points_gives_lists():
    found = figures(transistor(), bias={"collector": 2}, family={"base": ["1 uA", "10 uA"]})
    assert found["i_base"] == [1e-6, 1e-5]
    assert found["h_fe"] == pytest.approx(np.array(found["i_collector"]) / found["i_base"])


def test_a_sweep_has_none():
    assert "v_anode" not in figures(diode(), sweep={"anode": [0.5, 0.6]})
