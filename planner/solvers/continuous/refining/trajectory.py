"""From knots back to the rows of a route."""

import math
from itertools import chain, pairwise

import numpy as np

from planner.geometry.collision import is_clear
from planner.geometry.world import World
from planner.kernels.arrays import Flags, Floats, Ints
from planner.kernels.jit import kernel
from planner.model import tolerances
from planner.model.plan import Route, Visit
from planner.model.scenario import Scenario
from planner.solvers.continuous.refining.course import Course, sample
from planner.solvers.continuous.refining.curves import ARC, TIME, A, B
from planner.solvers.continuous.refining.fitting import Stop
from planner.solvers.continuous.refining.meetings import escort_rows
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.scene import Scene

# The direction of a leg that is shorter and slower than these is mostly rounding.
_STANDSTILL, _CREEP = 0.05, 1e-4  # length tolerances; of the top speed
_STEADY = 1e-3  # of the speed: the most that the velocity changes along a straight stretch


def leg_counts(
    course: Course, stops: list[Stop], scenario: Scenario, tuning: RefiningParameters
) -> Ints:
    """Return how many straight legs each span needs, to be written within the limits."""
    knots, limits, frame = course.knots, course.limits, course.frame
    da, db = np.abs(np.diff(knots[:, A:], axis=0)).T
    change, counts = np.hypot(da, db), np.ones(len(da))
    if limits.curve == ARC:
        speeds = np.abs(knots[:, B])
        db = db * (limits.inertia > 0)
        turn = da * (1 + db / (speeds[1:] + speeds[:-1]).clip(1e-9)).clip(None, 2)  # at its peak
        change = np.hypot(db, turn * np.maximum(speeds[1:], speeds[:-1]))
        counts = turn / (tuning.row_fill * tolerances.LEG_TURN)
    if limits.inertia:
        counts = np.maximum(counts, change / (tuning.row_fill * tolerances.LEG_SPEED_CHANGE))
    sag = tuning.sag * tolerances.SERVICE_LENGTH * scenario.diagonal / frame.length
    for meeting, first, last in stops:
        if meeting.escorts:  # `route_of` puts the target's own rows in its place
            counts[first] = 1
        elif first < last:
            spans = slice(first, last)
            durations = course.ties["service"][spans]
            bend = 2 * np.hypot(*meeting.target.motion.coefficients[:, 2].T).max()
            bend *= (durations * frame.duration) ** 2 / frame.length
            if limits.curve:
                bend = np.maximum(bend, change[spans] * durations)
            counts[spans] = np.maximum(counts[spans], np.sqrt(bend / (8 * sag)))
    return np.ceil(counts).clip(1).astype(np.int64)  # type: ignore[no-any-return]


def rows_of(course: Course) -> Floats:
    """Return the trajectory."""
    rows = np.empty((course.ties["row"][-1] + 1, 3))
    sample(course, rows)
    return rows


def route_of(course: Course, stops: list[Stop], scene: Scene) -> Route:
    """Return the route of settled knots, with its visits and its end made exact."""
    agent, rows, row_of = scene.agent, rows_of(course), course.ties["row"]
    tolerance, kept = scene.scenario.length_tolerance, np.zeros(len(rows), bool)
    if agent.turn_radius is not None:
        hold_still(rows, _STANDSTILL * tolerance, _CREEP * agent.max_speed)
    rows[0, 1:] = course.frame.x, course.frame.y
    if agent.destination is not None:
        rows[-1, 1:] = agent.destination
    visits, escorts = [], {}
    for meeting, first, last in stops:
        target, (opens, closes) = meeting.target, meeting.window
        time = min(max(rows.item(row_of[first], TIME), opens), closes)
        visits.append(Visit(target=target.id, time=time, position=target.motion.place(time)))
        for knot, at in (first, time), (last, time + target.service):
            rows[row_of[knot], TIME], kept[row_of[knot]] = at, True
            if not target.range:
                rows[row_of[knot], 1:] = target.motion.place(at)
        if meeting.escorts:
            escorts[row_of[last]] = escort_rows(scene, target, time)[1:-1]
    rows[0, TIME] = course.frame.time
    mark_bends(rows, kept, tolerance)
    cuts = [0, *escorts, len(rows)]
    parts = [rows[low:high][kept[low:high]] for low, high in pairwise(cuts)]
    rows = np.concatenate([parts[0], *chain(*zip(escorts.values(), parts[1:], strict=True))])
    advances = np.diff(np.maximum.accumulate(rows[:, TIME]), prepend=-math.inf) > 0
    return Route(agent=agent.id, visits=tuple(visits), trajectory=rows[advances].tolist())


@kernel
def hold_still(rows: Floats, length: float, speed: float) -> None:
    """Make a wait of each leg that is shorter and slower than these."""
    for row in range(1, len(rows)):
        way = math.hypot(rows[row, 1] - rows[row - 1, 1], rows[row, 2] - rows[row - 1, 2])
        if way < min(length, speed * (rows[row, 0] - rows[row - 1, 0])):
            rows[row, 1], rows[row, 2] = rows[row - 1, 1], rows[row - 1, 2]


@kernel
def mark_bends(rows: Floats, kept: Flags, tolerance: float) -> None:
    """Mark the rows to keep, which are all but those inside straight and steady stretches."""
    first, vx, vy, change = 0, 0.0, 0.0, 0.0
    kept[0] = kept[len(rows) - 1] = True
    for row in range(len(rows) - 1):
        duration = max(rows[row + 1, 0] - rows[row, 0], 1e-100)
        ux = (rows[row + 1, 1] - rows[row, 1]) / duration
        uy = (rows[row + 1, 2] - rows[row, 2]) / duration
        change = max(change, math.hypot(ux - vx, uy - vy))
        kept[row] |= change * (rows[row + 1, 0] - rows[first, 0]) > 2 * tolerance
        kept[row] |= change > _STEADY * math.hypot(vx, vy)
        if kept[row]:
            first, vx, vy, change = row, ux, uy, 0.0


@kernel
def is_all_clear(world: World, times: Floats, points: Floats) -> bool:
    """Whether no leg is blocked, even by a gap of no width."""
    for row in range(len(times) - 1):
        t0, t1, after = times[row], times[row + 1], row + 1
        move = (t0, points[row, 0], points[row, 1], t1, points[after, 0], points[after, 1])
        if not is_clear(world, move):
            return False
    return True
