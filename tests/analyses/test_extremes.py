"""Careless drives, hard switching, and results that outgrow their limit."""

from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import tcad
from benchmarks.gauntlet import faults_of
from tcad.analyses import keeping
from tcad.analyses.accuracy import effort
from tcad.cli.app import app
from tcad.device import capacity
from tests.devices import ROOT, diode, run, solve, span, stored_case

PULSE = {"type": "transient", "stop": 1e-6, "bias": {"anode": {"pwl": [[0, 1], [1e-8, -5]], "resistance": 0.1}}}


def alone(case):
    """The one analysis of a stored deck."""
    (analysis,) = tcad.run(stored_case(case)).values()
    return analysis


def test_hard_recovery():
    results = tcad.run(tcad.load_deck(ROOT / "tests/cases/hard_recovery.yaml"))
    found = tcad.extract(results)["rr"]
    assert not results["rr"].warnings and len(results["rr"].profile("x")) < 4000
    measured = found["storage_time"], found["fall_time"], found["recovered_charge"]
    assert measured == pytest.approx((0.584e-6, 2.78e-6, 175.8e-6), rel=0.01)


@pytest.mark.parametrize(
    "case",
    ["careless_bvceo_1", "careless_bvceo_2", "careless_bvceo_3", "depleted_base_capacitance", "four_layer_sweep"],
)
def test_decks_that_once_failed(case):
    ((name, analysis),) = tcad.run(stored_case(case)).items()
    assert not faults_of(name, analysis) and not analysis.warnings


def test_a_depleted_base_has_no_admittance_of_its_own():
    y = abs(alone("depleted_base_capacitance").admittance("base", "base").ravel())
    assert (np.diff(y[-5:]) < 0).all() and y[-1] < 1e-12 * y[0]


def test_points_that_would_melt_the_device_are_named_and_not_refined_for():
    analysis = alone("melting_points")
    assert analysis.converged and analysis.mesh_error < 0.005
    assert len(analysis.warnings) == 1 and "would melt" in analysis.warnings[0]


def test_refining_stops_when_its_work_is_spent(monkeypatch):
    for name in ("LEAST_WORK", "WORK_A_POINT"):
        monkeypatch.setattr(effort, name, 1)
    analysis = alone("careless_bvceo_2")
    assert analysis.converged and "would take too long" in analysis.warnings[0]


@pytest.mark.parametrize(
    "analysis", [PULSE, {"sweep": {"anode": span(-40, 0.9, 30)}, "family": {"cathode": [0, 0.1]}}], ids=["steps", "dc"]
)
def test_profiles_that_outgrow_the_limit_are_thinned(analysis, monkeypatch):
    whole = solve(diode(), profiles="all", **analysis)
    monkeypatch.setattr(capacity, "MAX_PROFILE_BYTES", int(0.9 * 12 * whole.profile("potential").nbytes))
    thin = solve(diode(), profiles="all", **analysis)
    assert "thinned" in thin.warnings[0] and np.array_equal(thin.current("anode"), whole.current("anode"))
    kept = np.isin(whole.profile("x"), thin.profile("x"))
    assert kept[0] and kept[-1] and 5 < kept.sum() < len(kept) / 4
    for name in ("donors", "hole_density", "field"):
        assert thin.profile(name) == pytest.approx(whole.profile(name)[..., kept], rel=1e-4, abs=1e-3)


def test_profiles_that_are_made_as_the_states_arrive_are_the_same(monkeypatch):
    whole = solve(diode(), profiles="all", **PULSE)
    monkeypatch.setattr(keeping, "MOST_WAITING_BYTES", 100_000)
    collected = solve(diode(), profiles="all", **PULSE)
    assert collected.warnings == whole.warnings and collected.data.keys() == whole.data.keys()
    for name, values in whole.data.items():
        np.testing.assert_allclose(collected.data[name], values, rtol=1e-12, err_msg=name)


def test_check_refuses_the_size_that_run_does(tmp_path):
    analysis = {"type": "dc", "profiles": "all", "sweep": {"anode": span(0, 1, 9000)}}
    device = diode(mesh={"segments": [{"to": 1, "cells": 1000}, {"to": 10, "cells": 4000}]})
    with pytest.raises(tcad.DeckError, match="above the limit of 2 GiB"):
        run(device, **analysis)
    (tmp_path / "large.yaml").write_text(tcad.load_deck(device | {"analyses": {"a": analysis}}).to_yaml())
    checked = CliRunner().invoke(app, ["check", str(tmp_path / "large.yaml")])
    assert checked.exit_code == 2 and "above the limit of 2 GiB" in checked.stderr


@pytest.mark.parametrize(
    "analysis",
    [
        {"sweep": {"anode": {"from": "-1 pA", "to": "-1 mA", "points": 10, "scale": "log"}}},
        {"type": "transient", "stop": 1e-2, "bias": {"anode": {"pwl": [[0, "0 A"], [1e-3, "-1 A"]]}}},
    ],
    ids=["dc", "transient"],
)
def test_a_current_that_nothing_can_carry_gives_no_absurd_voltage(analysis):
    result = run(diode(physics={"avalanche": "none", "tunneling": "none"}), **analysis)["a"]
    assert "runs away" in result.failures[0] and result.data["converged"][:3].all()
    assert np.nanmax(abs(result.voltage("anode"))) < 2.1e4


def test_a_denser_sweep_through_a_zero_of_susceptance_needs_no_finer_mesh():
    def nodes(points):
        path = Path(__file__).parents[1] / "cases" / "ft_behind_resistor.yaml"
        result = tcad.run(tcad.load_deck(path, {"analyses.ft.sweep.base.points": points}), curves_only=True)["ft"]
        assert not result.warnings
        return len(result.data["x"])

    assert nodes(160) < min(2 * nodes(20), 1000)
