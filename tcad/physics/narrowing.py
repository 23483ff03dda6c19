"""Apparent band-gap narrowing of silicon in eV, against the sum of donors and acceptors."""

import numpy as np

from tcad.kernels.lanes import Lanes


def _slotboom_form(doping: Lanes, energy: float, onset: float) -> Lanes:
    decades = np.log(doping / onset)
    return energy * (decades + np.sqrt(decades**2 + 0.5))


def klaassen(doping: Lanes) -> Lanes:
    """Klaassen, Slotboom and de Graaff (1992)."""
    return _slotboom_form(doping, 6.92e-3, 1.3e17)


def slotboom(doping: Lanes) -> Lanes:
    """Slotboom and de Graaff (1976)."""
    return _slotboom_form(doping, 9.0e-3, 1e17)


def del_alamo(doping: Lanes) -> Lanes:
    """Del Alamo, Swirhun and Swanson (1985)."""
    return 18.7e-3 * np.log(np.maximum(doping / 7e17, 1.0))


NARROWING = {"klaassen": klaassen, "slotboom": slotboom, "del_alamo": del_alamo}
