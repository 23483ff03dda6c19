"""Assembly on the edges: avalanche and tunnelling. Half of an edge's generation goes to each of its nodes."""

from tcad.constants import CHARGE
from tcad.kernels.elementary import maximum
from tcad.kernels.jit import IndexMatrix, Matrix, kernel
from tcad.kernels.lanes import WIDTH, Lanes, add_to, any_lane, load, store, where
from tcad.physics import tunneling
from tcad.solver import rows
from tcad.solver.equations.avalanche import add_avalanche
from tcad.solver.equations.felt_field import edge_field, strongest_field
from tcad.solver.system import RESERVOIR_NODE, Models


@kernel
def assemble_generation(t: Matrix, nodes: int, models: Models, reservoirs: IndexMatrix, rate: float) -> None:
    for i in range(0, nodes, WIDTH):
        if any_lane(load(t, rows.GENERATING, i) != 0.0):
            for row in range(rows.GENERATING, rows.GENERATION_END):
                store(t, row, i, 0.0)
        field = edge_field(t, i)
        if models.avalanche and any_lane(strongest_field(t, i) > load(t, rows.IONIZATION_ONSET, i)):
            add_avalanche(t, i, field, rate)
        if models.tunneling:
            strong = abs(field) > load(t, rows.TUNNELING_ONSET, i)
            if any_lane(strong):
                _add_tunneling(t, i, field, strong, reservoirs)


@kernel
def _add_field_slope(t: Matrix, i: int, by_field: Lanes) -> None:
    by_left = by_field * load(t, rows.FIELD_SCALE, i)
    add_to(t, rows.generation_slope(rows.LEFT, rows.PSI), i, by_left)
    add_to(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, -by_left)


@kernel
def _add_tunneling(t: Matrix, i: int, field: Lanes, strong: Lanes, reservoirs: IndexMatrix) -> None:
    """Adds tunnelling. The Fermi levels of the neutral regions on either side set the supply of carriers."""
    for carrier in range(2):
        for edge in range(i, i + WIDTH):
            node = reservoirs[int(t[rows.RESERVOIR + carrier, edge]), RESERVOIR_NODE]
            t[rows.RESERVOIR_FERMI + carrier, edge] = t[rows.FERMI + carrier, node]
    electrons, holes = load(t, rows.RESERVOIR_FERMI, i), load(t, rows.RESERVOIR_FERMI + rows.HOLES, i)
    offset = 0.5 * (load(t, rows.BAND_LEVEL, i) - load(t, rows.BAND_LEVEL + rows.HOLES, i))
    midgap = 0.5 * (load(t, rows.POTENTIAL, i) + load(t, rows.POTENTIAL, i + 1)) + offset
    edges = load(t, rows.RESERVOIR_EDGE, i), load(t, rows.RESERVOIR_EDGE + rows.HOLES, i)
    supply, by_n, by_p = tunneling.tunneling_supply(midgap - electrons, holes - midgap, holes - electrons, *edges)
    size = maximum(abs(field), 1.0)
    rate, steepness = tunneling.hurkx_rate(size, load(t, rows.TUNNELING_SCALE, i), load(t, rows.TUNNELING_FIELD, i))
    rate = where(strong, rate * CHARGE * load(t, rows.LENGTH, i), 0.0)
    store(t, rows.TUNNELING, i, rate * supply)
    add_to(t, rows.GENERATION, i, rate * supply)
    _add_field_slope(t, i, rate * supply * steepness * field / (size * size))
    add_to(t, rows.generation_slope(rows.LEFT, rows.PSI), i, 0.5 * rate * (by_n - by_p))
    add_to(t, rows.generation_slope(rows.RIGHT, rows.PSI), i, 0.5 * rate * (by_n - by_p))
    store(t, rows.GENERATION_BY_RESERVOIR, i, -rate * by_n)
    store(t, rows.GENERATION_BY_RESERVOIR + rows.HOLES, i, rate * by_p)
    add_to(t, rows.GENERATING, i, rate * (abs(supply) + abs(by_n) + abs(by_p)))
