"""Obstacles as arrays and prepared shapes, kept for as long as each obstacle lives.

An edited scenario shares its untouched obstacles with the one before, so they are prepared once.
"""

import weakref
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from planner.model.motion import Floats
from planner.model.scenario import Obstacle
from planner.verify.intervals import outline_edges

# A stretch of time in which an obstacle moves steadily, or rests.
PIECE = np.dtype(
    [
        ("begin", float),
        ("end", float),
        ("active_from", float),
        ("active_to", float),
        ("first", float, 2),  # the offset at `begin`
        ("last", float, 2),  # and at `end`
        ("low", float, 2),  # the corners of the polygon's box, with no offset
        ("high", float, 2),
    ]
)
Pieces = NDArray[np.void]

_FOREVER = 1e300  # finite, so that interpolating along a rest gives no NaN


class Region:
    """A shape made ready for many questions."""

    def __init__(self, shape: shapely.Geometry) -> None:
        self.shape = shape
        shapely.prepare(shape)

    @cached_property
    def edges(self) -> Floats:
        """The edges of its rings."""
        return outline_edges(self.shape)


class Body:
    """What the verifier keeps of one obstacle."""

    def __init__(self, obstacle: Obstacle) -> None:
        rows = obstacle.path or ((0.0, 0.0, 0.0),)
        inner = rows if len(rows) > 1 else ()
        knots = [(-_FOREVER, *rows[0][1:]), *inner, (_FOREVER, *rows[-1][1:])]
        active = obstacle.active or (-np.inf, np.inf)
        xs, ys = zip(*obstacle.polygon, strict=True)
        box = min(xs), min(ys), max(xs), max(ys)
        # Pieces as plain rows, which numpy builds and joins far quicker than records.
        self.rows: Floats = np.array(
            [
                (first[0], last[0], *active, *first[1:], *last[1:], *box)
                for first, last in zip(knots, knots[1:], strict=False)
            ]
        )
        self._rings = obstacle.polygon, obstacle.holes
        self._regions: dict[float, Region] = {}

    def region(self, inset: float) -> Region:
        """Return its polygon, shrunk by `inset`."""
        region = self._regions.get(inset)
        if region is None:
            if len(self._regions) > 2:  # the inset changes whenever the workspace is resized
                self._regions.clear()
            # Not `Obstacle.shape`: preparing that would affect its users in other threads.
            shape = shapely.Polygon(*self._rings)
            region = self._regions[inset] = Region(shape.buffer(-inset) if inset else shape)
        return region


# By identity, because hashing an obstacle reads all of its corners.
_bodies: dict[int, Body] = {}


def body_of(obstacle: Obstacle) -> Body:
    """Return an obstacle's body, made on first use."""
    body = _bodies.get(id(obstacle))
    if body is None:
        body = _bodies[id(obstacle)] = Body(obstacle)
        weakref.finalize(obstacle, _bodies.pop, id(obstacle), None)
    return body


def pieces_of(bodies: Sequence[Body]) -> tuple[Pieces, NDArray[np.intp]]:
    """Return the pieces of all the bodies in order, and the index of the body that owns each."""
    tables = [body.rows for body in bodies]
    pieces = np.concatenate(tables).view(PIECE).ravel() if tables else np.empty(0, PIECE)
    return pieces, np.repeat(np.arange(len(tables)), [len(table) for table in tables])
