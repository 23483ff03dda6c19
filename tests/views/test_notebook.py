"""Results in a notebook, and the models that they record."""

import csv
import io
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import xarray

import tcad
from tcad.cli import main
from tcad.figures import format_figure
from tcad.results.sweep import open_sweep
from tcad.views.models import model_rows

ROOT = Path(__file__).parents[2]


def printed(capsys, *arguments):
    with pytest.raises(SystemExit) as end:
        main([str(argument) for argument in arguments])
    assert end.value.code == 0
    return capsys.readouterr().out


def test_results_show_their_figures_as_a_table(npn):
    html = replace(npn, device=replace(npn.device, title="<script>"))._repr_html_()
    gummel = tcad.extract(npn)["gummel"]
    assert f"<td>beta_max</td><td>{format_figure('beta_max', gummel['beta_max'], gummel['errors']['beta_max'])}" in html
    assert "<script>" not in html
    assert "&lt;script&gt;" in html


def test_to_xarray_gives_what_the_file_holds(npn, tmp_path):
    npn.save(tmp_path / "npn.h5")
    tree = npn.to_xarray()
    assert list(tree.children) == list(npn)
    for name in ("output", "ft"):
        with xarray.open_dataset(tmp_path / "npn.h5", group=f"analyses/{name}", engine="h5netcdf") as stored:
            xarray.testing.assert_equal(tree[name].to_dataset(), stored)
    assert npn.to_xarray("output")["i_collector"].attrs["units"] == "A"


def test_a_layout_s_parts_are_nodes_of_the_tree():
    deck = tcad.load_deck(ROOT / "decks/planar_npn.yaml", {"analyses.gummel.sweep.base": [0.6, 0.7]})
    tree = tcad.run(deck, only="gummel").to_xarray()
    parts = [node["i_base"] for name, node in tree.children.items() if name.startswith("gummel.")]
    np.testing.assert_allclose(sum(parts), tree["gummel"]["i_base"], rtol=1e-6)


def test_a_missing_extra_is_named(npn, monkeypatch):
    monkeypatch.setitem(sys.modules, "xarray", None)
    with pytest.raises(ImportError, match=r"\[notebook\]"):
        npn.to_xarray()


def test_to_pandas_has_the_columns_of_the_csv(capsys):
    path = ROOT / "tests/batch/format_1.h5"
    table = open_sweep(path).to_pandas().reset_index()
    header, *rows = csv.reader(io.StringIO(printed(capsys, "extract", path, "--csv")))
    assert list(table) == header
    numeric = [name for name in header if table[name].dtype.kind == "f"]
    assert len(numeric) > 4
    for name in numeric:
        np.testing.assert_array_equal(table[name], [float(row[header.index(name)] or "nan") for row in rows])


def test_check_names_the_models_with_their_defaults(capsys):
    lines = printed(capsys, "check", ROOT / "decks/npn.yaml", "--set", "physics.statistics=fermi").splitlines()
    assert {("statistics", "fermi"), ("mobility", "klaassen")} <= {tuple(line.split()) for line in lines}


def test_layers_are_stored_and_an_older_file_has_those_of_its_deck(mos, tmp_path):
    mos.save(tmp_path / "mos.h5")
    assert tcad.open_results(tmp_path / "mos.h5").device.layers == mos.device.layers
    assert model_rows(mos.device)[0] == ["model", "silicon"]
    old = tcad.open_results(ROOT / "tests/results/format_1.h5").device
    assert old.layers[-1].bottom == pytest.approx(old.x[-1])
    assert model_rows(old) == []
