import os
import platform
import subprocess
import sys
import tomllib
from pathlib import Path

import llvmlite.binding as llvm
import pytest

from tcad.kernels import cache
from tcad.kernels.toolchain import TRIED, requirement

ROOT = Path(__file__).parents[2]

SMALL_ENTRY = """
from tcad.kernels.entries import entry

@entry
def double(n: int) -> int:
    return 2 * n

assert double(4) == 8
"""


def python(tmp_path, script, **environment):
    (tmp_path / "script.py").write_text(script)
    environment = os.environ | {"TCAD_CACHE_DIR": str(tmp_path / "cache")} | environment
    return subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True, text=True)


def test_the_package_asks_for_the_releases_that_were_tried():
    dependencies = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert {requirement(package) for package in TRIED} <= set(dependencies)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("import numba; numba.__version__ = '0.99.0'", "has not been run with numba 0.99.0"),
        ("import llvmlite; llvmlite.__version__ = '0.44.0'", "has not been run with llvmlite 0.44.0"),
        ("import numba.core.typeconv as gone; del gone.Conversion", "cannot import name 'Conversion'"),
        ("from numba.core import cpu; del cpu._options_mixin._nrt", "_nrt"),
    ],
)
def test_a_toolchain_that_does_not_suit_gets_one_line(tmp_path, change, words):
    done = python(tmp_path, f"{change}\nfrom tcad.cli import main\nmain(['run', {str(ROOT / 'decks/npn.yaml')!r}])")
    (line,) = (line for line in done.stderr.splitlines() if "compiling" not in line)
    assert (done.returncode, words in line, "pip install 'numba>=" in line) == (2, True, True)


def test_a_first_compile_leaves_the_users_own_numba_optimised(tmp_path):
    spy = """
import llvmlite.binding as llvm
levels, create = [], llvm.Target.create_target_machine
llvm.Target.create_target_machine = lambda *args, **keys: levels.append(int(keys["opt"])) or create(*args, **keys)
"""
    done = python(tmp_path, f"{spy}{SMALL_ENTRY}\nimport numba\nprint(min(levels), int(numba.config.OPT))")
    assert done.stdout.split() == ["3", "3"]


def test_turning_the_compiler_off_is_answered(tmp_path):
    done = python(tmp_path, SMALL_ENTRY, NUMBA_DISABLE_JIT="1")
    assert (done.returncode, done.stderr.count("NUMBA_DISABLE_JIT does not apply")) == (0, 1)


@pytest.mark.skipif(platform.machine() != "x86_64", reason="AVX is x86's")
def test_avx_can_be_turned_off(monkeypatch):
    def assembly():
        code = "define <8 x double> @f(<8 x double> %x) {\n%y = fadd <8 x double> %x, %x\nret <8 x double> %y\n}"
        return cache.target_machine().emit_assembly(llvm.parse_assembly(code))

    monkeypatch.setenv("NUMBA_CPU_NAME", "haswell")
    assert "vaddpd" in assembly()
    monkeypatch.setenv("NUMBA_ENABLE_AVX", "0")
    assert "vaddpd" not in assembly()


def test_another_system_has_its_own_files(monkeypatch):
    here = cache.fingerprint(__file__)
    monkeypatch.setattr(llvm, "get_process_triple", lambda: "x86_64-unknown-freebsd14")
    assert cache.fingerprint(__file__) != here
