"""From knots back to the rows of a route."""

import math

import numpy as np

from planner.geometry.collision import is_clear
from planner.geometry.world import World
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import kernel
from planner.model import tolerances
from planner.model.plan import Route
from planner.model.scenario import Scenario
from planner.solvers.continuous.refining.course import Course, sample
from planner.solvers.continuous.refining.curves import ARC, TIME, A, B
from planner.solvers.continuous.refining.fitting import Stop
from planner.solvers.continuous.refining.meetings import escort_rows
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.routes import make_route
from planner.solvers.scene import Scene

_STANDSTILL = 0.05  # length tolerances; a shorter leg's direction is mostly rounding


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
    scenario, agent, rows, row_of = scene.scenario, scene.agent, rows_of(course), course.ties["row"]
    rows[0] = course.frame.time, *agent.start
    if agent.destination is not None:
        rows[-1, 1:] = agent.destination
    visits, escorts = [], []
    for meeting, first, last in stops:
        target, (opens, closes) = meeting.target, meeting.window
        time = min(max(rows[row_of[first], TIME], opens), closes)
        visits.append((target, time))
        for knot, at in ((first, time), (last, time + target.service)):
            rows[row_of[knot], TIME] = at
            if not target.range:
                rows[row_of[knot], 1:] = target.motion.place(at)
        if meeting.escorts:
            escorts.append((row_of[last], escort_rows(scene, target, time)[1:-1]))
    hold_still(rows, _STANDSTILL * scenario.length_tolerance)
    if escorts:
        places = np.concatenate([np.full(len(inside), row) for row, inside in escorts])
        rows = np.insert(rows, places, np.concatenate([inside for _, inside in escorts]), axis=0)
    return make_route(scenario, agent, visits, rows.tolist())


@kernel
def hold_still(rows: Floats, least: float) -> None:
    """Make a wait of each leg that is shorter than `least`."""
    for row in range(1, len(rows)):
        if math.hypot(rows[row, 1] - rows[row - 1, 1], rows[row, 2] - rows[row - 1, 2]) < least:
            rows[row, 1], rows[row, 2] = rows[row - 1, 1], rows[row - 1, 2]


@kernel
def is_all_clear(world: World, times: Floats, points: Floats) -> bool:
    """Whether no leg is blocked, even by a gap of no width."""
    for row in range(len(times) - 1):
        t0, t1, after = times[row], times[row + 1], row + 1
        move = (t0, points[row, 0], points[row, 1], t1, points[after, 0], points[after, 1])
        if not is_clear(world, move):
            return False
    return True
