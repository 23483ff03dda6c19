"""The manual's array script and cluster file, on a real Slurm. To opt in, see one_node_slurm.sh for ROOT, and as root:

TCAD_TEST_SLURM=ROOT pytest tests/batch/test_slurm.py
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tcad
from tcad.batch import run_sweep

ROOT = os.environ.get("TCAD_TEST_SLURM")
MANUAL = (Path(__file__).parents[2] / "docs" / "sweeps.md").read_text(encoding="utf-8")
DRAIN = 'while [ -n "$(squeue -h)" ]; do sleep 0.5; done'

pytestmark = pytest.mark.skipif(not ROOT, reason="set TCAD_TEST_SLURM to run a one-node Slurm")


def from_manual(start):
    return re.search(rf"```\w+\n({start}.*?)```", MANUAL, re.DOTALL)[1]


def beside_slurm(script, seconds=300):
    line = [
        "unshare",
        "-n",
        "bash",
        Path(__file__).with_name("one_node_slurm.sh"),
        ROOT,
        "timeout",
        str(seconds),
        "bash",
        "-c",
    ]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run([*line, script], env=os.environ | {"PATH": path}, capture_output=True, text=True)


def test_the_array_script(deck_path, reference, contents):
    shutil.copy(deck_path, "deck.yaml")
    Path("array.sh").write_text(from_manual("#!/bin/bash"))
    merge = "tcad merge deck.shard-*.h5 -o deck.h5"
    ended = beside_slurm(
        f"sbatch --array=0-4 array.sh; {DRAIN}; {merge}; sbatch --array=5-7 array.sh; {DRAIN}; {merge}"
    )
    assert "missing: shards 5-7 of 8" in ended.stderr
    assert ended.returncode == 3, ended.stderr
    assert contents("deck.h5") == contents(reference)


def test_a_cluster_whose_jobs_are_cancelled_midway(deck_path, contents):
    Path("deck.yaml").write_text(deck_path.read_text().replace("samples: 2", "samples: 50"))
    queue = re.sub(r"(?m)^interface.*", "", from_manual("type: slurm"))
    Path("slurm.yaml").write_text(queue.replace("jobs: 4", "jobs: 2").replace("16 GB", "1 GB").replace("16", "1"))
    ended = beside_slurm(f"""
        tcad sweep deck.yaml --cluster slurm.yaml & sweep=$!
        while kill -0 $sweep && ! compgen -G 'deck.h5.parts/*.chunk'; do sleep 0.05; done
        ss -Hltn > listening.txt
        scancel --me
        wait $sweep; status=$?
        {DRAIN}; exit $status
    """)
    assert ended.returncode == 3, ended.stderr
    assert "Traceback" not in ended.stderr
    assert len(list(Path().glob("slurm-*.out"))) > 2
    addresses = [line.split()[3] for line in Path("listening.txt").read_text().splitlines()]
    assert len(addresses) > 2  # Slurm's own two, and Dask's
    assert all(address.startswith("127.0.0.1:") for address in addresses), addresses
    assert contents("deck.h5") == contents(run_sweep(tcad.load_deck("deck.yaml"), "local.h5").path)


def test_a_wall_time_shorter_than_the_sweep(deck_path, contents):
    Path("deck.yaml").write_text(deck_path.read_text().replace("samples: 2", "samples: 30"))
    Path("slow.py").write_text(
        "import time, tcad.batch.solve\ntcad.batch.solve.run = lambda deck, **_: time.sleep(1) or tcad.run(deck)"
    )
    queue = from_manual("type: slurm").replace("jobs: 4", "jobs: 1").replace("16", "2").replace("ib0", "lo")
    queue = queue.replace("01:00:00", "00:01:00")  # Slurm's shortest
    Path("slurm.yaml").write_text(queue + "security: true\nworker_extra_args: --preload slow.py\n")
    ended = beside_slurm("tcad sweep deck.yaml --cluster slurm.yaml")
    assert (ended.returncode, "Traceback" in ended.stderr) == (3, False), ended.stderr
    assert any("DUE TO TIME LIMIT" in path.read_text() for path in Path().glob("slurm-*.out"))
    assert contents("deck.h5") == contents(run_sweep(tcad.load_deck("deck.yaml"), "local.h5").path)


def test_a_job_that_waits_is_reported(deck_path):
    Path("slurm.yaml").write_text("{type: slurm, cores: 1, memory: 1 GB, job_extra_directives: --hold}")
    ended = beside_slurm(f"tcad sweep {deck_path} --cluster slurm.yaml", seconds=45)
    assert "pending (JobHeldUser): 1" in ended.stderr


def test_a_job_that_the_queue_refuses(deck_path):
    Path("slurm.yaml").write_text("{type: slurm, cores: 1, memory: 1 GB, queue: absent}")
    ended = beside_slurm(f"tcad sweep {deck_path} --cluster slurm.yaml", seconds=60)
    assert (ended.returncode, "invalid partition" in ended.stderr, "Traceback" in ended.stderr) == (2, True, False)
