"""The rules for a vehicle's own limits: acceleration, turning, headings and least speed."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from planner import kinematics
from planner.model import tolerances
from planner.model.motion import Floats, Motion
from planner.model.plan import Route
from planner.model.scenario import Agent, Scenario
from planner.verify.violation import Fault, Kind, when

_MOST_STRETCHES = 10  # listed for one rule on one route; the last then stands for all the rest

Mask = NDArray[np.bool_]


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


def _acceleration(
    scenario: Scenario, agent: Agent, limit: float, motion: Motion
) -> Iterator[Fault]:
    times, durations = motion.times, np.diff(motion.times)
    reach = kinematics.time_to_change(agent, motion)
    changes, spans = kinematics.velocity_changes(agent, motion), kinematics.at_joints(reach)
    blamed = _blamed(changes - limit * spans, tolerances.VELOCITY * agent.max_speed)

    def deed(rows: slice, period: str) -> str:
        most = (changes[rows] / spans[rows]).max()
        text = f"accelerates at up to {most:.5g} {period}, above its limit of {limit:.7g}"
        if rows.stop == 1:
            return f"{text}; it must start at rest"
        return f"{text}; it must stop at its end" if rows.start == len(durations) else text

    joined = ~kinematics.has_straight(durations, reach)
    yield from _stretches(scenario, "acceleration", blamed, joined, (times, times), deed)


def _turning(scenario: Scenario, agent: Agent, radius: float, motion: Motion) -> Iterator[Fault]:
    legs = kinematics.moving_legs(motion, scenario.length_tolerance)
    turns, allowed = kinematics.turns(agent, legs), kinematics.turn_allowed(legs.lengths, radius)
    blamed = _blamed(turns - kinematics.at_joints(allowed), tolerances.TURN)
    # A turn lasts from the end of one leg to the start of the next, so it spans a wait.
    times = np.append(motion.times[0], legs.ends), np.append(legs.begins, motion.times[-1])
    if blamed[0] and len(turns) > 1:
        text = f"sets out {_degrees(turns[0])} off its heading of {agent.heading:g}°"
        yield "heading", text, times[1].item(0), times[1].item(0)
    if blamed[-1]:
        text = f"finishes {_degrees(turns[-1])} off its end heading of {agent.end_heading:g}°"
        yield "end_heading", text, times[1].item(-1), times[1].item(-1)
    blamed[[0, -1]] = False

    def deed(joints: slice, period: str) -> str:
        return (
            f"turns by {_degrees(turns[joints][blamed[joints]].sum())} {period}, "
            f"more tightly than its turn radius of {scenario.length_text(radius)} allows"
        )

    joined = ~kinematics.has_straight(legs.lengths, allowed * radius)
    yield from _stretches(scenario, "turn", blamed, joined, times, deed)


def _degrees(angle: float) -> str:
    return f"{math.degrees(angle):.4g}°"


def _least_speed(scenario: Scenario, agent: Agent, motion: Motion) -> Iterator[Fault]:
    lengths, durations = np.hypot(*np.diff(motion.points, axis=0).T), np.diff(motion.times)
    shortfall = agent.min_speed * (1 - tolerances.MIN_SPEED) * durations - lengths
    blamed = _blamed(shortfall, scenario.length_tolerance)

    def deed(legs: slice, period: str) -> str:
        least = (lengths[legs] / durations[legs]).min()
        return f"slows to {least:.7g} {period}, below its least speed of {agent.min_speed:.7g}"

    times = motion.times[:-1], motion.times[1:]
    yield from _stretches(scenario, "min_speed", blamed, np.True_, times, deed)


def _blamed(excess: Floats, tolerance: float) -> Mask:
    """Return which entries are at fault: none, unless the excess adds up to over the tolerance."""
    excess = np.maximum(excess, 0)
    if excess.sum() <= tolerance:
        return np.zeros(len(excess), dtype=bool)
    # Entries that are over by mere rounding are blamed only if no single one is at fault.
    # An overflow gives NaN, which is at fault too.
    return ~(excess <= (tolerance / len(excess) if excess.max() <= tolerance else tolerance))


def _stretches(
    scenario: Scenario,
    kind: Kind,
    blamed: Mask,
    joined: Mask | np.bool_,
    times: tuple[Floats, Floats],
    deed: Callable[[slice, str], str],
) -> Iterator[Fault]:
    """Yield a fault for each run of blamed entries in which each is `joined` to the next."""
    goes_on = blamed[:-1] & blamed[1:] & joined
    firsts = np.flatnonzero(blamed & ~np.append(False, goes_on)).tolist()
    lasts = np.flatnonzero(blamed & ~np.append(goes_on, False)).tolist()
    for number, (first, last) in enumerate(zip(firsts[:_MOST_STRETCHES], lasts, strict=False), 1):
        among = ""
        if number == _MOST_STRETCHES < len(firsts):
            last, among = lasts[-1], f"in {len(firsts) - number + 1:,} more places "
        begin, end = times[0].item(first), times[1].item(last)
        yield kind, deed(slice(first, last + 1), among + when(scenario, begin, end)), begin, end
