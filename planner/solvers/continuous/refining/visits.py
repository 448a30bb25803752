"""The rules for meeting, serving and escorting targets, as constraints."""

import math

from planner.geometry.tracks import Tracks, position_on, segment_at, velocity_on
from planner.kernels.jit import inner, non_literal
from planner.solvers.continuous.refining.course import Course
from planner.solvers.continuous.refining.curves import (
    ARC,
    PARABOLA,
    TIME,
    WIDTH,
    A,
    X,
)
from planner.solvers.continuous.refining.draft import (
    FIRM,
    Draft,
    add_bound,
    add_distance,
    probe_place,
)
from planner.solvers.continuous.refining.program import (
    CONE,
    EQUAL,
    add_constraint,
)

Whereabouts = tuple[float, float, float, float]  # a place and a velocity

_MOMENT = 1e-7  # a time
_KINK = 1e3  # a track that changes faster has a kink there, and no rate


@inner
def _target_at(course: Course, tracks: Tracks, target: int, time: float) -> Whereabouts:
    """Return a target's place and velocity in the frame, at one of the scenario's times."""
    frame, segment = course.frame, tracks.segments[segment_at(tracks, target, time)]
    (x, y), (vx, vy) = position_on(segment, time), velocity_on(segment, time)
    pace = frame.length / frame.duration
    return (x - frame.x) / frame.length, (y - frame.y) / frame.length, vx / pace, vy / pace


@inner
def meet(draft: Draft, tracks: Tracks, knot: int) -> None:
    """Keep a knot on its target, or within its range."""
    course, program = draft.course, draft.program
    knots, tie = course.knots, course.ties[knot]
    target = _target_at(course, tracks, tie.target, draft.rows[tie.row, 0])
    row = program.progress.rows
    for _ in range(1 if tie.range else 2):
        add_constraint(program, CONE if tie.range else EQUAL, knot)
    if tie.range:
        program.rows[row].value, row = FIRM * tie.range, row + 1
    for axis in range(2):
        program.rows[row + axis].value = FIRM * (knots[knot, X + axis] - target[axis])
        program.slopes[row + axis, X + axis] = FIRM
        program.slopes[row + axis, TIME] = -FIRM * target[2 + axis]


@inner
def fall_in(draft: Draft, tracks: Tracks, knot: int) -> None:
    """Move as the target does, at either end of an escort."""
    course, tie, equal = draft.course, draft.course.ties[knot], non_literal(EQUAL)
    # A moment inside the escort, as the track may have a kink at its very end.
    time, moment = draft.rows[tie.row, 0], tie.escort * _MOMENT * course.frame.duration
    now = _state_of(course, knot, _target_at(course, tracks, tie.target, time + moment))
    soon = _state_of(course, knot, _target_at(course, tracks, tie.target, time + 2 * moment))
    for axis in range(1 if course.limits.curve == ARC and not course.limits.inertia else 2):
        if not math.isnan(now[axis]):
            row = add_bound(draft, equal, knot, A + axis, now[axis], 1.0)
            rate = (soon[axis] - now[axis]) / (tie.escort * _MOMENT)
            draft.program.slopes[row, TIME] = -rate if abs(rate) < _KINK else 0.0
        elif tie.stands:  # it leaves with the heading that it came with
            row = add_bound(draft, equal, knot, A + axis, course.knots[knot + 1, A], 1.0)
            draft.program.slopes[row, WIDTH + A] = -1.0
        elif not course.ties[knot - 1].stands:  # the target has paused, so the heading must stay
            add_bound(draft, equal, knot, A + axis, course.knots[knot, A], 1.0)


@inner
def _state_of(course: Course, knot: int, target: Whereabouts) -> tuple[float, float]:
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
    probe_place(draft, knot, share)
    row = add_constraint(program, non_literal(CONE), knot)
    program.rows[row].value = tie.tube
    for axis in range(2):
        step = (rows[leg + 1, X + axis] - rows[leg, X + axis]) / frame.length
        # Between rows, the time is that of a kink in the track, and does not move with the knots.
        speed = step * frame.duration / duration if part else target[2 + axis]
        add_distance(draft, row + 1 + axis, share, 1.0 - axis, float(axis), speed)
        place = (rows[leg, X + axis] - (frame.y if axis else frame.x)) / frame.length
        program.rows[row + 1 + axis].value = place + part * step - target[axis]


@inner
def serve(draft: Draft, tracks: Tracks, knot: int) -> None:
    """Keep a span near its target: at each row, and at the kinks of the track."""
    rows, tie = draft.rows, draft.course.ties[knot]
    for leg in range(tie.row, draft.course.ties[knot + 1].row):
        begin, end = rows[leg, 0], rows[leg + 1, 0]
        kink = tracks.segments[segment_at(tracks, tie.target, begin)].end
        if leg > tie.row and begin < end:
            _stay_near(draft, tracks, knot, leg, begin)
        if begin < kink < end:
            _stay_near(draft, tracks, knot, leg, kink)
