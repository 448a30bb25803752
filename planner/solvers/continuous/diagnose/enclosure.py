"""Proofs that static obstacles wall every agent off from a target, or one from its end."""

from typing import Any, NamedTuple

import shapely

from planner.model import tolerances
from planner.solvers.continuous.bounds.barriers import static_shape
from planner.solvers.continuous.bounds.work import Work
from planner.solvers.continuous.diagnose.reasons import Failure, walled_off, walled_off_from_all
from planner.solvers.scene import Scene

_MOST_POINTS = 10_000  # of all walls; leaving some out only loses a proof
_CHORDS = 16  # to a quarter circle, where a radius rounds a corner


class _Rooms(NamedTuple):
    """The free space as one agent sees it."""

    walls: dict[str, shapely.Geometry]
    parts: Any  # an array of polygons
    own: Any  # those that the agent starts in, as one shape


def find_enclosure(scenes: list[Scene]) -> Work[Failure | None]:
    """Split the free space into rooms, and look for the stops that never enter an agent's."""
    scenario, views = scenes[0].scenario, []
    for scene in scenes:
        views.append((scene, (yield from _split(scene))))
    count, cut_off, inside = len(scenario.targets), [], True
    walls: dict[str, None] = {}
    for index in range(count if any(rooms for _, rooms in views) else 0):
        blamed: list[str] = []
        for scene, rooms in views:
            yield 100
            names, agent_inside = _walls_between(scene, rooms, index)
            if not names and scene.visit_intervals[index]:
                break
            blamed += names
        else:
            if blamed:
                cut_off.append(index)
                walls, inside = walls | dict.fromkeys(blamed), inside and agent_inside
    if cut_off and len(scenes) == 1:
        return walled_off(scenes[0], cut_off, list(walls), inside)
    if cut_off:
        return walled_off_from_all(scenario, cut_off, list(walls))
    for scene, rooms in views:
        if scene.agent.destination is not None:
            names, agent_inside = _walls_between(scene, rooms, count)
            if names:
                return walled_off(scene, [], names, agent_inside)
    return None


def static_walls(scene: Scene) -> Work[dict[str, shapely.Geometry]]:
    """Return, by id, shapes inside those that static obstacles deny to the agent's centre."""
    scenario, agent = scene.scenario, scene.agent
    near, walls, points = 2 * scenario.length_tolerance, {}, 0
    for obstacle in scenario.obstacles:
        yield 20
        if obstacle.is_static(scenario.horizon):
            shape = static_shape(obstacle, agent.radius - near, _CHORDS)
            if points + (size := shapely.get_num_coordinates(shape)) <= _MOST_POINTS:
                walls[obstacle.id], points = shape, points + size
            yield 100 + 5 * min(size, _MOST_POINTS)
    return walls


def _split(scene: Scene) -> Work[_Rooms | None]:
    """Return the rooms, unless the agent can enter them all."""
    scenario, agent, near = scene.scenario, scene.agent, 2 * scene.scenario.length_tolerance
    if not (walls := (yield from static_walls(scene))):
        return None
    free = shapely.box(*scenario.workspace) - shapely.union_all(list(walls.values()))
    rooms = shapely.get_parts(free)
    yield 2 * int(shapely.get_num_coordinates(list(walls.values())).sum())
    entered = shapely.dwithin(rooms, shapely.Point(agent.start), near)
    if entered.all() or not entered.any():
        return None
    own = shapely.multipolygons(rooms[entered])
    shapely.prepare(own)
    return _Rooms(walls, rooms, own)


def _walls_between(scene: Scene, rooms: _Rooms | None, index: int) -> tuple[list[str], bool]:
    """Name the walls that part the agent from a stop, and say whether it is the one inside."""
    if rooms is None:
        return [], False
    near, own = 2 * scene.scenario.length_tolerance, rooms.own
    places, margin = places_of(scene, index)
    if not places or shapely.dwithin(own, places, near + margin).any():
        return [], False
    shut = shapely.dwithin(rooms.parts, shapely.GeometryCollection(places), near + margin)
    other = shapely.multipolygons(rooms.parts[shut])
    agent_inside = own.envelope.area < other.envelope.area
    shapes = list(rooms.walls.values())
    around = shapely.dwithin(own if agent_inside else other, shapes, near)
    between = around & shapely.dwithin(other if agent_inside else own, shapes, near)
    blamed = between if between.any() else around
    return [name for name, guilty in zip(rooms.walls, blamed, strict=True) if guilty], agent_inside


def places_of(scene: Scene, index: int) -> tuple[list[shapely.Geometry], float]:
    """Return where a stop is while it can be met, and how far from there the agent may be."""
    if index == len(scene.visit_intervals):
        return [shapely.Point(scene.agent.destination)], 0.0
    target = scene.scenario.targets[index]
    motion = target.motion
    error = tolerances.SERVICE_LENGTH * scene.scenario.diagonal if motion.curved else 0.0
    paths = [motion.polyline(*each, error)[:, 1:] for each in scene.visit_intervals[index]]
    places = [shapely.Point(p[0]) if (p == p[0]).all() else shapely.LineString(p) for p in paths]
    return places, error + target.range
