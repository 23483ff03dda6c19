import json
import re
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

import tcad
from tcad.batch import run_sweep
from tcad.results.sweep import open_sweep
from tcad.views.plots import plot_trend
from tcad.views.sweeps import cases as sweep_cases
from tcad.views.sweeps.report import sweep_pictures


def tables(sweep):
    found = re.findall(r"<table>(.*?)</table>", "".join(sweep_cases.case_tables(sweep)), re.DOTALL)
    return [[re.findall(r"<t[hd]>(.*?)</t[hd]>", row) for row in table.split("\n")] for table in found]


def test_the_first_cases_and_the_failed_ones_are_listed(deck_path, monkeypatch):
    monkeypatch.setattr(sweep_cases, "MOST_ROWS", 2)
    grid = {"doping.top.peak": [1e18, 2e18, 4e18, 1e15], "title": ["<b>"]}
    sweep = run_sweep(tcad.load_deck(deck_path, {"sweep": {"grid": grid}}), "out.h5")
    (headings, *first), (_, failed) = tables(sweep)
    assert [row[:4] for row in first] == [
        ["0", "1e18 cm^-3", "&lt;b&gt;", "ok"],
        ["1", "2e18 cm^-3", "&lt;b&gt;", "ok"],
    ]
    ideality = float(first[1][headings.index("forward.ideality")])
    assert ideality == pytest.approx(sweep.column("forward.ideality")[1], rel=1e-3)
    assert (failed[0], failed[3], "junction" in failed[4]) == ("3", "invalid", True)


@pytest.mark.parametrize(
    ("values", "scale"),
    [
        (np.geomspace(1e18, 4e18, 5), "log"),
        ([1, 2, 5, 10], "log"),
        (np.linspace(1, 20, 20), "linear"),
        ([300, 310, 320], "linear"),
        ([0, 1, 10], "linear"),
    ],
)
def test_a_parameters_axis_follows_its_spacing(values, scale):
    assert plot_trend(values, np.ones(len(values)), Figure().subplots()).get_xscale() == scale


def test_histograms_hold_random_variation_alone(deck_path):
    def histograms(section):
        sweep = run_sweep(tcad.load_deck(deck_path, {"sweep": section}), "out.h5", restart=True)
        return {picture.name: picture for picture in sweep_pictures(sweep) if "histogram" in picture.name}

    assert not histograms({"grid": {"area": [1, 2, 3, 4, 5, 6]}})
    random = {"samples": 4, "vary": {"temperature": {"uniform": [299.9, 300.1]}}}
    ax = Figure().subplots()
    histograms({"grid": {"area": [1, 100]}, "random": random})["saturation_current histogram"].draw(ax)
    assert "%" in ax.get_xlabel()
    assert -5 < ax.get_xlim()[0] < 0 < ax.get_xlim()[1] < 5  # 0.1 K moves it by 1.7%, and the grid a hundredfold


def test_a_heading_is_found_in_the_decks_spelling(command, deck_path):
    Path("cases.csv").write_text("Doping.TOP.Peak,TEMPERATURE (K),Layers.Wafer.Thickness\n1e19,310,6\n")
    sweep = run_sweep(tcad.load_deck(deck_path, {"sweep": {"cases": "cases.csv"}}), "out.h5")
    expected = {"doping.top.peak": 1e19, "temperature": 310, "layers.wafer.thickness": 6}
    assert json.loads(command("extract", "out.h5", "--json")[1])[0]["parameters"] == expected
    for path in ("doping.top.peak", "Doping.TOP.Peak"):
        assert sweep.column(path)[0] == next(iter(open_sweep("out.h5")))["parameters"][path] == 1e19
