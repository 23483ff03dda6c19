"""The rows of the solver's table. Each is one contiguous array over the nodes, the edges or the contacts.

Edge i joins nodes i and i + 1. Potentials are in kT/q, currents in A/cm^2, charges in C/cm^2, the rest in cm and s.
A quantity with a row for each carrier is at NAME + carrier, electrons first. Derivatives by the three unknowns
(psi, phi_n, phi_p) take three rows, so a carrier's are at NAME + 3 * carrier.
"""

_count = 0


def _rows(number: int = 1) -> int:
    global _count
    _count += number
    return _count - number


# The state: all that a solution consists of.
POTENTIAL = _rows()
FERMI = _rows(2)
VOLTAGE = _rows()  # of each contact, behind its own resistance
CURRENT = _rows()  # into each contact
SMOOTH_ROWS = _count  # those above are extrapolated by polynomials
FLUX = _rows(2)  # each carrier's current on the edges, as the ladder found it: exact where phi is too flat to tell
STATE_ROWS = _count

# Fixed, at the nodes.
SEMICONDUCTOR = _rows()  # 1, or 0 in an insulator
PINNED = _rows(2)  # 1 where a contact holds the carrier's Fermi level
VOLUME = _rows()  # times q
FIXED_CHARGE = _rows()
LOG_DENSITY = _rows(2)  # ln of the density at zero potentials, without degeneracy
BAND_LEVEL = _rows(2)  # the reduced Fermi level there
BINDING_CHARGE = _rows(2)  # of the dopants that can hold a carrier
BINDING_LEVEL = _rows(2)
DOPING_MOBILITY = _rows(2)  # 0 where Klaassen's model gives it
SCATTERERS = _rows(2)  # donors and acceptors, as Klaassen's model counts them
TRAPS = _rows()  # 1 with Shockley-Read-Hall recombination
LIFETIME = _rows(2)
TRAP_EMISSION = _rows()
AUGER = _rows(2)
RADIATIVE = _rows()

# Fixed, on the edges.
LENGTH = _rows()
CAPACITANCE = _rows()  # eps V_T / h
CONDUCTANCE = _rows()  # q V_T / h; 0 in an insulator
FIELD_SCALE = _rows()  # V_T / h; 0 where nothing is generated
SEGMENT = _rows()  # how many contacts lie above
SATURATION_SCALE = _rows(2)  # 1 / (q v_sat)
SATURATION_EXPONENT = _rows(2)
UPWINDING = _rows(2)  # (mu V_T / (h v_sat))^2
IONIZATION_ONSET = _rows()
IONIZATION_LAW = _rows(12)  # six numbers a carrier, as in `Chynoweth`
PRESSURE = _rows()
CROWDING = _rows(2)
TUNNELING_ONSET = _rows()
TUNNELING_SCALE = _rows()
TUNNELING_FIELD = _rows()
RESERVOIR = _rows(2)  # which reservoir holds the carrier that tunnels here
RESERVOIR_EDGE = _rows(2)

# Fixed, for each contact.
CONTACT_POTENTIAL = _rows()  # psi at zero bias
CONTACT_GRIP = _rows(3)  # on each unknown: PIN holds it, 0 leaves it, and in between is q times a surface velocity
IMAGE_FORCE = _rows()  # displacement per square of the barrier's lowering

# Each contact's drive: BY_VOLTAGE * V + BY_CURRENT * I = TARGET.
BY_VOLTAGE = _rows()
BY_CURRENT = _rows()
TARGET = _rows()

# Assembled at the nodes.
DENSITY = _rows(2)
DEGENERACY = _rows(2)  # ln of Fermi-Dirac's density over Boltzmann's
GAIN = _rows(2)  # d ln density / d level
CHARGE = _rows(2)  # magnitude, free and bound
CHARGE_SLOPE = _rows(2)  # by the carrier's level
MOBILITY = _rows(2)
MOBILITY_BY_OWN = _rows(2)  # by the level of this carrier, and of the other
MOBILITY_BY_OTHER = _rows(2)
RECOMBINATION = _rows()
RECOMBINATION_SLOPE = _rows(3)

# Assembled on the edges.
EDGE_FLUX = _rows(2)
FLUX_BY_LEFT = _rows(6)
FLUX_BY_RIGHT = _rows(6)
GENERATING = _rows()  # 0 where the rows from here to GENERATION_END are all zero
GENERATION = _rows()
GENERATION_BY_LEFT = _rows(3)
GENERATION_BY_RIGHT = _rows(3)
GENERATION_BY_TOTAL = _rows()  # by the total current of the edge's segment
GENERATION_BY_RESERVOIR = _rows(2)
AVALANCHE = _rows()
TUNNELING = _rows()
GENERATION_END = _count
SEGMENT_FLUX = _rows()  # the largest current of either carrier in the edge's segment
RESERVOIR_FERMI = _rows(2)

# Assembled for each contact: what it injects in each equation, and the slopes by that unknown and by psi.
INJECTION = _rows(3)
INJECTION_BY_OWN = _rows(3)
INJECTION_BY_POTENTIAL = _rows(3)

# A time derivative is rate * (value - REFERENCE), for both charges and for the displacement.
REFERENCE = _rows(3)
PAST_CHARGES = _rows(12)  # those three now, and at the last three times
INITIAL_CHARGES = _rows(3)
PEAK_CURRENT = _rows()  # of each contact so far

# The path so far: divided differences of the smooth rows, and the growth of the fluxes.
ORDER = 3
DIFFERENCES = _rows((ORDER + 1) * SMOOTH_ROWS)
LAST_FLUX = _rows(2)
FLUX_GROWTH = _rows(2)

ROW_COUNT = _count
