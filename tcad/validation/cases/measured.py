"""Silicon with every default model, against published fits to measurements."""

import numpy as np

from tcad.validation import bench, theory
from tcad.validation.bench import Slab
from tcad.validation.case import Comparison, case
from tcad.validation.theory.material import UM, Values

LENGTH = 100.0  # um


def _bar(dopants: str, doping: float, temperature: float) -> bench.Keys:
    layers = [Slab(doping, LENGTH).layer(dopants)]
    return {"layers": layers, "contacts": bench.DIODE_CONTACTS, "temperature": temperature}


@case(
    0.04,
    "the scatter of the measurements, which the model follows within 3%",
    "temperature (K)",
    "n_i",
    "cm^-3",
    log="y",
)
def intrinsic_density() -> Comparison:
    """sqrt(np) at equilibrium, against the fit of Sproul and Green, J. Appl. Phys. 70, 846 (1991)."""
    temperatures = np.linspace(275, 375, 5)
    results = [bench.solve(_bar("donors", 1e13, temperature)) for temperature in temperatures]
    products = [(result.profile("electron_density") * result.profile("hole_density")).mean() for result in results]
    return Comparison(temperatures, np.sqrt(products), theory.sproul_green_intrinsic_density(temperatures))


def _resistivities(dopings: Values) -> Comparison:
    def resistivity(dopants: str, doping: float) -> float:
        current = bench.solve(_bar(dopants, doping, 296), bias={"anode": 1e-3}).current("anode")[0]
        return float(1e-3 / (current * LENGTH * UM))

    simulated = [[resistivity(dopants, doping) for doping in dopings] for dopants in ("donors", "acceptors")]
    expected = [theory.phosphorus_resistivity(dopings), theory.boron_resistivity(dopings)]
    return Comparison(dopings, simulated, expected, ("phosphorus", "boron"))


@case(0.045, "the fit's own consistency, 4.5%", "doping (cm^-3)", "resistivity", "ohm cm", log="xy")
def resistivity_light() -> Comparison:
    """The resistance of a bar at 296 K, against the ASTM F723 fit to Thurber, Mattis, Liu and Filliben (NBS, 1980)."""
    return _resistivities(np.geomspace(1e14, 1e17, 7))


@case(0.15, "incomplete ionisation, which is off by default", "doping (cm^-3)", "resistivity", "ohm cm", log="xy")
def resistivity_heavy() -> Comparison:
    """The resistance of a bar doped above 1e17 cm^-3, against the same fit as in resistivity_light."""
    return _resistivities(np.geomspace(3e17, 1e20, 6))


def _regulators(limits: dict[float, tuple[float, float]]) -> Comparison:
    """The drift of abrupt diodes at 5 A/cm^2, against the middle of `limits`, which maps donors to limits in %/K."""
    voltages, drifts, trace = [], [], {"contact": "cathode", "current": "5 A"}
    for donors in limits:
        layers = [Slab(1e20, 2).layer("acceptors"), Slab(donors, 10).layer("donors")]
        decks = ({"layers": layers, "contacts": bench.DIODE_CONTACTS, "temperature": kelvin} for kelvin in (300, 350))
        cool, warm = (bench.figure("voltage_at_current", deck, "breakdown", **trace) for deck in decks)
        voltages.append(cool)
        drifts.append(100 * (warm / cool - 1) / 50)
    return Comparison(np.array(voltages), np.array(drifts), np.mean(list(limits.values()), axis=1))


@case(0.23, "the narrowest spread that the sheets allow", "Zener voltage (V)", "drift", "%/K")
def regulator_drift_low() -> Comparison:
    """The drift of diodes near 3 and 4 V, against the limits of the BZX79C and BZX84C data sheets."""
    return _regulators({3.4e18: (-0.08, -0.05), 2.2e18: (-0.06, -0.03)})


@case(0.25, "the spread of real parts, which the sheets allow to be a third", "Zener voltage (V)", "drift", "%/K")
def regulator_drift_high() -> Comparison:
    """The drift of diodes near 8, 13 and 22 V, against the same data sheets as in regulator_drift_low.

    At 8.2 V the narrowest limits are the BZX84C8V2W's, 3.2 to 6.2 mV/K.
    """
    return _regulators({4e17: (0.039, 0.076), 1.1e17: (0.03, 0.11), 4e16: (0.04, 0.12)})
