"""A full disk, and Ctrl-C before a command has begun."""

import resource
import subprocess
import sys
from pathlib import Path

import pytest

import tcad

DECKS = Path(__file__).parents[2] / "decks"


def command(*arguments, before="", **options):
    code = f"{before}\nfrom tcad.cli import main\nmain()"
    return subprocess.run([sys.executable, "-Bc", code, *arguments], stderr=subprocess.PIPE, text=True, **options)


def no_room():
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["examples", "diode"], "diode.yaml"),
        (["export", "stored.h5", "-o", "curves.csv"], "curves.csv"),
        (["schema"], "standard output"),
    ],
)
def test_a_full_disk_names_the_file_and_leaves_no_part_of_it(tmp_path, arguments, name):
    tcad.run(tcad.load_deck(DECKS / "diode.yaml"), only="forward").save(tmp_path / "stored.h5")
    with (tmp_path / "printed").open("w") as printed:
        done = command(*arguments, cwd=tmp_path, stdout=printed, preexec_fn=no_room)
    assert (done.returncode, done.stderr) == (2, f"error: {name}: File too large\n")
    assert {path.name for path in tmp_path.iterdir()} == {"printed", "stored.h5"}


INTERRUPTED_IMPORT = """
import signal, sys
class Finder:
    def find_spec(self, name, *rest):
        if name == {module!r}:
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                raise {error}
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Finder())
"""


@pytest.mark.parametrize(("module", "error"), [("typer", "KeyboardInterrupt"), ("pydantic", "ImportError")])
def test_ctrl_c_while_libraries_load_gives_no_traceback(module, error):
    done = command("check", str(DECKS / "diode.yaml"), before=INTERRUPTED_IMPORT.format(module=module, error=error))
    assert (done.returncode, done.stderr) == (130, "interrupted\n")
