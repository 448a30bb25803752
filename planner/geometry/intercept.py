"""The earliest meeting with a moving point, with no obstacles in the way."""

import math

from planner.geometry.tracks import BEGIN, BEND, END, Tracks, X, Y, row_at, row_position
from planner.kernels.jit import inline

# A time and a place: (t, x, y).
Event = tuple[float, float, float]

_MOST_STEPS = 100_000
_NEARLY_STRAIGHT = 0.5  # then a slightly shorter step saves a square root


@inline
def intercept(
    tracks: Tracks, track: int, start: Event, speed: float, since: float, until: float, slack: float
) -> Event:
    """Return when, from `since` on, an agent can first be within `slack` of a track, and where.

    The time is infinite if that is after `until`. Each step goes to the root of a parabola that
    lies below the remaining distance, so it passes no meeting, however fast the track moves.
    """
    rows, time = tracks.rows, max(since, start[0])
    row = row_at(tracks, track, time)
    for _ in range(_MOST_STEPS):
        if time > until:
            break
        x, y = row_position(rows, row, time)
        dx, dy = x - start[1], y - start[2]
        distance = math.sqrt(dx * dx + dy * dy)
        short = distance - speed * (time - start[0])
        if short <= slack:
            return time, x, y
        s, end = time - rows[row, BEGIN], rows[row, END]
        vx = rows[row, X + 1] + s * (2 * rows[row, X + 2] + 3 * s * rows[row, X + 3])
        vy = rows[row, Y + 1] + s * (2 * rows[row, Y + 2] + 3 * s * rows[row, Y + 3])
        closing = speed - (dx * vx + dy * vy) / distance
        bend = rows[row, BEND]
        if 2 * bend * short < _NEARLY_STRAIGHT * closing * abs(closing):
            later = time + short * closing / (closing * closing + bend * short / 2)
        else:
            rate = closing + math.sqrt(closing * closing + 2 * bend * short)
            later = time + 2 * short / rate if rate > 0 else math.inf
        if later == time:
            return time, x, y  # as near as rounding allows
        if later >= end:
            later, row = end, row + 1
        time = later if time == until else min(later, until)
    return math.inf, start[1], start[2]
