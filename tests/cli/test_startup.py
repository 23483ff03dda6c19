"""What a command does to start quickly must not linger in a program that calls it."""

import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tcad.cli import main

DIODE = Path(__file__).parents[2] / "decks" / "diode.yaml"


@pytest.mark.parametrize("collecting", [True, False])
def test_a_command_leaves_its_caller_the_collector_and_the_environment(collecting, capsys):
    environment = dict(os.environ)
    if not collecting:
        gc.disable()
    try:
        with pytest.raises(SystemExit, match="0"):
            main(["check", str(DIODE)])
        assert (gc.isenabled(), gc.get_freeze_count()) == (collecting, 0)
    finally:
        gc.enable()
    assert dict(os.environ) == environment


def test_a_command_imports_no_other_command_and_no_reader_of_tables():
    code = "import atexit, sys; atexit.register(lambda: print(*sys.modules)); from tcad.cli import main; main()"
    command = [sys.executable, "-c", code, "check", DIODE]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in modules if name.startswith("tcad.cli.commands.")] == ["tcad.cli.commands.check"]
    assert "tcad.tables.table" not in modules
