"""Every validation case by name. `CASES["early_voltage"].run()` gives its outcome."""

from tcad.validation.case import Case
from tcad.validation.cases import (
    breakdown,
    diodes,
    dynamics,
    gain,
    heat,
    injection,
    interfaces,
    junctions,
    layout,
    measured,
    noise,
    surfaces,
)

TOPICS = {
    "Junctions and diffused layers": junctions,
    "Diode currents": diodes,
    "Transistor gain": gain,
    "Transistors at high and low current": injection,
    "Frequency and time": dynamics,
    "Breakdown": breakdown,
    "Noise": noise,
    "Self-heating": heat,
    "Gates and Schottky contacts": surfaces,
    "Materials, interfaces and light": interfaces,
    "Layout": layout,
    "Published measurements": measured,
}
CASES_BY_TOPIC = {
    topic: [value for value in vars(module).values() if isinstance(value, Case)] for topic, module in TOPICS.items()
}
CASES = {case.name: case for cases in CASES_BY_TOPIC.values() for case in cases}
