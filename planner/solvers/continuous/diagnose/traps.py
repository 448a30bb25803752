"""Proofs that walls and the border leave a vehicle no room to turn, or a range no free place.

Each rests on one fact. To turn by a right angle, a vehicle goes a turn radius ahead, and until
then it stays in the horn between its two turning circles.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import affine_transform

from planner.kernels.arrays import Floats
from planner.model.scenario import Target
from planner.model.values import Point
from planner.solvers.continuous.bounds.limits.parameters import LIMITS
from planner.solvers.continuous.bounds.limits.turns import Turns, turns_of
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.enclosure import places_of, static_walls
from planner.solvers.continuous.diagnose.limit_reasons import (
    beyond_a_trap,
    in_a_pocket,
    out_of_range,
    trapped,
)
from planner.solvers.continuous.diagnose.reasons import Failure
from planner.solvers.continuous.fleet.line_ups import must_move
from planner.solvers.scene import Scene

_HORN_POINTS = 64  # on each side; the chords between them cut into the circles, which is safe


class _Trap(NamedTuple):
    """All the places where the agent can ever be."""

    region: shapely.Geometry
    failure: Failure


class FreeSpace:
    """What the static obstacles leave to one agent."""

    def __init__(self, scene: Scene, walls: dict[str, shapely.Geometry]) -> None:
        scenario, agent = scene.scenario, scene.agent
        self._scene, self._walls, self._near = scene, walls, 2 * scenario.length_tolerance
        self._box = shapely.box(*scenario.workspace)
        self._free = self._box - shapely.union_all(list(walls.values()))
        self._edge = self._free.boundary
        shapely.prepare([self._free, self._edge])
        self.effort = LIMITS.overlay_effort + int(shapely.get_num_coordinates(self._free))
        self._turns, self._traps = None, []
        if turns := turns_of(scenario, agent):
            self._turns = turns.widened(self._near)
            found = (self._trap(self._turns, key) for key in ("heading", "end_heading"))
            self._traps = [trap for trap in found if trap]

    @property
    def holds_start(self) -> bool:
        """Whether the start is free. One in a seam between walls is not, yet may be in range."""
        return bool(self._free.dwithin(shapely.Point(self._scene.agent.start), self._near))

    def bars_end(self) -> Failure | None:
        """Say why the agent cannot get from its start to its end, if a trap holds only one."""
        scenario, agent = self._scene.scenario, self._scene.agent
        if must_move(scenario, agent):
            ends = shapely.points([agent.start, agent.destination])
            for region, failure in self._traps:
                if not shapely.dwithin(region, ends, self._near).all():
                    return failure
        return None

    def bars(self, index: int) -> Work[Failure | None]:
        """Say why the agent cannot meet a target, if there is no room for that."""
        scenario, agent = self._scene.scenario, self._scene.agent
        target, (places, margin) = scenario.targets[index], places_of(self._scene, index)
        yield LIMITS.overlay_effort
        for region, failure in self._traps:
            if not shapely.dwithin(region, places, self._near + margin).any():
                return beyond_a_trap(target, failure)
        if target.range and not shapely.dwithin(self._free, places, self._near + margin).any():
            walls, _ = self._around(shapely.GeometryCollection(places))
            return out_of_range(scenario, target, walls)
        if self._turns and target.motion.is_still and agent.destination is not None:
            return (yield from self._pocket(self._turns, target))
        return None

    def _trap(self, turns: Turns, key: str) -> _Trap | None:
        """Look ahead of the start, or behind the end."""
        scenario, agent = self._scene.scenario, self._scene.agent
        place, heading = agent.start if key == "heading" else agent.destination, getattr(agent, key)
        if place is None or heading is None:
            return None
        angle = math.radians(heading) + math.pi * (key == "end_heading")
        free = _seen_from(self._free, place, angle)
        region = self._cut_horn(turns, free) or self._dead_end(turns, free)
        if not region:
            return None
        region = _put_back(region, place, angle)
        failure = trapped(scenario, agent, key, *self._around(region))
        if agent.destination == agent.start:  # there is no way back from inside
            region = shapely.Point(place).buffer(2 * turns.stray)
        return _Trap(region, failure)

    def _cut_horn(self, turns: Turns, free: shapely.Geometry) -> shapely.Geometry | None:
        """Return the free part of the horn, if it ends before a right angle could be turned."""
        arc = np.linspace(0, math.pi / 2, _HORN_POINTS)
        side = turns.radius * np.column_stack([np.sin(arc), 1 - np.cos(arc)])
        horn = shapely.Polygon(np.vstack([side, side[:0:-1] * (1, -1)])).buffer(turns.stray)
        part = shapely.MultiPolygon(self._parts_near(free & horn, 0.0))
        return part if part.bounds[2] < turns.radius - turns.stray else None

    def _dead_end(self, turns: Turns, free: shapely.Geometry) -> shapely.Geometry | None:
        """Return the free part ahead, if it is too narrow for a half circle."""
        part = shapely.MultiPolygon(self._parts_near(self._beyond(free, -turns.stray), 0.0))
        return part if _width(part) < 2 * (turns.radius - 2 * turns.stray) else None

    def _pocket(self, turns: Turns, target: Target) -> Work[Failure | None]:
        """Look for a direction in which the route cannot have a farthest point near the target.

        There it would run square to that direction, and need room on both sides to come back.
        """
        scenario, agent, place = self._scene.scenario, self._scene.agent, target.motion.place(0)
        angles = np.arange(LIMITS.pocket_directions) * math.tau / LIMITS.pocket_directions
        if self._can_circle(turns, place, target.range, angles):
            return None
        for angle in angles.tolist():
            free = _seen_from(self._free, place, angle)
            ends = _seen_from(shapely.MultiPoint([agent.start, agent.destination]), place, angle)
            behind = -ends.bounds[2] - target.range - 3 * self._near  # the nearer of them
            for depth in [*(turns.radius * each for each in LIMITS.pocket_depths), behind]:
                if not turns.stray < depth <= turns.radius:
                    continue
                yield self.effort
                parts = self._parts_near(self._beyond(free, -target.range - depth), target.range)
                half = math.sqrt(turns.radius**2 - (turns.radius - depth + turns.stray) ** 2)
                if (
                    parts
                    and max(map(_width, parts)) < 2 * (half - turns.stray)
                    and not shapely.dwithin(ends, parts, self._near).any()
                ):
                    pocket = _put_back(shapely.MultiPolygon(parts), place, angle)
                    return in_a_pocket(scenario, agent, target, *self._around(pocket))
        return None

    def _can_circle(self, turns: Turns, place: Point, reach: float, angles: Floats) -> bool:
        """Whether a free turning circle passes within reach of a place, which is then no pocket."""
        centres = complex(*place) + np.outer(
            [turns.radius, turns.radius + reach], np.exp(1j * angles)
        )
        points = shapely.points(centres.real, centres.imag)
        is_clear = ~shapely.dwithin(self._edge, points, turns.radius - turns.stray)
        return bool((is_clear & shapely.contains(self._free, points)).any())

    def _beyond(self, free: shapely.Geometry, x: float) -> shapely.Geometry:
        far = 2 * self._scene.scenario.diagonal + abs(x)
        return free & shapely.box(x, -far, far, far)

    def _parts_near(self, shape: shapely.Geometry, reach: float) -> list[shapely.Polygon]:
        """Return the polygons of a shape that come within reach of the origin."""
        parts, origin = shapely.get_parts(shape), shapely.Point(0, 0)
        return [each for each in parts if each.area and each.dwithin(origin, reach + self._near)]

    def _around(self, region: shapely.Geometry) -> tuple[list[str], bool]:
        """Name the walls that touch a region, and say whether the border does."""
        touches = shapely.dwithin(region, [self._box.exterior, *self._walls.values()], self._near)
        return [name for name, near in zip(self._walls, touches[1:], strict=True) if near], bool(
            touches[0]
        )


def free_space(scene: Scene) -> Work[FreeSpace | None]:
    """Take the static obstacles out of the workspace. None if that leaves out the start."""
    space = FreeSpace(scene, (yield from static_walls(scene)))
    yield 10 * space.effort
    return space if space.holds_start else None


def _seen_from(shape: shapely.Geometry, place: Point, angle: float) -> shapely.Geometry:
    """Move a place to the origin, and turn a direction to +x."""
    (x, y), cos, sin = place, math.cos(angle), math.sin(angle)
    seen = affine_transform(shape, [cos, sin, -sin, cos, -cos * x - sin * y, sin * x - cos * y])
    return shapely.make_valid(seen)  # rounding can cross rings that touched


def _put_back(shape: shapely.Geometry, place: Point, angle: float) -> shapely.Geometry:
    cos, sin = math.cos(angle), math.sin(angle)
    return affine_transform(shape, [cos, -sin, sin, cos, *place])


def _width(shape: shapely.Geometry) -> float:
    """Return the extent in y. That of an empty shape is not a number, so it proves nothing."""
    return float(shape.bounds[3] - shape.bounds[1])
