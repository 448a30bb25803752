"""The handles for an agent's headings and a target's range."""

import math
from functools import partial

from gui.canvas.layer import Frame
from gui.document.vehicles import inward
from gui.editing.edits import paths
from gui.editing.edits.values import Part, Point, minus, plus, tidy
from gui.editing.handles import ANGLE_STEP, Drop, Handle, travel_direction
from gui.editing.snapping import fine_step
from planner import Agent, Target

# In pixels. The stalks differ, so that on a round trip neither heading can hide the other.
HEADING_STALK, END_HEADING_STALK, RANGE_STALK = 54, 76, 32
HOME = 12  # a handle that is dropped so near its part is switched off
ASIDE = 45  # degrees between the two headings' handles, while both are free


def vehicle_handles(part: Part, frame: Frame) -> list[Handle]:
    """Return a target's range, or the headings of an agent that has a turn radius."""
    if isinstance(part, Target):
        return [_range(part, frame)]
    if not isinstance(part, Agent) or part.turn_radius is None:
        return []
    places = {"heading": part.start, "end_heading": part.destination}
    return [_heading(part, key, place, frame) for key, place in places.items() if place]


def _heading(agent: Agent, key: str, place: Point, frame: Frame) -> Handle:
    """The arrow leaves the start and is held by its head, or reaches the end and is by its tail."""
    arrives, name, heading = key == "end_heading", key.replace("_", " "), getattr(agent, key)
    turn, stalk = (180, END_HEADING_STALK) if arrives else (0, HEADING_STALK)

    def move(drop: Drop) -> Agent:
        x, y = minus(drop.point, place)
        if math.hypot(x, y) * frame.view.scale <= HOME:
            return agent.replace(**{key: None})
        angle, step = math.degrees(math.atan2(y, x)) + turn, ANGLE_STEP if drop.snapping else 0.1
        return agent.replace(**{key: round(round(angle / step) * step % 360, 1)})

    def caption(moved: Part) -> str:
        angle = getattr(moved, key)
        return f"Any {name}" if angle is None else f"{name.capitalize()} {angle:g}°"

    parked = inward(frame.scenario, place) + ASIDE * arrives
    bearing = math.radians(parked if heading is None else heading + turn)
    return Handle(
        "end_heading" if arrives else "heading",
        place,
        f"Change {name}",
        f"Drag to set which way it {'comes in from' if arrives else 'sets out'}. Ctrl overrides "
        f"snapping to {ANGLE_STEP}°. Double-click for any direction.",
        move,
        None if heading is None else partial(agent.replace, **{key: None}),
        offset=(stalk * math.cos(bearing), -stalk * math.sin(bearing)),
        caption=caption,
    )


def _range(target: Target, frame: Frame) -> Handle:
    """It stands on the rim, aslant and astern, where the path and its other handles are not."""
    centre, scale = paths.position(target, frame.time), frame.view.scale
    ahead, down = travel_direction(target, frame.time)
    x, y = (-ahead - down) / math.sqrt(2), (ahead - down) / math.sqrt(2)
    stalk = max(RANGE_STALK - target.range * scale, 0)

    def move(drop: Drop) -> Target:
        reach = math.dist(drop.point, centre)
        step = fine_step(frame) / (1 if drop.snapping else 100)
        return target.replace(range=tidy(round(reach / step) * step) if reach * scale > HOME else 0)

    def caption(moved: Part) -> str:
        assert isinstance(moved, Target)
        return f"Range {frame.scenario.length_text(moved.range)}" if moved.range else "No range"

    return Handle(
        "range",
        plus(centre, (target.range * x, -target.range * y)),
        "Change range",
        "Drag to set from how far it may be met. Drop it on the target for no range.",
        move,
        partial(target.replace, range=0.0) if target.range else None,
        offset=(stalk * x, stalk * y),
        caption=caption,
    )
