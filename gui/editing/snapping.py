"""Pulling a point onto a corner, the workspace's border or a round number."""

import math
from collections.abc import Collection

import numpy as np

from gui.canvas.layer import Frame
from gui.canvas.layers.workspace import grid_step
from gui.editing.edits.values import Point, as_point, tidy

PULL = 7  # pixels


def fine_step(frame: Frame) -> float:
    """Return the length that points snap to, and that an arrow key moves by."""
    return grid_step(frame.view.scale) / 10


def rounded(frame: Frame, point: Point) -> Point:
    """Drop the digits that are far finer than a pixel."""
    digits = math.ceil(math.log10(frame.view.scale)) + 1
    return as_point(round(value, digits) for value in point)


class Snapper:
    """Snaps within one picture of the map. Corners matter: obstacles that touch form a wall."""

    def __init__(self, frame: Frame, ignored: Collection[tuple[str, str]] = ()) -> None:
        scenario = frame.scenario
        offsets = frame.tracks.obstacles.at(frame.time)
        corners = [
            obstacle.polygon + offset
            for obstacle, offset in zip(scenario.obstacles, offsets, strict=True)
            if ("obstacles", obstacle.id) not in ignored and obstacle.motion.is_still
        ]
        self._corners = np.concatenate([np.full((1, 2), np.inf), *corners])
        self._borders = () if ("workspace", "") in ignored else scenario.workspace
        self._pull, self._step = PULL / frame.view.scale, fine_step(frame)

    def snap(self, point: Point) -> Point:
        """Return where `point` settles."""
        gaps = np.hypot(*(self._corners - point).T)
        if gaps.min() <= self._pull:
            x, y = self._corners[gaps.argmin()].tolist()
            return x, y
        return self._along(point[0], 0), self._along(point[1], 1)

    def _along(self, value: float, axis: int) -> float:
        for border in self._borders[axis::2]:
            if abs(value - border) <= self._pull:
                return border
        return tidy(round(value / self._step) * self._step)
