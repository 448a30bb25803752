"""A scenario as tables, and the timing of one leg when no obstacle is in the way."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planner.geometry.intercept import Event, intercept
from planner.geometry.meetings import free_spans, speed_limits
from planner.geometry.tracks import Tracks, pack_tracks, position
from planner.kernels.arrays import Floats, Ints, starts
from planner.kernels.jit import inline, inner
from planner.model.motion import Motion
from planner.solvers.scene import Scene

# Columns of a stop. TOP_SPEED is at least its greatest speed, and 0 if it rests at X, Y.
X, Y, TOP_SPEED, SERVICE = range(4)
# Columns of an agent. OPEN_END is 1 if it finishes at its last visit.
START_X, START_Y, SPEED, OPEN_END = range(4)

_SLACK = 1e-5  # of the length tolerance


class Problem(NamedTuple):
    """The stops are the targets, then the end of each agent."""

    tracks: Tracks  # of each stop, then of each obstacle, and last one that rests at the origin
    first: Ints  # agent a can begin to visit stop s in spans first[a, s] to first[a, s + 1]
    spans: Floats  # [begin, end], in order
    stops: Floats
    agents: Floats
    horizon: float
    slack: float  # a length; this near to a stop counts as meeting it


def build_problem(scenes: Sequence[Scene]) -> Problem:
    """Tabulate a scenario, given as each of its agents sees it."""
    scenario = scenes[0].scenario
    agents, count = [scene.agent for scene in scenes], len(scenario.targets)
    motions = [target.motion for target in scenario.targets]
    motions += [Motion([(0.0, *(agent.destination or agent.start))]) for agent in agents]
    others = [obstacle.motion for obstacle in scenario.obstacles]
    tracks = pack_tracks([*motions, *others, Motion([(0.0, 0.0, 0.0)])])
    spans = []
    for index, scene in enumerate(scenes):
        ends: list[list[tuple[float, float]]] = [[] for _ in agents]
        ends[index] = free_spans(scene.world, tracks, count + index, 0.0, scenario.horizon)
        spans += [*scene.meetings, *ends, []]
    services = [target.service for target in scenario.targets] + [0.0] * len(agents)
    rounding = 16 * math.ulp(max(map(abs, scenario.workspace)))  # far from the origin
    return Problem(
        tracks=tracks,
        first=starts([len(each) for each in spans])[:-1].reshape(len(agents), -1),
        spans=np.array([span for each in spans for span in each], float).reshape(-1, 2),
        stops=np.array(
            [
                (*motion.points[0], speed_limits(motion).max(initial=0.0), service)
                for motion, service in zip(motions, services, strict=True)
            ]
        ),
        agents=np.array([(*a.start, a.max_speed, a.destination is None) for a in agents], float),
        horizon=scenario.horizon,
        slack=max(
            _SLACK * scenario.length_tolerance, min(rounding, scenario.length_tolerance / 100)
        ),
    )


@inline
def target_count(problem: Problem) -> int:
    """Return the number of targets, which is also the stop at which the first agent ends."""
    return len(problem.stops) - len(problem.agents)


@inline
def start_of(problem: Problem, agent: int) -> Event:
    """Return when and where an agent sets out."""
    return 0.0, problem.agents[agent, START_X], problem.agents[agent, START_Y]


@inline
def place_of(problem: Problem, stop: int, time: float) -> Event:
    """Return where a stop is at `time`."""
    if problem.stops[stop, TOP_SPEED] == 0:
        return time, problem.stops[stop, X], problem.stops[stop, Y]
    x, y = position(problem.tracks, stop, time)
    return time, x, y


@inline
def departure(problem: Problem, stop: int, visit: Event) -> Event:
    """Return when and where a visit's service ends."""
    service = problem.stops[stop, SERVICE]
    return place_of(problem, stop, visit[0] + service) if service else visit


@inline
def apart(one: Event, other: Event) -> float:
    """Return the distance between the places of two events."""
    return math.sqrt((one[1] - other[1]) ** 2 + (one[2] - other[2]) ** 2)


@inner
def meet(problem: Problem, agent: int, stop: int, start: Event, since: float) -> tuple[Event, int]:
    """Return the earliest visit from `since` on, and its span; without one, an infinite time."""
    return meet_inline(problem, agent, stop, start, since)


@inline
def meet_inline(
    problem: Problem, agent: int, stop: int, start: Event, since: float
) -> tuple[Event, int]:
    """`meet` for the hottest loops, where passing the tables would cost more than the work."""
    spans, speed = problem.spans, problem.agents[agent, SPEED]
    first, last = problem.first[agent, stop], problem.first[agent, stop + 1]
    visit = (max(since, start[0]), problem.stops[stop, X], problem.stops[stop, Y])
    rests = problem.stops[stop, TOP_SPEED] == 0
    if rests:
        time = start[0] + max(apart(start, visit) - problem.slack, 0.0) / speed
        visit = (max(visit[0], time), visit[1], visit[2])
    for span in range(first, last):
        if visit[0] <= spans[span, 1]:
            since, until = max(visit[0], spans[span, 0]), spans[last - 1, 1]
            if rests:
                return (since, visit[1], visit[2]), span
            visit = intercept(problem.tracks, stop, start, speed, since, until, problem.slack)
            if visit[0] <= spans[span, 1]:
                return visit, span
    return (math.inf, start[1], start[2]), last - 1


@inner
def is_stranded(problem: Problem, agent: int, stop: int, leaves: Event) -> bool:
    """Whether an agent that leaves a target then can no longer reach its end in time."""
    end = target_count(problem) + agent
    if stop == end or problem.agents[agent, OPEN_END]:
        return False
    return meet(problem, agent, end, leaves, 0.0)[0][0] == math.inf
