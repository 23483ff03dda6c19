"""Times tcad beside its peers and prints Markdown tables. Exits with 3 if any answer is wrong."""

import argparse
import os
import re
import sys
from importlib import import_module
from pathlib import Path

from benchmarks.peers.report import Failed, Missing, Report

PAGE = Path(__file__).resolve().parents[2] / "docs" / "benchmarks.md"
ON_THE_PAGE = ("machine", "everyday", "cider", "devsim", "layout", "iteration", "scaling", "processes")
SECTIONS = (*ON_THE_PAGE, "release")


def write_section(name: str, text: str) -> None:
    start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    page, found = re.subn(f"{start}.*?{end}", lambda _: f"{start}\n{text}\n{end}", PAGE.read_text(), flags=re.DOTALL)
    if not found:
        sys.exit(f"{PAGE} has no {start} and {end} to write between")
    PAGE.write_text(page)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    parser.add_argument(
        "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)} (default: all but the last)"
    )
    parser.add_argument("--write", action="store_true", help="replace the sections' tables in docs/benchmarks.md")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section {', '.join(sorted(unknown))}. Choose from {', '.join(SECTIONS)}")
    # Before NumPy loads: idle threads spin, which would count as CPU time.
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

    status = 0
    for name in arguments.sections or ON_THE_PAGE:
        try:
            report: Report = import_module(f"benchmarks.peers.{name}").measure()
        except Missing as reason:
            print(f"{name}: skipped, because {reason}", file=sys.stderr)
            continue
        except Failed as reason:
            report = Report(faults=[str(reason)])
        text = "\n\n".join(report.tables)
        print(f"## {name}\n\n{text}\n", flush=True)
        for fault in report.faults:
            print(f"{name}: FAILED: {fault}", file=sys.stderr)
            status = 3
        if arguments.write and name in ON_THE_PAGE and not report.faults:
            write_section(name, text)
    return status


if __name__ == "__main__":
    sys.exit(main())
