"""Legs that no real plan can beat, and the bound from a single target."""

import math

import numpy as np

from planner.geometry.events import Event, Interval
from planner.geometry.intercept import intercept
from planner.geometry.safe_intervals import TimeRange
from planner.kernels.arrays import Floats, Ints
from planner.kernels.jit import inline, inner, kernel
from planner.solvers.continuous.problem import Problem, end_stop, place_of

_FAR = 1e6  # horizons


@inline
def start_of(problem: Problem, agent: int) -> Event:
    """Return when and where an agent sets out."""
    return Event(0.0, problem.agents[agent].x, problem.agents[agent].y)


@inner
def leave(problem: Problem, agent: int, stop: int, time: float, head_start: float) -> Event:
    """Return the departure after a visit at `time`, made `head_start` earlier.

    It is earlier still by the time to cross the stop's range, and so covers every place in that.
    """
    then, x, y = place_of(problem, stop, time + problem.stops[stop].service)
    return towards(problem, agent, stop, Event(then - head_start, x, y))


@inline
def towards(problem: Problem, agent: int, stop: int, start: Event) -> Event:
    """Return a departure from which the agent gets to a stop when it would get within its range."""
    head_start = problem.stops[stop].range / problem.agents[agent].max_speed
    return Event(start.time - head_start, start.x, start.y)


@inner
def first_visit(problem: Problem, agent: int, stop: int, start: Event, not_before: float) -> Event:
    """Return the earliest visit in a safe interval from `not_before` on, or an infinite time."""
    intervals, goal, speed = problem.intervals, problem.stops[stop], problem.agents[agent].max_speed
    time, last = max(not_before, start.time), problem.first[agent, stop + 1]
    start = towards(problem, agent, stop, start)
    if goal.top_speed == 0:
        distance = math.sqrt((start.x - goal.x) ** 2 + (start.y - goal.y) ** 2)
        time = max(time, start.time + max(distance - problem.slack, 0.0) / speed)
    for index in range(problem.first[agent, stop], last):
        if time <= intervals[index].end:
            opens, until = max(time, intervals[index].begin), intervals[last - 1].end
            if goal.top_speed == 0:
                return Event(opens, goal.x, goal.y)
            visit = intercept(problem.tracks, stop, start, speed, opens, until, problem.slack)
            if visit.time <= intervals[index].end:
                return visit
            time = visit.time
    return Event(math.inf, start.x, start.y)


@inner
def arrival(problem: Problem, agent: int, stop: int, start: Event, not_before: float) -> float:
    """Return the earliest visit from `not_before` on. An open end is reached at once."""
    if stop == end_stop(problem, agent) and problem.agents[agent].open_end:
        return not_before
    return first_visit(problem, agent, stop, start, not_before).time


@inline
def excess_speed(problem: Problem, agent: int, stop: int) -> float:
    """Return the share by which a stop may outrun an agent."""
    speed: float = problem.agents[agent].max_speed
    return max(problem.stops[stop].top_speed / speed - 1, 0.0)


@kernel
def lone_trips(problem: Problem, visits: Floats, finishes: Floats) -> None:
    """Bound, for each target, the first visit by any agent and that agent's finish."""
    for stop in range(len(visits)):
        visits[stop] = finishes[stop] = math.inf
        for agent in range(len(problem.agents)):
            start = start_of(problem, agent)
            time = finish = arrival(problem, agent, stop, start, start.time)
            if time < math.inf:
                finish += problem.stops[stop].service
                if excess_speed(problem, agent, stop) == 0:
                    start = leave(problem, agent, stop, time, 0.0)
                finish = arrival(problem, agent, end_stop(problem, agent), start, finish)
            visits[stop], finishes[stop] = min(visits[stop], time), min(finishes[stop], finish)


def earliest_visit(problem: Problem, stop: int) -> float:
    """Return when some agent could first meet a target, but for windows and obstacles."""
    visits, finishes = np.empty((2, len(problem.stops) - len(problem.agents)))
    lone_trips(with_intervals(problem, stop, [(0.0, _FAR * problem.horizon)]), visits, finishes)
    return float(visits[stop])


def with_intervals(problem: Problem, stop: int, intervals: list[TimeRange]) -> Problem:
    """Return a problem in which one stop has these safe intervals, and the others have none."""
    first = np.zeros_like(problem.first)
    first[:, stop + 1 :] = len(intervals)
    return problem._replace(first=first, intervals=Interval.from_rows(intervals))


@kernel
def rate_insertions(problem: Problem, agent: int, tour: Ints, stops: Ints, costs: Floats) -> None:
    """Estimate how ill each stop fits into a tour, which ends with the agent's end.

    The cost is the finish time at its best position, and a horizon for each visit that is missed.
    """
    for index in range(len(stops)):
        costs[index] = math.inf
        for position in range(len(tour)):
            start, free, penalty = start_of(problem, agent), 0.0, 0.0
            for step in range(len(tour) + 1):
                stop = stops[index] if step == position else tour[step - (step > position)]
                time = arrival(problem, agent, stop, start, free)
                if time < math.inf:
                    start = leave(problem, agent, stop, time, 0.0)
                    free = time + problem.stops[stop].service
                else:
                    penalty += problem.horizon
                if free + penalty >= costs[index]:
                    break
            costs[index] = min(costs[index], free + penalty)
