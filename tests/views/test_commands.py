"""`tcad plot`, `report` and `export`, as a user types them."""

import csv
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import skrf
import yaml
from typer.testing import CliRunner

from tcad.cli.app import app
from tcad.results.sweep import open_sweep
from tests.views.conftest import reference_deck


@pytest.fixture
def command(pnp, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pnp.save("pnp.h5")
    return lambda *words: CliRunner().invoke(app, words)


def test_plot(command):
    run = command("plot", "pnp.h5", "--analysis", "device", "--format", "SVG")
    assert (run.exit_code, run.stdout) == (0, "pnp_plots/device-doping.svg\npnp_plots/device-junctions.svg\n")
    assert Path("pnp_plots/device-doping.svg").stat().st_size > 5000


def test_touchstone_takes_the_peak_of_ft_and_says_so(command, pnp):
    run = command("export", "pnp.h5", "--format", "touchstone", "-o", "pnp.s2p")
    peak = np.argmax(pnp["ft"].data["f_t"])
    assert f"bias point {peak}" in run.stderr
    assert skrf.Network("pnp.s2p").y[:, 1, 0] == pytest.approx(pnp["ft"].admittance("collector", "base")[peak])


def test_a_card_goes_to_standard_output(command):
    run = command("export", "pnp.h5", "--format", "spice", "--analysis", "gummel")
    assert ".model pnp PNP" in run.stdout
    assert "Missing: VAF" in run.stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("export pnp.h5 --format csv --analysis gumel -o out", "Did you mean 'gummel'"),
        ("export pnp.h5 --format touchstone --analysis gummel -o out", "need an ac analysis"),
        ("export pnp.h5 --format touchstone -o out.s4p", "3 contacts"),
        ("export pnp.h5 --format csv --point 1 -o out", "--point is for"),
        ("export pnp.h5 --format csv -o pnp.h5", "one of the inputs"),
        ("report pnp.h5 -o pnp.h5", "one of the inputs"),
        ("report absent.h5", "No such file"),
        ("plot pnp.h5 -o pnp.h5", "not a folder"),
        ("plot pnp.h5 --analysis gumel", "Did you mean 'gummel'"),
    ],
)
def test_bad_input_writes_nothing(command, words, message):
    before = Path("pnp.h5").read_bytes()
    run = command(*words.split())
    assert run.exit_code == 2
    assert message in run.stderr
    assert list(Path().iterdir()) == [Path("pnp.h5")]
    assert Path("pnp.h5").read_bytes() == before


def test_the_curves_of_a_sweep(command):
    deck = reference_deck("diode")
    deck["analyses"] = {"iv": deck["analyses"]["forward"], "cv": deck["analyses"]["cv"]}
    deck["sweep"] = {"grid": {"analyses.iv.sweep.anode.to": [0.5, 0.7]}}
    Path("deck.yaml").write_text(yaml.safe_dump(deck, sort_keys=False))
    assert command("sweep", "deck.yaml", "-o", "sweep.h5", "--workers", "1").exit_code == 0

    rows = list(csv.DictReader(command("export", "sweep.h5", "--format", "csv").stdout.splitlines()))
    stored = open_sweep("sweep.h5").column("analyses/iv/i_anode")
    for case, points in enumerate((10, 14)):
        currents = [float(row["i_anode"]) for row in rows if (row["case"], row["analysis"]) == (str(case), "iv")]
        assert currents == stored[case, :points].tolist()
    assert {row["frequency"] for row in rows} == {"", "1000000.0"}
    assert "run that case alone" in command("export", "sweep.h5", "--format", "spice").stderr


def test_a_report_needs_no_solver(pnp, tmp_path):
    replace(pnp, analyses={}).save(tmp_path / "pnp.h5")
    script = (
        "import sys; from tcad.cli.app import app; app(['report', 'pnp.h5'], standalone_mode=False)\n"
        "assert 'numba' not in sys.modules and 'tcad.solver' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert "base_gummel_number" in (tmp_path / "pnp.html").read_text(encoding="utf-8")
