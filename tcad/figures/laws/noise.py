"""A transistor's noise figure in common emitter, from its admittances and its short-circuit noise currents."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tcad.constants import BOLTZMANN, CHARGE

SOURCE_TEMPERATURE = 290.0  # K


class NoisyTwoPort(NamedTuple):
    """A two-port's admittances and noise spectra, as numbers or arrays.

    Port 1 is the base, and `s21` is the mean of i_2 times the conjugate of i_1.
    """

    y11: Any
    y21: Any
    s11: Any
    s21: Any
    s22: Any

    def input_noise(self, source: Any) -> Any:
        """The equivalent input noise current in A^2/Hz, beside a source of this admittance."""
        back = (self.y11 + source) / self.y21
        return self.s11.real + abs(back) ** 2 * self.s22.real - 2 * (back * self.s21).real

    def noise_figure(self, source: Any, temperature: float = SOURCE_TEMPERATURE) -> Any:
        """The noise figure in dB, with a source of this admittance."""
        return 10 * np.log10(1 + self.input_noise(source) / (4 * BOLTZMANN * CHARGE * temperature * np.real(source)))

    def noise_resistance(self, temperature: float = SOURCE_TEMPERATURE) -> Any:
        return self.s22.real / abs(self.y21) ** 2 / (4 * BOLTZMANN * CHARGE * temperature)

    def best_source(self) -> Any:
        """The admittance that gives the least noise figure."""
        correlation = self.y21 * np.conj(self.s21) / self.s22.real - self.y11
        uncorrelated = np.maximum(self.s11.real / self.s22.real - abs(self.s21 / self.s22.real) ** 2, 0.0)
        return np.sqrt(uncorrelated * abs(self.y21) ** 2 + correlation.real**2) + 1j * correlation.imag
