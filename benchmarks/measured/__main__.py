"""Fit the decks of this folder to measurements: python -m benchmarks.measured DATA [NAME...] [--out FOLDER].

docs/validation.md says where to get the data, and how DATA is laid out.
"""

import argparse
import time
from pathlib import Path

import numpy as np

import tcad
from tcad.cli.console import print_table, warn
from tcad.deck.sections.fit import DIMENSIONS
from tcad.fitting import FitResult
from tcad.fitting.report import report_html, tables
from tcad.tables.measurements import parse_measurements

DECKS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))}


def hbt_figures(result: FitResult) -> list[list[str]]:
    """Read alike from the measured output curves and from the fitted device at the same points."""
    section = result.deck.fit.data["output"]
    wanted = tuple((name, DIMENSIONS[name[0]]) for name in ("vb", "vc", "ib", "ic"))
    columns = result.deck.read_table(section.file, parse_measurements, wanted).columns
    v_b, v_c, i_b, i_c = (np.array(column.values) for column in columns)
    low, high = np.isclose(v_b, 0.7), np.isclose(v_b, 0.8)
    family = {"type": "dc", "sweep": {"collector": v_c[low]}, "family": {"base": [0.7, 0.8]}}
    fitted = tcad.run(result.deck.with_overrides({"analyses": {"output": family}}))["output"]
    rows = [["", "I_B reverses at, for V_BE = 0.7 V", "slope of I_C from 1 to 2 V, for V_BE = 0.8 V"]]
    for name, base, collector in (
        ("measured", i_b[low], i_c[high]),
        ("fitted", fitted.current("base")[0], fitted.current("collector")[1]),
    ):
        slope = np.diff(np.interp([1, 2], v_c[high], collector))[0]
        rows.append([name, f"{np.interp(0, -base, v_c[low]):.3g} V", f"{1e6 * slope:.3g} uS"])
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds ihp/ and sky130/")
    parser.add_argument("names", nargs="*", help=f"some of {', '.join(DECKS)}")
    parser.add_argument("--out", type=Path, help="a folder for the fitted decks and their reports")
    parser.add_argument("--set", action="append", default=[], metavar="PATH=VALUE", help="change each deck first")
    options = parser.parse_args()
    for name in options.names or DECKS:
        deck = tcad.load_deck(DECKS[name], dict(each.split("=", 1) for each in options.set))
        files = {f"fit.data.{key}.file": options.data.resolve() / each.file for key, each in deck.fit.data.items()}
        began = time.process_time()
        result = tcad.fit(deck.with_overrides(files))
        print(f"\n{name}: {time.process_time() - began:.1f} s of CPU time")
        for heading, rows in tables(result).items():
            print_table(heading, rows)
        if name == "ihp_hbt":
            print_table("figures", hbt_figures(result))
        warn(result.warnings)
        if options.out:
            options.out.mkdir(parents=True, exist_ok=True)
            result.save(options.out / f"{name}.yaml")
            (options.out / f"{name}.html").write_text(report_html(result), encoding="utf-8")


if __name__ == "__main__":
    main()
