"""Speed, heading, acceleration and turning along straight legs that stand for a curve.

The verifier judges by these measures, and plots and exports show them.
"""

import math
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planner.model import tolerances
from planner.model.motion import Floats, Motion
from planner.model.plan import Route
from planner.model.scenario import Agent

_POINT_LEG = 0.002  # of a route's duration: the most that a point's leg counts for at its ends
_SLIGHT = 0.05  # of the change that a joint is allowed; less is no part of a curve
_UNEVEN = 3  # times its longer neighbour; a longer leg is a straight between curves


class Legs(NamedTuple):
    """The legs that have a length, and so a direction, in radians."""

    begins: Floats
    ends: Floats
    lengths: Floats
    directions: Floats


def moving_legs(motion: Motion, length_tolerance: float) -> Legs:
    """Return the legs on which the agent is not at rest."""
    dx, dy = np.diff(motion.points, axis=0).T
    lengths = np.hypot(dx, dy)
    moves = lengths > tolerances.STILL_LEG * length_tolerance
    begins, ends = motion.times[:-1][moves], motion.times[1:][moves]
    return Legs(begins, ends, lengths[moves], np.arctan2(dy[moves], dx[moves]))


def velocity_changes(agent: Agent, motion: Motion) -> Floats:
    """Return the change of velocity at each row, from and to rest where the agent must be so."""
    changes = np.hypot(*np.diff(motion.coefficients[:, 1].T, prepend=0.0))
    if not agent.starts_at_rest:
        changes[0] = 0.0
    if not agent.starts_at_rest or agent.destination is None:
        changes[-1] = 0.0
    return changes


def time_to_change(agent: Agent, motion: Motion) -> Floats:
    """Return the time that each leg gives to the change of velocity at each of its ends."""
    durations = np.diff(motion.times)
    if agent.max_acceleration is not None:
        longest = tolerances.LEG_SPEED_CHANGE * agent.max_speed / agent.max_acceleration
        return np.minimum(durations, longest) / 2
    if agent.turn_radius is not None:
        speeds = np.hypot(*motion.coefficients[:-1, 1].T)
        speeds[speeds == 0] = agent.max_speed
        return np.minimum(durations, tolerances.LEG_TURN * agent.turn_radius / speeds) / 2
    return np.minimum(durations, _POINT_LEG * float(durations.sum())) / 2


def turns(agent: Agent, legs: Legs) -> Floats:
    """Return the turn before each leg, and after the last. A free heading needs none."""
    headings = agent.heading, agent.end_heading
    first, last = (math.nan if each is None else math.radians(each) for each in headings)
    changes = np.diff(legs.directions, prepend=first, append=last)
    return np.nan_to_num(np.abs(np.remainder(changes + math.pi, math.tau) - math.pi))


def turn_allowed(lengths: Floats, radius: float) -> Floats:
    """Return the turn that each leg allows at each of its ends."""
    return np.arcsin(np.minimum(lengths / radius, tolerances.LEG_TURN) / 2)


def at_joints(shares: Floats) -> Floats:
    """Add up what the legs on both sides give to each joint, the two ends of the route included."""
    return np.append(0.0, shares) + np.append(shares, 0.0)


def has_straight(extents: Floats, reach: Floats) -> NDArray[np.bool_]:
    """Say which legs go well beyond the `reach` of both their ends, and so are no curve's chord."""
    return extents > 3 * reach


class Headings:
    """Where an agent points, in degrees anticlockwise from +x. It is held while at rest."""

    def __init__(self, at_start: float | None, legs: Legs) -> None:
        first = legs.directions[:1].sum() if at_start is None else math.radians(at_start)
        self.known = at_start is not None or len(legs.begins) > 0
        self._degrees = np.degrees(np.append(first, legs.directions)).round(9) % 360
        self._changes = legs.begins.copy()
        self._changes[:1] = np.nextafter(self._changes[:1], np.inf)  # it leaves on its own heading

    def at(self, times: ArrayLike) -> Floats:
        """Return the heading at many times."""
        return np.asarray(self._degrees[np.searchsorted(self._changes, times, side="right")])

    def at_one(self, time: float) -> float:
        """Return the heading at one time, quickly."""
        return float(self._degrees[bisect_right(self._change_list, time)])

    @cached_property
    def _change_list(self) -> list[float]:
        return list(self._changes.tolist())


@dataclass(frozen=True, eq=False)
class Kinematics:
    """How an agent moves. Each array has a value for each of `times`, to be joined by lines."""

    times: Floats
    speeds: Floats
    headings: Floats  # degrees anticlockwise from +x, from 0 to 360
    accelerations: Floats  # the size of the change of velocity, in any direction
    turn_rates: Floats  # degrees in a unit of time, to either side; at most speed / turn_radius
    _headings: Headings

    def heading_at(self, time: float) -> float:
        """Return the heading at any time. It is 0 if the agent has none and never moves."""
        return self._headings.at_one(time)


class _Curve(NamedTuple):
    times: Floats
    values: Floats


