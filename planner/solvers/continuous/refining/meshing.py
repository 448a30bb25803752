"""From a route's rows to knots: close together where it turns or brakes, and near its visits."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planner.kernels.arrays import Floats, Ints, starts
from planner.model import tolerances
from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario, Target
from planner.solvers.continuous.refining.course import NO_TARGET, Course, Frame, Tie
from planner.solvers.continuous.refining.curves import (
    ARC,
    PARABOLA,
    STRAIGHT,
    TIME,
    WIDTH,
    A,
    B,
    Limits,
    X,
    Y,
)
from planner.solvers.continuous.refining.parameters import RefiningParameters


@dataclass(frozen=True)
class Meeting:
    """One of a route's visits."""

    index: int  # of the target in the scenario
    target: Target
    window: tuple[float, float]
    first: int  # the knots at which it begins and ends
    last: int


def mesh(
    scenario: Scenario, agent: Agent, route: Route, fineness: float, tuning: RefiningParameters
) -> tuple[Course, list[Meeting]]:
    """Fit knots to a route that moves. They keep the rules only roughly."""
    frame = _frame_of(agent, route)
    limits = _limits_of(agent, frame, tuning)
    times = (route.motion.times - frame.time) / frame.duration
    places = (route.motion.points - (frame.x, frame.y)) / frame.length
    indices = {target.id: index for index, target in enumerate(scenario.targets)}
    met = [indices[visit.target] for visit in route.visits]
    cuts, firsts, lasts = _cuts(scenario, route, met)
    cuts = (cuts - frame.time) / frame.duration
    ends = _ends(agent, frame, limits)
    profile = _profile(times, places, limits, ends)
    stretches = _knot_times(cuts, times, places, profile, limits, fineness, tuning)
    at, knot_of = np.concatenate([*stretches, cuts[-1:]]), starts([len(s) for s in stretches])

    knots = np.zeros((len(at), WIDTH))
    knots[:, TIME] = at
    for axis in range(2):
        knots[:, X + axis] = np.interp(at, times, places[:, axis])
        knots[:, A + axis] = np.interp(at, profile[:, 0], profile[:, 1 + axis])
    if limits.curve == ARC:  # a heading is the same after whole turns
        ends[:, A] += math.tau * np.round((knots[[0, -1], A] - ends[:, A]) / math.tau)
    ties = Tie.table(len(at), target=NO_TARGET, earliest=-math.inf, latest=math.inf, damping=1.0)
    ties["shortest"][:-1] = np.diff(at).clip(0.0, tuning.shortest_span)
    course = Course(knots, ties, ends, limits, frame)
    meetings = []
    for visit, index, first, last in zip(route.visits, met, firsts, lasts, strict=True):
        target = scenario.targets[index]
        window = _window_of(target, visit.time, scenario.horizon)
        meetings.append(Meeting(index, target, window, knot_of[first], knot_of[last]))
        _tie(course, meetings[-1], scenario, tuning)
    return course, meetings


def way_length(route: Route) -> float:
    """Return the length of a route's trajectory."""
    return float(np.hypot(*np.diff(route.motion.points, axis=0).T).sum())


def _frame_of(agent: Agent, route: Route) -> Frame:
    way, (time, x, y) = way_length(route), route.trajectory[0]
    length, pace = way / (len(route.visits) + 1), agent.max_speed
    if agent.max_acceleration is not None:  # it may never come near its top speed
        pace = min(pace, max(math.sqrt(agent.max_acceleration * way), agent.min_speed))
    return Frame.single(time=time, x=x, y=y, duration=length / pace, length=length)


def _limits_of(agent: Agent, frame: Frame, tuning: RefiningParameters) -> Limits:
    pace, spare = frame.length / frame.duration, 1 + tuning.limit_margin
    top = agent.max_speed * (1 - tuning.speed_margin) / pace
    return Limits.single(
        curve=STRAIGHT if agent.is_point else PARABOLA if agent.turn_radius is None else ARC,
        max_speed=top,
        min_speed=min(agent.min_speed / pace, top),
        inertia=spare * pace / frame.duration / (agent.max_acceleration or math.inf),
        turn_radius=spare * (agent.turn_radius or 0.0) / frame.length,
    )


def _ends(agent: Agent, frame: Frame, limits: Limits) -> Floats:
    ends = np.full((2, WIDTH), math.nan)
    ends[0, :A] = 0.0
    if agent.destination is not None:
        ends[1, X:A] = np.subtract(agent.destination, (frame.x, frame.y)) / frame.length
    if agent.starts_at_rest:
        ends[: 1 if agent.destination is None else 2, B if limits.curve == ARC else A :] = 0.0
    for end, heading in enumerate((agent.heading, agent.end_heading)):
        if heading is not None:
            ends[end, A] = math.radians(heading)
    return ends


