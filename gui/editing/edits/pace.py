"""Giving times to what is drawn."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gui.editing.edits.values import Point, Row, tidy
from planner import Scenario

STEADY = 0.02  # the share by which rounded times may make the speeds of legs differ


class Pace(NamedTuple):
    """A typed speed, or else one that keeps a path moving until the horizon."""

    speed: float | None
    horizon: float
    fastest: float  # unless a speed is typed

    @classmethod
    def of(cls, scenario: Scenario, speed: float | None) -> "Pace":
        """Return the pace for a scenario: slow enough for any of its agents to catch up."""
        return cls(speed, scenario.horizon, min(agent.max_speed for agent in scenario.agents) / 2)

    def path(self, points: Sequence[Point]) -> list[Row]:
        """Time a new path, from time 0."""
        length = sum(map(math.dist, points, points[1:]))
        if self.speed or not 0 < length < self.fastest * self.horizon:
            return timed(points, self.speed or self.fastest)
        *path, _ = timed(points, length / self.horizon)
        return [*(row for row in path if row[0] < self.horizon), (self.horizon, *points[-1])]

    def extended(self, path: Sequence[Row], point: Point) -> list[Row]:
        """Add a leg to a path, by default at the path's own speed."""
        times, points = [row[0] for row in path], [row[1:] for row in path]
        lengths = list(map(math.dist, points, points[1:]))

        def at(speed: float) -> list[Row]:
            return [*path[:-1], *timed([points[-1], point], speed, times[-1])]

        if self.speed:
            return at(self.speed)
        if len(path) == 1:
            return self.path([*points, point])
        own = sum(lengths) / (times[-1] - times[0]) or self.fastest
        if own >= self.fastest or at(own)[-1][0] <= self.horizon:
            return at(own)
        # The leg would come too late to matter. Times that someone chose are kept all the same.
        as_drawn = times[0] == 0 and np.allclose(lengths / np.diff(times), own, STEADY, 0)
        return self.path([*points, point]) if as_drawn else at(self.fastest)


def timed(points: Sequence[Point], speed: float, begin: float = 0.0) -> list[Row]:
    """Give times to waypoints that are passed at a steady speed."""
    path = [(begin, *points[0])]
    for before, point in pairwise(points):
        time = tidy(path[-1][0] + float(f"{math.dist(before, point) / speed:.4g}"))
        if time > path[-1][0]:
            path.append((time, *point))
    return path
