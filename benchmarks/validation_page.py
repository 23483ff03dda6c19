"""Writes docs/validation.md and its pictures: python -m benchmarks.validation_page"""

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmarks import reference
from tcad.figures.catalog import FIGURES
from tcad.validation.case import COLUMNS, CaseResult
from tcad.validation.cases import CASES, CASES_BY_TOPIC
from tcad.validation.plots import draw

DOCS = Path(__file__).resolve().parents[1] / "docs"
PICTURED = ("high_current_gain", "ebers_moll_npn", "diffusion_admittance", "resistivity_heavy")
PEERS = {"cider": "CIDER", "devsim": "DEVSIM", "devsim2d": "DEVSIM, 2D", "devsim2d_pushout": "DEVSIM, 2D, in push-out"}

PAGE = """\
# Validation

Use this page to judge how far the results can be trusted. The solver is checked against closed-form theory, published
measurements and two other simulators.
{passed} of {cases} cases hold, {tight} of them with a tolerance of 2% or less, and so do {agreed} of {compared}
comparisons with CIDER and DEVSIM. `python -m benchmarks.validation_page` regenerates this page.

## Running the cases

```console
$ tcad validate early_voltage mos_threshold --plot pictures
```

With no names, `tcad validate` runs every case. It exits with 3 if one misses. `--list` describes the cases, and
`--json` prints a list of `{{name, simulated, expected, error, tolerance, passed, unit, neglected}}`.

A case builds a device in which its formula's assumptions hold, solves it through the Python API, and compares at
several biases or sizes. The worst point is reported. The expected value comes from the formula and the deck; where
the formula takes a simulated input, the description says so. The tolerance is set by what the formula neglects.

{pictures}

## Theory over your own curve

`tcad.validation.theory` has the closed forms as plain functions of numbers or arrays, and loads no solver.
Lengths are in cm (`theory.UM` is one micrometre), and currents, charges and capacitances are per cm^2.
The last argument, a `Semiconductor`, gives the temperature, the permittivity and n_i; it defaults to silicon at 300 K.
`help(theory)` lists every function with its formula.

```python
import numpy as np
from tcad.validation import theory

capacitance = theory.junction_capacitance(acceptors=2e16, donors=1e16, voltage=np.linspace(0, -10, 11))

base = theory.NeutralRegion(doping=1e17, width=0.5 * theory.UM, diffusivity=20, lifetime=1e-7)
print(theory.transport_factor(base), theory.base_transit_time(base))
print(theory.avalanche_voltage(acceptors=1e19, donors=1e16))
```

## Results

{results}

## Fits to measured devices

The decks in [benchmarks/measured](../benchmarks/measured) are [fitted](fitting.md) to two foundries' measurements. No
doping profile is published with them, so this shows that the models can follow real curves, and not that the fitted
doping is the true one. The misfit is the rms of ln(simulated / measured), and the time is CPU time on an AMD EPYC.

| device | varied | data | misfit | time |
|---|--:|---|---|--:|
| IHP n+ diode | 8 | forward current above 0.3 nA, at -40, 27, 70 and 125 degC | 6.1, 6.0, 6.7 and 9.3% | 6 s |
| | | C-V at the same temperatures, in the same fit | 1.6, 1.1, 0.6 and 2.2% | |
| IHP `pnpMPA`, with a rim | 6 | Gummel plot of the 2 x 10 um emitter, over four decades | I_B 4.1%, I_C 3.5% | 1.4 s |
| | | that of the 1 x 2 um emitter, in the same fit | I_B 4.6%, I_C 8.0% | |
| SkyWater NPN | 4 | Gummel plot: two decades of I_B, and three of I_C | I_B 6.1%, I_C 1.6% | 0.4 s |

- The diode's misfit is a wave near the knee of its curve, as a distributed series resistance would leave.
- The PNP needs a deep, lightly doped emitter to give its edge enough current, and two parameters end on their bounds. A
  quarter cylinder is only a rough model of that edge.
- The NPN's file has no more usable decades. Below 5 nA the meter's offset dominates, and at 0.80 V both currents jump
  eightfold or more, which no steady model gives. With those points left in, the fit finds the same base doping, within
  1%.

IHP's SiGe HBT `npn13g2v` is fitted with self-heating and with silicon's own non-local avalanche, on its Gummel plot
from 0.52 V and its output curves from V_CE = 0.4 to 2.3 V together. BV_CEO is where I_B reverses at V_BE = 0.7 V, which
lies beyond the fitted points. The slope is that of I_C from 1 to 2 V at V_BE = 0.8 V, and that curve has extra weight.

| area | varied | V_BE up to | Gummel: I_B, I_C | output: I_B, I_C | BV_CEO | slope | time |
|---|--:|--:|---|---|--:|--:|--:|
| measured | | | | | 2.55 V | 82.6 uS | |
| as drawn | 11 | 0.8 V | 4.5%, 1.2% | 1.6%, 0.7% | 2.56 V | 81.9 uS | 30 s |
| as drawn | 11 | 0.9 V; output 0.85 V | 36%, 32% | 11%, 24% | 2.56 V | 87.4 uS | 51 s |
| varied | 12 | 0.9 V; output 0.85 V | 7.6%, 4.3% | 3.0%, 1.3% | 2.57 V | 87.2 uS | 70 s |

Above about 1.3 mA/um^2 the fit cannot follow with the drawn area, probably because the current spreads in the real
collector under an emitter that is 0.12 um wide. The fitted area makes up for that spreading, and ends on its bound,
three times the drawn one. The last row is the deck as it is; `--set fit.vary.area=null` and narrower `within` ranges
give the others. Its thermal resistance is 1,050 K/W, where IHP's own model has 1,550.

The data are under the Apache-2.0 licence, and are not part of this project. `python -m benchmarks.measured DATA` runs
the fits; each deck names the files that it expects under `DATA`.

- `ihp/` was measured by IHP. It is in [IHP-Open-PDK](https://github.com/IHP-GmbH/IHP-Open-PDK) at 5cccb161, under
  `ihp-sg13g2/libs.doc/meas/`, with the diode in `MOS/`.
- `sky130/` was measured by CoolCAD Electronics. It is in
  [skywater-pdk-sky130-raw-data](https://github.com/google/skywater-pdk-sky130-raw-data) at 1f7214f2, under
  `sky130_fd_pr/cells/`.

## Where the models fall short

- With the default models, a regulator diode's temperature coefficient changes sign near 5.8 V. The data sheets put that
  near 5 V, so a 6.2 V diode drifts by 0.023 %/K, where they allow 0.03 to 0.06. The drift of avalanche was fitted to
  those sheets, so only `regulator_drift_low` is an independent test.
- Only these fits and the cases under "Published measurements" test the models against measurements. The rest test the
  solver against theory with the same models.

## Agreement with CIDER and DEVSIM

The decks and the peers' curves are in [tests/reference](../tests/reference/README.md). `tcad` runs them on its
automatic mesh at the default tolerance. `python -m benchmarks.reference` prints these comparisons.

Curves are compared at every point. The allowed difference is {current:.0%} in a current ({multiplied:.0%} in the
avalanche diode), twice that in an admittance, and {voltage:g} mV in a steady voltage. A waveform is allowed
{current:.0%} of its peak, and half that share in timing.

{curves}

The peers' figures are taken from their curves by the definitions, without `tcad`'s extractors.

{figures}
"""


