"""Modules of entries compiled side by side, by a script with no `__main__` guard."""

import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

MODULE = """
import os, sys, time
from tcad.kernels.entries import entry

if sys.argv[0] != "script.py":
    {in_helper}

@entry
def scale(n: int) -> int:
    return {factor} * n
"""
SCRIPT = """
import sys
import first, second, third
from tcad.kernels import building, cache
from tcad.kernels.entries import load_together

building.usable_cores = lambda: {cores}
translate, finish, done_here = building._translate, building.object_code, []
building._translate = lambda module: done_here.append(module) or translate(module)
building.object_code = lambda module: done_here.append("code") or finish(module)
{before}
load_together(["first", "second", "third"])
print(first.scale(7), second.scale(7), third.scale(7), *done_here)
"""


def start(folder, cores=2, before="", in_helper="pass"):
    for factor, name in enumerate(("first", "second", "third"), 1):
        (folder / f"{name}.py").write_text(MODULE.format(factor=factor, in_helper=in_helper))
    (folder / "script.py").write_text(SCRIPT.format(cores=cores, before=before))
    environment = os.environ | {"TCAD_CACHE_DIR": str(folder / "cache")}
    return subprocess.Popen(
        [sys.executable, "script.py"], cwd=folder, env=environment, stdout=subprocess.PIPE, text=True
    )


def work_of_caller(folder, **options):
    words = start(folder, **options).communicate()[0].split()
    assert words[:3] == ["7", "14", "21"]
    return " ".join(words[3:])


@pytest.mark.parametrize(
    ("cores", "work"), [(1, "first code second code third code"), (2, "first third code"), (3, "first code")]
)
def test_the_cores_share_the_work_and_all_of_it_is_stored(tmp_path, cores, work):
    assert work_of_caller(tmp_path, cores=cores) == work
    assert work_of_caller(tmp_path, cores=cores) == ""


def test_helpers_need_nowhere_to_write(tmp_path):
    assert work_of_caller(tmp_path, before="cache.folders = list") == "first third code"
    assert not (tmp_path / "cache").exists()


@pytest.mark.parametrize(
    "mishap",
    [
        {"before": "sys.executable = 'no/such/python'"},
        {"before": "cache.IMPORTED_SOURCES = b'those before an edit'"},
        {"in_helper": "os._exit(1)"},
        {"in_helper": "print('a greeting', flush=True)"},
    ],
)
def test_the_caller_does_what_a_helper_fails_to(tmp_path, mishap):
    assert work_of_caller(tmp_path, cores=3, **mishap) == "first code second code third code"


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_an_interrupt_leaves_no_helper(tmp_path):
    before = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    caller = start(
        tmp_path, cores=3, before=before, in_helper="open(f'{__name__}.began', 'w').close(); time.sleep(100)"
    )
    while len(list(tmp_path.glob("*.began"))) < 2 or not list(tmp_path.glob("cache/first-*")):
        assert caller.poll() is None
        time.sleep(0.05)
    helpers = psutil.Process(caller.pid).children()
    caller.send_signal(signal.SIGINT)  # to the caller alone, as a notebook sends it
    caller.communicate(timeout=60)
    assert [helper.is_running() for helper in helpers] == [False, False]
