"""The datasets of a matrix between the terminals: the admittances, or the noise."""

from itertools import product

from tcad.results.model import Array


def matrix_datasets(letter: str, terminals: tuple[str, ...], matrices: Array) -> dict[str, Array]:
    """Datasets such as `y_base_collector_re`, from `matrices` as (..., row, column)."""
    data = {}
    for (row, row_name), (column, column_name) in product(enumerate(terminals), repeat=2):
        name, entry = f"{letter}_{row_name}_{column_name}", matrices[..., row, column]
        data[f"{name}_re"], data[f"{name}_im"] = entry.real, entry.imag
    return data
