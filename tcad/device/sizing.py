"""The first mesh, graded by the doping alone. It only has to show where the solution needs nodes."""

import numpy as np

from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.mesh import Sizing
from tcad.device.meshed import MeshedDevice
from tcad.kernels.lanes import Lanes

GROWTH = 0.35
LEAST_CELLS = 16
DOPING_STEP = 0.7  # in the logarithm, over one cell
LEAST_DOPING = 1e12  # cm^-3; below it injected carriers set the scale, not the dopants
SURFACE_CELL = 3e-4  # um; resolves an inversion or accumulation layer


def debye_length(doping: Lanes, permittivity: Lanes, thermal_voltage: float) -> Lanes:
    """The Debye length in um."""
    return np.sqrt(permittivity * thermal_voltage / (CHARGE * doping)) / CM_PER_UM


def first_sizing(sampled: MeshedDevice) -> Sizing:
    """The cell sizes of the pilot mesh. `sampled` is the device on depths that resolve its doping."""
    x, specified = sampled.x, sampled.specified
    doping = sampled.donors + sampled.acceptors + LEAST_DOPING
    debye = debye_length(doping, sampled.permittivity, sampled.thermal_voltage)
    length, log_doping = x[1:] - x[:-1], np.log(doping)
    variation = np.full(len(x) + 1, np.inf)  # of each cell, with none beyond the ends
    variation[1:-1] = DOPING_STEP * length / (abs(log_doping[1:] - log_doping[:-1]) + 1e-9)
    size = np.maximum(np.minimum(variation[1:], variation[:-1]), debye)
    at_junction = x.searchsorted(specified.junctions)
    size[at_junction] = debye[at_junction]
    for contact, terminal in zip(specified.contacts, sampled.terminals, strict=True):
        if contact.spec.type != "ohmic":
            size[sampled.surface_under(terminal)] = SURFACE_CELL
    size = np.minimum(size, specified.length / LEAST_CELLS)
    if len(x) > len(sampled.visible):
        size = np.minimum.reduceat(size, sampled.visible)
    return Sizing(x[sampled.visible], size, sampled.landmarks).graded(GROWTH)
