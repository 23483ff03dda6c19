import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import typer

import tcad
from tcad.cards import fit_card, make_card
from tcad.cards.card import model_name
from tcad.cards.report import card_html, card_pictures
from tcad.cli import main
from tcad.cli.commands.card import read_temperatures
from tests.cards.conftest import ROOT, card_of, example, needs_ngspice


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(name, *arguments):
        with pytest.raises(SystemExit) as ended:
            main(["card", str(ROOT / "decks" / f"{name}.yaml"), *arguments])
        return ended.value.code, *capsys.readouterr()

    return run


def test_a_card_and_its_report(command):
    title = "title=<script>\n.end µ"
    status, _, messages = command(
        "zener", "--name", "1n 750", "--temperatures=-40,125", "--report", "z.html", "--set", title
    )
    lines = Path("zener.lib").read_text(encoding="ascii").splitlines()
    assert (status, "so the model is named 1n_750" in messages) == (0, True)
    assert any(line.startswith("* Misfit of the breakdown voltage at 125 degC") for line in lines)
    assert [line for line in lines if not line.startswith(("* ", "+ "))] == [".model 1n_750 D ("]
    assert float("".join(lines).split("TCV=")[1].split()[0].rstrip("+")) > 0  # a tunnelling diode's voltage falls
    html = Path("z.html").read_text(encoding="utf-8")
    assert (html.count("<img"), "<script>" in html) == (3, False)


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("mos_capacitor", [], "needs a transistor"),
        ("diode", ["--model", "vbic"], "is a diode"),
        ("light_emitter", ["--set", "layers.base.acceptors=1e19", "--set", "layers.base.thickness=100"], "gain is"),
        ("npn", ["--model", "hicum"], "gummel-poon"),
        ("npn", ["--temperatures", "hot"], "takes a list"),
        ("npn", ["--temperatures", "25,125,225"], "K or in degC"),
        ("npn", ["--temperatures", "-300 degC"], "above 0"),
        ("npn", ["--temperatures", "5 V"], "a temperature"),
        ("npn", ["--temperatures", ",".join(["300"] * 13)], "limit of 12"),
        ("npn", ["-o", "absent/npn.lib"], "no folder"),
        ("npn", ["-o", "same", "--report", "same"], "different names"),
    ],
)
def test_bad_input_writes_nothing(command, name, arguments, words):
    status, _, message = command(name, *arguments)
    assert (status, words in message, list(Path().iterdir())) == (2, True, []), message


@pytest.mark.parametrize(
    "text",
    ["-40,125", "-40 125", "−40 °C; 125 °C", "[-40, 125 degC]", "233.15,398.15", "233.15 K,125C", "-40degC,398.15K"],
)
def test_temperatures_as_people_write_them(text):
    assert read_temperatures(text) == pytest.approx([233.15, 398.15])


def test_no_temperature_is_no_list():
    with pytest.raises(typer.Exit):
        read_temperatures("")


def test_a_poor_fit_is_a_warning_on_the_terminal(command):
    status, card, messages = command("light_emitter", "-o", "-")
    assert (status, ".model light_emitter NPN" in card) == (0, True)
    assert "warning: the card is a poor fit to" in messages


def test_the_decks_analyses_set_the_ranges():
    def reach(card, kind):
        return max(each.target.trace.bias.voltages[1].max() for each in card.comparisons if each.target.kind == kind)

    assert (reach(card_of("poly_emitter"), "gummel"), reach(card_of("power_npn"), "output")) == pytest.approx((1.5, 20))


@needs_ngspice
def test_without_ngspice_the_misfits_are_the_same(monkeypatch):
    judged = card_of("gold_switch")
    monkeypatch.setenv("PATH", "")
    alone = make_card(example("gold_switch"))
    assert ("in ngspice" in judged.text(), "ngspice is not installed" in alone.text()) == (True, True)
    for ours, theirs in zip(alone.comparisons, judged.comparisons, strict=True):
        assert ours.errors == pytest.approx(theirs.errors, abs=0.01)


def test_the_report_lays_the_card_over_the_device():
    from matplotlib.figure import Figure

    card = card_of("npn")
    pictures = {picture.name: picture for picture in card_pictures(card)}
    ax = Figure().subplots()
    pictures["Transit frequency"].draw(ax)
    device, model = (line.get_ydata() for line in ax.lines[:2])
    assert 0 < np.abs(model / device - 1).max() < 0.15
    assert "Inverse Gummel plot" in pictures
    assert "Circles" in card_html(card_of("schottky"), "d")


def test_exporting_a_card_loads_no_solver(tmp_path):
    tcad.run(example("schottky")).save(tmp_path / "d.h5")
    line = [sys.executable, "-X", "importtime", "-m", "tcad", "export", tmp_path / "d.h5", "--format", "spice"]
    done = subprocess.run(line, capture_output=True, text=True, check=True)
    assert ".model d D" in done.stdout
    assert not any(name in done.stderr for name in ("tcad.solver", "tcad.kernels", "llvmlite", "matplotlib"))


def test_the_terminal_gets_a_short_verdict(command):
    status, _, messages = command("switching_diode")
    assert (status, len(messages.splitlines()) < 18) == (0, True)
    assert re.search(r"device +card +miss", messages)
    assert all(f"*   {name} " in Path("switching_diode.lib").read_text() for name in example("switching_diode").specs)


@needs_ngspice
@pytest.mark.parametrize("name", ["1N4148", "BAS16-Q", "1n", "2e3", "gnd", "0x1f", "", "a b"])
def test_a_name_is_kept_unless_ngspice_refuses_it(name):
    card, kept = card_of("schottky"), model_name(name)
    netlist = f"t\n{card.text(name)}v1 a 0 0.2\nd1 a 0 {kept}\n.control\nop\nprint i(v1)\nquit\n.endc\n.end\n"
    done = subprocess.run(["ngspice", "-n", "-b"], input=netlist, capture_output=True, text=True, timeout=60)
    assert ("i(v1) = -" in done.stdout, kept == name) == (True, name in ("1N4148", "BAS16-Q"))


@pytest.mark.parametrize(
    "failure", ["exit 1", "kill -SEGV $$", "exit 0", "echo Circuit: card; echo end of the run"], ids=range(4)
)
def test_a_failure_of_ngspice_is_not_blamed_on_the_card(tmp_path, monkeypatch, failure):
    results = card_of("schottky").results
    monkeypatch.setenv("PATH", str(tmp_path))
    alone = fit_card(results)
    (tmp_path / "ngspice").write_text(f'#!/bin/sh\nif [ "$1" = -v ]; then echo ngspice-41; else {failure}; fi\n')
    (tmp_path / "ngspice").chmod(0o755)
    card = fit_card(results)
    assert card.misfits == alone.misfits
    assert [each[:14] for each in card.warnings if each not in alone.warnings] == ["ngspice failed"]


def test_the_reports_output_curves_are_linear_and_its_labels_typeset():
    from matplotlib.figure import Figure

    ax = Figure().subplots()
    next(each for each in card_pictures(card_of("npn")) if each.name == "Output curves").draw(ax)
    assert (ax.get_xscale(), ax.get_yscale(), ax.get_xlabel()) == ("linear", "linear", r"|V$_\mathrm{CE}$| (V)")
