"""When a moving point is inside obstacles, or too close to them."""

import threading
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.model.chase import Indices
from planner.model.motion import Floats, Motion
from planner.model.scenario import Obstacle
from planner.verify import intervals
from planner.verify.bodies import Region, body_of, pieces_of

_RUNS_AT_ONCE = 64  # consecutive legs are close in time and space, so few pieces come near them
_LONGEST_RUN = 24  # legs that share a box; a curve has thousands of short ones
_MOST_PAIRS = 30_000  # of a leg and a piece that one run can give, which bounds the memory

# GEOS indexes a prepared shape lazily and without a lock, and shapely releases the GIL.
_prepared_shapes = threading.Lock()


class Contact(NamedTuple):
    """A longest stretch of time spent too close to one obstacle."""

    begin: float
    end: float
    obstacle: Obstacle


class _Passes(NamedTuple):
    """Stretches of a track near obstacles, each straight as seen from its obstacle."""

    owner: Indices
    times: Floats  # [pass, begin or end]
    segments: Floats  # [pass, begin or end, axis]

    def take(self, indices: Indices) -> "_Passes":
        return _Passes(self.owner[indices], self.times[indices], self.segments[indices])


class ObstacleField:
    """The motion of many obstacles in one table, to test whole tracks against."""

    def __init__(
        self, obstacles: Sequence[Obstacle], length_tolerance: float, time_tolerance: float
    ) -> None:
        self._obstacles = obstacles
        self._length_tolerance, self._time_tolerance = length_tolerance, time_tolerance
        self._bodies = [body_of(obstacle) for obstacle in obstacles]
        pieces, owner = pieces_of(self._bodies)
        begin = np.maximum(pieces["begin"], pieces["active_from"] + time_tolerance)
        end = np.minimum(pieces["end"], pieces["active_to"] - time_tolerance)
        exists = begin <= end
        self._pieces, self._owner = pieces.compress(exists), owner[exists]
        # The box that each piece sweeps, indexed [t, x or y; piece].
        low = pieces["low"] + np.minimum(pieces["first"], pieces["last"])
        high = pieces["high"] + np.maximum(pieces["first"], pieces["last"])
        self._low = np.vstack([begin, low.T]).compress(exists, axis=1)
        self._high = np.vstack([end, high.T]).compress(exists, axis=1)

    def contacts(self, track: Motion, radius: float) -> list[Contact]:
        """Return, by time, when a linear `track` is in an obstacle or closer than `radius`."""
        reach = max(radius - self._length_tolerance, 0.0)
        inset = 0.0 if reach else self._length_tolerance
        found: dict[int, list[Floats]] = defaultdict(list)
        for passes in self._all_passes(track, radius):
            regions = [self._bodies[owner].region(inset) for owner in passes.owner.tolist()]
            for owner, times in _hits(passes, regions, reach):
                found[owner].append(times)
        contacts = [
            Contact(begin, end, self._obstacles[owner])
            for owner, times in sorted(found.items())
            for begin, end in intervals.merged(np.concatenate(times), self._time_tolerance).tolist()
        ]
        return sorted(contacts, key=lambda contact: contact.begin)

    def approaches(self, track: Motion, reach: float) -> list[tuple[float, float, int]]:
        """Return the least distance, its time and the index of each obstacle within `reach`."""
        passes = self._contenders(self._joined_passes(track, reach))
        (owner, times, _), (shapes, lines, distances) = passes, self._measured(passes)
        found = []
        for index in _least_of_each(owner, times[:, 0], distances).tolist():
            if distances[index] <= reach:
                time = intervals.as_times(_closest(shapes[index], lines[index]), *times[index])
                found.append((float(distances[index]), time.item(0), int(owner[index])))
        return found

    def touches(self, track: Motion, reach: float) -> tuple[Indices, Floats]:
        """Return the obstacle and the starting time of each straight pass within `reach`."""
        passes = self._joined_passes(track, reach)
        within = self._measured(passes)[2] <= reach
        return passes.owner[within], passes.times[within, 0]

    def _joined_passes(self, track: Motion, reach: float) -> _Passes:
        return _Passes(*map(np.concatenate, zip(*self._all_passes(track, reach), strict=True)))

    def _measured(self, passes: _Passes) -> tuple[NDArray[Any], NDArray[Any], Floats]:
        """Return the shape, the line and the distance between them, for each pass."""
        shapes = np.array([self._obstacles[o].shape for o in passes.owner.tolist()], dtype=object)
        lines = _lines(passes.segments) if len(shapes) else shapes
        return shapes, lines, shapely.distance(shapes, lines)

    def _contenders(self, passes: _Passes) -> _Passes:
        """Drop the passes that are further from an obstacle's box than another is from itself."""
        boxes = self._pieces.take(np.searchsorted(self._owner, passes.owner))
        tails, heads = passes.segments[:, 0], passes.segments[:, 1]
        beyond = np.maximum(
            boxes["low"] - np.maximum(tails, heads), np.minimum(tails, heads) - boxes["high"]
        )
        to_box = np.hypot(*beyond.clip(0).T)
        guesses = passes.take(_least_of_each(passes.owner, to_box))
        to_guess = self._measured(guesses)[2][np.searchsorted(guesses.owner, passes.owner)]
        return passes.take(np.flatnonzero(~(to_box > to_guess + self._length_tolerance)))

    def _all_passes(self, track: Motion, radius: float) -> Iterator[_Passes]:
        rows = np.column_stack([track.times, track.points])
        if len(rows) == 1:
            rows = rows.repeat(2, axis=0)
        run = min(len(rows) // _RUNS_AT_ONCE, _MOST_PAIRS // (len(self._owner) + 1))
        run = min(run + 1, _LONGEST_RUN)
        for first in range(0, len(rows) - 1, run * _RUNS_AT_ONCE):
            some = rows[first : first + run * _RUNS_AT_ONCE + 1]
            yield self._passes(some, *self._pairs(some, run, radius), radius)

    def _pairs(self, rows: Floats, run: int, radius: float) -> tuple[Indices, Indices]:
        """Return the legs and pieces whose boxes meet, trying `run` legs at a time."""
        margin = np.array([0.0, radius, radius])
        low = np.minimum(rows[:-1], rows[1:]) - margin
        high = np.maximum(rows[:-1], rows[1:]) + margin
        if run == 1:
            return self._boxes_met(low, high)
        firsts = np.arange(0, len(low), run)
        run_low, run_high = np.minimum.reduceat(low, firsts), np.maximum.reduceat(high, firsts)
        met, piece = self._boxes_met(run_low, run_high)
        # A piece may sweep the whole workspace, but only a little of it while one run lasts.
        pieces = self._pieces.take(piece)
        times = np.column_stack([run_low[met, 0], run_high[met, 0]])
        offsets = _steady(times, pieces["begin"], pieces["end"], pieces["first"], pieces["last"])
        swept_low = pieces["low"] + offsets.min(axis=1) - self._length_tolerance
        swept_high = pieces["high"] + offsets.max(axis=1) + self._length_tolerance
        apart = ((swept_low > run_high[met, 1:]) | (swept_high < run_low[met, 1:])).any(axis=1)
        leg, piece = (firsts[met[~apart], None] + np.arange(run)).ravel(), piece[~apart].repeat(run)
        leg, piece = leg[leg < len(low)], piece[leg < len(low)]
        meets = ((self._low[:, piece] <= high[leg].T) & (self._high[:, piece] >= low[leg].T)).all(0)
        return leg[meets], piece[meets]

    def _boxes_met(self, low: Floats, high: Floats) -> tuple[Indices, Indices]:
        """Pair boxes in [t, x, y] with the pieces whose swept boxes they meet."""
        low, high = low.T[:, :, None], high.T[:, :, None]
        in_range = (self._low <= high.max(axis=1)) & (self._high >= low.min(axis=1))
        near = np.flatnonzero(in_range.all(axis=0))
        near_low, near_high = self._low.take(near, axis=1), self._high.take(near, axis=1)
        box, piece = np.nonzero(((near_low[:, None] <= high) & (near_high[:, None] >= low)).all(0))
        return box, near[piece]

    def _passes(self, rows: Floats, leg: Indices, piece: Indices, radius: float) -> _Passes:
        """Keep the pairs of a leg and a piece that come within `radius` of the obstacle's box."""
        tail, head, pieces = rows[leg], rows[leg + 1], self._pieces.take(piece)
        begin = np.maximum(tail[:, 0], self._low[0, piece])
        times = np.column_stack([begin, np.minimum(head[:, 0], self._high[0, piece])])
        segments = _steady(times, tail[:, 0], head[:, 0], tail[:, 1:], head[:, 1:]) - _steady(
            times, pieces["begin"], pieces["end"], pieces["first"], pieces["last"]
        )
        padding = radius + self._length_tolerance
        keep = _meets_box(segments, pieces["low"] - padding, pieces["high"] + padding)
        return _Passes(self._owner[piece[keep]], times[keep], segments[keep])


def _least_of_each(owner: Indices, *keys: Floats) -> Indices:
    """Return the index of each owner's least entry, in the owners' order. The last key leads."""
    order = np.lexsort(keys)
    return order[np.unique(owner[order], return_index=True)[1]]


def _steady(times: Floats, begin: Floats, end: Floats, first: Floats, last: Floats) -> Floats:
    """Return where each row's mover is at its `times`, going from `first` to `last`."""
    share = (times - begin[:, None]) / np.where(end > begin, end - begin, 1)[:, None]
    return first[:, None] + share[:, :, None] * (last - first)[:, None]


def _meets_box(segments: Floats, low: Floats, high: Floats) -> NDArray[np.bool_]:
    """Return which segments no axis separates from their box: neither x, y nor their normal."""
    offset = (segments[:, 0] + segments[:, 1] - low - high) / 2
    half_step, half_box = (segments[:, 1] - segments[:, 0]) / 2, (high - low) / 2
    overlap = (np.abs(offset) <= half_box + np.abs(half_step)).all(axis=1)
    width = (half_box * np.abs(half_step[:, ::-1])).sum(axis=1)
    return overlap & (np.abs(intervals.cross(half_step, offset)) <= width)


def _hits(passes: _Passes, regions: list[Region], reach: float) -> Iterator[tuple[int, Floats]]:
    """Yield the obstacle and the times of each pass that comes within `reach` of its region."""
    if not regions:
        return
    starts, steps = passes.segments[:, 0], passes.segments[:, 1] - passes.segments[:, 0]
    lines = _lines(passes.segments)
    shapes = np.array([region.shape for region in regions], dtype=object)
    with _prepared_shapes:
        hit = shapely.dwithin(shapes, lines, reach) if reach else shapely.intersects(shapes, lines)
        whole = np.zeros_like(hit)  # most of a curve's short legs are near from end to end
        if hit.any():
            whole[hit] = _near_throughout(shapes[hit], lines[hit], passes.segments[hit], reach)
    for owner in set(passes.owner[whole].tolist()):
        yield owner, passes.times[whole & (passes.owner == owner)]
    for index in np.flatnonzero(hit & ~whole).tolist():
        begin, end = passes.times[index]
        shares = intervals.near_polygon(regions[index].edges, starts[index], steps[index], reach)
        times = intervals.as_times(shares, begin, end)
        if not len(times):  # a graze that rounding hid; shapely's verdict stands
            times = intervals.as_times(_closest(shapes[index], lines[index]), begin, end)
        yield int(passes.owner[index]), times


def _near_throughout(
    shapes: NDArray[np.object_], lines: NDArray[np.object_], segments: Floats, reach: float
) -> NDArray[np.bool_]:
    """Say which segments are sure to stay within `reach` of their shapes."""
    spare = reach - np.hypot(*(segments[:, 1] - segments[:, 0]).T) / 2
    middles = shapely.points(segments.mean(axis=1))
    near = (spare > 0) & shapely.dwithin(shapes, middles, spare.clip(0))
    return np.asarray(near | shapely.covers(shapes, lines))


def _lines(segments: Floats) -> NDArray[np.object_]:
    """Return segments as shapes. One of no length is a point, as GEOS rejects such a line."""
    lines = np.asarray(shapely.linestrings(segments))
    at_rest = (segments[:, 0] == segments[:, 1]).all(axis=1)
    lines[at_rest] = shapely.points(segments[at_rest, 0])
    return lines


def _closest(shape: shapely.Geometry, line: shapely.Geometry) -> Floats:
    """Return the share of `line` that is closest to `shape`, as an interval."""
    if line.length == 0:
        return np.array([[0.0, 1.0]])
    point = shapely.get_point(shapely.shortest_line(line, shape), 0)
    return np.full((1, 2), np.nan_to_num(line.project(point, normalized=True)))
