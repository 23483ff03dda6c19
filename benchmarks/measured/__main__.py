"""Fit the decks of this folder to measurements: python -m benchmarks.measured DATA [NAME...] [--out FOLDER].

docs/validation.md says where to get the data, and how DATA is laid out.
"""

import argparse
import time
from pathlib import Path

import tcad
from tcad.cli.console import print_table, warn
from tcad.fitting.report import report_html, tables

DECKS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ihp/ and sky130/")
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(DECKS)}")
    parser.add_argument("--out", type=Path, help="a folder for the fitted decks and their reports")
    options = parser.parse_args()
    for name in options.names or DECKS:
        deck = tcad.load_deck(DECKS[name])
        files = {f"fit.data.{key}.file": options.data.resolve() / each.file for key, each in deck.fit.data.items()}
        began = time.process_time()
        result = tcad.fit(deck.with_overrides(files))
        print(f"\n{name}: {time.process_time() - began:.0f} s of CPU time")
        for heading, rows in tables(result).items():
            print_table(heading, rows)
        warn(result.warnings)
        if options.out:
            options.out.mkdir(parents=True, exist_ok=True)
            result.save(options.out / f"{name}.yaml")
            (options.out / f"{name}.html").write_text(report_html(result), encoding="utf-8")


if __name__ == "__main__":
    main()
