"""The hardware and the versions that the other sections' figures belong to."""

import os
import platform
import re
import shutil
import subprocess
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from benchmarks.peers.report import Report
from tcad.kernels.cache import processor


def _processor_name() -> str:
    info = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    return f"{named[1] if named else platform.machine()} ({processor()[0]})"


def _package(name: str) -> str:
    try:
        return f"{name} {version(name)}"
    except PackageNotFoundError:
        return f"no {name}"


def _ngspice() -> str:
    banner = subprocess.run(["ngspice", "-v"], capture_output=True, text=True).stdout if shutil.which("ngspice") else ""
    found = re.search(r"ngspice-(\S+)", banner)
    return f"ngspice {found[1]}" if found else "no ngspice"


def measure() -> Report:
    report = Report()
    software = f"{platform.system()}, Python {platform.python_version()}, {_package('numpy')}, {_package('numba')}"
    row = [
        _processor_name(),
        os.cpu_count(),
        f"{os.getloadavg()[0]:.1f}",
        software,
        f"{_ngspice()}, {_package('devsim')}",
    ]
    report.add_table(["Processor", "Cores", "Load at the start", "Software", "Peers"], [row])
    return report
