"""A bias that could not be reached."""

import threading
from contextvars import ContextVar
from dataclasses import dataclass

from tcad.kernels.jit import Vector

CANCELLED = ContextVar[threading.Event | None]("cancelled", default=None)  # set in a thread that solves for another


@dataclass
class NotConverged(Exception):
    """The last solution found on the way, and where the next solve failed."""

    voltages: Vector  # V
    currents: Vector  # A/cm^2
    equation: str
    depth: float  # um
    time: float = 0.0  # s, in a transient
    part: str | None = None  # where it failed, if not in the main part
    depleted: int | None = None  # the terminal that would have to pass a current, but whose region has no carriers left
    runaway: bool = False  # a driven current needs a voltage that no device of this length withstands
    overheated: bool = False  # the device heats itself past its highest temperature


class OutOfWork(Exception):
    """The solver has taken all the iterations that it was allowed."""


class Cancelled(Exception):
    """The caller no longer needs this thread's result."""
