import subprocess
import sys
from pathlib import Path

import pytest

import tcad
from tcad.analyses.needed_kernels import warm_kernels
from tcad.batch import run_sweep
from tcad.cli import main
from tcad.results.sweep import open_sweep

DECK = Path(__file__).with_name("diode.yaml")


@pytest.fixture(scope="session")
def deck_path():
    warm_kernels(["dc"])
    return DECK


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def contents():
    """Everything that a sweep's file holds about its cases, to the last bit."""

    def read(path):
        sweep = open_sweep(path)
        columns = {name: sweep.column(name) for name in sweep.layout}
        return [(name, sweep.layout[name], repr(values.tolist())) for name, values in columns.items()]

    return read


@pytest.fixture(scope="session")
def reference(deck_path, tmp_path_factory):
    """The file of an undisturbed sweep."""
    return run_sweep(tcad.load_deck(deck_path), tmp_path_factory.mktemp("reference") / "reference.h5").path


@pytest.fixture
def command(capsys):
    """Runs `tcad` in this process, and returns its exit status, output and messages."""

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return ended.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def launch():
    """Starts `tcad` as a process group of its own."""
    started = []

    def start(*arguments, **options):
        line = [sys.executable, "-m", "tcad", *map(str, arguments)]
        options |= {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
        started.append(subprocess.Popen(line, **options))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.wait()
        process.stderr.close()
