"""One bias point of an ac analysis as S-parameters, in Touchstone 1.0."""

from __future__ import annotations

import numpy as np

from tcad.figures.extractors.small_signal import hybrid_pi
from tcad.results import AnalysisResult, Results, ResultsError
from tcad.results.model import Array

_IMPEDANCE = 50.0  # ohm


def default_analysis(results: Results) -> str:
    """The ac analysis with the most frequencies."""
    names = [name for name, analysis in results.items() if analysis.type == "ac"]
    if not names:
        raise ResultsError("S-parameters need an ac analysis, and the results hold none. Add one with `type: ac`.")
    return max(names, key=lambda name: len(results[name].data["frequency"]))


def default_point(results: Results, name: str) -> int:
    """The point where a transistor's f_T is highest; for other devices, the last point that converged."""
    data = results[name].data
    if results.device.is_transistor and "frequency" in data:
        f_t = data["f_t"] if "f_t" in data else hybrid_pi(data)["f_t"]
        if np.isfinite(f_t).any():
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
    if "nf_min" in analysis.data and len(contacts) == 2:
        lines += _noise_block(analysis, point, frequency, order)
    return "\n".join(lines) + "\n"


def _noise_block(analysis: AnalysisResult, point: int, frequency: Array, order: Array) -> list[str]:
    """The lines of noise parameters.

    Readers find this block by a first frequency below the last S-parameter's, so a single frequency is written as two.
    """
    nf_min, r_n, real, imaginary = (
        analysis.data[name].reshape(-1, len(analysis.data["frequency"]))[point, order]
        for name in ("nf_min", "r_n", "y_opt_re", "y_opt_im")
    )
    best = _IMPEDANCE * (real + 1j * imaginary)
    reflection = (1 - best) / (1 + best)
    rows = np.column_stack([frequency, nf_min, abs(reflection), np.angle(reflection, deg=True), r_n / _IMPEDANCE])
    if len(rows) == 1:
        rows = rows * [[1 - 1e-9, 1, 1, 1, 1], [1 + 1e-9, 1, 1, 1, 1]]
    lines = ["! Noise: frequency, NF_min in dB, the best source's reflection as magnitude and angle, and R_n / R."]
    for hertz, *numbers in rows[np.isfinite(rows).all(axis=1)]:
        lines.append(f"{hertz:.12g} " + " ".join(f"{number:.15g}" for number in numbers))
    return lines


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
