"""Finding what lies under the mouse, or inside a box."""

import numpy as np
import shapely

from gui.canvas.layer import Frame
from gui.document.keys import PartKey
from gui.document.tracks import Floats
from gui.editing.edits.parts import kind_of
from gui.editing.edits.paths import origin
from gui.editing.edits.values import Mover, Part, Point
from planner import Scenario

MARK_REACH = 11  # pixels
LINE_REACH = 5
CURVE_TOLERANCE = 1e-4  # of the workspace's diagonal


def key_of(part: Part) -> PartKey:
    """Return the name that the selection knows a part by."""
    return PartKey(kind_of(part), part.id)


class Picker:
    """Tests all the parts at once, and keeps each one's path until that part changes."""

    def __init__(self) -> None:
        self._horizon = 0.0
        self._lines: dict[int, tuple[Mover, Floats, shapely.LineString]] = {}

    def bodies(self, frame: Frame, point: Point) -> list[Part]:
        """Return the parts that are at `point` now: marks first, then the smallest shapes."""
        scenario, pixel = frame.scenario, 1 / frame.view.scale
        marked: list[Part] = [*scenario.targets, *frame.agents]
        gaps = np.hypot(*(_marks(frame) - point).T)
        marks = [marked[i] for i in gaps.argsort(kind="stable") if gaps[i] <= MARK_REACH * pixel]
        spots = shapely.points(point - frame.tracks.obstacles.at(frame.time))
        near = shapely.dwithin(_shapes(scenario), spots, 2 * pixel)
        shapes = [scenario.obstacles[index] for index in np.flatnonzero(near)]
        return [*marks, *sorted(shapes, key=lambda obstacle: obstacle.shape.area)]

    def paths(self, frame: Frame, point: Point) -> list[Part]:
        """Return the parts whose paths pass `point`, nearest first."""
        scenario = frame.scenario
        movers: list[Mover] = [*scenario.targets, *(o for o in scenario.obstacles if o.path)]
        lines = np.array([self._traced(scenario, part)[2] for part in movers], dtype=object)
        gaps = shapely.distance(lines, shapely.Point(point)) * frame.view.scale
        return [movers[index] for index in gaps.argsort() if gaps[index] <= LINE_REACH]

    def within(self, frame: Frame, corner: Point, opposite: Point) -> list[Part]:
        """Return the parts that a box touches now."""
        scenario = frame.scenario
        low, high = np.minimum(corner, opposite), np.maximum(corner, opposite)
        marks, offsets = _marks(frame), frame.tracks.obstacles.at(frame.time)
        boxes = shapely.box(
            *(bound[axis] - offsets[:, axis] for bound in (low, high) for axis in (0, 1))
        )
        held = np.asarray(((low <= marks) & (marks <= high)).all(axis=1))
        touched = np.asarray(shapely.intersects(_shapes(scenario), boxes) if len(offsets) else [])
        parts: list[Part] = [*scenario.targets, *frame.agents, *scenario.obstacles]
        return [part for part, hit in zip(parts, [*held, *touched], strict=True) if hit]

    def line(self, scenario: Scenario, part: Mover) -> Floats:
        """Return a part's path as it is drawn."""
        return self._traced(scenario, part)[1]

    def _traced(self, scenario: Scenario, part: Mover) -> tuple[Mover, Floats, shapely.LineString]:
        room = 2 * (len(scenario.targets) + len(scenario.obstacles)) + 50
        if scenario.horizon != self._horizon or len(self._lines) > room:
            self._horizon, self._lines = scenario.horizon, {}
        if id(part) not in self._lines:
            rows = part.motion.polyline(0, scenario.horizon, CURVE_TOLERANCE * scenario.diagonal)
            line = rows[:, 1:] + origin(part)
            # The part is kept so that no other object can come to have its id.
            self._lines[id(part)] = (part, line, shapely.LineString(line))
        return self._lines[id(part)]


def _marks(frame: Frame) -> Floats:
    return np.concatenate([frame.tracks.targets.at(frame.time), frame.starts])


def _shapes(scenario: Scenario) -> Floats:
    return np.array([obstacle.shape for obstacle in scenario.obstacles], dtype=object)
