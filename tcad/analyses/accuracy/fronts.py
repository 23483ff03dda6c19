"""Cell sizes for thin features, which a coarse mesh cannot see and which move between one sample and the next.

Each function named `resolve_` lowers `size`, the cell size at each node in um.
"""

import numpy as np

from tcad.analyses.accuracy.survey import PartSurvey
from tcad.constants import CHARGE, CM_PER_UM
from tcad.device.sizing import debye_length
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.adaptation.indicators import ABOVE, BELOW, DOPING, INTRINSIC, PEAK_SIDE, PEAK_SLOPE, RELEVANCE

EDGE_CELL = 0.8  # Debye lengths at a depletion edge
GENERATION_STEP = 1.6  # kT a cell where generation sets in, so that even a leakage curve's slope does not ripple
PEAK_STEP = 0.7  # kT a cell at the peak of depletion-layer recombination
CONTACT_CELL = 0.2  # of D / v_sat
NEGLIGIBLE_SHARE = 3e-4
ABSORPTION_CELL = 0.15  # absorption lengths, where the light enters


def depletion_edge_sizes(survey: PartSurvey, cells_a_width: int) -> Array:
    """Cell sizes for every depth that a depletion edge passes, between the samples too, so that curves are smooth."""
    device, found, table, _ = survey
    debye = debye_length(found[DOPING], table[rows.PERMITTIVITY], device.thermal_voltage)
    steepness = np.sqrt(2 * np.log(found[DOPING] / found[INTRINSIC]) + 1)  # kT a Debye length, where generation sets in
    at_edge, generating = _swept(found[BELOW : BELOW + 2] - found[ABOVE : ABOVE + 2]) & device.semiconductor
    cell = np.where(generating, np.minimum(GENERATION_STEP / steepness, EDGE_CELL), EDGE_CELL)
    size = np.maximum(cell * debye, _distance_from_barriers(survey) / cells_a_width)
    return np.where(at_edge | generating, size, np.inf)


def resolve_recombination_peaks(survey: PartSurvey, size: Array) -> None:
    """Resolves each sample's peak of recombination, and the depths between one sample's peak and the next."""
    x, found = survey.device.x, survey.found
    steepest = found[PEAK_SLOPE].copy()
    np.maximum(steepest[1:], found[PEAK_SLOPE, :-1], out=steepest[1:])
    if len(seen := steepest.nonzero()[0]):
        wanted = np.exp(np.interp(x, x[seen], np.log(2 * PEAK_STEP / steepest[seen])))
        np.minimum(size, wanted, out=size, where=found[PEAK_SIDE] * found[PEAK_SIDE + 1] + steepest > 0)


def resolve_contact_layers(survey: PartSurvey, size: Array) -> None:
    """Minority carriers reach an ohmic contact at their saturation velocity, through a layer D / v_sat thick."""
    device, entry = survey.device, survey.table.item
    for node, edge in ((0, 0), (-1, -2)):
        region = device.specified.regions[node]
        for carrier in range(2):
            if region.polarity == 1 - 2 * carrier or not entry(rows.PINNED + carrier, node):
                continue
            diffusivity = entry(rows.MOBILITY + carrier, node) * device.thermal_voltage
            thickness = diffusivity * CHARGE * entry(rows.SATURATION_SCALE + carrier, edge) / CM_PER_UM
            relevance = survey.found.item(RELEVANCE + carrier, edge)
            if relevance * thickness > NEGLIGIBLE_SHARE * (region.bottom - region.top):
                size[node] = min(size[node], CONTACT_CELL * thickness)


def resolve_absorption(survey: PartSurvey, size: Array) -> None:
    """Blue light is absorbed in a layer far thinner than the doping would ask to resolve."""
    if (light := survey.device.specified.light) is not None:
        absorption, depth = survey.device.light_path(light)
        with np.errstate(divide="ignore"):
            np.minimum(size, ABSORPTION_CELL * np.exp(depth / 3) / absorption, out=size)


def _swept(side: Array) -> Array:
    """Where a region's border has been. `side` is 1 or -1 at a node that was always on one side, and else 0.

    The border lies between nodes, so the nodes on both sides count.
    """
    swept, border = side == 0, side[:, 1:] != side[:, :-1]
    swept[:, 1:] |= border
    swept[:, :-1] |= border
    return np.asarray(swept)


def _distance_from_barriers(survey: PartSurvey) -> Array:
    """The distance from the nearest origin of a depletion layer: where n = p at equilibrium, or a surface."""
    device, table = survey.device, survey.table
    n_type = 2 * survey.equilibrium[rows.POTENTIAL] + table[rows.LOG_DENSITY] > table[rows.LOG_DENSITY + rows.HOLES]
    kind = n_type + 2 * table[rows.SEMICONDUCTOR]
    surfaces = [contact.depth for contact in device.specified.contacts if contact.spec.type == "schottky"]
    distance = device.x.item(-1)
    for origin in (*device.x[1:][kind[1:] != kind[:-1]].tolist(), *surfaces):
        distance = np.minimum(distance, abs(device.x - origin))
    return np.asarray(distance)
