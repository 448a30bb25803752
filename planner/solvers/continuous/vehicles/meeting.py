"""Visits in open space: when any vehicle can first meet a stop in a safe interval."""

import math

from planner.geometry.events import Event
from planner.kernels.jit import inline, inner
from planner.solvers.continuous.problem import AgentRecord, Problem, end_stop, place_of
from planner.solvers.continuous.vehicles.interface import arrive, meet_point, meet_track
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
                return Event(not_before, goal.x, goal.y), index
            visit = meet_track(vehicle, start, problem.tracks, stop, not_before, until, slack)
            if visit.time <= intervals[index].end:
                return visit, index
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
def departure(problem: Problem, agent: int, stop: int, visit: State) -> State:
    """Return an agent's state when a visit's service ends."""
    service = problem.stops[stop].service
    if service == 0:
        return visit
    return arrive(problem.agents[agent], visit, place_of(problem, stop, visit.time + service))


@inner
def is_stranded(problem: Problem, agent: int, stop: int, leaves: State) -> bool:
    """Whether an agent that leaves a target then can no longer reach its end in time."""
    end = end_stop(problem, agent)
    if stop == end or problem.agents[agent].open_end:
        return False
    return meet(problem, agent, end, leaves, 0.0)[0].time == math.inf
