"""Design to a specification, and sensitivities."""

import math
from pathlib import Path

import pytest

import tcad
from tcad.cli import main

NPN = Path(__file__).parents[2] / "decks" / "npn.yaml"
VARY = {"doping.base.peak": [3e17, 1e19], "doping.collector.concentration": [5e14, 5e16]}


def design(tmp_path, least):
    section = {"vary": VARY, "targets": {"gummel.beta_max": 100, "bvceo.bv_ceo": {"min": least}}}
    output = tmp_path / "design.yaml"
    with pytest.raises(SystemExit) as end:
        main(["fit", str(NPN), "-o", str(output), "--workers=1", "--set=analyses.output=null", f"--set=fit={section}"])
    figures = tcad.extract(tcad.run(tcad.load_deck(output)))
    return end.value.code, figures["gummel"]["beta_max"], figures["bvceo"]["bv_ceo"]


def test_the_written_deck_meets_the_specification(tmp_path):
    status, beta, breakdown = design(tmp_path, "30 V")
    assert status == 0 and beta == pytest.approx(100, rel=0.01) and 30 <= breakdown < 31


def test_an_impossible_target_is_named_with_its_shortfall(tmp_path, capsys):
    status, beta, breakdown = design(tmp_path, "0.5 kV")
    assert status == 3 and beta == pytest.approx(100, rel=0.01)
    assert f"missed: bvceo.bv_ceo is {breakdown:.4g} V, which is {500 - breakdown:.4g} V" in capsys.readouterr().err


def test_an_aim_goes_as_far_as_the_targets_allow():
    section = {"vary": VARY, "targets": {"device.base_width": {"min": 0.6}}, "minimize": "device.base_gummel_number"}
    result = tcad.fit(tcad.load_deck(NPN, {"analyses": None, "fit": section}))
    assert not result.missed and result.figures["device.base_width"] == pytest.approx(0.6, rel=0.01)
    assert result.parameters["doping.base.peak"]["value"] == 3e17


def test_without_a_fit_section_every_number_of_the_structure_is_tried():
    deck = {
        "layers": [{"thickness": 200, "acceptors": 1e18}, {"name": "n", "thickness": 500, "donors": 1e15}],
        "contacts": {"anode": {"at": "top"}, "cathode": {"at": "bottom"}},
        "physics": {"mobility": "constant", "lifetime": "constant"},
        "analyses": {"cv": {"type": "ac", "frequency": 1e5, "sweep": {"anode": {"from": 0, "to": -10, "step": 0.5}}}},
    }
    slopes = tcad.sensitivity(deck)
    assert list(slopes["cv.cj0"]) == [
        "layers.0.thickness",
        "layers.0.acceptors",
        "layers.n.thickness",
        "layers.n.donors",
    ]
    built_in = 0.025852 * math.log(1e33 / 1e20)
    assert slopes["device.built_in_voltages"]["layers.n.donors"] == pytest.approx(0.025852 / built_in, rel=0.02)


def test_sensitivities_agree_with_wide_differences_on_fine_meshes():
    deck = tcad.load_deck(NPN, {"analyses.output": None, "analyses.bvceo": None, "fit.vary": VARY})
    slopes = tcad.sensitivity(deck)
    for path, value in (("doping.base.peak", 2e18), ("doping.collector.concentration", 1e16)):
        below, above = (
            tcad.extract(tcad.run(deck.with_overrides({path: value * math.exp(step), "mesh.tolerance": 5e-4})))[
                "gummel"
            ]
            for step in (-0.05, 0.05)
        )
        for name in ("beta_max", "is", "ic_rolloff"):
            assert slopes[f"gummel.{name}"][path] == pytest.approx(math.log(above[name] / below[name]) / 0.1, rel=0.02)
