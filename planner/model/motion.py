"""Where something is at any time."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


class Motion:
    """A piecewise cubic through `[t, x, y]` rows, at rest outside their span."""

    def __init__(self, rows: Sequence[Sequence[float]] | Floats, spline: bool = False) -> None:
        table = np.array(rows, dtype=np.float64)
        self.times: Floats = np.ascontiguousarray(table[:, 0])
        self.points: Floats = np.ascontiguousarray(table[:, 1:])
        self.curved = spline and len(table) > 2
        # Indexed [row, power of the time since that row, axis]. The last row is the final rest.
        self.coefficients: Floats = np.zeros((len(table), 4, 2))
        self.coefficients[:, 0] = self.points
        if self.curved:
            self.coefficients[:-1, 1:] = _natural_spline(self.times, self.points)
        elif len(table) > 1:
            steps = table[1:] - table[:-1]
            self.coefficients[:-1, 1] = steps[:, 1:] / steps[:, :1]

    @cached_property
    def is_still(self) -> bool:
        """Whether it is in the same place at all times."""
        return bool((self.points == self.points[0]).all())

    def at(self, time: ArrayLike) -> Floats:
        """Return the position at one time, shape (2,), or at many, shape (..., 2)."""
        if not self.curved:
            axes = [np.interp(np.asarray(time), self.times, axis) for axis in self.points.T]
            return np.stack(axes, axis=-1)
        clipped = np.clip(time, self.times[0], self.times[-1])
        row = np.searchsorted(self.times, clipped, side="right") - 1
        since = np.asarray(clipped - self.times[row])[..., None]
        c = self.coefficients[row]
        return c[..., 0, :] + since * (c[..., 1, :] + since * (c[..., 2, :] + since * c[..., 3, :]))

    def place(self, time: float) -> tuple[float, float]:
        """Return the position at one time as plain numbers, ten times sooner than `at`."""
        row = max(bisect_right(self.times, time) - 1, 0)
        (x, y), (x1, y1), (x2, y2), (x3, y3) = self.coefficients[row].tolist()
        if (since := time - self.times.item(row)) > 0 and row < len(self.times) - 1:
            x += since * (x1 + since * (x2 + since * x3))
            y += since * (y1 + since * (y2 + since * y3))
        return x, y

    def polyline(self, begin: float, end: float, tolerance: float) -> Floats:
        """Return `[t, x, y]` rows from `begin` to `end` that stray by at most `tolerance`."""
        inner = self.times[(self.times > begin) & (self.times < end)]
        times = np.concatenate([[begin], inner, [end]]) if end > begin else np.array([begin])
        if self.curved and end > begin:
            # A chord of duration h strays by at most acceleration * h^2 / 8.
            bend = np.hypot(*(2 * self.coefficients[:, 2]).T)
            row = np.clip(np.searchsorted(self.times, times[:-1], side="right") - 1, 0, None)
            most = np.maximum(bend[row], bend[np.minimum(row + 1, len(bend) - 1)])
            most[times[:-1] < self.times[0]] = 0
            chords = np.ceil(np.diff(times) * np.sqrt(most / (8 * tolerance))).clip(1)
            marks = np.concatenate([[0], np.cumsum(chords)])
            times = np.interp(np.arange(marks[-1] + 1), marks, times)
        return np.column_stack([times, self.at(times)])


def _natural_spline(times: Floats, points: Floats) -> Floats:
    """Return the coefficients of powers 1 to 3. scipy.interpolate takes a second to import."""
    from scipy.linalg import solve_banded

    steps = np.diff(times)
    slopes, step = np.diff(points, axis=0) / steps[:, None], steps[:, None]
    bands = np.array([steps[:-1], 2 * (steps[:-1] + steps[1:]), steps[1:]])
    bend = np.zeros_like(points)  # half the acceleration at each row
    bend[1:-1] = solve_banded((1, 1), bands, 3 * np.diff(slopes, axis=0))
    velocity = slopes - step * (2 * bend[:-1] + bend[1:]) / 3
    return np.stack([velocity, bend[:-1], np.diff(bend, axis=0) / (3 * step)], axis=1)
