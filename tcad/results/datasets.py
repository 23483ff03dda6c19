"""The unit and the dimensions of each dataset of an analysis, from its name."""

from __future__ import annotations

ISOTHERMAL = "isothermal_"  # the prefix of an admittance at which the self-heated temperature is held constant

PROFILE_UNITS = {
    "potential": "V",
    "electron_density": "cm^-3",
    "hole_density": "cm^-3",
    "electron_fermi": "eV",
    "hole_fermi": "eV",
    "conduction_band": "eV",
    "valence_band": "eV",
    "field": "V/cm",
    "electron_current": "A/cm^2",
    "hole_current": "A/cm^2",
    "recombination": "cm^-3 s^-1",
    "generation": "cm^-3 s^-1",
}
MESH_UNITS = {"x": "um", "donors": "cm^-3", "acceptors": "cm^-3"}
_UNITS = {
    **PROFILE_UNITS,
    **MESH_UNITS,
    "time": "s",
    "temperature": "K",
    "runaway_voltage": "V",
    "runaway_current": "A",
    "frequency": "Hz",
    "avalanche_current": "A",
    "tunneling_current": "A",
    "thermal_current": "A",
    "field_current": "A",
    "position": "um",
    "base_voltage": "V",
    "surface_field": "V/cm",
    "surface_potential": "V",
    "r_b": "ohm",
    "r_n": "ohm",
    "nf_min": "dB",
    "f_max": "Hz",
    "g_m": "S",
    "r_pi": "ohm",
    "r_o": "ohm",
    "c_pi": "F",
    "c_mu": "F",
    "f_t": "Hz",
    "f_alpha": "Hz",
    "f_beta": "Hz",
}
# Each prefix is followed by the name of a contact, or of a part of a budget.
_PREFIX_UNITS = {
    "v_": "V",
    "i_": "A",
    "y_": "S",
    "s_": "A^2/Hz",
    ISOTHERMAL: "S",
    "j_": "A/cm^2",
    "base_current_": "A",
    "delay_": "s",
    "splitting_": "V",
}


def stored_name(name: str) -> str:
    """A user's name as an HDF5 name, in which `/` and a lone `.` would be paths. `unquote` undoes it."""
    return "%2E" if name == "." else name.replace("%", "%25").replace("/", "%2F")


def units_of(name: str) -> str:
    return _UNITS.get(name) or next((unit for start, unit in _PREFIX_UNITS.items() if name.startswith(start)), "1")


def dimensions_of(name: str, ndim: int, family: bool) -> tuple[str, ...]:
    points = ("curve", "point") if family else ("point",)
    if name in MESH_UNITS:
        return ("x",)
    if name in ("frequency", "position"):
        return (name,)
    if name == "base_voltage" or name.startswith("j_"):
        return (*points, "position")
    if name in PROFILE_UNITS:
        return (*points[: ndim - 1], "x")  # `profiles: last` has no point axis
    if name.startswith(("y_", "s_", ISOTHERMAL)) or name in ("nf_min", "r_n"):
        return (*points, "frequency")
    return points
