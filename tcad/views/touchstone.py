"""One bias point of an ac analysis as S-parameters, in Touchstone 1.0."""

from __future__ import annotations

import numpy as np

from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.results import Results, ResultsError
from tcad.results.model import Array

_IMPEDANCE = 50.0  # ohm


def default_analysis(results: Results) -> str:
    """The ac analysis with the most frequencies."""
    names = [name for name, analysis in results.items() if analysis.type == "ac"]
    if not names:
        raise ResultsError("S-parameters need an ac analysis, and the results hold none. Add one with `type: ac`.")
    return max(names, key=lambda name: len(results[name].data["frequency"]))


def default_point(results: Results, name: str) -> int:
    """Where a transistor's f_T is highest; for other devices, the last point that converged."""
    data = results[name].data
    if results.device.is_transistor and "frequency" in data and np.isfinite(f_t := hybrid_pi(data)["f_t"]).any():
        return int(np.nanargmax(f_t))
    return int(np.flatnonzero(data["converged"]).max(initial=0))


def touchstone(results: Results, name: str, point: int | None = None, ports: int | None = None) -> str:
    """The file's text. Points count from 0, on through the curves of a family.

    A transistor is a common-emitter two-port, and a diode a one-port, unless `ports` asks for more of the contacts.
    """
    analysis = results[name]
    if analysis.type != "ac":
        raise ResultsError(f"S-parameters need an ac analysis, and '{name}' is {analysis.type}.")
    converged = analysis.data["converged"].ravel()
    point = default_point(results, name) if point is None else point
    if not 0 <= point < len(converged):
        raise ResultsError(f"'{name}' has the bias points 0 to {len(converged) - 1}, so there is no point {point}.")
    if not converged[point]:
        raise ResultsError(f"Bias point {point} of '{name}' did not converge.")
    contacts = _ports(results, ports)

    frequency, order = np.unique(analysis.data["frequency"], return_index=True)
    y = np.array([[analysis.admittance(row, column) for column in contacts] for row in contacts])
    y = y.reshape(len(contacts), len(contacts), len(converged), -1)[:, :, point, order].transpose(2, 0, 1)
    unit = np.eye(len(contacts))
    s = np.linalg.solve(unit + _IMPEDANCE * y, unit - _IMPEDANCE * y)

    lines = [
        f"! tcad {results.tcad_version}: {results.device.title!a}, analysis {name!a}, bias point {point}.",
        *(
            f"! Contact {c!a}: {analysis.voltage(c).flat[point]:.6g} V, {analysis.current(c).flat[point]:.6g} A, "
            + (f"port {contacts.index(c) + 1}." if c in contacts else "grounded.")
            for c in analysis.contacts
        ),
        f"# Hz S RI R {_IMPEDANCE:g}",
        *(f"{f:.12g} {_matrix(matrix)}" for f, matrix in zip(frequency, s, strict=True)),
    ]
    return "\n".join(lines) + "\n"


def _ports(results: Results, count: int | None) -> list[str]:
    device = results.device
    first, last = (["base", "collector"], ["emitter"]) if device.is_transistor else ([], [])
    contacts = [*first, *(name for name in device.contacts if name not in first + last), *last]
    if count is None:
        count = len(first) or max(len(contacts) - 1, 1)
    if not 1 <= count <= len(contacts):
        raise ResultsError(f"The device has {len(contacts)} contacts, so it cannot be written with {count} ports.")
    return contacts[:count]


def _matrix(s: Array) -> str:
    """A two-port goes on one line by columns; any other size by rows, four entries to a line."""
    rows = [s.T.ravel()] if len(s) == 2 else [row[k : k + 4] for row in s for k in range(0, len(s), 4)]
    # Every digit is kept: a small admittance is the difference between S and 1.
    return "\n  ".join(" ".join(f"{entry.real:.17g} {entry.imag:.17g}" for entry in row) for row in rows)
