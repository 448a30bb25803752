"""A program while it is being written, and the rows that many rules are made of."""

from typing import NamedTuple

from planner.kernels.arrays import Floats
from planner.kernels.jit import inner, non_literal
from planner.solvers.continuous.refining.course import Course
from planner.solvers.continuous.refining.curves import (
    TIME,
    WIDTH,
    A,
    X,
    Y,
    offset,
    span_at,
)
from planner.solvers.continuous.refining.program import (
    Program,
    add_constraint,
)

FIELDS = 7  # the numbers of a span
NUDGE = 1e-7  # for derivatives
FIRM = 4.0  # ties outweigh a margin that cannot be kept, as at a target on a wall


class Draft(NamedTuple):
    """A course, its trajectory, and the program that is being written for it."""

    course: Course
    rows: Floats
    program: Program
    probes: Floats  # values for a span with each of its numbers nudged, and last with none


@inner
def add_bound(draft: Draft, kind: int, knot: int, column: int, limit: float, scale: float) -> int:
    """Hold one of a knot's numbers at or over a limit, or under it if the scale is negative."""
    row = add_constraint(draft.program, kind, knot)
    draft.program.rows[row].value = scale * (draft.course.knots[knot, column] - limit)
    draft.program.slopes[row, column] = scale
    return row


@inner
def add_probed(draft: Draft, row: int, column: int, scale: float) -> None:
    """Add a multiple of a probed value, and of its derivatives, to a row."""
    probes, slopes = draft.probes, draft.program.slopes
    draft.program.rows[row].value += scale * probes[FIELDS, column]
    for field in range(FIELDS):
        slope = scale * (probes[field, column] - probes[FIELDS, column]) / NUDGE
        if field < A:  # a difference between the two knots
            slopes[row, field] -= slope
            slopes[row, WIDTH + field] += slope
        else:
            slopes[row, field if field < WIDTH else field + A] += slope


@inner
def probe_place(draft: Draft, knot: int, share: float) -> None:
    """Probe the offset from a knot of a place on its span."""
    course = draft.course
    for field in range(FIELDS + 1):
        span = span_at(course.knots, knot, course.ties[knot].is_spiral, field, NUDGE)
        draft.probes[field, 0], draft.probes[field, 1] = offset(course.limits, span, share)


@inner
def add_distance(draft: Draft, row: int, share: float, nx: float, ny: float, speed: float) -> None:
    """Add how far the probed place moves in a direction, beyond something at a speed that way."""
    slopes = draft.program.slopes
    add_probed(draft, row, non_literal(0), nx)
    add_probed(draft, row, non_literal(1), ny)
    slopes[row, X] += nx
    slopes[row, Y] += ny
    slopes[row, TIME] -= (1 - share) * speed
    slopes[row, WIDTH + TIME] -= share * speed
