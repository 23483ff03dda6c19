"""Other ways to write a deck, which leave its device and its measurements as they are.

Each changes the deck in place. `sign` is that of a forward bias at the base or at the front.
"""

from collections.abc import Iterator

from benchmarks.random_devices import Deck, span
from tcad import load_deck, run

LIFT = 5.0  # V


def _spans(deck: Deck) -> Iterator[Deck]:
    return (values for analysis in deck["analyses"].values() for values in analysis.get("sweep", {}).values())


def _drives(deck: Deck) -> Iterator[Deck]:
    """Those with a source behind a resistor."""
    drives = (drive for analysis in deck["analyses"].values() for drive in analysis.get("bias", {}).values())
    return (drive for drive in drives if isinstance(drive, dict))


def _pulse(deck: Deck) -> Deck:
    return next(drive for drive in _drives(deck) if "pulse" in drive)


def finer_and_backward(deck: Deck, sign: int) -> None:
    for values in _spans(deck):
        values.update({"from": values["to"], "to": values["from"], "points": 3 * values["points"] - 11})


def few_points(deck: Deck, sign: int) -> None:
    for values in _spans(deck):
        values["points"] = 4


def few_points_on_a_fixed_mesh(deck: Deck, sign: int) -> None:
    name, analysis = next(iter(deck["analyses"].items()))
    deck["analyses"] = {name: analysis}
    finer = load_deck(deck, {"mesh.tolerance": 1e-3, f"analyses.{name}.profiles": "last"})
    deck["mesh"] = {"nodes": run(finer)[name].profile("x").tolist()}
    few_points(deck, sign)


def larger(deck: Deck, sign: int) -> None:
    deck["area"] *= 100
    for drive in _drives(deck):
        drive["resistance"] /= 100


def upside_down(deck: Deck, sign: int) -> None:
    depth = sum(layer["thickness"] for layer in deck["layers"])
    interfaces = [layer.pop("interface", None) for layer in deck["layers"]]
    deck["layers"].reverse()
    for layer, interface in zip(deck["layers"][1:], interfaces[::-1], strict=False):
        layer.update({"interface": interface} if interface else {})
    for profile in deck.get("doping", {}).values():
        profile["at"] = depth - profile["at"] if "at" in profile else "bottom"
        if "junction" in profile:
            profile["junction"] = depth - profile["junction"]
    for contact in deck["contacts"].values():
        contact["at"] = {"top": "bottom", "bottom": "top"}.get(contact["at"], contact["at"])


def lifted(deck: Deck, sign: int) -> None:
    """Every terminal is higher by the same voltage. A breakdown trace always starts from 0 V, and is left out."""
    deck["analyses"] = {name: each for name, each in deck["analyses"].items() if each["type"] != "breakdown"}
    for values in _spans(deck):
        values.update({"from": values["from"] + LIFT, "to": values["to"] + LIFT})
    for drive in _drives(deck):
        levels = drive.get("pulse", drive)
        levels.update({key: levels[key] + LIFT for key in ("voltage", "initial", "pulsed") if key in levels})
    for analysis in deck["analyses"].values():
        bias = dict.fromkeys(deck["contacts"].keys() - analysis.get("sweep", {}).keys(), 0) | analysis.get("bias", {})
        analysis["bias"] = {name: drive + LIFT if isinstance(drive, int) else drive for name, drive in bias.items()}


def other_frequency(deck: Deck, sign: int) -> None:
    for analysis in deck["analyses"].values():
        if "frequency" in analysis:
            analysis["frequency"] *= 100


def by_current(deck: Deck, sign: int) -> None:
    """The base is swept in current, as a curve tracer does."""
    currents = {"from": f"{1e-8 * sign} A/cm^2", "to": f"{2e4 * sign} A/cm^2", "points": 40, "scale": "log"}
    for name in ("gummel", "ft"):
        deck["analyses"][name]["sweep"] = {"base": currents}


def behind_a_base_resistor(deck: Deck, sign: int) -> None:
    """It drops 1 V at 1 kA/cm^2."""
    deck["contacts"]["base"]["resistance"] = 1e-3 / deck["area"]
    for name, end in (("gummel", 6), ("ft", 2)):
        deck["analyses"][name]["sweep"]["base"].update(to=end * sign, points=60)


def behind_a_gate_resistor(deck: Deck, sign: int) -> None:
    deck["contacts"]["front"]["resistance"] = 1e4


def from_the_back(deck: Deck, sign: int) -> None:
    """The other contact is driven, the other way."""
    for analysis in deck["analyses"].values():
        if "sweep" in analysis:
            values = analysis["sweep"]["front"]
            analysis["sweep"] = {"back": span(-values["from"], -values["to"], values["points"])}
        else:
            analysis["contact"] = "back"


def few_times(deck: Deck, sign: int) -> None:
    analysis = deck["analyses"]["pulse"]
    analysis["times"] = {"from": 0, "to": analysis["stop"], "points": 5}


def later_and_longer(deck: Deck, sign: int) -> None:
    _pulse(deck)["pulse"]["delay"] += deck["analyses"]["pulse"]["stop"]
    deck["analyses"]["pulse"]["stop"] *= 5


def repeated(deck: Deck, sign: int) -> None:
    _pulse(deck)["pulse"]["period"] = deck["analyses"]["pulse"]["stop"]
    deck["analyses"]["pulse"]["stop"] *= 2.7


def as_points(deck: Deck, sign: int) -> None:
    """A `pwl`, with a needless point halfway along each edge."""
    drive = _pulse(deck)
    pulse = drive.pop("pulse")
    low, high, falls = pulse["initial"], pulse["pulsed"], pulse["delay"] + pulse["rise"] + pulse["width"]
    rise = [[pulse["delay"] + share * pulse["rise"], low + share * (high - low)] for share in (0, 0.5, 1)]
    fall = [[falls + share * pulse["fall"], high + share * (low - high)] for share in (0, 0.5, 1)]
    drive["pwl"] = [[0, low], *rise, *fall]


def off_first(deck: Deck, sign: int) -> None:
    pulse = _pulse(deck)["pulse"]
    pulse.update(initial=pulse["pulsed"], pulsed=pulse["initial"])


OF_SWEEPS = [finer_and_backward, few_points, few_points_on_a_fixed_mesh, larger, upside_down, lifted, other_frequency]
OF_TRANSIENTS = [larger, upside_down, lifted, few_times, later_and_longer, repeated, as_points, off_first]
