"""Small devices for the solver's tests."""

from pathlib import Path

import yaml

import tcad
from tcad.validation.bench import PLAIN_PHYSICS

ROOT = Path(__file__).parent.parent
PLAIN = PLAIN_PHYSICS


def diode(acceptors=1e19, donors=1e16, thickness=9.0, material="silicon", **keys):
    return {
        "layers": [
            {"name": "p", "material": material, "thickness": 1.0, "acceptors": acceptors},
            {"name": "n", "material": material, "thickness": thickness, "donors": donors},
        ],
        "contacts": {"anode": {"at": "top"}, "cathode": {"at": "bottom"}},
        **keys,
    }


def transistor(outer="donor", inner="acceptor", surface="top", material="silicon", **keys):
    """Double-diffused from `surface` into a uniform collector."""
    far = "bottom" if surface == "top" else "top"
    return {
        "area": "1e4 um^2",
        "layers": [{"material": material, "thickness": 5.0, f"{outer}s": 1e16}],
        "doping": {
            "base": {"type": inner, "profile": "gaussian", "peak": 2e18, "length": 0.7, "at": surface},
            "emitter": {"type": outer, "profile": "erfc", "peak": 2e20, "length": 0.4, "at": surface},
        },
        "contacts": {"emitter": {"at": surface}, "base": {"at": "auto"}, "collector": {"at": far}},
        **keys,
    }


def run(device, **analysis):
    """One analysis, a dc one unless it says otherwise, as `Results` in which it is named "a"."""
    return tcad.run(tcad.load_deck({**device, "analyses": {"a": {"type": "dc", "profiles": "none", **analysis}}}))


def solve(device, **analysis):
    result = run(device, **analysis)["a"]
    assert result.converged, result.failures
    return result


def figures(device, **analysis):
    return tcad.extract(run(device, **analysis))["a"]


def frozen(device, **analysis):
    """The device on the mesh that adapts to this analysis, so that others can be compared on the same one."""
    return {**device, "mesh": {"nodes": solve(device, **analysis).profile("x").tolist()}}


def span(start, stop, points):
    return {"from": start, "to": stop, "points": points}


def stored_case(name):
    """A deck of tests/cases, as a mapping that a test may change."""
    return yaml.safe_load((ROOT / "tests" / "cases" / f"{name}.yaml").read_text(encoding="utf-8"))
