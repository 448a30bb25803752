"""A route as knots, and what ties each of them down."""

from typing import NamedTuple

from planner.kernels.arrays import Floats
from planner.kernels.jit import kernel, non_literal
from planner.kernels.records import Record, Table
from planner.solvers.continuous.refining.curves import TIME, ScaledLimits, X, Y, offset, span_at

NO_TARGET = -1


class Frame(Record):
    """The origin and the units of the knots, which make the tuning free of scale."""

    time: float
    x: float
    y: float
    duration: float
    length: float


class Tie(Record):
    """What binds a knot, and the span that leaves it."""

    target: int  # that it must be within `range` of
    range: float
    escort: int  # 1 where it joins a target's very track and -1 where it leaves it, or 0
    stands: bool  # the span is an escort of a target that never moves
    earliest: float
    latest: float
    service: float  # the span's fixed duration, or 0
    tube: float  # how near to the target the span stays during a service
    shortest: float  # the span's least duration
    is_spiral: bool
    row: int  # the knot's place in the trajectory
    violation: float  # the worst, when it was last linearised


class Course(NamedTuple):
    """What the kernels read of a route."""

    knots: Floats
    ties: Table[Tie]
    ends: Floats  # what the first and the last knot must equal, or NaN
    limits: ScaledLimits
    frame: Frame


@kernel
def sample(course: Course, rows: Floats) -> None:
    """Write the trajectory's `[t, x, y]` rows, in the scenario's units."""
    knots, ties, frame = course.knots, course.ties, course.frame
    for knot in range(len(knots) - 1):
        span = span_at(knots, knot, ties[knot].is_spiral, non_literal(0), 0.0)
        first, last = ties[knot].row, ties[knot + 1].row
        for row in range(first, last + 1):
            share = (row - first) / (last - first)
            x, y = offset(course.limits, span, share)
            rows[row, 0] = frame.time + frame.duration * (knots[knot, TIME] + share * span.duration)
            rows[row, 1] = frame.x + frame.length * (knots[knot, X] + x)
            rows[row, 2] = frame.y + frame.length * (knots[knot, Y] + y)
