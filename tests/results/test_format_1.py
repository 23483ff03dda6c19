"""format_1.h5 was written by tcad 0.1.0. Every later version must open it: never regenerate it."""

from pathlib import Path

import numpy as np
import pytest
import yaml

import tcad
from tcad.results.datasets import PROFILE_UNITS

FILE = Path(__file__).with_name("format_1.h5")


def test_it_opens_whole():
    results = tcad.open_results(FILE)
    device, output = results.device, results["output"]
    assert (device.title, device.junctions.tolist(), device.transistor_sign) == ("A file of format 1", [0.5, 1.0], 1)
    assert (output.swept, output.family, output.drives["base"]) == ("collector", "base", "current")
    assert output.options["window"] == [1, 3]
    assert output.converged
    assert 0 < output.mesh_error < 0.05
    assert output.current("collector")[1, -1] == 0.00011086269221010626
    assert output.coarse["i_collector"] == pytest.approx(output.current("collector"), rel=0.1)
    for name in PROFILE_UNITS:
        assert output.profile(name).shape == (2, 75)
        assert np.isfinite(output.profile(name)).all()


def test_its_figures_and_its_deck_are_still_read():
    results = tcad.open_results(FILE)
    figures = tcad.extract(results)["output"]
    slope, intercept = np.polyfit([1, 2, 3], results["output"].current("collector")[0, 2:], 1)
    assert figures["early_voltage"][0] == pytest.approx(intercept / slope)
    assert figures["errors"]["early_voltage"][0] > 0
    assert list(tcad.load_deck(yaml.safe_load(results.deck)).analyses) == ["output"]
