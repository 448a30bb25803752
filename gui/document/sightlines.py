"""The visits that are made from a distance."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planner import Route, Scenario, Target


class Sightline(NamedTuple):
    """Where an agent and a target with a range are, as a visit begins."""

    route: Route
    target: Target
    time: float
    agent_place: tuple[float, float]
    target_place: tuple[float, float]


def sightlines(scenario: Scenario, routes: Sequence[Route]) -> Iterator[Sightline]:
    """Yield one for each visit to a target that has a range."""
    ranged = {target.id: target for target in scenario.targets if target.range}
    for route in routes if ranged else ():
        for visit in route.visits:
            if target := ranged.get(visit.target):
                seen_at = visit.position or target.motion.place(visit.time)
                yield Sightline(route, target, visit.time, route.motion.place(visit.time), seen_at)
