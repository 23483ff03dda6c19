"""Running a card in ngspice, at a target's bias points or through a switching transient."""

from __future__ import annotations

import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from tcad.cards.models.circuit import Bias, Response
from tcad.cards.models.junctions import ZERO_CELSIUS
from tcad.cards.storage import Switching
from tcad.results.model import Array

FIRST_SOUND_VBIC = 41  # earlier versions keep TNOM's thermal voltage at every temperature
_TIMEOUT = 20  # s
_NUMBER = re.compile(r"(?m)^[vi]\(\w+\) = ([-+.e\d]+)(?:,([-+.e\d]+))?")


class Ngspice:
    """`card` defines a model named dut. Port k's source drives node sk, and an ammeter joins that to terminal tk."""

    def __init__(self, card: str, kind: str) -> None:
        self._card, self._sign, self._ports = card, -1 if kind == "PNP" else 1, range(1 if kind == "D" else 2)
        self._readings = " ".join(f"v(t{port}) i(vm{port})" for port in self._ports)
        self._program = shutil.which("ngspice")
        found = re.search(r"ngspice-(\d+)", self._run("-v")) if self._program else None
        self.version = int(found[1]) if found else None

    def respond(self, bias: Bias) -> Response:
        """NaN where ngspice finds no solution."""
        count, by_current = len(self._ports), np.isinf(bias.resistances)
        sources = [f"is{port} 0 s{port}" if by_current[port, 0] else f"vs{port} s{port} 0" for port in self._ports]
        names, commands = [source.split()[0] for source in sources], []
        for values in self._sign * np.where(by_current, bias.currents, bias.voltages).T:
            commands += [f"alter {name} dc={value:.12g}" for name, value in zip(names, values, strict=True)]
            commands += ["echo next point", "op", f"print {self._readings}"]
            commands += [*self._small_signal(names, bias.frequency[0]), "destroy all"]
        circuit = [f"{source} dc 0 ac 0" for source in sources]
        output = self._simulate(circuit, commands, bias.temperature[0], np.abs(bias.currents).max(), 1e-6)

        table = np.full((2 * count + count**2, len(bias.temperature)), np.nan, complex)
        expected = len(table) if bias.frequency[0] else 2 * count
        for point, text in enumerate(output.split("next point")[1:]):
            if len(numbers := _NUMBER.findall(text)) == expected:
                table[:expected, point] = [complex(float(real), float(imaginary or 0)) for real, imaginary in numbers]
        steady = self._sign * table[: 2 * count].real
        return Response(steady[::2], steady[1::2], table[2 * count :].reshape(count, count, -1).swapaxes(0, 1))

    def _small_signal(self, sources: list[str], frequency: float) -> Iterator[str]:
        """A column of admittances for each source."""
        for driven in sources if frequency else ():
            yield from (f"alter {source} acmag={1 if source == driven else 0}" for source in sources)
            yield f"ac lin 1 {frequency:.12g} {frequency:.12g}"
            yield "print " + " ".join(f"i(vm{port})" for port in self._ports)

    def storage_time(self, case: Switching) -> float:
        """With the sources that the device had; after its storage time they stay as they were."""
        circuit = []
        for port, resistance in enumerate(case.resistances):
            voltages, currents = self._sign * case.voltages[port], self._sign * case.currents[port]
            if np.isinf(resistance):  # a large shunt takes the current once the card is off
                shunt = 1e3 * np.abs(voltages).max() / np.abs(currents).max()
                circuit += [f"is{port} 0 s{port} {_pwl(case.time, currents)}", f"rs{port} s{port} 0 {shunt:.9g}"]
            else:
                wave = _pwl(case.time, voltages + resistance * currents)
                circuit += [f"vs{port} r{port} 0 {wave}", f"rs{port} r{port} s{port} {resistance:.9g}"]
        stop = case.turn_off + 4 * case.storage_time
        step = max(case.storage_time / 50, stop / 5000)
        commands = [f"tran {step:.9g} {stop:.9g} 0 {step:.9g}", "set width=200", f"print col {self._readings}"]
        output = self._simulate(circuit, commands, case.temperature, np.abs(case.currents).max(), 1e-4)
        rows = [line.split() for line in re.findall(r"(?m)^\d+\t(.*)", output)]
        if not rows:
            return np.nan
        time, *columns = np.array(rows, float).T
        readings = self._sign * np.array(columns)
        return case.end_of_storage(time, case.excess(readings[::2], readings[1::2]))

    def _simulate(self, circuit: list[str], commands: list[str], kelvin: float, current: float, reltol: float) -> str:
        lines = [
            "card",
            self._card,
            "q1 t1 t0 0 dut" if len(self._ports) == 2 else "d1 t0 0 dut",
            *(f"vm{port} s{port} t{port} 0" for port in self._ports),
            *circuit,
            f".options temp={kelvin - ZERO_CELSIUS:.9g} reltol={reltol} abstol={max(1e-9 * current, 1e-12):.3g}",
            ".options vntol=1e-8 gmin=1e-24 epsmin=1e-300 itl1=300",
            *(".control", "set numdgt=12", "set num_threads=1", *commands, "quit", ".endc", ".end"),
        ]
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "card.cir").write_text("\n".join(lines) + "\n")
            return self._run("-n", "-b", "card.cir", folder=folder)

    def _run(self, *arguments: str, folder: str | None = None) -> str:
        try:
            line = [str(self._program), *arguments]
            done = subprocess.run(line, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=_TIMEOUT)
        except (OSError, subprocess.TimeoutExpired):
            return ""
        return done.stdout.decode(errors="replace")


def _pwl(time: Array, wave: Array) -> str:
    """Without the points that lie on a straight line."""
    straight = wave[:-2] + (wave[2:] - wave[:-2]) * (time[1:-1] - time[:-2]) / (time[2:] - time[:-2])
    corners = np.flatnonzero([True, *(np.abs(wave[1:-1] - straight) > 1e-6 * np.abs(wave).max()), True])
    return "pwl(" + "".join(f"\n+ {time[k]:.15g} {wave[k]:.9g}" for k in corners) + ")"
