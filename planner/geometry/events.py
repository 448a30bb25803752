"""Points and straight moves in space and time, and intervals of time."""

from typing import NamedTuple

from planner.kernels.records import Record

# A straight, steady move: (t0, x0, y0, t1, x1, y1).
Move = tuple[float, float, float, float, float, float]


class Event(NamedTuple):
    """A time and a place."""

    time: float
    x: float
    y: float


class Interval(Record):
    """A stretch of time."""

    begin: float
    end: float
