"""The rows of the solver's table, `t` in the kernels. Each is one array over the nodes, the edges or the ports.

The columns of a network follow each other along the rows. The ports are the terminals, and then each column's contacts.
Edge i joins nodes i and i + 1. Potentials are in kT/q, currents in A/cm^2, charges in C/cm^2, the rest in cm and s.
In a device that heats itself, the nodes' potentials are in its own kT/q, and the ports' voltages in the ambient's.
A quantity with a row for each carrier is at NAME + carrier, electrons first. Derivatives by the three unknowns
(psi, phi_n, phi_p) take three rows. The kernels at the end name the slots of the larger groups.
"""

from tcad.kernels.jit import kernel

ELECTRONS, HOLES = 0, 1
PSI, PHI_N, PHI_P = 0, 1, 2  # the unknowns of a node, and its equations: Poisson's and the two of continuity


class Layout:
    """Hands out rows in the order in which they are declared."""

    def __init__(self) -> None:
        self.count = 0

    def __call__(self, number: int = 1) -> int:
        self.count += number
        return self.count - number


_rows = Layout()

# The state: all that a solution consists of.
POTENTIAL = _rows()
FERMI = _rows(2)
VOLTAGE = _rows()  # of each port
CURRENT = _rows()  # into each port
RISE = _rows()  # in K, across each stage of the thermal network
SMOOTH_ROWS = _rows.count  # those above are extrapolated by polynomials
FLUX = _rows(2)  # each carrier's current on the edges, as the ladder found it: exact where phi is too flat to tell
LIGHT = _rows()  # its first entry is the flux of photons
STATE_ROWS = _rows.count

# Fixed, for the whole device.
KLAASSEN = _rows(2)  # the fields of `Klaassen`
VOLTAGE_SCALE = _rows()  # its first entry is the ambient temperature over the device's
THERMAL_RESISTANCE = _rows()  # of each stage, in K for a voltage times a current
THERMAL_TIME = _rows()

# Fixed, and set by the material and the doping at each node alone. Those in brackets are then scaled for the cells.
DEPTH = _rows()  # um from the column's top
HEIGHT = _rows()  # um from its bottom
SEMICONDUCTOR = _rows()  # 1, or 0 in an insulator
PERMITTIVITY = _rows()
FIXED_CHARGE = _rows()  # (times the volume)
LOG_DENSITY = _rows(2)  # ln of the density at zero potentials, without degeneracy
BAND_LEVEL = _rows(2)  # the reduced Fermi level at zero potentials
BINDING_CHARGE = _rows(2)  # of the dopants that can hold a carrier (times the volume)
BINDING_LEVEL = _rows(2)
DOPING_MOBILITY = _rows(2)  # 0 where Klaassen's model gives it
SCATTERERS = _rows(2)  # donors and acceptors, as Klaassen's model counts them
TRAPS = _rows()  # 1 with Shockley-Read-Hall recombination
LIFETIME = _rows(2)
TRAP_EMISSION = _rows()
AUGER = _rows(2)
RADIATIVE = _rows()
# These belong to the edge below the node.
SATURATION_SCALE = _rows(2)  # 1 / (q v_sat) (0 on an edge of no length)
SATURATION_EXPONENT = _rows(2)
UPWINDING = _rows(2)  # (mu / v_sat)^2 (times the square of FIELD_SCALE)
IONIZATION_ONSET = _rows()
LAW_NUMBERS = 6  # the fields of `Chynoweth`
IONIZATION_LAW = _rows(2 * LAW_NUMBERS)
RELAXATION_LENGTH = _rows()  # cm
PRESSURE = _rows()
VIRIAL = _rows(2)  # the virial coefficient of a degenerate gas's pressure
TUNNELING_ONSET = _rows()
TUNNELING_SCALE = _rows()
TUNNELING_FIELD = _rows()
MATERIAL_END = _rows.count

# Fixed, at the nodes.
PINNED = _rows(2)  # 1 where a contact holds the carrier's Fermi level
VOLUME = _rows()  # times q
AREA_SHARE = _rows()  # the column's area over the deck's
IN_SHEET = _rows()  # 1 where the base's carriers conduct across an emitter stripe
ABSORPTION = _rows()  # q times the share of the photons

# Fixed, on the edges.
LENGTH = _rows()
CAPACITANCE = _rows()  # eps V_T / h
CONDUCTANCE = _rows(2)  # q V_T / h; 0 in an insulator
EMISSION = _rows(2)  # q times the velocity over a step in the band edge
FIELD_SCALE = _rows()  # V_T / h; 0 where nothing is generated
SEGMENT = _rows()  # the port above, between two contacts of a column; else 0
COLLECTED = _rows(2)  # for each way, see `collected_in_cooling`
RETENTION = _rows()  # exp(-h / relaxation length): what an edge passes on of the field that an electron has felt
MEAN_RETENTION = _rows()  # its mean along the edge; both are 0 where avalanche is local
RESERVOIR = _rows(2)  # which reservoir holds the carrier that tunnels here
RESERVOIR_EDGE = _rows(2)

# Fixed, for each contact.
CONTACT_AREA = _rows()  # its column's over the deck's
CONTACT_POTENTIAL = _rows()  # psi at zero bias
CONTACT_COUPLING = _rows(3)  # on each unknown: PIN holds it, 0 leaves it, and in between is q times a surface velocity
IMAGE_FORCE = _rows()  # displacement per square of the barrier's lowering
FIXED_END = _rows.count

