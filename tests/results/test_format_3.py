"""format_3.h5 has specs and no analyses. Every later version must open it: never regenerate it."""

from pathlib import Path

import pytest
import yaml

import tcad


def test_it_opens_whole():
    results = tcad.open_results(Path(__file__).with_name("format_3.h5"))
    forward, breakdown = results.specs["vf"], results.specs["V_BR at 1.0 fA"]
    assert (forward.measure, forward.at, forward.max, forward.passed) == ("v_f", {"i_f": 1e-3}, 1, True)
    assert forward.value == tcad.extract(results)["specs"]["vf"] == pytest.approx(0.7, abs=0.05) and forward.error > 0
    assert (breakdown.value, breakdown.passed) == (None, False) and 0 < breakdown.at_least < 1 and breakdown.note
    assert list(tcad.load_deck(yaml.safe_load(results.deck)).specs) == list(results.specs)
