"""Visits in open space: when any vehicle can first meet a stop in a safe interval."""

import math

from planner.geometry.events import Event
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.problem import AgentRecord, Problem, end_stop, place_of
from planner.solvers.continuous.vehicles.interface import (
    arrive,
    meet_point,
    meet_track,
    within_range,
)
from planner.solvers.continuous.vehicles.state import State, shifted


@inner
def meet(
    problem: Problem, agent: int, stop: int, start: State, not_before: float
) -> tuple[Event, int]:
    """Return the earliest visit from `not_before` on, or an infinite time, and its interval."""
    return meet_inline(problem, agent, stop, start, not_before)


@inline
def meet_inline(
    problem: Problem, agent: int, stop: int, start: State, not_before: float
) -> tuple[Event, int]:
    """`meet` for the hottest loops, where passing the tables would cost more than the work."""
    intervals, vehicle, goal = problem.intervals, problem.agents[agent], problem.stops[stop]
    first, last = problem.first[agent, stop], problem.first[agent, stop + 1]
    time, slack = max(not_before, start.time), problem.slack + goal.range
    if goal.top_speed == 0:
        time = max(time, meet_point(vehicle, start, goal.x, goal.y, slack))
    for index in range(first, last):
        if time <= intervals[index].end:
            not_before, until = max(time, intervals[index].begin), intervals[last - 1].end
            if goal.top_speed == 0:
                visit = Event(not_before, goal.x, goal.y)
                return within_range(vehicle, start, visit, goal.range), index
            visit = meet_track(vehicle, start, problem.tracks, stop, not_before, until, slack)
            if visit.time <= intervals[index].end:
                return within_range(vehicle, start, visit, goal.range), index
            time = visit.time
    return Event(math.inf, start.x, start.y), last - 1


@inner
def meet_beside_track(
    problem: Problem,
    vehicle: AgentRecord,
    start: State,
    track: int,
    offset: tuple[float, float],
    not_before: float,
    until: float,
) -> Event:
    """Return the first meeting with a point that keeps an offset from a track."""
    dx, dy = offset
    origin = shifted(start, 0.0, -dx, -dy)
    time, x, y = meet_track(
        vehicle, origin, problem.tracks, track, not_before, until, problem.slack
    )
    return Event(time, x + dx, y + dy)


@inline
def visit_at(problem: Problem, vehicle: AgentRecord, stop: int, start: State, time: float) -> Event:
    """Return where a vehicle would meet a stop at `time`, whether or not it can get there."""
    return within_range(vehicle, start, place_of(problem, stop, time), problem.stops[stop].range)


@inline
def departure(problem: Problem, agent: int, stop: int, visit: State) -> State:
    """Return an agent's state when a visit's service ends."""
    service = problem.stops[stop].service
    if service == 0:
        return visit
    vehicle = problem.agents[agent]
    return arrive(vehicle, visit, visit_at(problem, vehicle, stop, visit, visit.time + service))


@inner
def is_stranded(problem: Problem, agent: int, stop: int, leaves: State) -> bool:
    """Whether an agent that leaves a target then can no longer reach its end in time."""
    end = end_stop(problem, agent)
    if stop == end or problem.agents[agent].open_end:
        return False
    return meet(problem, agent, end, leaves, 0.0)[0].time == math.inf
