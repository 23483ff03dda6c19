"""A run warns where a model is used far outside its range, and only there."""

import numpy as np
import pytest

import tcad
from tcad.constants import CHARGE
from tests.devices import ROOT, diode, run, span

CASES = ROOT / "tests/cases"


@pytest.mark.parametrize(("dose", "warns"), [(5e15, True), (1e13, False)])
def test_an_anneal_above_the_intrinsic_density(dose, warns):
    results = tcad.run(tcad.load_deck(CASES / "intrinsic_anneal.yaml", {"doping.emitter.dose": dose}))
    assert any("above n_i" in text and "'junction'" in text for text in results.warnings) == warns


@pytest.mark.parametrize(
    ("acceptors", "donors", "volts", "warns"),
    [(1e20, 5e19, 0.3, True), (1e20, 5e19, -0.3, False), (1e20, 1e18, 0.3, False)],
)
@pytest.mark.parametrize("mesh", [{}, {"segments": [{"to": 1, "cells": 300}, {"to": 2, "cells": 300}]}])
def test_forward_bias_on_a_junction_that_is_degenerate_on_both_sides(acceptors, donors, volts, warns, mesh):
    result = run(diode(acceptors, donors, thickness=1, mesh=mesh), sweep={"anode": span(volts, 0, 4)})["a"]
    assert any("Esaki" in text for text in result.warnings) == warns


def cell(overrides=None):
    results = tcad.run(tcad.load_deck(CASES / "window_absorbs_red_light.yaml", overrides))
    return results["iv"], tcad.extract(results)["iv"]["short_circuit_current"] / (CHARGE * 1.5e17)


def test_a_window_that_absorbs_is_named():
    result, efficiency = cell()
    assert [text[:4] for text in result.warnings] == ["cds,"] and "33%" in result.warnings[0]
    assert efficiency < 0.7
    assert not cell({"layers.0.thickness": "5 nm"})[0].warnings


def test_a_clear_window_passes_all_the_light():
    result, efficiency = cell({"materials.cds.absorption_length": "none"})
    assert not result.warnings and 0.98 < efficiency <= 1
    assert not result.profile("generation")[0, result.profile("x") < 0.099].any()


@pytest.mark.parametrize("side", ["top", "bottom"])
def test_each_material_absorbs_by_its_own_length(side):
    lengths = {"materials.cds.absorption_length": "50 nm", "materials.cdte.absorption_length": "6 um"}
    result, _ = cell(lengths | {"analyses.iv.light.at": side})
    x, generation = result.profile("x"), result.profile("generation")[0]
    assert not result.warnings
    assert np.trapezoid(generation, x * 1e-4) == pytest.approx(1.5e17 * -np.expm1(-2 - 0.5), rel=0.01)


@pytest.mark.parametrize("length", ["clear", 0, "-1 um", "2 V"])
def test_a_bad_absorption_length_is_refused(length):
    with pytest.raises(tcad.DeckError, match="absorption_length"):
        tcad.load_deck(CASES / "window_absorbs_red_light.yaml", {"materials.cds.absorption_length": length})
