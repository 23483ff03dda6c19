"""A reference deck's equations in DEVSIM: silicon at 300 K with ohmic contacts. Lengths are in cm.

Only the mesh, the doping and the deck's own numbers come from tcad. psi is the potential of the intrinsic level.
"""

from collections.abc import Iterable

import devsim as ds
import numpy as np

from tcad.constants import BOLTZMANN, CHARGE, CM_PER_UM, VACUUM_PERMITTIVITY
from tcad.deck import Deck
from tcad.device.specified import specify_device
from tcad.results.model import Array

VT = BOLTZMANN * 300
PIN = 2.0**60  # S/cm^2, ties a quasi-Fermi potential to a contact; a power of two, so that PIN * V is exact
AT = {"device": "d", "region": "r"}
VARIABLES = ("psi", "n", "p")
EDGE_VARIABLES = [f"{variable}@n{side}" for variable in VARIABLES for side in (0, 1)]
CARRIER = {"n": "electron", "p": "hole"}
SIGN = {"n": 1, "p": -1}
MASETTI = {
    "n": (52.2, 52.2, 43.4, 0.0, 9.68e16, 3.43e20, 0.68, 2.0),
    "p": (44.9, 0.0, 29.0, 9.23e16, 2.23e17, 6.10e20, 0.719, 2.0),
}
CANALI = {"n": 1.109, "p": 1.213}
VAN_OVERSTRAETEN = {
    "n": "7.03e5*exp(-1.231e6/F)",
    "p": "ifelse(F < 4e5, 1.582e6, 6.71e5)*exp(-ifelse(F < 4e5, 2.036e6, 1.693e6)/F)",
}
RATES = {"srh": "1/(tau_p*(n + nie) + tau_n*(p + nie))", "auger": "auger_n*n + auger_p*p"}


def node_values(name: str) -> Array:
    return np.array(ds.get_node_model_values(**AT, name=name))


def edge_values(name: str) -> Array:
    return np.array(ds.get_edge_model_values(**AT, name=name))


def set_node(name: str, values: Array) -> None:
    if name not in ds.get_node_model_list(**AT):
        ds.node_solution(**AT, name=name)
    ds.set_node_values(**AT, name=name, values=values.tolist())


def set_edge(name: str, values: Array) -> None:
    if name not in ds.get_edge_model_list(**AT):
        ds.edge_solution(**AT, name=name)
    ds.set_edge_values(**AT, name=name, values=values.tolist())


def set_parameters(**parameters: object) -> None:
    for name, value in parameters.items():
        ds.set_parameter(name=name, value=value)


def _node_model(name: str, expression: str, variables: Iterable[str] = VARIABLES) -> None:
    ds.node_model(**AT, name=name, equation=expression)
    for variable in variables:
        ds.node_model(**AT, name=f"{name}:{variable}", equation=f"diff({expression}, {variable})")


def _edge_model(name: str, expression: str, *variables: str) -> None:
    ds.edge_model(**AT, name=name, equation=expression)
    for variable in EDGE_VARIABLES:
        slope = f"diff({expression}, {variable})" if variable.partition("@")[0] in variables else "0"
        ds.edge_model(**AT, name=f"{name}:{variable}", equation=slope)


def _fix(contact: str, variable: str, value: str) -> None:
    name = f"{contact}_{variable}"
    _node_model(name, f"({variable} - ({value}))/NodeVolume", [variable])
    ds.contact_equation(device="d", contact=contact, name=f"eq_{variable}", node_model=name)


def _masetti(c: str, lattice: float, doping: Array) -> Array:
    low1, low2, mu1, pc, cr, cs, alpha, beta = MASETTI[c]
    return (
        low1 * np.exp(-pc / doping)
        + (lattice - low2) / (1 + (doping / cr) ** alpha)
        - mu1 / (1 + (cs / doping) ** beta)
    )


