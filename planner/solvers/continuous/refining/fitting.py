"""Setting a route up as a course: its units, its vehicle's limits, its knots and their ties."""

import math

import numpy as np

from planner.kernels.arrays import Floats, starts
from planner.model import tolerances
from planner.model.plan import Route
from planner.model.scenario import Agent
from planner.solvers.continuous.refining.course import NO_TARGET, Course, Frame, Tie
from planner.solvers.continuous.refining.curves import (
    ARC,
    PARABOLA,
    STRAIGHT,
    TIME,
    WIDTH,
    A,
    B,
    ScaledLimits,
    X,
)
from planner.solvers.continuous.refining.meetings import Meeting
from planner.solvers.continuous.refining.meshing import Mesher
from planner.solvers.continuous.refining.parameters import RefiningParameters
from planner.solvers.scene import Scene

Stop = tuple[Meeting, int, int]  # with the knots at which it begins and ends


def fit(
    scene: Scene,
    head: Route | None,
    route: Route,
    meetings: list[Meeting],
    fineness: float,
    tuning: RefiningParameters,
) -> tuple[Course, list[Stop]]:
    """Return the course of a route that moves. It carries on from `head`, if there is one."""
    agent, frame = scene.agent, _frame_of(scene.agent, route)
    limits = _limits_of(agent, frame, tuning)
    times = (route.motion.times - frame.time) / frame.duration
    places = (route.motion.points - (frame.x, frame.y)) / frame.length
    rests = (
        agent.starts_at_rest and not head,
        agent.starts_at_rest and agent.destination is not None,
    )
    mesher = Mesher(times, places, limits, rests, bool(scene.scenario.obstacles), fineness, tuning)

    stretches, free = [], 0.0  # a leg and a service for each visit, and the leg home
    for visit, meeting in zip(route.visits, meetings, strict=True):
        begin = max((visit.time - frame.time) / frame.duration, free)
        stretches.append(mesher.times_between(free, begin))
        free = begin + meeting.target.service / frame.duration
        if meeting.escorts or not meeting.target.service:
            stretches.append(np.full(int(meeting.escorts), begin))
        else:
            stretches.append(mesher.times_between(begin, free))
    if agent.destination is not None:
        stretches.append(mesher.times_between(free, max(times[-1], free)))
        free = max(times[-1], free)
    knots = mesher.knots_at(np.concatenate([*stretches, [free]]))

    ties = Tie.table(len(knots), target=NO_TARGET, earliest=-math.inf, latest=math.inf)
    ties["shortest"][:-1] = np.diff(knots[:, TIME]).clip(0.0, tuning.shortest_span)
    course = Course(knots, ties, _ends(agent, frame, knots, rests), limits, frame)
    if head:
        course.ends[0, A:] = _last_state(head, course, agent)
    first = starts([len(stretch) for stretch in stretches]).tolist()
    stops = [(meeting, first[2 * n + 1], first[2 * n + 2]) for n, meeting in enumerate(meetings)]
    stray = tuning.tube * tolerances.SERVICE_LENGTH * scene.scenario.diagonal
    for stop in stops:
        _tie(course, stop, stray)
    return course, stops


def way_length(route: Route) -> float:
    """Return the length of a route's trajectory."""
    return float(np.hypot(*np.diff(route.motion.points, axis=0).T).sum())


def _frame_of(agent: Agent, route: Route) -> Frame:
    way, (time, x, y) = way_length(route), route.trajectory[0]
    length, pace = way / (len(route.visits) + 1), agent.max_speed
    if agent.max_acceleration is not None:  # it may never come near its top speed
        pace = min(pace, max(math.sqrt(agent.max_acceleration * way), agent.min_speed))
    return Frame.single(time=time, x=x, y=y, duration=length / pace, length=length)


def _limits_of(agent: Agent, frame: Frame, tuning: RefiningParameters) -> ScaledLimits:
    pace, spare = frame.length / frame.duration, 1 + tuning.limit_margin
    top = agent.max_speed * (1 - tuning.speed_margin) / pace
    return ScaledLimits.single(
        curve=STRAIGHT if agent.is_point else PARABOLA if agent.turn_radius is None else ARC,
        max_speed=top,
        min_speed=min(agent.min_speed / pace, top),
        inertia=spare * pace / frame.duration / (agent.max_acceleration or math.inf),
        turn_radius=spare * (agent.turn_radius or 0.0) / frame.length,
    )


def _ends(agent: Agent, frame: Frame, knots: Floats, rests: tuple[bool, bool]) -> Floats:
    ends = np.full((2, WIDTH), math.nan)
    ends[0, :A] = 0.0
    if agent.destination is not None:
        ends[1, X:A] = np.subtract(agent.destination, (frame.x, frame.y)) / frame.length
    ends[np.array(rests), A if agent.turn_radius is None else B :] = 0.0
    for end, heading in enumerate((agent.heading, agent.end_heading)):
        if heading is not None:  # with as many whole turns as the route has made
            near = knots[-end, A]
            ends[end, A] = near + math.remainder(math.radians(heading % 360) - near, math.tau)
    return ends


def _last_state(head: Route, course: Course, agent: Agent) -> tuple[float, float]:
    """Return the `a` and `b` that carry straight on from a route's last leg. NaN is any."""
    limits, frame = course.limits, course.frame
    velocities = head.motion.coefficients[:-1, 1] * frame.duration / frame.length
    speed = math.hypot(*velocities[-1])
    allowed = min(max(speed, limits.min_speed), limits.max_speed)
    if limits.curve != ARC:
        vx, vy = velocities[-1] * (allowed / speed if speed else 0.0)
        return vx, vy
    heading, near = (
        math.radians(math.nan if agent.heading is None else agent.heading),
        course.knots[0, A],
    )
    for vx, vy in velocities[velocities.any(axis=1)][-1:]:
        heading = math.atan2(vy, vx)
    return near + math.remainder(heading - near, math.tau), allowed if limits.inertia else math.nan


def _tie(course: Course, stop: Stop, stray: float) -> None:
    (meeting, first, last), frame = stop, course.frame
    ties, window = course.ties[first : last + 1], np.subtract(meeting.window, frame.time)
    ties["target"], ties["range"] = meeting.index, meeting.range / frame.length
    ties["earliest"][0], ties["latest"][0] = window / frame.duration
    ties["service"][:-1] = np.diff(course.knots[first : last + 1, TIME])
    if meeting.escorts:
        ties["escort"], ties["stands"][0] = (1, -1), meeting.target.motion.is_still
    elif first < last:
        # No curve of ours follows a track exactly, so a tiny range could not be kept.
        ties["tube"][:-1] = ties["range"][1:-1] = max(meeting.range, stray) / frame.length
