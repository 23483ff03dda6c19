"""The datasets of an `ac` analysis with noise."""

import numpy as np

from tcad.analyses.accuracy import comparison
from tcad.analyses.matrices import matrix_datasets
from tcad.analyses.points import Data
from tcad.figures.budgets.noise import share_name
from tcad.figures.laws.noise import NoisyTwoPort
from tcad.results.model import Array
from tcad.solver.noise import Noise

LEAST_SHARE = 1e-5  # of the largest spectrum: the least scale for the error of a terminal's noise


def noise_data(noise: Noise, terminals: tuple[str, ...], lowest: int, explained: str | None) -> Data:
    """The noise datasets. The sources' shares, at frequency `lowest`, are of `explained`'s current or of F_min - 1."""
    spectra = noise.spectra
    data = matrix_datasets("s", terminals, spectra)
    parts = np.array([part[:, lowest] for part in noise.parts.values()])
    with np.errstate(all="ignore"):
        if explained:
            amounts = parts[..., terminals.index(explained), terminals.index(explained)].real
        else:
            two_port = _two_port(noise.admittances, spectra, terminals)
            best = two_port.best_source()
            data |= {"nf_min": two_port.noise_figure(best), "r_n": two_port.noise_resistance()}
            data |= {"y_opt_re": best.real, "y_opt_im": best.imag}
            amounts = _two_port(noise.admittances[:, lowest], parts, terminals).input_noise(best[:, lowest])
        return data | {
            share_name(*key): share for key, share in zip(noise.parts, amounts / amounts.sum(0), strict=True)
        }


def widened_noise(data: Data, frequencies: int) -> Data:
    """The datasets of noise, cut to the first of their frequencies or filled up with NaN."""
    names = (name for name in data if name.startswith(("s_", "y_opt_")) or name in ("nf_min", "r_n"))
    return {
        name: np.pad(data[name], ((0, 0), (0, frequencies)), constant_values=np.nan)[:, :frequencies] for name in names
    }


def _two_port(y: Array, s: Array, terminals: tuple[str, ...]) -> NoisyTwoPort:
    b, c = terminals.index("base"), terminals.index("collector")
    return NoisyTwoPort(y[..., b, b], y[..., c, b], s[..., b, b], s[..., c, b], s[..., c, c])


def spectra_difference(fine: Array, coarse: Array) -> float:
    """The largest relative difference of (..., row, column) spectra. A cross spectrum's scale is its terminals'."""
    own = np.einsum("...kk->...k", fine).real
    size = np.sqrt(np.maximum(own, LEAST_SHARE * own.max(axis=-1, keepdims=True)))
    with np.errstate(invalid="ignore", divide="ignore"):
        return comparison.largest(abs(fine - coarse) / size[..., None] / size[..., None, :])
