"""The rules of a route, linearised about its knots as the constraints of a program."""

import math
from typing import NamedTuple

from planner.geometry.tracks import Tracks, position_on, segment_at
from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner, kernel, non_literal
from planner.solvers.continuous.refining.contacts import SLOTS, Surroundings, find_contacts
from planner.solvers.continuous.refining.course import NO_TARGET, Course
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
    X,
    Y,
    measure,
    offset,
    span_at,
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

FIELDS = 7  # the numbers of a span
ROWS_OF_KNOT, ROWS_OF_LEG = 36 + SLOTS, 6  # the most that each adds to a program

_NUDGE = 1e-7  # for derivatives
_MOMENT = 1e-7
_KINK = 1e3  # a track that changes faster has a kink there, and no rate
_FIRM = 4.0  # ties outweigh a margin that cannot be kept, as at a target on a wall
_WIDEST_TURN = 1.5  # radians of one arc, up to which its quadrature is exact enough
_SHRINKING = 0.2  # of its duration, that a span keeps in one move


class Draft(NamedTuple):
    """A course, its trajectory, and the program that is being written for it."""

    course: Course
    rows: Floats
    program: Program
    probes: Floats  # values for a span with each of its numbers nudged, and last with none


@inner
def _bound(draft: Draft, kind: int, knot: int, column: int, limit: float, scale: float) -> int:
    """Hold one of a knot's numbers at or over a limit, or under it if the scale is negative."""
    row = add_constraint(draft.program, kind, knot)
    draft.program.rows[row].value = scale * (draft.course.knots[knot, column] - limit)
    draft.program.slopes[row, column] = scale
    return row


@inner
def _add_probed(draft: Draft, row: int, column: int, scale: float) -> None:
    """Add a multiple of a probed value, and of its derivatives, to a row."""
    probes, slopes = draft.probes, draft.program.slopes
    draft.program.rows[row].value += scale * probes[FIELDS, column]
    for field in range(FIELDS):
        slope = scale * (probes[field, column] - probes[FIELDS, column]) / _NUDGE
        if field < A:  # a difference between the two knots
            slopes[row, field] -= slope
            slopes[row, WIDTH + field] += slope
        else:
            slopes[row, field if field < WIDTH else field + A] += slope


@inner
def _add_measured(draft: Draft, kind: int, knot: int, column: int) -> None:
    row = add_constraint(draft.program, kind, knot)
    for index in range(row_count(kind)):
        _add_probed(draft, row + index, column + index, 1.0)


@inner
def _keep_limits(draft: Draft, knot: int) -> None:
    knots, limits, tie = draft.course.knots, draft.course.limits, draft.course.ties[knot]
    for field in range(FIELDS + 1):
        measure(limits, span_at(knots, knot, tie.is_spiral, field, _NUDGE), draft.probes, field)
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
        row = _bound(draft, non_literal(AT_LEAST), knot, non_literal(A), limit, sign)
        draft.program.slopes[row, WIDTH + A] = -sign


@inner
def _keep_duration(draft: Draft, knot: int) -> None:
    knots, tie = draft.course.knots, draft.course.ties[knot]
    duration = knots[knot + 1, TIME] - knots[knot, TIME]
    least = tie.service if tie.service else max(tie.shortest, _SHRINKING * duration)
    kind = EQUAL if tie.service else AT_LEAST
    row = _bound(draft, kind, knot, non_literal(TIME), knots[knot + 1, TIME] - least, -_FIRM)
    draft.program.slopes[row, WIDTH + TIME] = _FIRM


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
        _bound(draft, EQUAL if is_fixed else AT_LEAST, knot, non_literal(B), limits.max_speed, -1.0)
        if not is_fixed:
            _bound(draft, at_least, knot, non_literal(B), limits.min_speed, 1.0)
    if tie.earliest == tie.latest:
        _bound(draft, non_literal(EQUAL), knot, non_literal(TIME), tie.earliest, _FIRM)
    elif tie.latest < math.inf:
        _bound(draft, at_least, knot, non_literal(TIME), tie.earliest, _FIRM)
        _bound(draft, at_least, knot, non_literal(TIME), tie.latest, -_FIRM)
    for column in range(WIDTH if knot == 0 or knot == len(knots) - 1 else 0):
        fixed = course.ends[min(knot, 1), column]
        if not math.isnan(fixed):
            _bound(draft, non_literal(EQUAL), knot, column, fixed, _FIRM)


@inner
def _probe_place(draft: Draft, knot: int, share: float) -> None:
    """Probe the offset from a knot of a place on its span."""
    course = draft.course
    for field in range(FIELDS + 1):
        span = span_at(course.knots, knot, course.ties[knot].is_spiral, field, _NUDGE)
        draft.probes[field, 0], draft.probes[field, 1] = offset(course.limits, span, share)


@inner
def _add_distance(draft: Draft, row: int, share: float, nx: float, ny: float, speed: float) -> None:
    """Add how far the probed place moves in a direction, beyond something at a speed that way."""
    slopes = draft.program.slopes
    _add_probed(draft, row, non_literal(0), nx)
    _add_probed(draft, row, non_literal(1), ny)
    slopes[row, X] += nx
    slopes[row, Y] += ny
    slopes[row, TIME] -= (1 - share) * speed
    slopes[row, WIDTH + TIME] -= share * speed


@inner
def _target_at(course: Course, tracks: Tracks, target: int, time: float) -> tuple[float, float, float, float]:
    """Return a target's place and velocity in the frame, at one of the scenario's times."""
    frame, segment = course.frame, tracks.segments[segment_at(tracks, target, time)]
    (x, y), s = position_on(segment, time), time - segment.begin
    vx = segment.x1 + s * (2 * segment.x2 + 3 * s * segment.x3)
    vy = segment.y1 + s * (2 * segment.y2 + 3 * s * segment.y3)
    pace = frame.length / frame.duration
    return (x - frame.x) / frame.length, (y - frame.y) / frame.length, vx / pace, vy / pace


