"""Physical constants (CODATA 2018) in the units of the kernels: cm, s, V, K."""

CHARGE = 1.602176634e-19  # C
BOLTZMANN = 1.380649e-23 / CHARGE  # eV/K
VACUUM_PERMITTIVITY = 8.8541878128e-14  # F/cm
CM_PER_UM = 1e-4
ZERO_CELSIUS = 273.15  # K
