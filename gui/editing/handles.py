"""The handles on a selected part, and the edit that each one makes."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

import numpy as np

from gui.canvas.layer import Frame
from gui.document.tracks import Floats
from gui.editing.edits import paths, shapes
from gui.editing.edits.pace import Pace
from gui.editing.edits.parts import inside
from gui.editing.edits.values import Mover, Part, Point, as_point, instant, last_leg, minus, plus
from planner import Agent, Obstacle, Target

REACH = 8  # pixels
ARROW_REACH = 14
SMALLEST_SHAPE = 24  # pixels; on a smaller one the corners would leave nothing to hold
SHORTEST_SPLIT = 36  # pixels; a shorter side has no room for a midpoint
MOST_POINTS = 150  # in view; any more are a smear until the user zooms in
ANGLE_STEP = 15

Kind = Literal[
    "waypoint",
    "corner",
    "midpoint",
    "resize",
    "rotate",
    "arrow",
    "opens",
    "closes",
    "end",
    "heading",
    "end_heading",
    "range",
]


class Drop(NamedTuple):
    """Where a handle's anchor has been dragged to."""

    point: Point
    snapping: bool = True
    shift: bool = False


@dataclass(frozen=True)
class Handle:
    """Something to drag. It stands `offset` pixels from its anchor, to keep clear of others."""

    kind: Kind
    anchor: Point
    text: str  # names the undo step
    hint: str
    move: Callable[[Drop], Part]
    remove: Callable[[], Part] | None = None
    offset: Point = (0.0, 0.0)
    caption: Callable[[Part], str] | None = None  # describes the part that `move` returned

    def pixel(self, frame: Frame) -> Point:
        """Return where it is drawn."""
        return plus(frame.view.to_pixels(self.anchor).tolist(), self.offset)


def motion_handles(part: Part, frame: Frame, pace: Pace) -> list[Handle]:
    """Return the handles that say where a part goes, and when."""
    if isinstance(part, Agent):
        return [end_handle(part, frame)]
    route = [*_waypoints(part, frame), _arrow(part, frame, pace)]
    return [*route, *_window_ends(part, frame)] if isinstance(part, Target) else route


def shape_handles(part: Part, frame: Frame) -> list[Handle]:
    """Return the handles that change an outline."""
    if not isinstance(part, Obstacle):
        return []
    bounds = part.shape.bounds
    roomy = math.dist(bounds[:2], bounds[2:]) * frame.view.scale > SMALLEST_SHAPE
    return [*(_corners(part, frame) if roomy else ()), *_box(part, frame)]


def nearest(handles: list[Handle], frame: Frame, point: Point) -> Handle | None:
    """Return the handle under `point`."""
    pixel = frame.view.to_pixels(point).tolist()

    def gap(handle: Handle) -> float:
        return math.dist(handle.pixel(frame), pixel)

    near = [h for h in handles if gap(h) <= (ARROW_REACH if h.kind == "arrow" else REACH)]
    return min(near, key=gap, default=None)


def end_handle(agent: Agent, frame: Frame) -> Handle:
    """Return an agent's finishing flag. It waits beside the depot while there is no other end."""

    def move(drop: Drop) -> Agent:
        home = math.dist(drop.point, agent.start) * frame.view.scale <= 2 * REACH
        return agent.replace(end="start" if home else inside(frame.scenario, drop.point))

    apart = agent.end is not None and not agent.returns
    return Handle(
        "end",
        agent.destination or agent.start,
        "Move end",
        "Drag to where the agent must finish. Drop it on the depot for a round trip.",
        move,
        partial(agent.replace, end="start") if apart else None,
        offset=(0, 0) if apart else (24, -20),
    )


def _in_view(frame: Frame, points: Floats) -> list[int]:
    seen = np.flatnonzero(frame.view.sees(frame.view.to_pixels(points)))
    return list(seen.tolist()) if len(seen) <= MOST_POINTS else []


def _waypoints(part: Mover, frame: Frame) -> Iterator[Handle]:
    times, points = part.motion.times.tolist(), part.motion.points + paths.origin(part)
    noun = "waypoint" if isinstance(part, Target) else "turn"
    now, scale = paths.position(part, frame.time), frame.view.scale

    def handle(time: float, index: int | None) -> Handle:
        return Handle(
            "midpoint" if index is None else "waypoint",
            paths.position(part, time),
            f"{'Add' if index is None else 'Move'} {noun}",
            f"Drag to add a {noun}."
            if index is None
            else f"Drag to move this {noun}. Double-click to remove it.",
            lambda drop: paths.set_waypoint(part, time, drop.point),
            None if index is None else partial(paths.remove_waypoint, part, index),
            caption=lambda _: instant(frame.scenario, time),
        )

    for index in _in_view(frame, points):
        found = [handle(times[index], index)]
        if index and math.dist(points[index - 1], points[index]) * scale > SHORTEST_SPLIT:
            found.append(handle((times[index - 1] + times[index]) / 2, None))
        # The part itself is the handle for where it is now.
        yield from (each for each in found if math.dist(each.anchor, now) * scale > REACH - 1)


