"""The finite volumes of a plane device: from the depths of the nodes to the cells' volumes and the edges' couplings."""

from tcad.constants import CHARGE, CM_PER_UM
from tcad.kernels.elementary import maximum
from tcad.kernels.jit import Matrix, kernel
from tcad.kernels.lanes import WIDTH, load, store, where
from tcad.physics.avalanche import collected_in_cooling, retention
from tcad.solver import rows

TWIN_GAP = 1e-11  # cm; the edge between the two sides of an interface only has to conduct well


@kernel
def fill_cells(t: Matrix, nodes: int, thermal_voltage: float) -> None:
    """Fills the cells' volumes and the edges' couplings from the material rows, and scales some of those rows."""
    for i in range(0, nodes, WIDTH):
        _fill_edges(t, i, thermal_voltage)
    for i in range(0, nodes, WIDTH):
        half_cell = 0.5 * CHARGE * load(t, rows.LENGTH, i) * load(t, rows.SEMICONDUCTOR, i + 1)
        volume = load(t, rows.VOLUME, i) + half_cell * load(t, rows.SEMICONDUCTOR, i)
        store(t, rows.VOLUME, i, volume)
        store(t, rows.FIXED_CHARGE, i, load(t, rows.FIXED_CHARGE, i) * volume)
        for carrier in range(2):
            store(t, rows.BINDING_CHARGE + carrier, i, load(t, rows.BINDING_CHARGE + carrier, i) * volume)


@kernel
def _fill_edges(t: Matrix, i: int, thermal_voltage: float) -> None:
    """No edge joins a column's last node to what follows it in the table: there the depth starts again from 0."""
    step, permittivity = load(t, rows.DEPTH, i + 1) - load(t, rows.DEPTH, i), load(t, rows.PERMITTIVITY, i)
    length = CM_PER_UM * maximum(step, 0.0)
    per_length = where((step >= 0.0) & (permittivity > 0.0), thermal_voltage / maximum(length, TWIN_GAP), 0.0)
    conducting = where(step >= 0.0, load(t, rows.SEMICONDUCTOR, i) * load(t, rows.SEMICONDUCTOR, i + 1), 0.0)
    field_scale = where(length > 0.0, per_length * conducting, 0.0)
    store(t, rows.LENGTH, i, length)
    store(t, rows.CAPACITANCE, i, 0.5 * per_length * (permittivity + load(t, rows.PERMITTIVITY, i + 1)))
    store(t, rows.FIELD_SCALE, i, field_scale)
    store(t, rows.VOLUME, i + 1, 0.5 * CHARGE * length * conducting)
    for carrier in range(2):
        store(t, rows.CONDUCTANCE + carrier, i, CHARGE * per_length * conducting)
        store(
            t, rows.SATURATION_SCALE + carrier, i, where(length > 0.0, load(t, rows.SATURATION_SCALE + carrier, i), 0.0)
        )
        store(t, rows.UPWINDING + carrier, i, load(t, rows.UPWINDING + carrier, i) * field_scale * field_scale)

    relaxation_length = load(t, rows.RELAXATION_LENGTH, i)
    kept, mean_kept = retention(length, relaxation_length * conducting)
    store(t, rows.RETENTION, i, kept)
    store(t, rows.MEAN_RETENTION, i, mean_kept)
    for way in range(2):
        ahead = load(t, rows.DEPTH, i) if way == rows.UPWARD else load(t, rows.HEIGHT, i + 1)
        store(t, rows.COLLECTED + way, i, collected_in_cooling(CM_PER_UM * ahead + 0.5 * length, relaxation_length))
