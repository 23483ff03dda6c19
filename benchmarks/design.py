"""Designs to a data sheet, from a first guess and from random ones: python -m benchmarks.design [--seed N].

The sheets are a 2N3904's, the like of it for a PNP, and one that cannot be met.
"""

import argparse
import statistics
import sys
import time
from pathlib import Path

import numpy as np

import tcad
from tcad.fitting.parameters import overrides_at
from tcad.fitting.problem import read_parameters

EXAMPLE = Path(__file__).parents[1] / "tests" / "fitting" / "cases" / "2n3904.yaml"
LEAST_SHARE = 0.9  # of the random starts, that must meet every limit
AS_PNP = {
    "title": "2N3906",
    "layers": [
        {"name": "epi", "thickness": "12 um", "acceptors": 2e15},
        {"name": "substrate", "thickness": "3 um", "acceptors": 1e19},
    ],
    "doping.base.type": "donor",
    "doping.emitter.type": "acceptor",
    "fit.vary": None,
    "specs.bvcbo.min": "40 V",
    "specs.bvebo.min": "5 V",
    "specs.hfe_100uA.min": 60,
    "specs.hfe_1mA.min": 80,
    "specs.vcesat_10mA.max": "0.25 V",
    "specs.vcesat_50mA.max": "0.4 V",
    "specs.ft.min": "250 MHz",
    "specs.cobo.max": "4.5 pF",
    "specs.cibo.max": "10 pF",
    "specs.ts.max": "225 ns",
    "specs.tf.max": "75 ns",
}
IMPOSSIBLE = {"specs.hfe_10mA.max": None, "specs.hfe_10mA.min": 1000, "specs.bvceo.min": "500 V"}


def as_pnp(deck: tcad.Deck) -> tcad.Deck:
    vary = {path.replace("donors", "acceptors"): bounds for path, bounds in deck.as_written("fit.vary").items()}
    return deck.with_overrides(AS_PNP | {"fit.vary": vary})


def timed_fit(name: str, deck: tcad.Deck) -> tuple[bool, float]:
    began = time.process_time()
    result = tcad.fit(deck)
    seconds = time.process_time() - began
    print(
        f"{name}: {len(result.missed)} missed, in {seconds:.1f} s of CPU time", *result.reasons, sep="\n  ", flush=True
    )
    return not result.missed, seconds


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--starts", type=int, default=20)
    parser.add_argument("--pnp", action="store_true", help="try the random starts on the PNP")
    options = parser.parse_args()
    npn = tcad.load_deck(EXAMPLE)
    for name, deck in (("NPN", npn), ("PNP", as_pnp(npn)), ("impossible", npn.with_overrides(IMPOSSIBLE))):
        timed_fit(name, deck)
    if options.starts < 1:
        return 0
    deck = as_pnp(npn) if options.pnp else npn
    parameters = read_parameters(deck, [])
    places = np.random.default_rng(options.seed).random((options.starts, len(parameters)))
    fits = [timed_fit(f"start {k}", deck.with_overrides(overrides_at(parameters, at))) for k, at in enumerate(places)]
    met, seconds = zip(*fits, strict=True)
    print(f"{sum(met)} of {len(met)} met: median {statistics.median(seconds):.1f} s, longest {max(seconds):.1f} s")
    return sum(met) < LEAST_SHARE * len(met)


if __name__ == "__main__":
    sys.exit(main())
