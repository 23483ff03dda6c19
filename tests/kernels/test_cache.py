import os
import subprocess
import sys

import pytest

from tcad.kernels import cache

SCRIPT = """
import logging, sys
from tcad.kernels.entries import entry
from tcad.kernels.jit import kernel

logging.basicConfig(level=logging.INFO)

@kernel
def factor():
    return {factor}

@entry
def scale(n: int) -> int:
    return factor() * n

print(scale(7), "numba" in sys.modules)
"""


def test_a_first_run_says_so_and_an_edit_is_never_missed(tmp_path):
    def run(factor):
        (tmp_path / "script.py").write_text(SCRIPT.format(factor=factor))
        environment = os.environ | {"TCAD_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run([sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True)
        return done.stdout.strip(), "compiling" in done.stderr

    assert [run(2), run(2), run(3)] == [("14 True", True), ("14 False", False), ("21 True", True)]


@pytest.fixture
def package(tmp_path, monkeypatch):
    (tmp_path / "physics").mkdir()
    (tmp_path / "physics" / "model.py").write_text("A = 1")
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    monkeypatch.setattr(cache, "IMPORTED_SOURCES", cache.digest_of_sources())
    monkeypatch.setenv("TCAD_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path


def fetch(code):
    if stored := cache.read("part", __file__):
        return stored
    cache.store("part", __file__, code)
    return code


def test_a_callee_or_another_processor_changes_the_key(package, monkeypatch):
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"first"]
    (package / "physics" / "model.py").write_text("A = 2")
    monkeypatch.setattr(cache, "IMPORTED_SOURCES", cache.digest_of_sources())  # as a new process would
    assert fetch(b"edited") == b"edited"
    monkeypatch.setenv("NUMBA_CPU_NAME", "generic")
    assert fetch(b"generic") == b"generic"


def test_code_is_not_stored_once_its_sources_have_changed(package):
    (package / "physics" / "model.py").write_text("A = 2")
    assert fetch(b"from the old sources") == b"from the old sources"
    assert not (package / "cache").exists()


def test_a_damaged_file_is_built_again(package):
    fetch(b"first")
    (path,) = (package / "cache").iterdir()
    path.write_bytes(path.read_bytes()[:-1])
    assert [fetch(b"again"), fetch(b"unused")] == [b"again", b"again"]


def test_nowhere_to_write_is_no_error(package):
    for blocked in ("cache", "kernels"):
        (package / blocked).write_text("a file, where a folder would have to be")
    assert [fetch(b"first"), fetch(b"second")] == [b"first", b"second"]
