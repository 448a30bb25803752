"""What targets, obstacles and routes look like in space-time. Every point is `[t, x, y]`."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from gui.document.tracks import Floats
from gui.spacetime.clipping import (
    Box,
    clip_line,
    clip_segments,
    clip_triangles,
    is_inside,
    segments,
)
from planner import Obstacle, Scenario, Target

CURVE_TOLERANCE = 4e-4  # of the workspace's diagonal
SECTIONS = 48  # instants at which the shadow of a prism that crosses the border is measured


@dataclass(frozen=True, eq=False)
class Curve:
    """The stretches of a target's path that are in the workspace: all, and those in a window."""

    target: Target
    paths: list[Floats]
    windows: list[Floats]


@dataclass(frozen=True, eq=False)
class Prism:
    """The volume that a polygon sweeps, as far as it is in the workspace."""

    shape: shapely.Polygon
    offsets: Floats
    workspace: Box

    @cached_property
    def walls(self) -> Floats:
        """Its sides, as triangles."""
        swept = self._edges + self.offsets[:, None, None]
        low, high = swept[:-1], swept[1:]
        a, b, c, d = low[:, :, 0], low[:, :, 1], high[:, :, 1], high[:, :, 0]
        return self._cut(np.stack([a, b, c, a, c, d], axis=2).reshape(-1, 3, 3))

    @cached_property
    def caps(self) -> Floats:
        """Its floor and its lid, as triangles that leave the holes open."""
        pieces = shapely.constrained_delaunay_triangles(self.shape)
        triangles = _at_time_zero(shapely.get_coordinates(pieces)).reshape(-1, 4, 3)[:, :3]
        return self._cut((triangles + self._ends[:, None, None]).reshape(-1, 3, 3))

    @cached_property
    def outline(self) -> Floats:
        """Segments round its floor and lid, and up its sharp corners."""
        rims = self._edges + self._ends[:, None, None]
        corners = np.concatenate([_sharp_corners(ring) for ring in self._rings])
        swept = corners + self.offsets[:, None]
        ridges = np.stack([swept[:-1], swept[1:]], axis=2)
        lines = np.concatenate([rims.reshape(-1, 2, 3), ridges.reshape(-1, 2, 3)])
        return clip_segments(lines, self.workspace) if self._strays else lines

    def shadow(self, axis: int) -> Floats:
        """Return the polygon of `[t, value]` that it covers along x (1) or y (2)."""
        low, high = self._sections[:, [0, axis]], self._sections[:, [0, axis + 2]]
        return np.concatenate([low, high[::-1]])

    @cached_property
    def _strays(self) -> bool:
        """Whether it moves across the border. One at rest was cut to fit when it was made."""
        corners = _at_time_zero(np.reshape(self.shape.bounds, (2, 2))) + self.offsets[:, None]
        return bool(np.ptp(self.offsets[:, 1:], axis=0).any()) and not (
            is_inside(corners, self.workspace).all()
        )

    @cached_property
    def _sections(self) -> Floats:
        """Rows of a time and the bounds of what is in the workspace then."""
        times = self.offsets[:, 0]
        if not self._strays:
            return np.column_stack([times, np.tile(self.offsets[:, 1:], 2) + self.shape.bounds])
        times = np.union1d(times, np.linspace(times[0], times[-1], SECTIONS))
        steps = np.column_stack(
            [np.interp(times, self.offsets[:, 0], self.offsets[:, axis]) for axis in (1, 2, 1, 2)]
        )
        cuts = shapely.intersection(self.shape, shapely.box(*(self.workspace - steps).T))
        rows = np.column_stack([times, shapely.bounds(cuts) + steps])
        return np.asarray(rows[~shapely.is_empty(cuts)])

    def _cut(self, triangles: Floats) -> Floats:
        return clip_triangles(triangles, self.workspace) if self._strays else triangles

    @property
    def _ends(self) -> Floats:
        return np.concatenate([self.offsets[:1], self.offsets[-1:]])

    @cached_property
    def _rings(self) -> list[Floats]:
        rings = (self.shape.exterior, *self.shape.interiors)
        return [_at_time_zero(shapely.get_coordinates(ring)[:-1]) for ring in rings]

    @cached_property
    def _edges(self) -> Floats:
        return np.concatenate([segments(np.concatenate([ring, ring[:1]])) for ring in self._rings])


class Volume(NamedTuple):
    """An obstacle's prisms: one for each piece of it, and each stay in the workspace."""

    obstacle: Obstacle
    prisms: list[Prism]


class Shapes:
    """The shapes of a scenario up to some time. An edit remakes only those that it touched."""

    def __init__(self) -> None:
        self.curves: list[Curve] = []
        self.volumes: list[Volume] = []
        self._made_for: object = None

    def update(self, scenario: Scenario, end: float) -> None:
        """Cover the workspace of `scenario` from time 0 to `end`."""
        box, tolerance = scenario.workspace, CURVE_TOLERANCE * scenario.diagonal
        if (end, box) != self._made_for:
            self._made_for, self.curves, self.volumes = (end, box), [], []
        curves = {id(curve.target): curve for curve in self.curves}
        volumes = {id(volume.obstacle): volume for volume in self.volumes}
        self.curves = [curves.get(id(t)) or trace(t, end, box, tolerance) for t in scenario.targets]
        self.volumes = [
            volumes.get(id(each)) or Volume(each, sweep(each, end, box))
            for each in scenario.obstacles
        ]


def trace(target: Target, end: float, workspace: Box, tolerance: float) -> Curve:
    """Follow a target from time 0 to `end`."""

    def stretches(begin: float, finish: float) -> list[Floats]:
        return clip_line(target.motion.polyline(begin, finish, tolerance), workspace)

    windows = [line for span in target.open_spans(end) for line in stretches(*span)]
    return Curve(target, stretches(0.0, end), windows)


def sweep(obstacle: Obstacle, end: float, workspace: Box) -> list[Prism]:
    """Follow an obstacle while it is active between time 0 and `end`."""
    first, last = obstacle.active or (0.0, end)
    first, last = max(first, 0.0), min(last, end)
    if first >= last:
        return []
    offsets = obstacle.motion.polyline(first, last, np.inf)
    prisms = []
    for piece in _ever_inside(obstacle.shape, offsets, workspace):
        (xmin, ymin, xmax, ymax), (left, low, right, high) = workspace, piece.bounds
        stays = clip_line(offsets, (xmin - right, ymin - high, xmax - left, ymax - low))
        prisms += [Prism(piece, stay, workspace) for stay in stays]
    return prisms


def _ever_inside(shape: shapely.Polygon, offsets: Floats, workspace: Box) -> list[shapely.Polygon]:
    """Cut away what no offset brings into the workspace. A coast may fall into pieces."""
    steps = offsets[:, 1:]
    reach = shapely.box(*(workspace[:2] - steps.max(axis=0)), *(workspace[2:] - steps.min(axis=0)))
    if reach.covers(shape):
        return [shape]
    return [piece for piece in shapely.get_parts(shape & reach) if piece.area > 0]


def _at_time_zero(points: Floats) -> Floats:
    return np.column_stack([np.zeros(len(points)), points])


def _sharp_corners(ring: Floats) -> Floats:
    """Leave out gentle corners: a ridge at each would turn a round obstacle black."""
    steps = np.diff(np.concatenate([ring[-1:], ring, ring[:1]]), axis=0)
    turns = np.diff(np.arctan2(steps[:, 2], steps[:, 1]))
    sharp = ring[np.cos(turns) < 0.85]
    return np.asarray(sharp[:: 1 + len(sharp) // 40])