def table(heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (heading, ["---"] * len(heading), *rows))


def topic_section(topic: str, outcomes: list[CaseResult]) -> str:
    notes = [f"- `{o.case.name}`: {o.case.description} Neglected: {o.case.neglected}." for o in outcomes]
    return "\n\n".join([f"### {topic}", table(COLUMNS, (outcome.cells() for outcome in outcomes)), "\n".join(notes)])


def picture(outcome: CaseResult) -> str:
    assert outcome.comparison, outcome.failure
    path = f"images/validation_{outcome.case.name}.png"
    draw(outcome.case, outcome.comparison).savefig(DOCS / path, dpi=64, metadata={"Software": None})
    return f"![{outcome.case.name}: simulation over theory]({path})"


def main() -> int:
    outcomes = {name: case.run() for name, case in CASES.items()}
    agreements = [(each, agreement) for each in reference.references() for agreement in reference.compare(each)]
    curves, figures = [], []
    for each, (quantity, share, ours, theirs) in agreements:
        row = [each.name, PEERS[each.peer], f"`{quantity}`"]
        if theirs is None:
            curves.append([*row, f"{share:.2f}"])
        else:
            values = [f"{value:.5g} {FIGURES[quantity].unit}".rstrip() if value else "n/a" for value in (ours, theirs)]
            allowed = reference.FIGURE_TOLERANCES[quantity]
            figures.append([*row, *values, f"{share * allowed:.2%}", f"{100 * allowed:g}%"])
    passed, agreed = sum(o.passed for o in outcomes.values()), sum(a.share <= 1 for _, a in agreements)
    sections = (topic_section(topic, [outcomes[c.name] for c in cases]) for topic, cases in CASES_BY_TOPIC.items())
    page = PAGE.format(
        passed=passed,
        cases=len(outcomes),
        tight=sum(outcome.passed and outcome.case.tolerance <= 0.02 for outcome in outcomes.values()),
        agreed=agreed,
        compared=len(agreements),
        pictures="\n".join(picture(outcomes[name]) for name in PICTURED),
        results="\n\n".join(sections),
        current=reference.CURRENT_TOLERANCE,
        multiplied=reference.MULTIPLIED_TOLERANCE,
        voltage=1e3 * reference.VOLTAGE_TOLERANCE,
        curves=table(["analysis", "peer", "worst dataset", "error / allowed"], curves),
        figures=table(["analysis", "peer", "figure", "tcad", "peer's", "difference", "allowed"], figures),
    )
    (DOCS / "validation.md").write_text(page, encoding="utf-8")
    return 0 if (passed, agreed) == (len(outcomes), len(agreements)) else 3


if __name__ == "__main__":
    sys.exit(main())
