"""The least length that a vehicle with a turn radius drives. Places are complex numbers.

A valid route is a polyline, which can cut inside the turning circle and so save a whole loop.
Its legs can be sorted into at most three sweeps, up to its extreme headings and back, and a rest
that lies between those headings. A sweep of chords ends where its arc does, and only the legs at
the extremes stray. So each length is a smooth curve's, to a goal that is wider by that much.
"""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planner.kernels.arrays import Floats
from planner.model import tolerances
from planner.model.scenario import Agent, Scenario
from planner.solvers.continuous.bounds.limits.parameters import LIMITS

Places = NDArray[np.complex128]

_SAGITTAS = 4.4  # two at each extreme heading, and a tenth to spare
_MOST_ARCS = 3 * math.pi  # radians, in a shortest path
_CHORD_TO_ANGLE = 0.99  # a change of velocity is a chord, a little shorter than its turn


class Turns(NamedTuple):
    """How tightly a valid route can turn."""

    radius: float
    leeway: float  # radians, at either end of a leg
    excess: float  # radians, over the whole route

    @property
    def stray(self) -> float:
        """How far a route can end from every smooth curve that is hardly longer."""
        return self.radius * (_SAGITTAS * (1 - math.cos(self.leeway)) + self.excess)

    def widened(self, length: float) -> "Turns":
        """Return these turns for a route that may stray by a further length."""
        return self._replace(excess=self.excess + length / self.radius)

    def by_chords(self, length: Floats | float) -> Floats:
        """Bound a route's length, given that of the smooth curve."""
        arcs = np.minimum(length, _MOST_ARCS * self.radius)
        saved = arcs * (1 - math.sin(self.leeway) / self.leeway) + self.excess * self.radius
        return np.maximum(length - saved, 0.0)  # type: ignore[no-any-return]


def least_speed(agent: Agent) -> float:
    """Return the least speed that the verifier accepts for any length of time."""
    return agent.min_speed * (1 - tolerances.MIN_SPEED)


def turns_of(scenario: Scenario, agent: Agent) -> Turns | None:
    """Return the turn radius, or the wider one that the acceleration allows at the least speed."""
    if agent.turn_radius is None:
        return None
    leeway, limit = math.asin(tolerances.LEG_TURN / 2), agent.max_acceleration
    turns = Turns(agent.turn_radius, leeway, tolerances.TURN)
    if limit and (speed := least_speed(agent) - 2 * (limit * scenario.length_tolerance) ** 0.5) > 0:
        # Under this rule, one long leg can take all the turn that the other rule gives to two.
        excess = tolerances.VELOCITY * agent.max_speed / speed
        # Headings are judged by the other rule alone, so a short leg can be well off one.
        headings = (agent.heading is not None) + (agent.end_heading is not None)
        excess += headings * (leeway + tolerances.TURN)
        wide = Turns(_CHORD_TO_ANGLE * speed**2 / limit, 2 * leeway + tolerances.TURN, excess)
        return max(turns, wide, key=lambda each: each.radius - each.stray)
    return turns


def length_to_discs(turns: Turns, heading: float, centres: Places, radii: Floats) -> Floats:
    """Bound the length from the origin, at a heading in radians, to each disc."""
    seen = centres * cmath.exp(-1j * heading) / turns.radius
    x, y, reach = seen.real, np.abs(seen.imag), (radii + turns.stray) / turns.radius
    apart = np.maximum(np.hypot(x, y - 1), 1e-12)  # from the centre of the left turn
    bearing = np.arctan2(x, 1 - y) % math.tau
    straight = np.sqrt(np.maximum(apart**2 - 1, 0.0))
    by_tangent = bearing - np.arctan(straight) + straight - reach
    by_arc = bearing - np.arccos(np.clip((1 + apart**2 - reach**2) / (2 * apart), -1, 1))
    length = np.where(straight >= reach, by_tangent, np.where(apart + reach < 1, np.inf, by_arc))
    length = np.where(apart - reach < 1, np.minimum(length, _into_circle(x, y, reach)), length)
    return turns.by_chords(turns.radius * np.where(np.abs(seen) <= reach, 0.0, length))


def _into_circle(x: Floats, y: Floats, reach: Floats) -> Floats:
    """Bound the right turn and long left turn to a disc's part inside the left unit circle."""
    apart = np.hypot(x, y + 1)
    bearing, far = np.arctan2(x, y + 1) - np.arcsin(np.minimum(reach / apart, 1)), apart + reach
    far = np.minimum(far, 3.0)  # the two arcs are the shorter, the farther the goal
    arcs = np.arccos(np.minimum((3 + far**2) / (4 * far), 1)) - np.arccos((5 - far**2) / 4)
    return np.maximum(bearing + arcs + math.tau, math.pi)  # type: ignore[no-any-return]


def length_to_turn_back(turns: Turns, depths: Floats) -> Floats:
    """Bound the length from the farthest point in some direction until it is so far back."""
    depths = np.maximum(depths - turns.stray, 0.0) / turns.radius
    arc = np.arccos(1 - np.minimum(depths, 1))
    return turns.by_chords(turns.radius * (arc + np.maximum(depths - 1, 0)))


@lru_cache(maxsize=64)
def length_between(
    turns: Turns, leaves: float, goal: complex, arrives: float, loops: bool
) -> float:
    """Bound the length from the origin to a goal, with both headings given in radians.

    If it `loops`, its headings span a half circle at least, as those of a closed route do.
    """
    seen, turn = goal * cmath.exp(-1j * leaves) / turns.radius, arrives - leaves
    length = min(
        _left_first(mirrored, side * math.remainder(turn, math.tau) + laps, turns, loops)
        for side, mirrored in ((1, seen), (-1, seen.conjugate()))
        for laps in (-math.tau, 0.0, math.tau)
    )
    return float(turns.by_chords(turns.radius * length))


def _left_first(goal: complex, turn: float, turns: Turns, loops: bool) -> float:
    """Try each pair of extreme headings, the highest first, with a radius of 1."""
    beyond = np.arange(0, math.tau, LIMITS.heading_step)
    high, low = max(turn, 0) + beyond[:, None], min(turn, 0) - beyond
    swept = (2 * np.exp(1j * high) - 2 * np.exp(1j * low) + cmath.exp(1j * turn) - 1) / 1j
    # The rest of the way, seen from the middle of the headings that may make it up.
    rest = (goal - swept) * np.exp(-0.5j * high) * np.exp(-0.5j * low)
    half, stray = (high - low) / 2 + LIMITS.heading_step, turns.stray / turns.radius
    outside = np.clip(np.abs(np.angle(rest)) - half, 0, math.pi / 2)
    is_wide = half > math.pi / 2
    zigzag = (-rest.real - stray) / np.maximum(-np.cos(np.minimum(half, math.pi)), 1e-9)
    length = np.maximum(np.abs(rest) - stray, np.maximum(zigzag * is_wide, 0))
    is_possible = is_wide | (not loops) & (np.abs(rest) * np.sin(outside) <= stray)
    return float((2 * (high - low) + turn + length)[is_possible].min())
