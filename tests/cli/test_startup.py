"""What a command does to start quickly must not linger in a program that calls it."""

import gc
import os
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
