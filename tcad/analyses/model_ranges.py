"""Warnings for an analysis that takes a model far outside its range, where its answer depends on that."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from tcad.analyses.solution import Solution
from tcad.device.meshed import MeshedDevice
from tcad.results.model import Array
from tcad.solver import rows

DEGENERATE = 0.765  # of a band's effective density of states: the Fermi level is then at its edge
WIDER_GAP = 0.3  # eV
LEAST_ABSORBED = 0.03  # of the photons
LEAST_BIAS = 0.1  # kT/q
TUNNELING_REACH = 0.015  # um on either side of a junction; a wider depletion layer passes no Esaki current


def model_warnings(solution: Solution) -> Iterator[str]:
    yield from _tunnel_junctions(solution)
    yield from _absorbing_windows(solution.solver.device)


def _absorbing_windows(device: MeshedDevice) -> Iterator[str]:
    """Warns of a wide-gap layer that absorbs like a narrow-gap one, for lack of its own absorption length."""
    light = device.specified.light
    if light is None or not light.peak_flux:
        return
    absorption, depth = device.light_path(light)
    layers = zip(device.specified.deck.layers, device.zones, strict=True)
    absorbers = [
        (layer.material, span, local.physics.material) for layer, (span, local) in layers if absorption[span.start]
    ]
    least_gap = min((material.band_gap for *_, material in absorbers), default=0.0)
    shares: dict[tuple[str, float], float] = defaultdict(float)
    for name, span, material in absorbers:
        if material.absorption_length is None and material.band_gap > least_gap + WIDER_GAP:
            shares[name, material.band_gap] += float(np.ptp(np.exp(-depth[span])))
    for (name, gap), share in shares.items():
        if share > LEAST_ABSORBED:
            yield (
                f"{name}, with a gap of {gap:.3g} eV, absorbs {share:.0%} of the light, as strongly as the layer of "
                f"{least_gap:.3g} eV. If it is a window, give it 'absorption_length: none' under 'materials'; if it "
                "does absorb, give it its own length there."
            )


def _tunnel_junctions(solution: Solution) -> Iterator[str]:
    solver = solution.solver
    device = solver.device
    for depth in device.specified.junctions.tolist():
        sides = np.minimum(device.x.searchsorted([depth - TUNNELING_REACH, depth + TUNNELING_REACH]), len(device.x) - 1)
        if all(_is_degenerate(device, solver.equilibrium.state, solver.table, node) for node in sides.tolist()):
            p, n = sorted(sides.tolist(), key=lambda node: device.donors[node] - device.acceptors[node])
            biases = (each[:, rows.FERMI + rows.HOLES, p] - each[:, rows.FERMI, n] for each in _states(solution))
            if any((bias > LEAST_BIAS).any() for bias in biases):
                yield (
                    f"the junction at {depth:.4g} um is degenerate on both sides and in forward bias. A real one then "
                    "carries a tunnelling (Esaki) current that no model here has, so its current is far too low."
                )


def _is_degenerate(device: MeshedDevice, equilibrium: Array, table: Array, node: int) -> bool:
    net = device.donors[node] - device.acceptors[node]
    carrier = int(net < 0)
    physics = next(local.physics for span, local in device.zones if node < span.stop)
    least = DEGENERATE * physics.material.states_at(carrier, device.temperature / 300)
    if physics.material.insulator or abs(net) < least:
        return False
    log_density = table[rows.LOG_DENSITY + carrier, node] + np.sign(net) * equilibrium[rows.POTENTIAL, node]
    return bool(log_density > np.log(least))


def _states(solution: Solution) -> Iterator[Array]:
    """The converged states that have been kept, in stacks."""
    yield from (stack for stack in (solution.samples, solution.solver.table[None]) if len(stack))
    if points := solution.points:
        for batch in points.batches:
            yield batch.states[batch.slots[(batch.slots >= 0) & (points.data["converged"][batch.span] > 0)]]
