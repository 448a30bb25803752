"""From a solver's raw rows to a tidy route."""

import math
from collections.abc import Iterable, Sequence

from planner.model.plan import Route, Visit
from planner.model.scenario import Agent, Scenario, Target

_STRAIGHT = 1e-3  # of the length tolerance


def make_route(
    scenario: Scenario,
    agent: Agent,
    meetings: Iterable[tuple[Target, float]],
    rows: Iterable[Sequence[float]],
) -> Route:
    """Build a route, leaving out rows that repeat a time or continue a steady move."""
    visits = [
        Visit(target=target.id, time=time, position=target.motion.place(time))
        for target, time in meetings
    ]
    needed = {visit.time for visit in visits}
    kept: list[Sequence[float]] = []
    for row in rows:
        if kept and row[0] <= kept[-1][0]:
            continue
        if len(kept) > 1 and kept[-1][0] not in needed:
            (t0, x0, y0), (t1, x1, y1) = kept[-2:]
            share = (t1 - t0) / (row[0] - t0)
            between = (x0 + share * (row[1] - x0), y0 + share * (row[2] - y0))
            if math.dist(between, (x1, y1)) < _STRAIGHT * scenario.length_tolerance:
                kept.pop()
        kept.append(row)
    return Route(agent=agent.id, visits=tuple(visits), trajectory=kept)  # type: ignore[arg-type]


def finish_time(routes: Iterable[Route]) -> float:
    """Return when the last agent finishes."""
    return max(route.finish_time for route in routes)