def travel_direction(part: Mover, time: float) -> Point:
    """Return the direction of travel on the screen, as a unit vector."""
    first, last = part.motion.times[[0, -1]].tolist()
    time, moment = min(max(time, first), last), (last - first) / 1000
    x, y = (part.motion.at(time + moment) - part.motion.at(time - moment)).tolist()
    return (x / length, -y / length) if (length := math.hypot(x, y)) else (1.0, 0.0)


def _arrow(part: Mover, frame: Frame, pace: Pace) -> Handle:
    last, moving = paths.rows(part)[-1][0], len(paths.rows(part)) > 1
    anchor, (x, y), length = paths.position(part, last), travel_direction(part, last), 30.0
    if isinstance(part, Obstacle) and not moving:
        length += 8 + (part.shape.bounds[2] - paths.origin(part)[0]) * frame.view.scale
    offset = (length * x, length * y)

    def caption(moved: Part) -> str:
        if isinstance(moved, Agent) or moved is part:
            return ""
        return last_leg(frame.scenario, paths.rows(moved))

    return Handle(
        "arrow",
        anchor,
        "Extend path" if moving else "Set in motion",
        "Drag to add a leg to the path." if moving else "Drag to where it should travel.",
        lambda drop: paths.extend(part, drop.point, pace),
        offset=offset,
        caption=caption,
    )


def _window_ends(target: Target, frame: Frame) -> Iterator[Handle]:
    scenario = frame.scenario

    def handle(index: int, end: int, time: float) -> Handle:
        def caption(moved: Part) -> str:
            assert isinstance(moved, Target)
            opens, closes = paths.windows(moved, scenario.horizon)[index]
            return f"Open from {opens:.4g} to {scenario.time_text(closes)}"

        # The two ends stand on opposite sides, so that a brief window shows both.
        (x, y), side = travel_direction(target, time), -25 if end else 25
        return Handle(
            "closes" if end else "opens",
            paths.position(target, min(max(time, 0.0), scenario.horizon)),
            "Change window",
            f"Drag along the path to set when the window {'closes' if end else 'opens'}.",
            lambda drop: paths.slide_window(target, index, end, drop.point, scenario.horizon),
            offset=(side * y, -side * x),
            caption=caption,
        )

    if len(target.path) > 1:
        for index, span in enumerate(paths.windows(target, scenario.horizon)[:MOST_POINTS]):
            yield from (handle(index, end, time) for end, time in enumerate(span))


def _corners(obstacle: Obstacle, frame: Frame) -> Iterator[Handle]:
    offset = obstacle.motion.at(frame.time).tolist()

    def mover(ring: int, where: slice) -> Callable[[Drop], Part]:
        return lambda drop: shapes.splice(obstacle, ring, where, [minus(drop.point, offset)])

    for number, ring in enumerate(shapes.rings(obstacle)):
        points = np.add(ring, offset)
        for index in _in_view(frame, points):
            this = slice(index, index + 1)
            yield Handle(
                "corner",
                as_point(points[index]),
                "Move corner",
                "Drag to move this corner. Double-click to remove it.",
                mover(number, this),
                partial(shapes.splice, obstacle, number, this, []),
            )
            if math.dist(ring[index - 1], ring[index]) * frame.view.scale > SHORTEST_SPLIT:
                middle = as_point((points[index - 1] + points[index]) / 2)
                insert = mover(number, slice(index, index))
                yield Handle("midpoint", middle, "Add corner", "Drag to add a corner.", insert)


def _box(obstacle: Obstacle, frame: Frame) -> Iterator[Handle]:
    offset = obstacle.motion.at(frame.time).tolist()
    xmin, ymin, xmax, ymax = obstacle.shape.bounds
    corners = shapes.rectangle((xmin, ymin), (xmax, ymax))

    def size(moved: Part) -> str:
        assert isinstance(moved, Obstacle)
        left, low, right, high = moved.shape.bounds
        return f"{right - left:.4g} by {frame.scenario.length_text(high - low)}"

    def resizer(held: Point, fixed: Point) -> Handle:
        return Handle(
            "resize",
            plus(held, offset),
            "Resize obstacle",
            "Drag to resize. Shift keeps the proportions.",
            lambda to: shapes.resize(obstacle, fixed, held, minus(to.point, offset), to.shift),
            offset=(math.copysign(13, held[0] - fixed[0]), math.copysign(13, fixed[1] - held[1])),
            caption=size,
        )

    yield from (resizer(corners[index], corners[index - 2]) for index in range(4))
    centre, stalk = paths.position(obstacle, frame.time), 32

    def turn(drop: Drop) -> Obstacle:
        x, y = minus(drop.point, centre)
        angle = math.degrees(math.atan2(-x, y + stalk / frame.view.scale))
        step = ANGLE_STEP if drop.snapping else 0.1
        return shapes.rotate(obstacle, round(angle / step) * step)

    top = (centre[0], ymax + offset[1])
    hint = f"Drag to rotate. It snaps to {ANGLE_STEP}°, which Ctrl overrides."
    yield Handle("rotate", top, "Rotate obstacle", hint, turn, offset=(0, -stalk))