class DevsimDevice:
    """Replaces whatever DEVSIM held. The equations have every contact at 0 V; `couplings` adds the voltages."""

    def __init__(self, deck: Deck) -> None:
        self.physics, self.silicon, structure = deck.physics, deck.materials["silicon"], specify_device(deck)
        self.avalanche = {"none": False, "van_overstraeten": True}[str(self.physics.avalanche)]
        self.x = x = np.array(deck.mesh.nodes)
        donors, acceptors = structure.doping(x)
        self.net, self.total = donors - acceptors, donors + acceptors
        self.edge_doping = np.add(*structure.doping((x[1:] + x[:-1]) / 2))
        self.nodes = {contact.name: int(np.argmin(abs(x - contact.depth))) for contact in structure.contacts}
        self.ends = [name for name, node in self.nodes.items() if node in (0, len(x) - 1)]
        self.couplings: list[tuple[str, str, float]] = []  # (contact, variable, d residual at its node / d voltage)
        self._build_mesh()
        self._build_electrostatics()
        for c in CARRIER:
            self._build_current(c)
        _edge_model("J", "J_n + J_p", *VARIABLES)
        self._build_generation()
        for c in CARRIER:
            self._build_continuity(c)

    def _parameter(self, c: str, name: str) -> float:
        return float(getattr(self.silicon, f"{CARRIER[c]}_{name}"))

    def _build_mesh(self) -> None:
        ds.create_1d_mesh(mesh="m")
        for node, depth in enumerate(self.x):
            ds.add_1d_mesh_line(mesh="m", pos=CM_PER_UM * depth, ps=1.0, tag=f"x{node}")
        for name in self.ends:
            ds.add_1d_contact(mesh="m", name=name, tag=f"x{self.nodes[name]}", material="metal")
        ds.add_1d_region(mesh="m", region="r", material="silicon", tag1="x0", tag2=f"x{len(self.x) - 1}")
        ds.finalize_mesh(mesh="m")
        ds.create_device(mesh="m", device="d")
        for name, node in self.nodes.items():
            set_node(f"at_{name}", 1.0 * (np.arange(len(self.x)) == node))

    def _build_electrostatics(self) -> None:
        """Solves Poisson's equation alone, for the densities to start from."""
        silicon, u = self.silicon.model_dump(), np.log(self.total / 1.3e17)
        narrowing = {"none": 0 * u, "klaassen": 6.92e-3 * (u + np.sqrt(u * u + 0.5))}[
            str(self.physics.bandgap_narrowing)
        ]
        states = np.sqrt(silicon["conduction_dos"] * silicon["valence_dos"])
        nie = states * np.exp((narrowing - silicon["band_gap"]) / (2 * VT))
        neutral = VT * np.arcsinh(self.net / (2 * nie))
        set_parameters(q=CHARGE, Vt=VT, eps=silicon["permittivity"] * VACUUM_PERMITTIVITY, pin=PIN, exact=1.0)
        for name, values in {"net": self.net, "nie": nie, "psi": neutral}.items():
            set_node(name, values)
        ds.edge_from_node_model(**AT, node_model="psi")
        _edge_model("E", "(psi@n0 - psi@n1)*EdgeInverseLength", "psi")
        _edge_model("D", "eps*E", "psi")
        for name in self.ends:
            set_parameters(**{f"rest_{name}": float(neutral[self.nodes[name]])})
            _fix(name, "psi", f"rest_{name}")
            self.couplings.append((name, "psi", -1.0))
        poisson = {**AT, "name": "eq_psi", "variable_name": "psi", "edge_model": "D"}
        _node_model("charge0", "q*(nie*exp(psi/Vt) - nie*exp(-psi/Vt) - net)", ["psi"])
        ds.equation(**poisson, node_model="charge0", variable_update="log_damp")
        ds.solve(type="dc", absolute_error=1e-10, relative_error=1e30, maximum_iterations=200, maximum_divergence=200)
        for c, sign in SIGN.items():
            set_node(c, nie * np.exp(sign * node_values("psi") / VT))
        _node_model("charge", "q*(n - p - net)")
        ds.equation(**poisson, node_model="charge")
        for name in ("n", "p", "nie"):
            ds.edge_from_node_model(**AT, node_model=name)
        _edge_model("quasi", "log(nie@n1/nie@n0)")

    def _build_current(self, c: str) -> None:
        lattice, doping = self._parameter(c, "mobility"), self.edge_doping
        laws = {"constant": lattice + 0 * doping, "masetti": _masetti(c, lattice, doping)}
        set_edge(f"mu0_{c}", laws[str(self.physics.mobility)])
        # d is the fall of the carrier's band edge along the edge, in kT: at equilibrium c@n1 = c@n0 exp(d).
        _edge_model(f"d_{c}", f"quasi + ({SIGN[c]})*(psi@n1 - psi@n0)/Vt", "psi")
        _edge_model(f"up_{c}", f"B(d_{c})", "psi")
        _edge_model(f"down_{c}", f"B(-d_{c})", "psi")
        _edge_model(f"sg_{c}", f"({SIGN[c]})*q*Vt*EdgeInverseLength*({c}@n1*up_{c} - {c}@n0*down_{c})", "psi", c)
        mobility = self._saturated_mobility(c) if self.physics.velocity_saturation else f"mu0_{c}"
        _edge_model(f"J_{c}", f"{mobility}*sg_{c}", "psi", c)

    def _saturated_mobility(self, c: str) -> str:
        """Canali's law. The gradient is weighted by density: the plain one throttles minority carriers at a contact."""
        set_parameters(**{f"vsat_{c}": self._parameter(c, "saturation_velocity")})
        _edge_model(f"safe_{c}", f"ifelse(abs(d_{c}) < 1e-6, 1e-6, d_{c})", "psi")
        _edge_model(f"share_{c}", f"(1 - B(safe_{c}))/safe_{c}", "psi")
        _edge_model(f"mean_{c}", f"{c}@n0*(1 - share_{c}) + {c}@n1*share_{c}", "psi", c)
        _edge_model(f"grad_{c}", f"sg_{c}/(q*mean_{c})", "psi", c)
        _edge_model(f"square_{c}", f"grad_{c}*grad_{c} + 1e-6", "psi", c)  # smoothed over 1 mV/cm
        _edge_model(f"scale_{c}", f"pow(mu0_{c}/vsat_{c}, {CANALI[c]})")
        _edge_model(f"load_{c}", f"scale_{c}*pow(square_{c}, {CANALI[c] / 2})")
        _edge_model(f"mu_{c}", f"mu0_{c}*pow(1 + load_{c}, {-1 / CANALI[c]})")
        _edge_model(f"slope_{c}", f"-exact*mu_{c}*load_{c}*grad_{c}/((1 + load_{c})*square_{c})")
        for variable in EDGE_VARIABLES:  # by hand, to spare DEVSIM the powers
            ds.edge_model(**AT, name=f"mu_{c}:{variable}", equation=f"slope_{c}*grad_{c}:{variable}")
        return f"mu_{c}"

    def _build_generation(self) -> None:
        shortening = self.total / self.silicon.lifetime_doping * (self.physics.lifetime == "doping")
        for c in CARRIER:
            set_node(f"tau_{c}", self._parameter(c, "lifetime") / (1 + shortening))
            set_parameters(**{f"auger_{c}": self._parameter(c, "auger")})
        rates = " + ".join(RATES[name] for name in self.physics.recombination or ())
        _node_model("R", f"(n*p - nie*nie)*({rates})", CARRIER)
        if self.avalanche:
            _edge_model("F", "max(abs(E), 1e4)", "psi")  # alpha is below 1e-47 /cm at the floor
            for c in CARRIER:
                _edge_model(f"alpha_{c}", VAN_OVERSTRAETEN[c], "psi")
                set_edge(f"along_{c}", 0 * self.edge_doping)  # the sign of a current that runs with the field, else 0
            _edge_model("G_n", "alpha_n*along_n*J_n + alpha_p*along_p*J_p", *VARIABLES)
            _edge_model("G_p", "-G_n", *VARIABLES)

    def _build_continuity(self, c: str) -> None:
        sign = SIGN[c]
        source = f"({-sign})*q*R"
        for name, node in self.nodes.items():
            if name not in self.ends and sign * self.net[node] > 0:
                source += f" + at_{name}*pin*(psi + ({-sign})*Vt*log({c}/nie))/NodeVolume"
                self.couplings.append((name, c, -PIN))
        _node_model(f"source_{c}", source)
        ds.equation(
            **AT,
            name=f"eq_{c}",
            variable_name=c,
            node_model=f"source_{c}",
            edge_model=f"J_{c}",
            edge_volume_model=f"G_{c}" if self.avalanche else "",
            variable_update="positive",
        )
        for name in self.ends:
            _node_model(f"{c}0_{name}", f"nie*exp(({sign})*rest_{name}/Vt)", [])
            _fix(name, c, f"{c}0_{name}")
