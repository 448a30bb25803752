"""Obstacle outlines as one table of edges.

Touching an obstacle is allowed, but a gap of no width is a wall. Both follow from two small
changes to each outline, far below what the verifier can see: its edges move inward by a length
epsilon, and each convex corner gets a seal, a tiny disc that closes any gap beginning there.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from planner.kernels.arrays import Floats, Ints, starts
from planner.kernels.records import Record, Table

LONGEST_MITRE = 8.0  # epsilons that a sharp corner moves inward
SEAL = 12.0  # epsilons; it spans the gap between a moved corner and a moved edge
BLOCK_BITS = (9, 6, 3)  # edges are boxed in runs of 512, 64 and 8


class Edge(Record):
    """One side of a polygon, from a to b, with the inside on its left."""

    ax: float
    ay: float
    bx: float
    by: float
    ux: float  # its direction
    uy: float
    length: float
    corner_x: float  # the corner at a, before it was moved inward
    corner_y: float
    turn: float  # the angle that the outline turns there; positive if convex
    heading: float  # before that turn


class Block(Record):
    """The bounding box of a run of edges."""

    xmin: float
    ymin: float
    xmax: float
    ymax: float


class Outlines(NamedTuple):
    """The edges of many polygons."""

    first: Ints  # polygon i has edges first[i] to first[i + 1]
    edges: Table[Edge]
    blocks: Table[Block]  # run r of level l of BLOCK_BITS is row r * len(BLOCK_BITS) + l


def pack_outlines(shapes: Sequence[shapely.Polygon], epsilon: float) -> Outlines:
    """Tabulate the edges of `shapes`, moved inward by `epsilon`."""
    oriented = shapely.orient_polygons(np.array(shapes, dtype=object))
    rings, shape_of_ring = shapely.get_rings(oriented, return_index=True)
    points, ring = shapely.get_coordinates(rings, return_index=True)
    # A point equal to the next starts no edge, and nor does the closing point of a ring.
    keep = (ring[:-1] == ring[1:]) & (points[:-1] != points[1:]).any(axis=1)
    corners, ring = points[:-1][keep], ring[:-1][keep]
    bounds = starts(np.bincount(ring, minlength=len(rings)))
    following, previous = np.arange(len(ring)) + 1, np.arange(len(ring)) - 1
    following[bounds[1:] - 1], previous[bounds[:-1]] = bounds[:-1], bounds[1:] - 1

    leaving, _ = _directions(corners[following] - corners)
    arriving = leaving[previous]
    cosine = (arriving * leaving).sum(axis=1)
    sine = arriving[:, 0] * leaving[:, 1] - arriving[:, 1] * leaving[:, 0]
    turn = np.arctan2(sine, cosine)
    heading = np.arctan2(arriving[:, 1], arriving[:, 0])
    inward = heading + turn / 2 + np.pi / 2
    depth = epsilon / np.maximum(np.cos(turn / 2), 1 / LONGEST_MITRE)
    moved = corners + depth[:, None] * np.column_stack([np.cos(inward), np.sin(inward)])
    direction, length = _directions(moved[following] - moved)
    edges = np.column_stack([moved, moved[following], direction, length, corners, turn, heading])
    first = starts(np.bincount(shape_of_ring[ring], minlength=len(shapes)))
    return Outlines(first, Edge.from_rows(edges), _blocks(moved, moved[following]))


def _directions(steps: Floats) -> tuple[Floats, Floats]:
    length = np.hypot(steps[:, 0], steps[:, 1])
    safe = np.where(length[:, None] > 0, steps, [1.0, 0.0])
    return safe / np.where(length > 0, length, 1)[:, None], length


def _blocks(begins: Floats, ends: Floats) -> Table[Block]:
    blocks = np.zeros(((len(begins) >> BLOCK_BITS[-1]) + 1, len(BLOCK_BITS), 4))
    low, high = np.minimum(begins, ends), np.maximum(begins, ends)
    for level, bits in enumerate(BLOCK_BITS):
        if runs := len(begins) >> bits:
            blocks[:runs, level, :2] = low[: runs << bits].reshape(runs, -1, 2).min(axis=1)
            blocks[:runs, level, 2:] = high[: runs << bits].reshape(runs, -1, 2).max(axis=1)
    return Block.from_rows(blocks)