@inner
def _meet(draft: Draft, tracks: Tracks, knot: int) -> None:
    course, program = draft.course, draft.program
    knots, tie = course.knots, course.ties[knot]
    target = _target_at(course, tracks, tie.target, draft.rows[tie.row, 0])
    row = program.progress.rows
    for _ in range(1 if tie.range else 2):
        add_constraint(program, CONE if tie.range else EQUAL, knot)
    if tie.range:
        program.rows[row].value, row = _FIRM * tie.range, row + 1
    for axis in range(2):
        program.rows[row + axis].value = _FIRM * (knots[knot, X + axis] - target[axis])
        program.slopes[row + axis, X + axis] = _FIRM
        program.slopes[row + axis, TIME] = -_FIRM * target[2 + axis]


@inner
def _fall_in(draft: Draft, tracks: Tracks, knot: int) -> None:
    """Move as the target does, at either end of an escort."""
    course, tie, equal = draft.course, draft.course.ties[knot], non_literal(EQUAL)
    # A moment inside the escort, as the track may have a kink at its very end.
    time, moment = draft.rows[tie.row, 0], tie.escort * _MOMENT * course.frame.duration
    now = _state_of(course, knot, _target_at(course, tracks, tie.target, time + moment))
    soon = _state_of(course, knot, _target_at(course, tracks, tie.target, time + 2 * moment))
    for axis in range(1 if course.limits.curve == ARC and not course.limits.inertia else 2):
        if not math.isnan(now[axis]):
            row = _bound(draft, equal, knot, A + axis, now[axis], 1.0)
            rate = (soon[axis] - now[axis]) / (tie.escort * _MOMENT)
            draft.program.slopes[row, TIME] = -rate if abs(rate) < _KINK else 0.0
        elif tie.stands:  # it leaves with the heading that it came with
            row = _bound(draft, equal, knot, A + axis, course.knots[knot + 1, A], 1.0)
            draft.program.slopes[row, WIDTH + A] = -1.0
        elif not course.ties[knot - 1].stands:  # the target has paused, so the heading must stay
            _bound(draft, equal, knot, A + axis, course.knots[knot, A], 1.0)


@inner
def _state_of(course: Course, knot: int, target: tuple[float, float, float, float]) -> tuple[float, float]:
    """Return the `a` and `b` of a knot that moves as a target does. One at rest has no heading."""
    _, _, vx, vy = target
    if course.limits.curve == PARABOLA:
        return vx, vy
    speed, heading = math.sqrt(vx * vx + vy * vy), math.atan2(vy, vx)
    heading += math.tau * math.floor((course.knots[knot, A] - heading) / math.tau + 0.5)
    return heading if speed else math.nan, speed


@inner
def _stay_near(draft: Draft, tracks: Tracks, knot: int, leg: int, time: float) -> None:
    """Keep a leg of a service within the tube at one time."""
    course, rows, program = draft.course, draft.rows, draft.program
    tie, frame = course.ties[knot], course.frame
    duration = rows[leg + 1, 0] - rows[leg, 0]
    part = (time - rows[leg, 0]) / duration
    share = (leg + part - tie.row) / (course.ties[knot + 1].row - tie.row)
    target = _target_at(course, tracks, tie.target, time)
    _probe_place(draft, knot, share)
    row = add_constraint(program, non_literal(CONE), knot)
    program.rows[row].value = tie.tube
    for axis in range(2):
        step = (rows[leg + 1, X + axis] - rows[leg, X + axis]) / frame.length
        # Between rows, the time is that of a kink in the track, and does not move with the knots.
        speed = step * frame.duration / duration if part else target[2 + axis]
        _add_distance(draft, row + 1 + axis, share, 1.0 - axis, float(axis), speed)
        place = (rows[leg, X + axis] - (frame.y if axis else frame.x)) / frame.length
        program.rows[row + 1 + axis].value = place + part * step - target[axis]


@inner
def _serve(draft: Draft, tracks: Tracks, knot: int) -> None:
    rows, tie = draft.rows, draft.course.ties[knot]
    for leg in range(tie.row, draft.course.ties[knot + 1].row):
        begin, end = rows[leg, 0], rows[leg + 1, 0]
        kink = tracks.segments[segment_at(tracks, tie.target, begin)].end
        if leg > tie.row and begin < end:
            _stay_near(draft, tracks, knot, leg, begin)
        if begin < kink < end:
            _stay_near(draft, tracks, knot, leg, kink)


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
            _probe_place(draft, knot, share)
            row = add_constraint(program, non_literal(AT_LEAST), knot)
            _add_distance(draft, row, share, contact.nx, contact.ny, speed)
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
            _meet(draft, tracks, knot)
        if tie.escort and course.limits.curve != STRAIGHT:
            _fall_in(draft, tracks, knot)
        if knot + 1 < len(course.knots):
            _keep_duration(draft, knot)
        steers = knot + 1 < len(course.knots) and tie.escort <= 0
        if steers:
            _keep_limits(draft, knot)
        if tie.tube:
            _serve(draft, tracks, knot)
        tie.violation, first = _worst_since(program, first), progress.constraints
        if steers:
            done += _keep_clear(draft, around, knot, reach) + course.ties[knot + 1].row - tie.row
        # The clearance is only a wish: a start or a target may lie on an outline.
        overlap = _worst_since(program, first) - around.clearance / course.frame.length
        tie.violation = max(tie.violation, overlap)
        done += progress.rows - rows
    return len(course.knots), done
