"""The earliest meeting of a point of bounded speed with a track, with no obstacles in the way."""

import math

from planner.geometry.events import Event
from planner.geometry.tracks import Tracks, position_on, segment_at, velocity_on
from planner.kernels.jit import inline

_NEARLY_STRAIGHT = 0.5  # then a slightly shorter step saves a square root


@inline
def intercept(
    tracks: Tracks,
    track: int,
    start: Event,
    speed: float,
    not_before: float,
    until: float,
    slack: float,
) -> Event:
    """Return when and where, from `not_before` on, an agent is first within `slack` of a track.

    The time is infinite if that is after `until`. Each step goes to the root of a parabola that
    lies below the remaining distance, so it passes no meeting, however fast the track moves.
    """
    time = max(not_before, start.time)
    index = segment_at(tracks, track, time)
    while time <= until and time < math.inf:
        segment = tracks.segments[index]
        x, y = position_on(segment, time)
        dx, dy = x - start.x, y - start.y
        distance = math.sqrt(dx * dx + dy * dy)
        short = distance - speed * (time - start.time)
        if short <= slack:
            return Event(time, x, y)
        (vx, vy), bend = velocity_on(segment, time), segment.max_acceleration
        closing = speed - (dx * vx + dy * vy) / distance
        if 2 * bend * short < _NEARLY_STRAIGHT * closing * abs(closing):
            later = time + short * closing / (closing * closing + bend * short / 2)
        else:
            rate = closing + math.sqrt(closing * closing + 2 * bend * short)
            later = time + 2 * short / rate if rate > 0 else math.inf
        if later == time:
            return Event(time, x, y)  # as near as rounding allows
        if min(later, until) >= segment.end:
            later, index = segment.end, index + 1
        time = later if time == until else min(later, until)
    return Event(math.inf, start.x, start.y)
