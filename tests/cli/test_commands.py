import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import tcad
from tcad.cli import main
from tcad.cli.shipped import shipped_decks

DIODE = """\
title: Diode µ
layers: [{name: p, thickness: 1, acceptors: 1e18}, {name: n, thickness: 5, donors: 1e16}]
contacts: {anode: {at: top}, cathode: {at: bottom}}
analyses:
  forward: {type: dc, sweep: {anode: {from: 0.1, to: 0.8, step: 0.05}}}
  point: {type: dc, bias: {anode: 0.5}}
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("diode.yaml").write_text(DIODE, encoding="utf-8")


@pytest.fixture
def command(capsys):
    """Runs a command line, and gives its status, standard output and standard error."""

    def call(line):
        with pytest.raises(SystemExit) as end:
            main(line.split())
        return end.value.code, *capsys.readouterr()

    return call


def files():
    return sorted(path.name for path in Path().iterdir())


def test_run_stores_what_extract_prints_in_each_form(command):
    status, table, messages = command("run diode.yaml --set temperature=350")
    assert (status, messages) == (0, "Stored in diode.h5\n")
    assert "ideality" in table
    assert "500 mV" in table
    assert command("extract diode.h5") == (0, table, "")
    results = tcad.open_results("diode.h5")
    assert results.device.temperature == 350
    figures = json.loads(command("extract diode.h5 --json")[1])
    assert figures == tcad.extract(results)
    rows = {row["figure"]: row for row in csv.DictReader(io.StringIO(command("extract diode.h5 --csv")[1]))}
    assert float(rows["ideality"]["value"]) == figures["forward"]["ideality"]
    assert (rows["junctions[0]"]["value"], rows["junctions[0]"]["unit"]) == ("1.0", "um")


def test_only_runs_the_named_analyses(command):
    assert command("run diode.yaml --only point -o one.h5")[0] == 0
    assert list(tcad.open_results("one.h5")) == ["point"]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("run diode", "Did you mean 'diode.yaml'?"),
        ("run zener.yaml", "tcad examples zener"),
        ("diode.yaml", "tcad run diode.yaml"),
        ("export diode.h5 -o out.dat", "--format csv"),
        ("run doide.yaml", "Did you mean 'diode.yaml'?"),
        ("run .", "is a directory"),
        ("run diode.yaml --only forwad", "Did you mean 'forward'?"),
        ("run diode.yaml --set temperature", "PATH=VALUE"),
        ("run diode.yaml --set layers.n.donnors=1", "Did you mean 'donors'?"),
        ("run diode.yaml --set contacts.anode.at=auto", "only one junction"),
        ("run diode.yaml -o diode.yaml", "one of the inputs"),
        ("run diode.yaml -o nowhere/out.h5", "no folder"),
        ("run diode.yaml -o .", "a folder"),
        ("run diode.yaml --frobnicate", "No such option"),
        ("check diode.yaml --plot doping.bmp", ".png"),
        ("check diode.yaml other.yaml", "one deck"),
        ("extract diode.yaml", "not an HDF5 file"),
        ("extract out.h5 --json --csv", "one of"),
        ("examples nnp", "Did you mean"),
        ("", "Commands:"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, line, words):
    status, data, messages = command(line)
    assert (status, data) == (2, "")
    assert words in messages
    assert files() == ["diode.yaml"]
    assert Path("diode.yaml").read_text(encoding="utf-8") == DIODE


def test_a_failed_point_exits_3_and_the_rest_is_stored(command):
    status, table, messages = command("run diode.yaml --set analyses.point.bias.anode=1e60")
    assert status == 3
    assert "failed: point:" in messages
    assert "FAILED" in table
    assert tcad.open_results("diode.h5")["forward"].converged


def test_ctrl_c_leaves_the_earlier_results(command, monkeypatch):
    def interrupt(*args, **kwargs):
        raise KeyboardInterrupt

    Path("diode.h5").write_text("earlier")
    monkeypatch.setattr("tcad.analyses.run", interrupt)
    assert command("run diode.yaml") == (130, "", "interrupted\n")
    assert Path("diode.h5").read_text() == "earlier"


def test_check_describes_warns_and_writes_only_a_picture_asked_for(command):
    status, description, messages = command("check diode.yaml --set temperature=27")
    assert (status, files()) == (0, ["diode.yaml"])
    assert "Junction diode" in description
    assert messages.count("27 degC") == 1
    assert command("check diode.yaml --resolved")[1] == tcad.load_deck("diode.yaml").to_yaml()
    assert command("check diode.yaml --plot")[0] == 0
    assert Path("diode_doping.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", shipped_decks())
def test_each_example_is_listed_and_copied_whole(command, name):
    Path("diode.yaml").unlink()
    assert name in command("examples")[1].split()
    assert command(f"examples {name}")[0] == 0
    assert tcad.load_deck(f"{name}.yaml") == tcad.load_deck(shipped_decks()[name])


def test_the_example_meshes_are_copied(command):
    assert command("examples meshes")[1].split() == ["meshes/npn_coarse.txt", "meshes/npn_segments.yaml"]
    command("examples npn")
    assert command("check npn.yaml --set mesh.file=meshes/npn_segments.yaml")[0] == 0


def test_examples_overwrites_nothing(command):
    assert command("examples npn")[0] == command("examples npn")[0] == 0
    Path("npn.yaml").write_text("mine")
    assert command("examples npn")[0] == 2
    assert Path("npn.yaml").read_text() == "mine"


def test_schema_and_version(command):
    assert json.loads(command("schema")[1])["required"] == ["layers", "contacts"]
    assert command("--version") == (0, f"tcad {tcad.__version__}\n", "")


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "tcad", "schema"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


@pytest.mark.parametrize("line", ["--help", "check diode.yaml", "extract diode.h5"])
def test_commands_that_solve_nothing_import_nothing_heavy_even_on_an_ascii_terminal(line):
    tcad.run(tcad.load_deck("diode.yaml")).save("diode.h5")
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "tcad", *line.split()],
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
        check=True,
    )
    imported = {row.split("|")[-1].strip().split(".")[0] for row in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numba", "llvmlite", "scipy", "matplotlib", "dask"}


def test_hopeful_command_lines_do_what_was_meant(command):
    assert command("version")[:2] == command("--version")[:2]
    assert command("help")[:2] == command("--help")[:2]
    assert command("help run")[:2] == command("run --help")[:2]
    assert command("run diode.yaml --only point,forward")[0] == 0
    assert set(tcad.open_results("diode.h5")) == {"forward", "point"}
    assert command("export diode.h5 -o curves.csv")[0] == 0
    assert Path("curves.csv").read_text() == command("export diode.h5 --format csv")[1]


def test_a_misleading_suffix_is_doubted(command):
    status, _, messages = command("run diode.yaml --only point -o point.csv")
    assert status == 0
    assert "point.csv is an HDF5 file" in messages
