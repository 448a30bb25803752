"""Copying parts, as text that another window or an editor can take."""

import json
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gui.document.keys import KINDS
from gui.editing.edits.parts import kind_of, put, shifted
from gui.editing.edits.spacing import set_apart
from gui.editing.edits.values import Part, Point, RefusedError, as_point
from planner import Agent, Obstacle, Scenario, Target, free_id

MOST_STEPS = 50  # an agent in a corner of the workspace cannot step aside


def to_text(parts: Sequence[Part]) -> str:
    """Write parts as they stand in a scenario file."""
    lists: dict[str, list[object]] = {}
    for part in parts:
        lists.setdefault(kind_of(part), []).append(part.model_dump(exclude_defaults=True))
    return json.dumps(lists, ensure_ascii=False)


def from_text(text: str) -> list[Part]:
    """Read what `to_text` wrote, or the parts of a whole scenario."""
    models: dict[str, type[Part]] = {"agents": Agent, "targets": Target, "obstacles": Obstacle}
    try:
        data = json.loads(text)
        parts = [models[kind].model_validate(each) for kind in KINDS for each in data.get(kind, ())]
    except (ValueError, TypeError, AttributeError, RecursionError):
        parts = []
    if not parts:
        raise RefusedError("The clipboard holds no valid targets, obstacles or agents.")
    return parts


def paste(scenario: Scenario, parts: Sequence[Part], step: Point) -> tuple[Scenario, list[Part]]:
    """Add copies under free ids, stepped aside until they hide no twin. Return them too."""
    present = {_place(part) for kind in KINDS for part in getattr(scenario, kind)}
    for steps in range(MOST_STEPS):
        moved = [shifted(scenario, part, (steps * step[0], steps * step[1])) for part in parts]
        if present.isdisjoint(map(_place, moved)):
            break
    taken = {kind: {part.id for part in getattr(scenario, kind)} for kind in KINDS}
    copies = []
    for part in moved:
        copy = part.replace(id=free_id(part.id, taken[kind_of(part)]))
        if isinstance(copy, Agent):
            copy = set_apart(scenario, copy)
            scenario = put(scenario, copy)
        copies.append(copy)
        taken[kind_of(part)].add(copies[-1].id)
    return put(scenario, *copies), copies


def middle(parts: Sequence[Part], time: float) -> Point:
    """Return the middle of the box round some parts, as they are at `time`."""
    points = np.vstack([_extent(part, time) for part in parts])
    return as_point((points.min(axis=0) + points.max(axis=0)) / 2)


def _extent(part: Part, time: float) -> ArrayLike:
    if isinstance(part, Agent):
        return part.start
    return part.motion.at(time) + (part.polygon if isinstance(part, Obstacle) else 0)


def _place(part: Part) -> object:
    if isinstance(part, Agent):
        return as_point(part.start)
    if isinstance(part, Target):
        return tuple((row[0], as_point(row[1:])) for row in part.path)
    return tuple(map(as_point, part.polygon)), part.path