def _cuts(scenario: Scenario, route: Route, met: list[int]) -> tuple[Floats, Ints, Ints]:
    """Return the times that part legs and services, and those at which visits begin and end."""
    cuts, firsts, lasts = [route.trajectory[0][0]], [], []
    for visit, index in zip(route.visits, met, strict=True):
        firsts.append(len(cuts))
        cuts.append(max(visit.time, cuts[-1]))
        if service := scenario.targets[index].service:
            cuts.append(cuts[-1] + service)
        lasts.append(len(cuts) - 1)
    if next(a for a in scenario.agents if a.id == route.agent).destination is not None:
        cuts.append(max(route.finish_time, cuts[-1]))
    return np.array(cuts), np.array(firsts, np.int64), np.array(lasts, np.int64)


def _profile(times: Floats, places: Floats, limits: Limits, ends: Floats) -> Floats:
    """Return rows of a time, an `a` and a `b`, between which these change steadily."""
    durations, steps = np.diff(times), np.diff(places, axis=0)
    values, lengths = steps / durations[:, None], np.hypot(*steps.T)
    # A long leg is steady, but for the ends that a curve rounds off.
    easing = np.full(len(steps), tolerances.LEG_SPEED_CHANGE * limits.inertia)
    if limits.curve == ARC:
        moves, speeds = lengths > 1e-7 * lengths.max(), lengths / durations
        headings = np.unwrap(np.arctan2(steps[moves, 1], steps[moves, 0]))
        values = np.column_stack([headings[(np.cumsum(moves) - 1).clip(0)], speeds])
        turning = tolerances.LEG_TURN * limits.turn_radius / speeds.clip(1e-9)
        easing = np.maximum(easing, turning)
    easing = np.minimum(easing, durations) / 2
    at = np.column_stack([times[:-1] + easing, times[1:] - easing]).ravel()
    rims = np.where(ends[:, A:] == 0, 0.0, values[[0, -1]])
    if limits.curve == ARC:
        rims[:, 0] = values[[0, -1], 0]
    values = np.concatenate([rims[:1], values.repeat(2, axis=0), rims[1:]])
    return np.column_stack([np.maximum.accumulate([times[0], *at, times[-1]]), values])


def _knot_times(
    cuts: Floats,
    times: Floats,
    places: Floats,
    profile: Floats,
    limits: Limits,
    fineness: float,
    tuning: RefiningParameters,
) -> list[Floats]:
    """Return those from each cut until the next."""
    stretches = list(pairwise(cuts.tolist()))
    if limits.curve == STRAIGHT:
        gap = tuning.shortest_span / 100
        return [np.append(a, times[(times > a + gap) & (times < b - gap)]) for a, b in stretches]
    da, db = np.abs(np.diff(profile[:, 1:], axis=0)).T
    changes = np.hypot(da, db) / tuning.knot_speed_change
    if limits.curve == ARC:
        changes = np.hypot(da / tuning.knot_turn, db * (limits.inertia > 0) / tuning.knot_speed_change)
    changed = np.append(0.0, np.cumsum(changes))
    flown = np.append(0.0, np.cumsum(np.hypot(*np.diff(places, axis=0).T))) / tuning.knot_length
    agility = max(limits.turn_radius, limits.inertia) / 2  # the time that a manoeuvre takes
    found = []
    for begin, end in stretches:
        if end - begin < tuning.fewest_spans * tuning.shortest_span:
            found.append(np.array([begin]))
            continue
        half = (end - begin) / 2
        near = agility * np.expm1(np.linspace(0, math.log1p(half / agility), 9))
        inside = profile[slice(*np.searchsorted(profile[:, 0], (begin, end))), 0]
        at = np.sort(np.concatenate([begin + near, end - near, inside])).clip(begin, end)
        need = np.interp(at, profile[:, 0], changed) + np.interp(at, times, flown)
        early, late = np.minimum(at - begin, half), np.minimum(end - at, half)
        need += tuning.knots_by_visit * np.log((agility + early) / (agility + late))
        count = math.ceil(fineness * max(need[-1] - need[0], tuning.fewest_spans))
        found.append(np.interp(np.linspace(need[0], need[-1], count, endpoint=False), need, at))
    return found


def _window_of(target: Target, time: float, horizon: float) -> tuple[float, float]:
    windows = target.open_spans(horizon) or [(time, time)]
    return min(windows, key=lambda window: max(window[0] - time, time - window[1]))


def _tie(course: Course, meeting: Meeting, scenario: Scenario, tuning: RefiningParameters) -> None:
    frame, target, first, last = course.frame, meeting.target, meeting.first, meeting.last
    ties = course.ties[first : last + 1]
    ties["target"] = meeting.index
    ties["earliest"][0], ties["latest"][0] = np.subtract(meeting.window, frame.time) / frame.duration
    ties["range"] = tube = target.range / frame.length
    if first == last:
        return
    if not target.motion.is_still:  # no curve of ours follows a track exactly
        stray = tuning.tube * tolerances.SERVICE_LENGTH * scenario.diagonal
        tube = max(tube, stray / frame.length)
    ties["service"][:-1], ties["tube"][:-1] = np.diff(course.knots[first : last + 1, TIME]), tube
    ties["range"][1:-1] = tube
    ties["matches"][[0, -1]] = not target.range
