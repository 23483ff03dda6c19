"""Recording a breakdown trace, point by point."""

from itertools import pairwise, starmap

import numpy as np

from tcad.analyses.points import Data
from tcad.device.doping.junctions import majority_carrier
from tcad.results.model import Array
from tcad.solver import rows
from tcad.solver.solver import Solver

CAUSES = ("avalanche_current", "tunneling_current", "thermal_current", "neutral_share")


class TraceRecorder:
    """Records the terminals and the components of the current, from the last assembly."""

    def __init__(self, solver: Solver) -> None:
        self.solver = solver
        device, specified = solver.device, solver.device.specified
        barriers = {*specified.junctions, *(each.depth for each in specified.contacts if each.spec.type == "schottky")}
        enclosed = [region for region in specified.regions if {region.top, region.bottom} <= barriers]
        self.rows = np.array(
            [rows.AVALANCHE, rows.TUNNELING, rows.RECOMBINATION]
            + [rows.CHARGE + majority_carrier(region.polarity) for region in enclosed]
        )
        # Sums over the nodes, as (node, sum): each part's with its area, and then each enclosed region's.
        starts = [solver.nodes_of(solver.network.columns_of(part)[0]).start for part in solver.network.parts]
        self.parts, self.weights = len(starts), np.zeros((solver.table.shape[1], len(starts) + len(enclosed)))
        for index, span in enumerate(starmap(slice, pairwise([*starts, solver.system.nodes]))):
            self.weights[span, index] = device.area * solver.table[rows.AREA_SHARE, span]
        for index, region in enumerate(enclosed, self.parts):
            self.weights[slice(*device.x.searchsorted((region.top, region.bottom))), index] = 1.0
        self.ports, self.sums, self.rises = list[Array](), list[Array](), list[float]()
        self.at_rest = self._sums()

    def _sums(self) -> Array:
        values = self.solver.table[self.rows]
        np.minimum(values[2], 0, out=values[2])  # generation is the negative recombination
        return np.asarray(values @ self.weights)

    def read(self) -> None:
        self.ports.append(self.solver.table[rows.VOLTAGE : rows.CURRENT + 1, : self.solver.ports].copy())
        self.sums.append(self._sums())
        self.rises.append(self.solver.rise)

    def skip(self) -> None:
        """Records NaN for a point that has failed."""
        self.ports.append(np.full((2, self.solver.ports), np.nan))
        self.sums.append(np.full(self.at_rest.shape, np.nan))
        self.rises.append(np.nan)

    def terminals(self) -> Array:
        """The voltages and the currents, each as (point, port)."""
        return np.array(self.ports).swapaxes(0, 1)

    def causes(self) -> tuple[Data, Array]:
        """The datasets, and the current that the field generates in each part, as (part, point)."""
        sums = np.array(self.sums)
        avalanche, tunneling, recombination = sums[:, :3, : self.parts].transpose(1, 2, 0)
        charges, at_rest = (each[..., 3:, self.parts :].diagonal(0, -2, -1) + 1e-300 for each in (sums, self.at_rest))
        share = (charges / at_rest).min(axis=1) if len(at_rest) else np.where(np.isnan(avalanche[0]), np.nan, 1.0)
        totals = avalanche.sum(axis=0), tunneling.sum(axis=0), abs(recombination.sum(axis=0)), share
        return dict(zip(CAUSES, totals, strict=True)), avalanche + tunneling
