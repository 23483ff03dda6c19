"""Running a card in ngspice, at bias points or through a transient."""

from __future__ import annotations

import re
import shutil
import subprocess
from collections.abc import Iterator, Sequence

import numpy as np

from tcad.cards.models.circuit import PortBias, PortResponse
from tcad.cards.models.transient import PortWaves, SwitchedCircuit
from tcad.constants import ZERO_CELSIUS
from tcad.deck import Drive, Sine

FIRST_SOUND_VBIC = 41  # earlier versions keep TNOM's thermal voltage at every temperature
GMIN = 1e-24  # S, across each junction: in effect, none
_TIMEOUT = 30  # s
_STEPS = 200  # the fewest time steps in the time that the device took to switch
_NUMBER = re.compile(r"(?m)^[vi]\(\w+\) = ([-+.e\d]+)(?:,([-+.e\d]+))?")
_END = "end of the run"


class NgspiceError(Exception):
    """The program has failed, which says nothing about the card."""


class Ngspice:
    """Runs a card whose model is named dut. Terminal k is the node tk, and the ammeter vmk feeds it."""

    def __init__(self, card: str, kind: str, heated: bool = False) -> None:
        self._card, self._sign, self._ports = card, -1 if kind == "PNP" else 1, 1 if kind == "D" else 2
        self._element = "d1 t0 t1 dut" if kind == "D" else f"q1 t1 t0 t2 {'0 dt ' * heated}dut"
        self._heated, self._program = heated, shutil.which("ngspice")

    def version(self) -> int | None:
        """ngspice's major version, or None if it is not installed."""
        if not self._program:
            return None
        if not (found := re.search(r"ngspice-(\d+)", self._run("", "-v"))):
            raise NgspiceError("it does not give its version")
        return int(found[1])

    def respond(self, biases: Sequence[PortBias]) -> PortResponse:
        """The response at all the points, or NaN where ngspice fails. Each bias has one temperature and circuit."""
        bias, ports = PortBias.joined(biases), self._ports
        output = self._simulate([line for each in biases for line in self._steady_script(each)])
        table = np.full((len(bias.frequency), 1 + ports, 2 * ports), np.nan, complex)
        for point, text in enumerate(output.split("next point")[1:]):
            numbers = [complex(float(real), float(imaginary or 0)) for real, imaginary in _NUMBER.findall(text)]
            if len(numbers) == (table[point].size if bias.frequency[point] else 2 * ports):
                table[point].flat[: len(numbers)] = numbers
        steady, admittances = self._sign * table[:, 0].real.T, np.full((len(table), ports, ports), np.nan, complex)
        terms = bias.sources * steady  # a failed search can still print numbers
        met = (np.abs(terms.sum(axis=1) - bias.levels) <= 1e-3 * np.abs(terms).sum(axis=1) + 1e-11).all(axis=0)
        voltages, currents = np.split(table[:, 1:], 2, axis=-1)
        known = met & (np.abs(np.linalg.det(np.nan_to_num(voltages))) > 0)
        admittances[known] = np.linalg.solve(voltages[known], currents[known])
        steady = np.where(met, steady, np.nan)
        return PortResponse(steady[:ports], steady[ports:], admittances.T)

    def _steady_script(self, bias: PortBias) -> Iterator[str]:
        """The commands that solve each point of a bias.

        Port k's source takes the voltage of the node nk, at which controlled currents add up to the port's level.
        """
        ports, circuit = range(self._ports), [f"vm{self._ports} 0 t{self._ports} 0"]
        for k, (by_voltage, by_current) in enumerate(bias.sources[..., 0].reshape(self._ports, 2, -1)):
            circuit += [f"e{k} s{k} 0 n{k} 0 1", f"vm{k} s{k} t{k} 0", f"i{k} 0 n{k} dc 0 ac 0"]
            circuit += [f"g{k}{j} n{k} 0 t{j} 0 {by_voltage[j]:.15g}" for j in ports if by_voltage[j]]
            circuit += [f"f{k}{j} n{k} 0 vm{j} {by_current[j]:.15g}" for j in ports if by_current[j]]
            if not np.ptp(bias.levels, axis=1).any():  # with a current held, there can be a second, absurd solution
                circuit.append(f".nodeset v(n{k})={self._sign * bias.voltages[k, 0]:.9g}")
        yield from self._loaded(circuit, bias.temperature[0], "reltol=1e-6")
        # ngspice's other searches can hang, or end too soon. Only with self-heating is there nothing to fall back on.
        yield f"optran 1 {self._heated:d} 0 0 0 0"
        readings = [*(f"v(t{k})" for k in ports), *(f"i(vm{k})" for k in ports)]
        for point, frequency in enumerate(bias.frequency):
            yield from (f"alter i{k} dc={self._sign * bias.levels[k, point]:.15g}" for k in ports)
            yield f"option abstol={_abstol(np.abs(bias.currents[:, point]).max())}"
            yield from ("echo next point", "op", f"print {' '.join(readings)}")
            yield from (*self._small_signal(frequency, readings), "destroy all")
        yield "remcirc"

    def _small_signal(self, frequency: float, readings: Sequence[str]) -> Iterator[str]:
        for driven in range(self._ports) if frequency else ():
            yield from (f"alter i{k} acmag={int(k == driven)}" for k in range(self._ports))
            yield from (f"ac lin 1 {frequency:.12g} {frequency:.12g}", f"print {' '.join(readings)}")

    def follow(self, switched: SwitchedCircuit) -> PortWaves:
        """The waveforms of a transient. They end early if ngspice gives up."""
        contacts, ports, circuit = switched.pins.contacts, range(self._ports), []
        for k, contact in enumerate(contacts):
            drive = switched.drives.get(contact, Drive())
            if drive.same_as in contacts:
                circuit.append(f"vm{k} s{contacts.index(drive.same_as)} t{k} 0")
            else:
                circuit += [f"vm{k} s{k} t{k} 0", *_source(k, drive, switched.stop)]
        readings = " ".join([*(f"v(t{k},t{self._ports})" for k in ports), *(f"i(vm{k})" for k in ports)])
        first, longest = switched.shortest, switched.duration / _STEPS
        options = f"reltol=1e-4 abstol={_abstol(1e3 * switched.swing)} chgtol={first * switched.swing:.3g}"
        script = [*self._loaded(circuit, switched.temperature, f"{options} method=gear trtol=1"), "set width=200"]
        script += [f"tran {min(first, longest):.9g} {switched.stop:.15g} 0 {longest:.9g}", f"print col {readings}"]
        output = self._simulate(script)
        rows = np.array([line.split() for line in re.findall(r"(?m)^\d+\t(.*)", output)], float)
        time, *columns = rows.reshape(-1, 1 + 2 * self._ports).T
        return PortWaves(time, *np.split(self._sign * np.array(columns), 2))

    def _loaded(self, circuit: list[str], kelvin: float, options: str) -> Iterator[str]:
        """The commands that load a circuit."""
        lines = [
            *("card", self._card, self._element, *circuit),
            f".options temp={kelvin - ZERO_CELSIUS:.9g} {options} gmin={GMIN:g}",
            ".options vntol=1e-8 epsmin=1e-300 pivtol=1e-40 itl1=300",
            ".end",
        ]
        return (f"circbyline {line}" for line in "\n".join(lines).splitlines() if line)

    def _simulate(self, script: list[str]) -> str:
        lines = ["script", ".control", "set numdgt=14", "set num_threads=1", *script, f"echo {_END}", "quit", ".endc"]
        output = self._run("\n".join([*lines, ".end\n"]), "-n", "-b")
        if _END not in output or "Circuit: card" not in output:
            raise NgspiceError("it ended without running the circuit")
        return output

    def _run(self, netlist: str, *arguments: str) -> str:
        try:
            line = [str(self._program), *arguments]
            done = subprocess.run(line, input=netlist, capture_output=True, errors="replace", timeout=_TIMEOUT)
        except OSError as error:
            raise NgspiceError(f"it cannot be started: {error.strerror}") from None
        except subprocess.TimeoutExpired:
            raise NgspiceError(f"it has not finished after {_TIMEOUT} s") from None
        if done.returncode:
            said = done.stderr.strip().splitlines()
            raise NgspiceError(f"it ended with status {done.returncode}" + (f": {said[-1][:100]}" if said else ""))
        return done.stdout


def _abstol(current: float) -> str:
    """ngspice's absolute tolerance, which must grow with the current as the round-off does."""
    return f"{max(1e-9 * current, 1e-12):.3g}"


def _source(k: int, drive: Drive, stop: float) -> Iterator[str]:
    """The netlist of the source that feeds the node sk."""
    wave, level = drive.waveform, f"{drive.value:.12g}"
    if isinstance(wave, Sine):
        level = f"sin({' '.join(f'{each:.12g}' for each in vars(wave).values())})"
    elif wave:
        level = "pwl(" + "".join(f"\n+ {t:.15g} {wave(t):.12g}" for t in (0.0, *wave.corners(stop), stop)) + ")"
    if drive.kind in ("voltage", "joined"):
        yield f"vs{k} a{k} 0 {level}"
        yield f"r{k} a{k} b{k} {drive.resistance:.12g}" if drive.resistance else f"vr{k} a{k} b{k} 0"
        yield f"l{k} b{k} s{k} {drive.inductance:.12g}" if drive.inductance else f"vl{k} b{k} s{k} 0"
    else:
        yield f"is{k} 0 s{k} {level}"
    if drive.capacitance:
        yield f"c{k} s{k} 0 {drive.capacitance:.12g}"
