"""The rules for a vehicle's own limits: acceleration, turning, headings and least speed."""

import math
from collections.abc import Iterator

import numpy as np

from planner.model import tolerances
from planner.model.motion import Floats, Motion
from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.verify.violation import Fault, when


def limit_faults(scenario: Scenario, agent: Agent, route: Route) -> Iterator[Fault]:
    """Yield each stretch of a route on which it asks more than the vehicle can do."""
    if len(route.motion.times) < 2:
        return
    if agent.max_acceleration is not None:
        yield from _acceleration(scenario, agent, agent.max_acceleration, route.motion)
    if agent.turn_radius is not None:
        yield from _turning(scenario, agent, agent.turn_radius, route.motion)
    if agent.min_speed:
        yield from _least_speed(scenario, agent, route.motion)


def _runs_at_fault(excess: Floats, allowed: float) -> list[slice]:
    """Return the runs of entries to blame, if the excess adds up to more than is allowed."""
    excess = np.maximum(excess, 0)
    if excess.sum() <= allowed:
        return []
    # Entries that are over by mere rounding are blamed only if no single one is at fault.
    blamed = ~(excess <= (allowed if excess.max() > allowed else allowed / len(excess)))
    edges = np.flatnonzero(np.diff(blamed, prepend=False, append=False))
    return [slice(low, high) for low, high in edges.reshape(-1, 2).tolist()]


def _acceleration(
    scenario: Scenario, agent: Agent, limit: float, motion: Motion
) -> Iterator[Fault]:
    # A leg of no duration, at rest, stands before the first and after the last.
    velocities = np.pad(motion.coefficients[:-1, 1], ((1, 1), (0, 0)))
    longest = tolerances.LEG_SPEED_CHANGE * agent.max_speed / limit
    durations = np.pad(np.minimum(np.diff(motion.times), longest), 1)
    changes = np.linalg.norm(np.diff(velocities, axis=0), axis=1)
    spans = (durations[:-1] + durations[1:]) / 2
    changes[0] *= agent.starts_at_rest
    changes[-1] *= agent.starts_at_rest and agent.destination is not None
    for rows in _runs_at_fault(changes - limit * spans, tolerances.VELOCITY * agent.max_speed):
        begin, end = motion.times[rows][[0, -1]].tolist()
        deed = (
            f"accelerates at up to {(changes[rows] / spans[rows]).max():.4g} "
            f"{when(scenario, begin, end)}, above its limit of {limit:.7g}"
        )
        yield "acceleration", deed, begin, end


def _turning(scenario: Scenario, agent: Agent, radius: float, motion: Motion) -> Iterator[Fault]:
    steps = np.diff(motion.points, axis=0)
    lengths = np.hypot(*steps.T)
    moves = lengths > tolerances.STILL_LEG * scenario.length_tolerance
    # The two headings stand as legs that allow no turn. One that is free gives no angle.
    headings = agent.heading, agent.end_heading
    first, last = (math.nan if each is None else math.radians(each) for each in headings)
    directions = np.concatenate([[first], np.arctan2(steps[moves, 1], steps[moves, 0]), [last]])
    leeway = np.pad(np.arcsin(np.minimum(lengths[moves] / radius, tolerances.LEG_TURN) / 2), 1)
    turns = np.nan_to_num(np.abs(np.remainder(np.diff(directions) + math.pi, math.tau) - math.pi))
    times = np.append(motion.times[:-1][moves], motion.times[-1])
    for rows in _runs_at_fault(turns - leeway[:-1] - leeway[1:], tolerances.TURN):
        low, high = rows.start, rows.stop
        if high == len(turns):
            high, time = high - 1, float(times[-1])
            deed = f"finishes {_degrees(turns[-1])} off its end heading of {agent.end_heading:g}°"
            yield "end_heading", deed, time, time
        if low == 0 and low < high:
            low, time = 1, float(times[0])
            deed = f"sets out {_degrees(turns[0])} off its heading of {agent.heading:g}°"
            yield "heading", deed, time, time
        if low < high:
            begin, end = times[[low, high - 1]].tolist()
            deed = (
                f"turns by {_degrees(turns[low:high].sum())} {when(scenario, begin, end)}, "
                f"more tightly than its turn radius of {scenario.length_text(radius)} allows"
            )
            yield "turn", deed, begin, end


def _degrees(angle: float) -> str:
    return f"{math.degrees(angle):.4g}°"


def _least_speed(scenario: Scenario, agent: Agent, motion: Motion) -> Iterator[Fault]:
    speeds, durations = np.hypot(*motion.coefficients[:-1, 1].T), np.diff(motion.times)
    shortfall = (agent.min_speed * (1 - tolerances.MIN_SPEED) - speeds) * durations
    for legs in _runs_at_fault(shortfall, scenario.length_tolerance):
        begin, end = motion.times[[legs.start, legs.stop]].tolist()
        deed = (
            f"slows to {speeds[legs].min():.7g} {when(scenario, begin, end)}, "
            f"below its least speed of {agent.min_speed:.7g}"
        )
        yield "min_speed", deed, begin, end
