"""What all the edits share."""

import math
from collections.abc import Iterable, Sequence

from planner import Agent, Obstacle, Scenario, Target

Point = tuple[float, float]
Row = tuple[float, float, float]
Part = Agent | Target | Obstacle
Mover = Target | Obstacle


class RefusedError(ValueError):
    """An edit that cannot be made. It reads as the reason; `outline` is the shape at fault."""

    def __init__(self, reason: str, outline: Sequence[Point] = ()) -> None:
        super().__init__(reason)
        self.outline = outline


def tidy(number: float) -> float:
    """Drop rounding noise, so that 0.1 + 0.2 is saved as 0.3."""
    return float(f"{number:.13g}") + 0.0


def instant(scenario: Scenario, time: float) -> str:
    """Write a time briefly, for a caption or a hint."""
    return f"t = {scenario.time_text(float(f'{time:.4g}'))}"


def last_leg(scenario: Scenario, path: Sequence[Row]) -> str:
    """Say briefly how fast a path ends, and when."""
    if len(path) < 2:
        return ""
    (begin, *start), (end, *stop) = path[-2:]
    return f"Speed {math.dist(start, stop) / (end - begin):.3g} until {instant(scenario, end)}"


def as_point(pair: Iterable[float]) -> Point:
    """Turn any two numbers into a point that the model accepts."""
    x, y = pair
    return tidy(x), tidy(y)


def plus(point: Sequence[float], step: Sequence[float]) -> Point:
    """Add a step to a point."""
    return tidy(point[0] + step[0]), tidy(point[1] + step[1])


def minus(point: Sequence[float], origin: Sequence[float]) -> Point:
    """Return the step from `origin` to `point`."""
    return tidy(point[0] - origin[0]), tidy(point[1] - origin[1])
