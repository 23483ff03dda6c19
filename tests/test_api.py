"""The public names of `tcad`: their docstrings' examples, the forms of a deck that they take, and wrong arguments."""

import doctest
import inspect
import io
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray
import yaml

import tcad
from tcad.views.tables import write_csv

DECKS = Path(__file__).parents[1] / "decks"
PUBLIC = {name: getattr(tcad, name) for name in tcad.__all__ if name != "__version__"}


@pytest.fixture(scope="module")
def results():
    return tcad.run(DECKS / "npn.yaml", only=["gummel", "output"])


def test_the_examples_of_the_reference_run_in_its_order(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("npn.yaml", "diode.yaml"):
        shutil.copy(DECKS / name, name)
    reference = (DECKS.parent / "docs/reference.rst").read_text(encoding="utf-8")
    setup = doctest.DocTestParser().get_doctest(reference, {}, "reference", None, 0)
    runner, report = doctest.DocTestRunner(), []
    runner.run(setup, out=report.append, clear_globs=False)
    listed = [line.split(":: ")[1].removesuffix("()") for line in reference.splitlines() if line.startswith(".. auto")]
    assert {f"tcad.{name}" for name in PUBLIC} <= set(listed)
    for name in (name.removeprefix("tcad.") for name in listed):
        for example in doctest.DocTestFinder().find(PUBLIC[name], name, globs=setup.globs) if name in PUBLIC else ():
            runner.run(example, out=report.append)
    assert "".join(report) == ""
    assert runner.tries > 30


def members(public):
    own = (base for base in getattr(public, "__mro__", ()) if base.__module__.startswith("tcad."))
    found = (each for base in own for name, each in vars(base).items() if not name.startswith(("_", "model_")))
    return [each for each in found if inspect.isroutine(each) or isinstance(each, property)]


def test_every_public_name_has_a_docstring():
    everything = [each for public in PUBLIC.values() for each in (public, *members(public))]
    assert [getattr(each, "fget", each).__qualname__ for each in everything if not each.__doc__] == []


@pytest.mark.parametrize("form", [str, Path, tcad.load_deck, lambda path: yaml.safe_load(path.read_text())])
def test_a_deck_may_be_a_path_a_mapping_or_a_deck(form, tmp_path):
    path = tmp_path / "diode.yaml"
    tcad.load_deck(DECKS / "diode.yaml", {"sweep.grid.temperature": [310]}).save(path)
    sweep = tcad.run_sweep(form(path), tmp_path / "sweep.h5", workers=1)
    assert sweep.column("status").tolist() == ["ok"]
    assert tcad.load_deck(form(path), {"area": 2}) == tcad.load_deck(path, {"area": 2})


@pytest.mark.parametrize("name", ["load_deck", "run", "make_card", "datasheet", "fit", "sensitivity"])
def test_what_is_no_deck_is_named(name, results):
    for wrong, text in ((5, "not 5"), (None, "not None"), (results, "not an object of type Results")):
        with pytest.raises(tcad.DeckError, match=f"expected a Deck.*{text}") as caught:
            PUBLIC[name](wrong)
        assert isinstance(caught.value, TypeError)


@pytest.mark.parametrize(
    ("argument", "call"),
    [
        ("overrides", lambda deck, _: tcad.load_deck(deck, ["area=2"])),
        ("overrides", lambda deck, _: deck.with_overrides("area=2")),
        ("only", lambda deck, _: tcad.run(deck, 3)),
        ("only", lambda deck, _: tcad.run(deck, [deck.analyses["gummel"]])),
        ("workers", lambda deck, _: tcad.run(deck, workers="2")),
        ("progress", lambda deck, _: tcad.run(deck, progress=True)),
        ("temperatures", lambda deck, _: tcad.make_card(deck, temperatures=350)),
        ("temperatures", lambda deck, _: tcad.make_card(deck, temperatures=["85 degC"])),
        ("model", lambda deck, _: tcad.make_card(deck, [350])),
        ("workers", lambda deck, _: tcad.fit(deck, 1.5)),
        ("workers", lambda deck, _: tcad.sensitivity(deck, ["area"])),
        ("output", lambda deck, _: tcad.run_sweep(deck, 4)),
        ("shard", lambda deck, _: tcad.run_sweep(deck, "x.h5", shard="0/8")),
        ("path", lambda _, results: tcad.open_results(results)),
        ("path", lambda *_: tcad.open_sweep(None)),
        ("path", lambda deck, _: deck.save(io.StringIO())),
        ("path", lambda _, results: results.save(None)),
        ("results", lambda deck, _: tcad.explain(deck)),
        ("results", lambda _, results: tcad.extract(results["gummel"])),
        ("at", lambda _, results: tcad.explain(results, at=0.7)),
        ("analysis", lambda _, results: results.to_xarray(results["gummel"])),
    ],
)
def test_a_wrong_type_names_the_argument(argument, call, results):
    with pytest.raises(TypeError, match=f"`{argument}` must be .*, not "):
        call(tcad.load_deck(DECKS / "npn.yaml"), results)


@pytest.mark.parametrize("wrong", [{"workers": -1}, {"shard": (2, 2)}])
def test_a_sweep_refuses_counts_that_would_solve_nothing(wrong, tmp_path):
    with pytest.raises(ValueError, match=f"`{next(iter(wrong))}` must be"):
        tcad.run_sweep(DECKS / "npn_sweep.yaml", tmp_path / "sweep.h5", **wrong)


@pytest.mark.parametrize("path", sorted(DECKS.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_saved_deck_reads_the_same_from_another_folder(path, tmp_path, monkeypatch):
    monkeypatch.chdir(DECKS)
    for source in (path, yaml.safe_load(path.read_text(encoding="utf-8"))):
        deck = tcad.load_deck(source, {"title": "no: #1", "area": 3e-5})
        deck.save(tmp_path / "saved.yaml")
        assert tcad.load_deck(tmp_path / "saved.yaml") == deck


def test_an_analysis_is_a_mapping_of_its_datasets(results):
    gummel = results["gummel"]
    assert gummel["i_collector"] is gummel.current("collector")
    assert "v_base" in gummel
    with pytest.raises(KeyError, match="Did you mean 'i_collector'"):
        gummel["i_colector"]


def test_to_pandas_is_the_exported_table(results):
    write_csv({"output": results["output"]}, text := io.StringIO())
    exported = pd.read_csv(io.StringIO(text.getvalue()))
    pd.testing.assert_frame_equal(results["output"].to_pandas(), exported, check_dtype=False)


def test_a_family_is_selected_by_its_drives(results):
    output, currents = results.to_xarray("output"), results["output"]["i_collector"]
    np.testing.assert_array_equal(output.sel(v_collector=5.01, method="nearest")["i_collector"], currents[:, 50])
    np.testing.assert_array_equal(output["i_collector"].sel(v_collector=slice(1, 2)), currents[:, 10:21])
    for point in (output.sel(i_base=2e-6, v_collector=5), output.sel(i_base=2e-6).sel(v_collector=5)):
        assert [float(point[name]) for name in ("i_collector", "v_collector")] == [currents[1, 50], 5]
    assert output.sel(curve=2).sel(v_collector=[0.3, 5])["i_collector"].values.tolist() == [*currents[2, [3, 50]]]
    with pytest.raises(KeyError):
        output.sel(v_collector=5.01)


def test_the_drives_do_not_get_in_the_way_of_xarray(results, tmp_path):
    output = results.to_xarray("output")
    np.testing.assert_array_equal(output.sel(curve=1)["v_collector"], results["output"]["v_collector"][1])
    gain = (output["i_collector"] / output["i_base"]).where(output["v_collector"] > 1)
    assert gain.max("point").shape == (3,)
    assert xarray.concat([output["i_collector"]] * 2, "run").shape == (2, 3, 101)
    output[["i_collector"]].to_netcdf(tmp_path / "output.nc", engine="h5netcdf")
    assert len(output["i_collector"].to_dataframe()) == 303


def test_a_falling_sweep_and_a_time_are_selected_too():
    analyses = {
        "falling": {"type": "dc", "sweep": {"anode": [0.6, 0.5, 0.4]}},
        "step": {"type": "transient", "stop": "2 ns", "times": ["1 ns", "2 ns"], "bias": {"anode": 0.5}},
    }
    results = tcad.run(tcad.load_deck(DECKS / "diode.yaml", {"analyses": analyses}))
    assert results.to_xarray("falling").sel(v_anode=0.58, method="nearest")["point"] == 0
    assert results.to_xarray("step").sel(time=2e-9)["point"] == 1


def test_explain_refuses_what_has_no_budgets(results):
    with pytest.raises(tcad.ResultsError, match="Did you mean 'gummel'"):
        tcad.explain(results, "gumel")
    with pytest.raises(tcad.ResultsError, match="`at`: these results have no 'gate'"):
        tcad.explain(results, at={"gate": 1})
