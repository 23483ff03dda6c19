"""Where a diffused emitter would break down at its side, for a deck that does not describe that side."""

import math

from tcad.constants import CM_PER_UM
from tcad.deck import DeckError
from tcad.deck.sections.layout import Part
from tcad.device.layout.network import Grid, Network
from tcad.device.meshed import sampled_device
from tcad.device.sizing import first_sizing
from tcad.device.specified import SpecifiedDevice, specify_part
from tcad.solver.failure import NotConverged
from tcad.solver.solver import Solver
from tcad.solver.tracer import Bounds, Tracer

CELL_SCALE = 0.4  # of a pilot's cells; the voltage is then good to about 1%


def sidewall_voltage(main: SpecifiedDevice, current: float, below: float) -> float | None:
    """The voltage at which the emitter's sidewall passes `current`. None if not under `below`, or the deck has one."""
    deck = main.deck
    if any(part.shape == "sidewall" for part in deck.beside.values()) or not below > 0:
        return None
    area = deck.area / CM_PER_UM**2
    rim = 2 * area / deck.geometry.emitter_width if deck.geometry else 4 * math.sqrt(area)
    try:
        wall = specify_part(main, "sidewall", Part.model_construct(shape="sidewall", length=rim))
        solver = Solver(Network(wall, Grid({None: first_sizing(sampled_device(wall)).nodes(CELL_SCALE)})))
        emitter = solver.network.terminals.index("emitter")
        *_, end = Tracer(solver, emitter, wall.contacts[emitter].polarity, Bounds(below, current / wall.area))
    except (DeckError, NotConverged):  # the emitter is not a diffused one
        return None
    return abs(end.voltage) if abs(end.voltage) < 0.98 * below else None