def kinematics(agent: Agent, route: Route, length_tolerance: float | None = None) -> Kinematics:
    """Measure a route so that it shows something above its limits only if the verifier objects.

    Give the scenario's `length_tolerance` to agree exactly on which legs have no length.
    """
    motion = route.motion
    if length_tolerance is None:
        length_tolerance = tolerances.LENGTH * math.hypot(*np.ptp(motion.points, axis=0))
    with np.errstate(all="ignore"):  # an absurd route can overflow
        legs = moving_legs(motion, length_tolerance)
        curves = *_speed_and_acceleration(agent, motion), _turn_rate(agent, motion, legs)
        times = np.unique(np.concatenate([motion.times, *(curve.times for curve in curves)]))
        speeds, accelerations, turn_rates = (np.interp(times, *curve) for curve in curves)
    headings = Headings(agent.heading, legs)
    return Kinematics(times, speeds, headings.at(times), accelerations, turn_rates, headings)


def _speed_and_acceleration(agent: Agent, motion: Motion) -> tuple[_Curve, _Curve]:
    times = motion.times
    if len(times) < 2:
        return _Curve(times, np.zeros(1)), _Curve(times, np.zeros(1))
    speeds, reach = np.hypot(*motion.coefficients[:-1, 1].T), time_to_change(agent, motion)
    changes = velocity_changes(agent, motion)
    if agent.max_acceleration is not None:
        allowed = agent.max_acceleration * at_joints(reach)
        changes = _less_rounding(changes, allowed, tolerances.VELOCITY * agent.max_speed)
        reach = _spread_over_chords(np.diff(times), reach, changes, allowed)
    # The speed passes from one leg's to the next's in the time that they give to the change.
    knots = np.column_stack([times[:-1] + reach, times[1:] - reach]).ravel()
    first = 0.0 if agent.starts_at_rest else speeds[0]
    last = 0.0 if agent.starts_at_rest and agent.destination is not None else speeds[-1]
    speed = _Curve(
        np.maximum.accumulate(np.concatenate([times[:1], knots, times[-1:]])),
        np.concatenate([[first], speeds.repeat(2), [last]]),
    )
    return speed, _rate_curve(times[:-1], times[1:], reach, changes / at_joints(reach))


def _turn_rate(agent: Agent, motion: Motion, legs: Legs) -> _Curve:
    if not len(legs.begins):
        return _Curve(motion.times[:1], np.zeros(1))
    durations, angles = legs.ends - legs.begins, turns(agent, legs)
    reach = to_change = time_to_change(agent, motion)[np.searchsorted(motion.times, legs.begins)]
    if agent.turn_radius is not None:
        allowed = turn_allowed(legs.lengths, agent.turn_radius)
        angles = _less_rounding(angles, at_joints(allowed), tolerances.TURN)
        reach = allowed * agent.turn_radius * durations / legs.lengths
        reach = np.maximum(reach, to_change)  # or a wide curve would plot as a sawtooth
        reach = _spread_over_chords(durations, reach, angles, at_joints(allowed))
    rates = np.degrees(angles) / at_joints(reach)
    times, values = _rate_curve(legs.begins, legs.ends, reach, rates)
    # It does not turn while at rest: before it leaves, between legs, or after the last.
    begins, ends = np.append(motion.times[0], legs.ends), np.append(legs.begins, motion.times[-1])
    rests = np.nextafter([begins, ends], [ends, begins])[:, ends > begins].ravel()
    order = np.argsort(times := np.append(times, rests), kind="stable")
    return _Curve(times[order], np.append(values, np.zeros(len(rests)))[order])


def _spread_over_chords(
    durations: Floats, reach: Floats, needed: Floats, allowed: Floats
) -> Floats:
    """Let the long chords of a gentle curve give all their time, or it would plot as a comb."""
    bends = (needed > _SLIGHT * allowed) & (needed <= allowed)
    longer_neighbour = np.maximum(np.append(0, durations[:-1]), np.append(durations[1:], 0))
    is_chord = bends[:-1] & bends[1:] & (durations <= _UNEVEN * longer_neighbour)
    return np.where(is_chord, np.maximum(durations / 2, reach), reach)


def _less_rounding(needed: Floats, allowed: Floats, tolerance: float) -> Floats:
    """Leave out an excess that the verifier forgives, which over a tiny leg would be a spike."""
    forgiven = np.maximum(needed - allowed, 0).sum() <= tolerance
    return np.minimum(needed, allowed) if forgiven else needed


def _rate_curve(begins: Floats, ends: Floats, reach: Floats, at_joint: Floats) -> _Curve:
    """Return a rate that falls to zero where a leg is beyond the `reach` of both its ends."""
    times = np.column_stack([begins, begins + reach, ends - reach, ends])
    values = np.column_stack([at_joint[:-1], np.zeros((len(begins), 2)), at_joint[1:]])
    kept = np.ones(times.shape, dtype=bool)
    kept[:, 1:3] = has_straight(ends - begins, reach)[:, None]
    return _Curve(times[kept], values[kept])
