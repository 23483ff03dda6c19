"""A reference deck as a netlist for CIDER, the device simulator in ngspice, with the same mesh and physics."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

import numpy as np

import tcad
from benchmarks.peers.report import Failed, Missing
from benchmarks.peers.timing import Process, run_process
from tcad.device.specified import specify_device
from tcad.results.model import Array

# The numbers are those of the npn_plain and diode decks, with these corrections:
# - CIDER's k and q are old values. At 300.0086 K it has the kT/q of 300 K, and so the same intrinsic density. The
#   area (1e-8 m^2) and the permittivity (11.7, in F/cm) are scaled by 1e-5 for its q.
# - Equal temp and tnom keep the material's numbers unscaled.
# - The transistor model puts gmin between its terminals.
# - With no mobility model named, mobility is mumax, which majority and minority carriers have separately.
# Each node has its own x.mesh card and its own row of doping, so nothing is interpolated.
NETLIST = """tcad benchmark
{sources}
.options temp=26.85857291 tnom=26.85857291 gmin=1e-25
{device}
+ options defa=9.999905529e-09 {options}
+ material num=1 silicon nc=2.86e19 nv=3.1e19 eg=1.124 permittivity=1.035949761e-12 affinity=4.05
+ + {lifetimes} cnaug=2.8e-31 cpaug=9.9e-32
+ mobility material=1 electron majority mumax=800
+ mobility material=1 electron minority mumax=800
+ mobility material=1 hole majority mumax=300
+ mobility material=1 hole minority mumax=300
+ models srh auger
+ doping ascii n.type x.low=0 x.high=0 infile=donors.dop
+ doping ascii p.type x.low=0 x.high=0 infile=acceptors.dop
+ domain num=1 material=1
+ method frequency={frequency:g} {tolerance}
+ output statistics
{mesh}
.control
set numdgt=9 wr_singlescale num_threads=1
{commands}
quit
.endc
.end
"""


class Model(NamedTuple):
    device: str
    lifetimes: str
    options: str = ""


DIODE = Model("d1 anode 0 silicon\n.model silicon numd level=1", "tn=1e-7 tp=1e-7")
# The base contact is a resistor to the node at base.depth, which so short a base.length makes negligible.
NPN = Model(
    "q1 collector base 0 silicon\n.model silicon nbjt level=1", "tn=1e-6 tp=5e-7", "base.depth=1.05 base.length=1e-4"
)


class Circuit(NamedTuple):
    """The source of each contact in `currents` is named after it: `vbase`."""

    model: Model
    sources: str
    analysis: str
    currents: tuple[str, ...]
    admittances: bool = False


# In the order of a 2 by 2 matrix's entries: 1 is the collector, and 2 the base.
ADMITTANCES = " ".join(f"@q1[g{pair}] @q1[c{pair}]" for pair in (11, 12, 21, 22))
FREQUENCY = 1e6
LOOSE = "devtol=1e-8"  # the default residual tolerance is close to rounding, and costs CIDER iterations


class Curves(NamedTuple):
    abscissa: Array
    currents: Array  # (contact, point), into the device
    admittances: Array  # (entry, point)
    iterations: int


class Cider:
    """One circuit, written into `folder` and ready to run."""

    def __init__(self, circuit: Circuit, deck: tcad.Deck, folder: Path) -> None:
        if not shutil.which("ngspice"):
            raise Missing("ngspice is not installed")
        self.circuit, self.folder = circuit, folder
        structure, x = specify_device(deck), np.array(deck.mesh.nodes)
        for name, doping in zip(("donors", "acceptors"), structure.doping(x), strict=True):
            rows = np.column_stack([x, doping])
            np.savetxt(folder / f"{name}.dop", rows, ["%.14g", "%.12e"], header=str(len(x)), comments="")
        vectors = " ".join(f"i(v{contact})" for contact in circuit.currents)
        analysis = circuit.analysis
        if circuit.admittances:
            # CIDER's quickest route: a DC sweep that saves the conductances, and the capacitances at one frequency.
            vectors += f" {ADMITTANCES}"
            analysis = f"save {vectors}\n{analysis}"
        mesh = "\n".join(f"+ x.mesh loc={depth:.14g} n={node}" for node, depth in enumerate(x, 1))
        parts = circuit.model._asdict() | {"sources": circuit.sources, "frequency": FREQUENCY, "mesh": mesh}
        solve = f"{analysis}\nwrdata curves.out {vectors}\nrusage all"
        for name, commands, tolerance in (("default", solve, ""), ("loose", solve, LOOSE), ("idle", "", "")):
            (folder / f"{name}.cir").write_text(NETLIST.format(**parts, commands=commands, tolerance=tolerance))

    def run(self, netlist: str = "default") -> Process:
        return run_process(["ngspice", "-n", "-b", f"{netlist}.cir"], self.folder)

    def time(self, netlist: str = "default") -> float:
        """CPU seconds of the analysis: the process's, less those of one that only reads the netlist."""
        return self.run(netlist).cpu - self.run("idle").cpu

    def curves(self, netlist: str = "default") -> Curves:
        log = self.run(netlist)
        if "gmin stepping" in log.messages:
            raise Failed("CIDER fell back on gmin stepping, so its time would flatter tcad")
        totals = re.findall(r"^Iterations .* (\d+)\s*$", log.output, re.MULTILINE)
        abscissa, *columns = np.loadtxt(self.folder / "curves.out").T
        currents, parts = np.split(np.array(columns), [len(self.circuit.currents)])
        return Curves(abscissa, -currents, parts[::2] + 2j * np.pi * FREQUENCY * parts[1::2], int(totals[-1]))
