"""The rules of a route, linearised about its knots as the constraints of a program."""

import math

from planner.geometry.tracks import Tracks
from planner.kernels.jit import inline, inner, kernel, non_literal
from planner.solvers.continuous.refining.contacts import SLOTS, Surroundings, find_contacts
from planner.solvers.continuous.refining.course import NO_TARGET
from planner.solvers.continuous.refining.curves import (
    ARC,
    CONES,
    GAP,
    PARABOLA,
    STRAIGHT,
    TIME,
    TURNS,
    WIDTH,
    A,
    B,
    measure,
    span_at,
)
from planner.solvers.continuous.refining.draft import (
    FIELDS,
    FIRM,
    NUDGE,
    Draft,
    add_bound,
    add_distance,
    add_probed,
    probe_place,
)
from planner.solvers.continuous.refining.program import (
    AT_LEAST,
    CONE,
    EQUAL,
    Program,
    add_constraint,
    room,
    row_count,
)
from planner.solvers.continuous.refining.visits import fall_in, meet, serve

ROWS_OF_KNOT, ROWS_OF_LEG = 36 + SLOTS, 6  # the most that each adds to a program

_WIDEST_TURN = 1.5  # radians of one arc, up to which its quadrature is exact enough
_SHRINKING = 0.2  # of its duration, that a span keeps in one move


@inner
def _add_measured(draft: Draft, kind: int, knot: int, column: int) -> None:
    row = add_constraint(draft.program, kind, knot)
    for index in range(row_count(kind)):
        add_probed(draft, row + index, column + index, 1.0)


@inner
def _keep_limits(draft: Draft, knot: int) -> None:
    knots, limits, tie = draft.course.knots, draft.course.limits, draft.course.ties[knot]
    for field in range(FIELDS + 1):
        measure(limits, span_at(knots, knot, tie.is_spiral, field, NUDGE), draft.probes, field)
    for axis in range(0 if limits.curve == STRAIGHT else 2):
        _add_measured(draft, non_literal(EQUAL), knot, GAP + axis)
    cones = 1 if limits.curve != ARC or tie.is_spiral else 2 if limits.inertia else 0
    for cone in range(cones):
        _add_measured(draft, non_literal(CONE), knot, CONES + 3 * cone)
    for bound in range(0 if limits.curve != ARC else 4 if tie.is_spiral else 2):
        _add_measured(draft, non_literal(AT_LEAST), knot, TURNS + bound)
    turn = knots[knot + 1, A] - knots[knot, A]
    if limits.curve == ARC and abs(turn) > _WIDEST_TURN / 2:
        sign = math.copysign(1.0, turn)
        limit = knots[knot + 1, A] - sign * _WIDEST_TURN
        row = add_bound(draft, non_literal(AT_LEAST), knot, non_literal(A), limit, sign)
        draft.program.slopes[row, WIDTH + A] = -sign


@inner
def _keep_duration(draft: Draft, knot: int) -> None:
    knots, tie = draft.course.knots, draft.course.ties[knot]
    duration = knots[knot + 1, TIME] - knots[knot, TIME]
    least = tie.service if tie.service else max(tie.shortest, _SHRINKING * duration)
    kind = EQUAL if tie.service else AT_LEAST
    row = add_bound(draft, kind, knot, non_literal(TIME), knots[knot + 1, TIME] - least, -FIRM)
    draft.program.slopes[row, WIDTH + TIME] = FIRM


@inner
def _keep_knot(draft: Draft, knot: int) -> None:
    """Keep to the speeds, the window, and what is fixed at the route's ends."""
    course, program, at_least = draft.course, draft.program, non_literal(AT_LEAST)
    knots, limits, tie = course.knots, course.limits, course.ties[knot]
    if limits.curve == PARABOLA:
        row = add_constraint(program, non_literal(CONE), knot)
        program.rows[row].value = limits.max_speed
        for axis in range(2):
            program.rows[row + 1 + axis].value = knots[knot, A + axis]
            program.slopes[row + 1 + axis, A + axis] = 1.0
    elif limits.curve == ARC:
        is_fixed = limits.min_speed == limits.max_speed
        add_bound(
            draft, EQUAL if is_fixed else AT_LEAST, knot, non_literal(B), limits.max_speed, -1.0
        )
        if not is_fixed:
            add_bound(draft, at_least, knot, non_literal(B), limits.min_speed, 1.0)
    if tie.earliest == tie.latest:
        add_bound(draft, non_literal(EQUAL), knot, non_literal(TIME), tie.earliest, FIRM)
    elif tie.latest < math.inf:
        add_bound(draft, at_least, knot, non_literal(TIME), tie.earliest, FIRM)
        add_bound(draft, at_least, knot, non_literal(TIME), tie.latest, -FIRM)
    for column in range(WIDTH if knot == 0 or knot == len(knots) - 1 else 0):
        fixed = course.ends[min(knot, 1), column]
        if not math.isnan(fixed):
            add_bound(draft, non_literal(EQUAL), knot, column, fixed, FIRM)


@inner
def _keep_clear(draft: Draft, around: Surroundings, knot: int, reach: float) -> int:
    ties, frame, program = draft.course.ties, draft.course.frame, draft.program
    first, last, reach = ties[knot].row, ties[knot + 1].row, reach * frame.length
    passed = find_contacts(around, draft.rows, first, last, reach)
    for slot in range(SLOTS):
        contact = around.contacts[slot]
        if contact.room < reach:
            share = (contact.place - first) / (last - first)
            speed = contact.closing * frame.duration / frame.length
            probe_place(draft, knot, share)
            row = add_constraint(program, non_literal(AT_LEAST), knot)
            add_distance(draft, row, share, contact.nx, contact.ny, speed)
            program.rows[row].value = contact.room / frame.length
    return passed


@inline
def _worst_since(program: Program, first: int) -> float:
    worst = 0.0
    for index in range(first, program.progress.constraints):
        worst = max(worst, -room(program, program.constraints[index]))
    return worst


@kernel
def linearise(
    draft: Draft, around: Surroundings, tracks: Tracks, reach: float, begin: int, work: int
) -> tuple[int, int]:
    """Add the constraints of the knots from `begin` on, until about `work` is done.

    Return the next knot, and the work.
    """
    course, program, progress, done = draft.course, draft.program, draft.program.progress, 0
    if begin == 0:
        progress.constraints, progress.rows = 0, 0
    for knot in range(begin, len(course.knots)):
        if done >= work:
            return knot, done
        tie, first, rows = course.ties[knot], progress.constraints, progress.rows
        _keep_knot(draft, knot)
        if tie.target != NO_TARGET:
            meet(draft, tracks, knot)
        if tie.escort and course.limits.curve != STRAIGHT:
            fall_in(draft, tracks, knot)
        if knot + 1 < len(course.knots):
            _keep_duration(draft, knot)
        steers = knot + 1 < len(course.knots) and tie.escort <= 0
        if steers:
            _keep_limits(draft, knot)
        if tie.tube:
            serve(draft, tracks, knot)
        tie.violation, first = _worst_since(program, first), progress.constraints
        if steers:
            done += _keep_clear(draft, around, knot, reach) + course.ties[knot + 1].row - tie.row
        # The clearance is only a wish: a start or a target may lie on an outline.
        overlap = _worst_since(program, first) - around.clearance / course.frame.length
        tie.violation = max(tie.violation, overlap)
        done += progress.rows - rows
    return len(course.knots), done
