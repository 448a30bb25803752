"""Many motions in one table, for kernels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Ints, starts
from planner.kernels.jit import inline
from planner.kernels.records import Record, Table
from planner.model.motion import Motion

_FEW_SEGMENTS = 8


class Segment(Record):
    """A cubic in the time since `begin`. `xn` and `yn` are the coefficients of its nth power."""

    begin: float
    end: float
    x0: float
    x1: float
    x2: float
    x3: float
    y0: float
    y1: float
    y2: float
    y3: float
    max_acceleration: float


class Tracks(NamedTuple):
    """Piecewise cubics that cover all time from 0 on."""

    first: Ints  # track i has segments first[i] to first[i + 1]
    segments: Table[Segment]


def pack_tracks(motions: Sequence[Motion]) -> Tracks:
    """Put motions into one table."""
    first_knot = starts([len(motion.times) for motion in motions])
    times = np.concatenate([np.empty(0), *(motion.times for motion in motions)])
    cubics = np.concatenate([np.empty((0, 4, 2)), *(motion.coefficients for motion in motions)])
    at_knots = 2 * np.hypot(cubics[:, 2, 0], cubics[:, 2, 1])
    ends, greatest = np.roll(times, -1), np.maximum(at_knots, np.roll(at_knots, -1))
    ends[first_knot[1:] - 1], greatest[first_knot[1:] - 1] = math.inf, 0.0
    after_knots = np.column_stack([times, ends, cubics[:, :, 0], cubics[:, :, 1], greatest])

    # Each track also rests until its first knot.
    first = first_knot + np.arange(len(first_knot))
    segments = Segment.from_rows(np.insert(after_knots, first_knot[:-1], 0.0, axis=0))
    segments["end"][first[:-1]] = times[first_knot[:-1]]
    segments["x0"][first[:-1]], segments["y0"][first[:-1]] = cubics[first_knot[:-1], 0].T
    kept = segments["end"] > 0
    return Tracks(starts(kept)[first], segments[kept])


@inline
def segment_at(tracks: Tracks, track: int, time: float) -> int:
    """Return the index of a track's segment that holds `time`."""
    segments = tracks.segments
    low: int = tracks.first[track]
    high: int = tracks.first[track + 1] - 1
    if high - low > _FEW_SEGMENTS:
        # Segments are often evenly spaced, and a good guess saves most of the cache misses.
        begin, end = segments[low].begin, segments[high].begin
        guess = low + int(min(max((time - begin) / (end - begin), 0.0), 1.0) * (high - low))
        if segments[guess].begin <= time < segments[guess].end:
            return guess
    while low < high:
        middle = (low + high) >> 1
        if segments[middle].end <= time:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def position_on(segment: Segment, time: float) -> tuple[float, float]:
    """Evaluate one segment."""
    s = time - segment.begin
    x = segment.x0 + s * (segment.x1 + s * (segment.x2 + s * segment.x3))
    y = segment.y0 + s * (segment.y1 + s * (segment.y2 + s * segment.y3))
    return x, y


@inline
def velocity_on(segment: Segment, time: float) -> tuple[float, float]:
    """Return one segment's velocity."""
    s = time - segment.begin
    vx = segment.x1 + s * (2 * segment.x2 + 3 * s * segment.x3)
    vy = segment.y1 + s * (2 * segment.y2 + 3 * s * segment.y3)
    return vx, vy


@inline
def acceleration_on(segment: Segment, time: float) -> float:
    """Return the size of one segment's acceleration."""
    s = time - segment.begin
    ax, ay = 2 * segment.x2 + 6 * s * segment.x3, 2 * segment.y2 + 6 * s * segment.y3
    return math.sqrt(ax * ax + ay * ay)


@inline
def position(tracks: Tracks, track: int, time: float) -> tuple[float, float]:
    """Return where a track is at `time`."""
    return position_on(tracks.segments[segment_at(tracks, track, time)], time)
