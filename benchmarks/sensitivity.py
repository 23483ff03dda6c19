"""`tcad sensitivity` against wide differences of whole runs on a fine mesh."""

import argparse
import math
import sys
from collections import defaultdict
from pathlib import Path

import tcad
from tcad.fitting.figure_names import flat_figures
from tcad.fitting.parameters import deck_value

EXAMPLES = Path(__file__).parents[1] / "decks"
WIDE_STEP, FINE_TOLERANCE = 0.02, 5e-4
LEAST_SLOPE, CLOSE, LEAST_SHARE = 0.05, 0.02, 0.95


def wide_slopes(deck: tcad.Deck, path: str) -> dict[str, float]:
    value, mesh = deck_value(deck, path), {"mesh.tolerance": FINE_TOLERANCE}
    below, above = (
        flat_figures(tcad.run(deck.sweep_case({path: value * math.exp(step), **mesh})))
        for step in (-WIDE_STEP, WIDE_STEP)
    )
    ratios = {name: above[name] / below[name] for name in above if above[name] and below.get(name)}
    return {name: math.log(ratio) / (2 * WIDE_STEP) for name, ratio in ratios.items() if ratio > 0}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("decks", nargs="*", default=[EXAMPLES / f"{name}.yaml" for name in ("npn", "pnp", "diode")])
    hits = defaultdict(list)
    for deck in map(tcad.load_deck, parser.parse_args().decks):
        slopes = tcad.sensitivity(deck)
        for path in next(iter(slopes.values())):
            for name, wide in wide_slopes(deck, path).items():
                if abs(wide) > LEAST_SLOPE and name in slopes:
                    own = slopes[name][path]
                    hits[name.partition(".")[2].partition("[")[0]].append(
                        own is not None and abs(own / wide - 1) < CLOSE
                    )
    for figure, found in hits.items():
        if not all(found):
            print(f"{figure}: {found.count(False)} of {len(found)} are further off")
    every = [hit for found in hits.values() for hit in found]
    print(f"{sum(every) / len(every):.1%} of {len(every)} slopes above {LEAST_SLOPE} are within {CLOSE:.0%}.")
    return sum(every) < LEAST_SHARE * len(every)


if __name__ == "__main__":
    sys.exit(main())
