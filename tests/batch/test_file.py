import csv
import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import xarray
import yaml

import tcad
from tcad.batch import case_deck, run_sweep
from tcad.results.sweep import open_sweep
from tcad.views.sweeps.report import sweep_pictures

FORMAT_1 = Path(__file__).with_name("format_1.h5")

TRANSISTOR = """
area: 1e4 um^2
layers: [{thickness: 3 um, donors: 1e16}]
doping:
  base: {type: acceptor, profile: gaussian, peak: 2e18, length: 0.7}
  emitter: {type: donor, profile: erfc, peak: 2e20, length: 0.4}
contacts: {emitter: {at: top}, base: {at: auto}, collector: {at: bottom}}
mesh: {tolerance: 0.05}
analyses:
  output: {type: dc, family: {base: [1 uA]}, sweep: {collector: {from: 0, to: 3, points: 13}}}
  bv: {type: breakdown, contact: collector, bias: {base: open}, current: 1 uA, profiles: last}
sweep:
  grid:
    analyses.output.family.base: [[1 uA], [1 uA, 2 uA]]
    analyses.bv.limit: [2 V, 200 V]
"""


def assert_same_as_alone(deck, sweep):
    for case in sweep:
        if case["status"] == "invalid":
            with pytest.raises(tcad.DeckError) as refusal:
                tcad.run(case_deck(deck, case["case"]))
            assert refusal.value.reason == case["reason"]
            continue
        alone = tcad.run(case_deck(deck, case["case"]))
        assert case["figures"] == tcad.extract(alone)
        for name, analysis in alone.items():
            for contact in analysis.contacts:
                stored = sweep.column(f"analyses/{name}/i_{contact}")[case["case"]]
                np.testing.assert_array_equal(stored[np.isfinite(stored)], analysis.current(contact).ravel())
            assert sweep.column(f"analyses/{name}/points")[case["case"]] == analysis.data["converged"].shape[-1]


def test_each_row_is_what_its_case_gives_alone(deck_path, reference):
    sweep = open_sweep(reference)
    assert list(sweep.column("status")) == ["invalid"] * 8 + ["ok"] * 8
    assert_same_as_alone(tcad.load_deck(deck_path), sweep)


def test_families_words_nulls_and_curves_of_any_length():
    deck = tcad.load_deck(yaml.safe_load(TRANSISTOR))
    sweep = run_sweep(deck, "out.h5")
    assert_same_as_alone(deck, sweep)
    assert [case["figures"]["bv"]["mechanism"] is None for case in sweep] == [True, False, True, False]
    assert [len(case["figures"]["output"]["early_voltage"]) for case in sweep] == [1, 1, 2, 2]
    assert len(set(sweep.column("analyses/bv/points"))) > 1
    with xarray.open_datatree("out.h5", engine="h5netcdf") as tree:
        assert tree["analyses/output/i_base"].dims == ("case", "curve", "point")
        assert tree["analyses/bv/potential"].dims == ("case", "node")


def test_a_table_may_mix_numbers_and_words(deck_path):
    Path("cases.csv").write_text("contacts.cathode.at,physics.velocity_saturation\n5,true\nbottom,false\n")
    sweep = run_sweep(tcad.load_deck(deck_path, {"sweep": {"cases": "cases.csv"}}), "out.h5")
    assert [list(case["parameters"].values()) for case in sweep] == [[5.0, True], ["bottom", False]]


def test_xarray_opens_it_with_dimensions_and_units(reference):
    with xarray.open_dataset(reference, engine="h5netcdf") as table:
        assert table["forward.saturation_current"].dims == ("case",)
        assert (table["forward.saturation_current"].units, table["temperature"].units) == ("A", "K")
        assert table["forward.ideality"].where(table.status == "ok").count() == 8
    with xarray.open_dataset(reference, engine="h5netcdf", group="analyses/forward") as curves:
        assert dict(curves.sizes) == {"case": 16, "point": 14}
        assert curves.i_anode.count("point").values.tolist() == [0] * 8 + [11, 11, 14, 14] * 2


def test_extract_gives_a_row_a_case(command, reference):
    cases = json.loads(command("extract", reference, "--json")[1])
    rows = list(csv.DictReader(io.StringIO(command("extract", reference, "--csv")[1])))
    assert len(cases) == len(rows) == 16
    for case, row in zip(cases, rows, strict=True):
        assert (row["status"], row["reason"]) == (case["status"], case["reason"])
        assert float(row["temperature"]) == case["parameters"]["temperature"]
        assert row["forward.ideality"] == str(case["figures"]["forward"]["ideality"] or "")
        assert row["forward.ideality.error"] == str(case["figures"]["forward"]["errors"]["ideality"] or "")
    status, text, _ = command("extract", reference)
    assert (status, text.count(" ok "), text.count(" invalid")) == (0, 8, 8)


@pytest.mark.parametrize("from_results", [False, True])
def test_a_case_runs_alone_with_profiles(command, deck_path, reference, from_results):
    source = reference if from_results else deck_path
    assert command("run", source, "--case", 13, "-o", "case.h5")[0] == 0
    alone = tcad.open_results("case.h5")
    assert alone["forward"].profile("potential").ndim == 2
    assert tcad.extract(alone) == list(open_sweep(reference))[13]["figures"]
    status, _, message = command("run", source, "--case", 16)
    assert (status, "0 to 15" in message) == (2, True)


def test_pictures_put_a_figure_against_what_moves_it(command, reference):
    names = [picture.name for picture in sweep_pictures(open_sweep(reference)) if picture.group == "forward"]
    assert names[0] == "saturation_current vs temperature"
    assert "saturation_current histogram" in names
    assert not any("doping.top.peak" in name for name in names)  # every solved case has the same


def test_plot_and_report(command, deck_path):
    run_sweep(tcad.load_deck(deck_path, {"sweep": {"grid": {"doping.top.peak": [1e15, 1e18, 1e19]}}}), "out.h5")
    status, paths, _ = command("plot", "out.h5", "--format", "svg")
    # The analysis has three figures, and the device's that vary are lists; two cases are too few for a histogram.
    assert (status, [Path(path).is_file() for path in paths.split()]) == (0, [True] * 3)
    assert command("report", "out.h5")[0] == 0
    assert "invalid: case 0" in Path("out.html").read_text(encoding="utf-8")


def test_a_file_of_format_1_still_opens():
    sweep = open_sweep(FORMAT_1)
    refused, solved = sweep
    assert (refused["status"], refused["figures"]["forward"]["ideality"]) == ("invalid", None)
    assert solved["parameters"] == {"doping.top.peak": 1e19, "physics.mobility": "arora"}
    assert solved["figures"]["device"]["junctions"] == pytest.approx([1.0])
    assert sweep.column("analyses/forward/v_anode")[1] == pytest.approx(np.linspace(0.3, 0.8, 11))


def test_a_file_of_format_2_still_opens():
    sweep = open_sweep(FORMAT_1.with_name("format_2.h5"))
    cold, hot = (case["figures"]["specs"]["vf"] for case in sweep)
    assert cold > 0.7 > hot and sweep.column("specs.vf.passed").tolist() == [0, 1]


def test_reading_a_sweep_loads_no_solver():
    line = [sys.executable, "-X", "importtime", "-m", "tcad", "extract", FORMAT_1]
    imports = subprocess.run(line, capture_output=True, text=True, check=True).stderr
    assert not any(name in imports for name in ("tcad.solver", "numba", "scipy", "matplotlib", "distributed"))
