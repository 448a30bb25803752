"""Legs that no real plan can beat, and the bound from a single target."""

import math

import numpy as np

from planner.geometry.intercept import Event
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.solvers.continuous.problem import (
    OPEN_END,
    SERVICE,
    SPEED,
    TOP_SPEED,
    Problem,
    meet,
    place_of,
    start_of,
    target_count,
)

_FAR = 1e6  # horizons


@inner
def leave(problem: Problem, stop: int, time: float, lead: float) -> Event:
    """Return the departure after a visit at `time`, made `lead` earlier."""
    then, x, y = place_of(problem, stop, time + problem.stops[stop, SERVICE])
    return then - lead, x, y


@inner
def arrival(problem: Problem, agent: int, stop: int, start: Event, since: float) -> float:
    """Return the earliest visit from `since` on. An open end is reached at once."""
    if stop >= target_count(problem) and problem.agents[agent, OPEN_END]:
        return since
    return meet(problem, agent, stop, start, since)[0][0]


@inline
def excess_of(problem: Problem, agent: int, stop: int) -> float:
    """Return the share by which a stop may outrun an agent."""
    return max(problem.stops[stop, TOP_SPEED] / problem.agents[agent, SPEED] - 1, 0.0)  # type: ignore[no-any-return]


@kernel
def lone_trips(problem: Problem, visits: Floats, finishes: Floats) -> None:
    """Bound, for each target, the first visit by any agent and that agent's finish."""
    for stop in range(len(visits)):
        visits[stop] = finishes[stop] = math.inf
        for agent in range(len(problem.agents)):
            start = start_of(problem, agent)
            time = finish = arrival(problem, agent, stop, start, start[0])
            if time < math.inf:
                finish += problem.stops[stop, SERVICE]
                if excess_of(problem, agent, stop) == 0:
                    start = leave(problem, stop, time, 0.0)
                finish = arrival(problem, agent, len(visits) + agent, start, finish)
            visits[stop], finishes[stop] = min(visits[stop], time), min(finishes[stop], finish)


def earliest_visit(problem: Problem, stop: int) -> float:
    """Return when some agent could first meet a target, but for windows and obstacles."""
    count = len(problem.stops) - len(problem.agents)
    visits = np.empty(count)
    lone_trips(with_spans(problem, stop, [(0.0, _FAR * problem.horizon)]), visits, np.empty(count))
    return float(visits[stop])


def with_spans(problem: Problem, stop: int, spans: list[tuple[float, float]]) -> Problem:
    """Return a problem in which one stop has these spans, and the others have none."""
    first = np.zeros_like(problem.first)
    first[:, stop + 1 :] = len(spans)
    return problem._replace(first=first, spans=np.array(spans, float).reshape(-1, 2))


@kernel
def rate_insertions(problem: Problem, agent: int, tour: Ints, stops: Ints, costs: Floats) -> None:
    """Estimate how ill each stop fits into a tour, which ends with the agent's end.

    The cost is the finish time at its best place, and a horizon for each visit that is missed.
    """
    for index in range(len(stops)):
        costs[index] = math.inf
        for place in range(len(tour)):
            start, penalty = start_of(problem, agent), 0.0
            for step in range(len(tour) + 1):
                stop = stops[index] if step == place else tour[step - (step > place)]
                time = arrival(problem, agent, stop, start, start[0])
                if time < math.inf:
                    start = leave(problem, stop, time, 0.0)
                else:
                    penalty += problem.horizon
                if start[0] + penalty >= costs[index]:
                    break
            costs[index] = min(costs[index], start[0] + penalty)
