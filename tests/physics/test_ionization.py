import numpy as np
import pytest
from scipy.optimize import brentq

from tcad.physics.materials import MATERIALS
from tcad.physics.statistics import degeneracy, occupancy

KT = 0.025852


def ionized_share(dopant, doping, states, width):
    """In neutral silicon, with the level spread as a Gaussian of this standard deviation in eV."""
    spread, weights = np.polynomial.hermite_e.hermegauss(21)
    levels = (dopant.depth(doping) + width * spread) / KT + np.log(dopant.degeneracy)

    def share(eta):
        return 1 - dopant.binding_share(doping) * np.average(occupancy(eta + levels)[0], weights=weights)

    return share(brentq(lambda eta: states * np.exp(eta + degeneracy(eta)[0]) - doping * share(eta), -20, 20))


@pytest.mark.parametrize(("carrier", "states"), [(0, 2.86e19), (1, 3.1e19)])
def test_one_sharp_level_ionises_as_altermatts_broadened_band(carrier, states):
    dopant = MATERIALS["silicon"].dopants[carrier]
    for doping in np.geomspace(1e16, 1e20, 17):
        width = 4.2e-12 * np.sqrt(doping) * -np.expm1(-1e19 / doping)
        broadened = ionized_share(dopant, doping, states, width)
        assert ionized_share(dopant, doping, states, 0) == pytest.approx(broadened, rel=5e-3)
