"""format_2.h5 has added points and a layout. Every later version must open it: never regenerate it."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import tcad
from tcad.results.datasets import PROFILE_UNITS

FILE = Path(__file__).with_name("format_2.h5")


def test_it_opens_whole():
    results = tcad.open_results(FILE)
    gummel = results["gummel"]
    assert results.device.title == "A file of format 2"
    assert gummel.current("collector")[-1] == 0.06267438718238617
    assert gummel.coarse["i_collector"] == pytest.approx(gummel.current("collector"), rel=0.1)
    assert gummel.refined["v_base"][gummel.refined["added"] == 0] == pytest.approx(gummel.voltage("base"))
    assert gummel.refined_coarse["v_base"] == pytest.approx(gummel.refined["v_base"])
    assert list(gummel.parts) == ["main", "outer"]
    assert sum(part["i_base"] for part in gummel.parts.values()) == pytest.approx(
        gummel.current("base"), rel=1e-9, abs=0
    )
    for name in PROFILE_UNITS:
        assert np.isfinite(gummel.profile(name)).all()
        assert gummel.parts["outer"][name].shape == gummel.parts["outer"]["x"].shape


def test_its_figures_and_its_deck_are_still_read():
    results = tcad.open_results(FILE)
    refined, figures = results["gummel"].refined, tcad.extract(results)["gummel"]
    assert figures["beta_max"] == pytest.approx((refined["i_collector"] / refined["i_base"]).max(), rel=1e-3)
    assert list(tcad.load_deck(yaml.safe_load(results.deck)).beside) == ["outer"]
