"""Many motions in one table, for kernels."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.kernels.arrays import Floats, Ints, starts
from planner.kernels.jit import inline
from planner.model.motion import Motion

# Columns of a row: when it begins and ends, the cubic's coefficients for x and for y, and its
# greatest acceleration.
BEGIN, END, X, Y, BEND = 0, 1, 2, 6, 10


class Tracks(NamedTuple):
    """Piecewise cubics that cover all time from 0 on."""

    first: Ints  # track i has rows first[i] to first[i + 1]
    rows: Floats


def pack_tracks(motions: Sequence[Motion]) -> Tracks:
    """Put motions into one table."""
    tables = [_rows(motion) for motion in motions]
    return Tracks(
        starts([len(t) for t in tables]), np.concatenate([np.empty((0, BEND + 1)), *tables])
    )


def _rows(motion: Motion) -> Floats:
    rows = np.zeros((len(motion.times) + 1, BEND + 1))
    rows[0, X], rows[0, Y] = motion.points[0]
    rows[1:, BEGIN] = rows[:-1, END] = motion.times
    rows[-1, END] = math.inf
    rows[1:, X:BEND] = motion.coefficients.transpose(0, 2, 1).reshape(-1, 8)
    if motion.curved:
        at_rows = 2 * np.hypot(*motion.coefficients[:, 2].T)
        rows[1:-1, BEND] = np.maximum(at_rows[:-1], at_rows[1:])
    return rows[rows[:, END] > 0]


@inline
def row_at(tracks: Tracks, track: int, time: float) -> int:
    """Return the row of a track that holds `time`."""
    low, high = tracks.first[track], tracks.first[track + 1] - 1
    if high - low > 8:
        # Rows are often evenly spaced, and a good guess saves most of the cache misses.
        begin, end = tracks.rows[low, BEGIN], tracks.rows[high, BEGIN]
        guess = low + int(min(max((time - begin) / (end - begin), 0.0), 1.0) * (high - low))
        if tracks.rows[guess, BEGIN] <= time < tracks.rows[guess, END]:
            return guess  # type: ignore[no-any-return]
    while low < high:
        middle = (low + high) >> 1
        if tracks.rows[middle, END] <= time:
            low = middle + 1
        else:
            high = middle
    return low  # type: ignore[no-any-return]


@inline
def row_position(rows: Floats, row: int, time: float) -> tuple[float, float]:
    """Evaluate one row."""
    s = time - rows[row, BEGIN]
    x = rows[row, X] + s * (rows[row, X + 1] + s * (rows[row, X + 2] + s * rows[row, X + 3]))
    y = rows[row, Y] + s * (rows[row, Y + 1] + s * (rows[row, Y + 2] + s * rows[row, Y + 3]))
    return x, y


@inline
def row_acceleration(rows: Floats, row: int, time: float) -> float:
    """Return the size of one row's acceleration."""
    s = time - rows[row, BEGIN]
    ax = 2 * rows[row, X + 2] + 6 * s * rows[row, X + 3]
    ay = 2 * rows[row, Y + 2] + 6 * s * rows[row, Y + 3]
    return math.sqrt(ax * ax + ay * ay)


@inline
def position(tracks: Tracks, track: int, time: float) -> tuple[float, float]:
    """Return where a track is at `time`."""
    return row_position(tracks.rows, row_at(tracks, track, time), time)
