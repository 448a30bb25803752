"""Cutting lines and triangles of `[t, x, y]` points off at the sides of a box."""

from collections.abc import Iterator

import numpy as np

from gui.document.tracks import Flags, Floats

Box = tuple[float, float, float, float]  # xmin, ymin, xmax, ymax


def is_inside(points: Floats, box: Box) -> Flags:
    """Tell for each point whether it is in the box, or on its border."""
    places = points[..., 1:]
    return np.asarray(((places >= box[:2]) & (places <= box[2:])).all(axis=-1))


def segments(points: Floats) -> Floats:
    """Return the pairs of points along a line."""
    return np.stack([points[:-1], points[1:]], axis=1)


def clip_line(points: Floats, box: Box) -> list[Floats]:
    """Return the stretches of a line that lie in the box."""
    if is_inside(points, box).all():
        return [points]
    kept = clip_segments(segments(points), box)
    breaks = np.flatnonzero((kept[1:, 0] != kept[:-1, 1]).any(axis=1)) + 1
    return [np.concatenate([run[:1, 0], run[:, 1]]) for run in np.split(kept, breaks) if len(run)]


def clip_segments(pairs: Floats, box: Box) -> Floats:
    """Return the parts of segments that lie in the box, in their order."""
    for side in _sides(box):
        inside = _depth(pairs, side) >= 0
        pairs, inside = pairs[inside.any(axis=1)], inside[inside.any(axis=1)]
        cut = ~inside.all(axis=1)
        pairs[~inside] = _crossing(pairs[cut, 0], pairs[cut, 1], side)
    return pairs


def clip_triangles(triangles: Floats, box: Box) -> Floats:
    """Return triangles that cover the parts in the box (Sutherland and Hodgman's method)."""
    for side in _sides(box):
        inside = _depth(triangles, side) >= 0
        pieces = [triangles[inside.all(axis=1)]]
        for count, odd_one in [(1, inside), (2, ~inside)]:
            rows = np.flatnonzero(inside.sum(axis=1) == count)
            first = odd_one[rows].argmax(axis=1)
            a, b, c = (triangles[rows, (first + turn) % 3] for turn in range(3))
            ab, ac = _crossing(a, b, side), _crossing(a, c, side)
            kept = [(a, ab, ac)] if count == 1 else [(ab, b, c), (ab, c, ac)]
            pieces += [np.stack(corners, axis=1) for corners in kept]
        triangles = np.concatenate(pieces)
    return triangles


_Side = tuple[int, float, int]  # an axis, the limit on it, and the sign of the way in


def _sides(box: Box) -> Iterator[_Side]:
    for number, limit in enumerate(box):
        yield 1 + number % 2, limit, 1 if number < 2 else -1


def _depth(points: Floats, side: _Side) -> Floats:
    axis, limit, sign = side
    return (points[..., axis] - limit) * sign


def _crossing(starts: Floats, ends: Floats, side: _Side) -> Floats:
    before, after = _depth(starts, side), _depth(ends, side)
    return np.asarray(starts + (ends - starts) * (before / (before - after))[:, None])
