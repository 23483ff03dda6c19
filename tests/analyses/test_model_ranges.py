"""A run warns where a model is used far outside its range, and only there."""

import pytest

import tcad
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
