"""A scenario as record arrays, for kernels."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from planner.geometry.events import Event, Interval
from planner.geometry.safe_intervals import TimeRange, safe_intervals, speed_limits
from planner.geometry.tracks import Tracks, pack_tracks, position
from planner.kernels.arrays import Floats, Ints, starts
from planner.kernels.jit import inline
from planner.kernels.records import Record, Table
from planner.model import tolerances
from planner.model.motion import Motion
from planner.model.scenario import Agent, Scenario
from planner.solvers.scene import Scene

_ROUNDING = 16  # units in the last place


class Stop(Record):
    """A target, or an agent's end."""

    x: float  # where its track begins
    y: float
    top_speed: float  # at least its greatest speed, and 0 if it never moves
    service: float
    range: float


class AgentRecord(Record):
    """What every vehicle has."""

    x: float  # its start
    y: float
    sets_out: float  # at time 0, unless only a stretch of its route is planned
    max_speed: float
    open_end: bool  # it finishes at its last visit


class Observation(NamedTuple):
    """What a lone agent's leg search found. It proves nothing, as it may have missed a way."""

    source: int  # a stop; the agent's end stands for its start
    departure: float
    arrivals: Floats  # it reached no stop sooner


class Problem(NamedTuple):
    """The stops are the targets, then the end of each agent."""

    tracks: Tracks  # of each stop, then of each obstacle, and last one that rests at the origin
    first: Ints  # agent a can begin to visit stop s in intervals first[a, s] to first[a, s + 1]
    intervals: Table[Interval]  # safe intervals, in order
    stops: Table[Stop]
    agents: Table[Any]  # `AgentRecord`, or a vehicle's extension of it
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
    intervals = []
    for index, scene in enumerate(scenes):
        ends: list[list[TimeRange]] = [[] for _ in agents]
        ends[index] = safe_intervals(scene.world, tracks, count + index, 0.0, scenario.horizon)
        intervals += [*scene.visit_intervals, *ends, []]
    # 1.1 + 2.2 exceeds 3.3, so a service in full could miss a window that closes as it ends.
    rounding = _ROUNDING * math.ulp(scenario.horizon)
    services = [max(each.service - rounding, 0.0) for each in scenario.targets]
    services += [0.0] * len(agents)
    ranges = [target.range for target in scenario.targets] + [0.0] * len(agents)
    stops = [
        (*motion.points[0], speed_limits(motion).max(initial=0.0), service, reach)
        for motion, service, reach in zip(motions, services, ranges, strict=True)
    ]
    return Problem(
        tracks=tracks,
        first=starts([len(each) for each in intervals])[:-1].reshape(len(agents), -1),
        intervals=Interval.from_rows([interval for each in intervals for interval in each]),
        stops=Stop.from_rows(stops),
        agents=AgentRecord.from_rows([agent_fields(agent) for agent in agents]),
        horizon=scenario.horizon,
        slack=_slack(scenario),
    )


def agent_fields(agent: Agent) -> tuple[float, float, float, float, bool]:
    """Return the fields of an agent's `AgentRecord`."""
    return *agent.start, 0.0, agent.max_speed, agent.destination is None


def _slack(scenario: Scenario) -> float:
    """Far from the origin, rounding alone can exceed the usual slack."""
    rounding = _ROUNDING * math.ulp(max(map(abs, scenario.workspace)))
    tolerance = scenario.length_tolerance
    return max(tolerances.MEETING_SLACK * tolerance, min(rounding, tolerance / 100))


def last_chances(problem: Problem) -> Floats:
    """Return for each target when the first agent's last safe interval ends."""
    count = len(problem.stops) - len(problem.agents)
    return np.append(problem.intervals["end"], 0.0)[problem.first[0, 1 : count + 1] - 1]


@inline
def end_stop(problem: Problem, agent: int) -> int:
    """Return the stop at which an agent ends."""
    return len(problem.stops) - len(problem.agents) + agent


@inline
def ground_track(problem: Problem) -> int:
    """Return the track that rests at the origin."""
    return len(problem.tracks.first) - 2


@inline
def place_of(problem: Problem, stop: int, time: float) -> Event:
    """Return where a stop is at `time`."""
    if problem.stops[stop].top_speed == 0:
        return Event(time, problem.stops[stop].x, problem.stops[stop].y)
    x, y = position(problem.tracks, stop, time)
    return Event(time, x, y)
