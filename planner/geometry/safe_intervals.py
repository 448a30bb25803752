"""Safe intervals: when an agent could be with a target, if only it could get there."""

from itertools import pairwise

import numpy as np
from numpy.polynomial import polynomial

from planner.geometry.blocked import blocked_intervals
from planner.geometry.collision import NOTHING, blocker
from planner.geometry.events import Interval
from planner.geometry.tracks import Tracks
from planner.geometry.world import World
from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.model.motion import Motion
from planner.model.scenario import Scenario, Target

TimeRange = tuple[float, float]


def safe_intervals(
    world: World, tracks: Tracks, track: int, begin: float, end: float
) -> list[TimeRange]:
    """Return the closed intervals when a track is in the workspace and clear of obstacles."""
    table = Interval.table(64)
    while (count := blocked_intervals(world, tracks, track, begin, end, table)) == len(table):
        table = Interval.table(8 * len(table))
    return without([(begin, end)], table[:count].tolist())


def without(intervals: list[TimeRange], gaps: list[TimeRange]) -> list[TimeRange]:
    """Take sorted open `gaps` out of closed `intervals`."""
    kept = []
    for begin, end in intervals:
        for since, until in gaps:
            if until > begin and since < end:
                if since >= begin:
                    kept.append((begin, since))
                begin = until
        if begin <= end:
            kept.append((begin, end))
    return kept


def speed_limits(motion: Motion) -> Floats:
    """Return for each step between rows a speed that the motion does not exceed there."""
    c, duration = motion.coefficients[:-1], np.diff(motion.times)[:, None]
    # The velocity is a parabola, which stays inside the hull of these three points.
    hull = [
        c[:, 1],
        c[:, 1] + c[:, 2] * duration,
        motion.coefficients[:-1, 1] + duration * (2 * c[:, 2] + 3 * c[:, 3] * duration),
    ]
    return np.sqrt(np.square(hull).sum(axis=2).max(axis=0))  # type: ignore[no-any-return]


def faster_intervals(motion: Motion, speed: float) -> list[TimeRange]:
    """Return the intervals when a motion is faster than `speed`."""
    speed *= 1 + tolerances.SPEED / 2
    intervals: list[TimeRange] = []
    if motion.is_still:
        return intervals
    for row in np.flatnonzero(speed_limits(motion) > speed):
        begin, end = motion.times[row : row + 2].tolist()
        cuts, excess = [0.0, 1.0], np.ones(1)
        if motion.curved:
            scale = (end - begin) ** np.arange(3) * [1, 2, 3]
            vx, vy = motion.coefficients[row, 1:].T * scale
            excess = np.convolve(vx, vx) + np.convolve(vy, vy) - [speed**2, 0, 0, 0, 0]
            roots = polynomial.polyroots(polynomial.polytrim(excess, 1e-14 * speed**2)).real
            cuts = sorted([*cuts, *roots[(roots > 0) & (roots < 1)].tolist()])
        for low, high in pairwise(cuts):
            if polynomial.polyval((low + high) / 2, excess) > 0:
                since, until = begin + low * (end - begin), end - (1 - high) * (end - begin)
                if intervals and since <= intervals[-1][1] + 1e-12 * (end - begin):
                    since = intervals.pop()[0]
                intervals.append((since, until))
    return intervals


def visit_intervals(
    scenario: Scenario, world: World, tracks: Tracks, index: int, speed: float
) -> list[TimeRange]:
    """Return when a visit to target `index` can begin, given that its service must follow."""
    target = scenario.targets[index]
    if target.range:  # the agent need not be where the target is, nor keep its pace
        latest = scenario.horizon - target.service + world.time_epsilon
        return [span for span in target.open_spans(latest) if latest >= 0]
    too_fast = faster_intervals(target.motion, speed) if target.service else []
    intervals = []
    for begin, end in target.open_spans(scenario.horizon):
        last = min(end + target.service, scenario.horizon)
        for since, until in without(safe_intervals(world, tracks, index, begin, last), too_fast):
            latest = min(end, until - target.service)
            if since <= latest + world.time_epsilon and since <= end:
                intervals.append((since, max(since, latest)))
    return intervals


def service_rows(scenario: Scenario, world: World, target: Target, time: float) -> Floats:
    """Return the `[t, x, y]` rows of a visit that begins at `time`."""
    leave = time + target.service
    rows = target.motion.polyline(time, leave, tolerances.SERVICE_LENGTH * scenario.diagonal / 2)
    if target.motion.curved and any(
        blocker(world, (*a, *b)) != NOTHING for a, b in pairwise(rows.tolist())
    ):
        return target.motion.polyline(time, leave, scenario.length_tolerance / 4)
    return rows
