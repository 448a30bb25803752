"""The curve from one knot to the next, and what a vehicle's limits ask of it.

A knot is a time, a place and two numbers `a` and `b`. For a vehicle that only accelerates, they
are its velocity, and spans are parabolas. For one that turns, they are its heading and speed, and
spans are arcs. A point flies straight, and needs neither. Each limit holds all along a span.
"""

import math
from typing import NamedTuple

from planner.kernels.arrays import Floats
from planner.kernels.jit import inline, inner
from planner.kernels.records import Record

TIME, X, Y, A, B = range(5)
WIDTH = 5
STRAIGHT, PARABOLA, ARC = range(3)
# The columns that `measure` writes: two equalities, two cones and four inequalities.
GAP, CONES, TURNS, MEASURES = 0, 2, 8, 12

_GAUSS = ((0.5 - math.sqrt(0.15), 5 / 18), (0.5, 8 / 18), (0.5 + math.sqrt(0.15), 5 / 18))
_CREEP = 1e-9  # a speed, so that an arc at rest has a shape


class ScaledLimits(Record):
    """A vehicle's, in the units of the frame."""

    curve: int
    max_speed: float
    min_speed: float
    inertia: float  # 1 / max_acceleration, or 0
    turn_radius: float


class Span(NamedTuple):
    """Two knots in a row, as seen from the first."""

    duration: float
    dx: float
    dy: float
    a0: float
    b0: float
    a1: float
    b1: float
    is_spiral: bool  # its sideways acceleration is steady, rather than its curvature


@inner
def span_at(knots: Floats, knot: int, is_spiral: bool, nudged: int, by: float) -> Span:
    """Return the span that leaves a knot, with `by` added to the field of index `nudged`."""
    after = knot + 1
    return Span(
        knots[after, TIME] - knots[knot, TIME] + by * (nudged == 0),
        knots[after, X] - knots[knot, X] + by * (nudged == 1),
        knots[after, Y] - knots[knot, Y] + by * (nudged == 2),
        knots[knot, A] + by * (nudged == 3),
        knots[knot, B] + by * (nudged == 4),
        knots[after, A] + by * (nudged == 5),
        knots[after, B] + by * (nudged == 6),
        is_spiral,
    )


@inline
def _speeds(limits: ScaledLimits, span: Span) -> tuple[float, float, float]:
    """Return an arc's mean speed, its change of speed, and half the ratio of the two."""
    last = span.b1 if limits.inertia else span.b0
    return (span.b0 + last) / 2, last - span.b0, (last - span.b0) / _sum(span.b0, last)


@inline
def _sum(speed: float, other: float) -> float:
    return abs(speed) + abs(other) + _CREEP


@inner
def flown(limits: ScaledLimits, span: Span, share: float) -> tuple[float, float]:
    """Return the way made in a share of a span's duration."""
    time = share * span.duration
    if limits.curve == STRAIGHT:
        return share * span.dx, share * span.dy
    if limits.curve == PARABOLA:
        late = share / 2
        vx, vy = span.a0 + late * (span.a1 - span.a0), span.b0 + late * (span.b1 - span.b0)
        return time * vx, time * vy
    _, change, skew = _speeds(limits, span)
    x, y, skew = 0.0, 0.0, skew if span.is_spiral else -skew
    for node, weight in _GAUSS:
        at = node * share
        heading = span.a0 + (span.a1 - span.a0) * at * (1 + skew * (1 - at))
        way = weight * time * (span.b0 + at * change)
        x, y = x + way * math.cos(heading), y + way * math.sin(heading)
    return x, y


@inner
def offset(limits: ScaledLimits, span: Span, share: float) -> tuple[float, float]:
    """Like `flown`, but bent to end on the next knot even while the two disagree."""
    (x, y), (end_x, end_y) = flown(limits, span, share), flown(limits, span, 1.0)
    return x + share * (span.dx - end_x), y + share * (span.dy - end_y)


@inner
def measure(limits: ScaledLimits, span: Span, out: Floats, row: int) -> None:
    """Write what must be 0, in a cone, or at least 0. All are times or lengths."""
    x, y = flown(limits, span, 1.0)
    out[row, GAP], out[row, GAP + 1] = span.dx - x, span.dy - y
    if limits.curve == STRAIGHT:
        out[row, CONES] = limits.max_speed * span.duration
        out[row, CONES + 1], out[row, CONES + 2] = span.dx, span.dy
    elif limits.curve == PARABOLA:
        out[row, CONES] = span.duration
        out[row, CONES + 1] = limits.inertia * (span.a1 - span.a0)
        out[row, CONES + 2] = limits.inertia * (span.b1 - span.b0)
    else:
        _measure_arc(limits, span, out, row)


@inline
def _measure_arc(limits: ScaledLimits, span: Span, out: Floats, row: int) -> None:
    speed, change, skew = _speeds(limits, span)
    turn = span.a1 - span.a0
    for end in range(2):
        faster = 1 + skew if end else 1 - skew  # than the mean, at this end
        # A spiral's sideways acceleration peaks halfway, and its curvature at the slower end.
        sideways = 1.0 if span.is_spiral else faster * faster
        tighter = (2 - faster) / max(faster, 1e-2) if span.is_spiral else 1.0
        cone, bound = CONES + 3 * end, TURNS + 2 * end
        out[row, cone], out[row, cone + 1] = span.duration, limits.inertia * change
        out[row, cone + 2] = limits.inertia * speed * turn * sideways
        out[row, bound] = speed * span.duration - limits.turn_radius * turn * tighter
        out[row, bound + 1] = speed * span.duration + limits.turn_radius * turn * tighter