# Each terminal's drive: BY_VOLTAGE V + BY_CURRENT I + COIL dI/dt = TARGET, where I also charges the CAPACITOR.
BY_VOLTAGE = _rows()
BY_CURRENT = _rows()
TARGET = _rows()
COIL = _rows()
CAPACITOR = _rows()
SOURCE_CURRENT = _rows()  # the I of that equation, as last solved

# Assembled at the nodes.
DENSITY = _rows(2)
DEGENERACY = _rows(2)  # ln of Fermi-Dirac's density over Boltzmann's
GAIN = _rows(2)  # d ln density / d level
CHARGE = _rows(2)  # magnitude, free and bound
CHARGE_SLOPE = _rows(2)  # by the carrier's level
MOBILITY = _rows(2)
MOBILITY_BY_OWN = _rows(2)  # by the level of this carrier, and of the other
MOBILITY_BY_OTHER = _rows(2)
TANGENT_DENSITY = _rows(2)  # the densities at which Klaassen's law was last evaluated
TANGENT_MOBILITY = _rows(2)
TANGENT_BY_OWN = _rows(2)  # by the density of this carrier, and of the other
TANGENT_BY_OTHER = _rows(2)
TANGENT_REACH = _rows()  # how far the densities may move before it is evaluated again
RECOMBINATION = _rows()  # net of all that acts at a node: in the bulk, at an interface, and light
SURFACE_RECOMBINATION = _rows()
RECOMBINATION_SLOPE = _rows(3)
SHEET_SLOPE = _rows(3)  # of the column's sheet conductance

# Assembled on the edges.
EDGE_FLUX = _rows(2)
LEFT, RIGHT = 0, 1  # an edge's two nodes
FLUX_SLOPES = _rows(12)
DOWNWARD, UPWARD = 0, 1  # the two "ways": the directions in which electrons can move
HEATING = _rows(2)  # for each way, what the edge adds to the electrons' felt field
HEATING_SLOPES = _rows(4)  # of the nonzero HEATING: by psi and phi_n of the left node, and of the right one
FELT_FIELD = _rows(2)  # for each way, as the electrons enter the edge
GENERATING = _rows()  # 0 where the rows from here to GENERATION_END are all zero
GENERATION = _rows()
GENERATION_SLOPES = _rows(6)
GENERATION_BY_TOTAL = _rows()  # by the total current of the edge's segment
GENERATION_BY_FLUX = _rows(2)  # by each carrier's own current on the edge, at a given total
GENERATION_BY_RESERVOIR = _rows(2)
GENERATION_BY_FELT = _rows(2)
AVALANCHE = _rows()
TUNNELING = _rows()
GENERATION_END = _rows.count
SEGMENT_FLUX = _rows()  # the largest current of either carrier in the edge's segment
SEED_FLUX = _rows()  # the seed current, which ionises besides the two carriers' currents
RESERVOIR_FERMI = _rows(2)

# Assembled for each contact: what it injects in each equation, and the slopes by that unknown and by psi.
INJECTION = _rows(3)
INJECTION_BY_OWN = _rows(3)
INJECTION_BY_POTENTIAL = _rows(3)

# A time derivative is rate * (value - REFERENCE), for each kind of charge.
DISPLACEMENT, CAPACITOR_CHARGE, COIL_FLUX, HEAT, CHARGE_KINDS = range(2, 7)  # after ELECTRONS and HOLES
REFERENCE = _rows(CHARGE_KINDS)
NOW, LAST, BEFORE_LAST, OLDEST = range(4)
PAST_CHARGES = _rows((OLDEST + 1) * CHARGE_KINDS)
INITIAL_CHARGES = _rows(2)
PEAK_CURRENT = _rows()  # of each terminal so far
PEAK_CHARGES = _rows(CHARGE_KINDS)  # of each terminal's capacitor and coil, and of each thermal stage

# The path so far: divided differences of the smooth rows, and the growth of the fluxes.
ORDER = 3
DIFFERENCES = _rows((ORDER + 1) * SMOOTH_ROWS)
LAST_FLUX = _rows(2)
FLUX_GROWTH = _rows(2)
CORRECTION = _rows(SMOOTH_ROWS)  # a solution, less its guess from a neighbouring problem

ROW_COUNT = _rows.count


@kernel
def phi_of(carrier: int) -> int:
    """The unknown that is a carrier's Fermi level, and the equation of its continuity."""
    return PHI_N + carrier


@kernel
def flux_slope(side: int, carrier: int, unknown: int) -> int:
    """A carrier's current on an edge, by an unknown of the node on one side."""
    return FLUX_SLOPES + 6 * side + 3 * carrier + unknown


@kernel
def generation_slope(side: int, unknown: int) -> int:
    return GENERATION_SLOPES + 3 * side + unknown


@kernel
def ionization_law(carrier: int) -> int:
    """The first of the rows that hold a `Chynoweth`."""
    return IONIZATION_LAW + LAW_NUMBERS * carrier


@kernel
def past_charge(age: int, kind: int) -> int:
    return PAST_CHARGES + CHARGE_KINDS * age + kind


@kernel
def difference(order: int, row: int) -> int:
    """The divided difference of a smooth row. That of order 0 is the last solution."""
    return DIFFERENCES + SMOOTH_ROWS * order + row
