"""The rules for one agent's motion: its start, end, speed and workspace."""

import math
from collections.abc import Iterator

import numpy as np

from planner.model import tolerances
from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.verify import intervals
from planner.verify.limits import limit_faults
from planner.verify.violation import Fault, Violation, when


def check_trajectory(scenario: Scenario, agent: Agent, route: Route) -> Iterator[Violation]:
    """Yield each way in which a trajectory is not one that the agent can follow."""
    for kind, deed, begin, end in (
        *_time_order(scenario, route),
        *_ends(scenario, agent, route),
        *_speed(scenario, agent, route),
        *limit_faults(scenario, agent, route),
        *_workspace(scenario, route),
    ):
        yield Violation(
            kind,
            f"Agent {agent.id!r} {deed}.",
            agent=agent.id,
            begin=begin,
            end=end,
            place=route.motion.place(begin),
        )


def _time_order(scenario: Scenario, route: Route) -> Iterator[Fault]:
    rows = route.trajectory
    if len(route.motion.times) == len(rows):
        return
    for index in range(1, len(rows)):
        before, time = rows[index - 1][0], rows[index][0]
        if time <= before:
            deed = (
                f"has time {scenario.time_text(time)} in trajectory row {index + 1}, "
                f"which is not after {scenario.time_text(before)}"
            )
            yield "time_order", deed, time, before


def _ends(scenario: Scenario, agent: Agent, route: Route) -> Iterator[Fault]:
    (leaves, *first), (finish, *last) = route.trajectory[0], route.trajectory[-1]
    if leaves != 0:
        yield "start", f"begins at time {scenario.time_text(leaves)}, not at 0", leaves, leaves
    if (miss := math.dist(first, agent.start)) > scenario.length_tolerance:
        yield "start", f"begins {scenario.length_text(miss)} from its start", leaves, leaves
    if (miss := math.dist(last, agent.destination or last)) > scenario.length_tolerance:
        yield "end", f"finishes {scenario.length_text(miss)} from its end", finish, finish
    if (late := finish - scenario.horizon) > scenario.time_tolerance:
        deed = f"finishes {scenario.time_text(late)} after the horizon"
        yield "horizon", deed, scenario.horizon, finish


def _speed(scenario: Scenario, agent: Agent, route: Route) -> Iterator[Fault]:
    times = route.motion.times
    durations, lengths = np.diff(times), np.hypot(*np.diff(route.motion.points, axis=0).T)
    excess = np.maximum(lengths - agent.max_speed * (1 + tolerances.SPEED) * durations, 0)
    if excess.sum() <= scenario.length_tolerance:
        return
    # Legs that are over by mere rounding are blamed only if no single leg is at fault.
    blamed = excess > (scenario.length_tolerance if excess.max() > scenario.length_tolerance else 0)
    for begin, end in intervals.merged(np.column_stack([times[:-1], times[1:]])[blamed]).tolist():
        legs = slice(*np.searchsorted(times, [begin, end]))
        deed = (
            f"flies at up to {(lengths[legs] / durations[legs]).max():.7g} "
            f"{when(scenario, begin, end)}, above its top speed of {agent.max_speed:.7g}"
        )
        yield "speed", deed, begin, end


def _workspace(scenario: Scenario, route: Route) -> Iterator[Fault]:
    times, points = route.motion.times, route.motion.points
    low = np.subtract(scenario.workspace[:2], scenario.length_tolerance)
    high = np.add(scenario.workspace[2:], scenario.length_tolerance)
    beyond = np.hstack([low - points, points - high])  # [row, side]
    sides = [depth for depth in beyond.T if depth.max() > 0]
    if not sides:
        return
    outside = [np.column_stack([times, times])[beyond.max(axis=1) > 0]]
    for depth in sides:
        shares = intervals.between(depth[:-1], np.diff(depth), 0.0, np.inf)
        outside.append(intervals.as_times(shares, times[:-1], times[1:]))
    for begin, end in intervals.merged(np.concatenate(outside)).tolist():
        yield "workspace", f"is outside the workspace {when(scenario, begin, end)}", begin, end
